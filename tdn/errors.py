"""The errors that tdn raises on purpose. Each message names the cause and the mend."""


class TdnError(ValueError):
    """Base of every error caused by what the caller asked for. It is a `ValueError`."""


class InputError(TdnError):
    """The input is malformed, or is not what it claims to be."""


class LimitError(TdnError):
    """The input, or a step that it needs, is beyond a stated limit."""


class NotTopologicalError(TdnError):
    """The plane code has no anyon theory."""


class ReadingWarning(UserWarning):
    """The input could mean more than one thing. The message says how tdn read it."""


class ScheduleWarning(UserWarning):
    """A circuit falls short of what was asked for, or of what another schedule would give."""


class MeasurementWarning(UserWarning):
    """A logical measurement is not proved to keep the distance, or needs heavy checks."""


class DetectorWarning(UserWarning):
    """Some deterministic parities of a circuit were left out of its detectors, as nonlocal."""
