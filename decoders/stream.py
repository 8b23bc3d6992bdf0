"""Decoding one shot while its detectors are still coming."""

from typing import Any

import numpy as np

from decoders.model.error_model import ErrorModel
from decoders.model.shots import ShotError
from decoders.windows.arriving import BufferedShot, WindowedShot
from decoders.windows.sliding import STUCK
from tdn import InputError
from tdn.interface import Bits, described

_BOOL = np.dtype(bool)


class Stream:
    """Takes the detectors of one shot after another, in their order. `Decoder.stream` makes one.

    After any error that it raises, a stream can be used on. It is for one thread at a time.

    >>> import decoders
    >>> circuit = decoders.memory_circuit("IBM72", p=0.001, rounds=4)
    >>> sampler = circuit.compile_detector_sampler(seed=1)
    >>> events, actual = sampler.sample(1, separate_observables=True)
    >>> stream = decoders.from_dem(circuit).stream()
    >>> for start in range(0, circuit.num_detectors, 72):
    ...     stream.push(events[0, start : start + 72])
    >>> bool((stream.finish() == actual[0]).all())
    True
    """

    def __init__(
        self, model: ErrorModel, shot: BufferedShot | WindowedShot, keeps_correction: bool
    ) -> None:
        if not isinstance(shot, BufferedShot | WindowedShot):
            raise InputError("a stream is made by Decoder.stream()")
        self._model, self._shot, self._keeps_correction = model, shot, keeps_correction
        self._total, self._is_finished = model.detector_count, False

    def push(self, events: Any) -> None:
        """Add the next detectors, any number of them as 0s and 1s, and do the work that is due.

        If they are refused, none of them is taken.
        """
        is_plain = type(events) is np.ndarray and events.dtype is _BOOL and events.ndim == 1
        bits, shot = events.tobytes() if is_plain else _as_bytes(events), self._shot
        if len(bits) > self._total - (0 if self._is_finished else shot.received):
            raise InputError(
                f"{len(bits):,} more detectors are too many: a shot has {self._total:,}, and "
                f"{self.received:,} have come. None was taken; call finish() before the next shot"
            )
        if self._is_finished:
            self.reset()
        shot.push(bits)

    def finish(self) -> Bits:
        """Return the observable flips of the shot, which must be complete.

        The next push starts a new one.

        A syndrome that no error can produce raises an `InputError`, and ends the shot too.
        """
        if self.received < self._total:
            raise InputError(
                f"finish() came too early: a shot has {self._total:,} detectors, and only "
                f"{self.received:,} have come. Push the rest, or call reset() to drop the shot"
            )
        try:
            self._shot.finish()
        except ShotError as error:
            self.reset()
            raise InputError(f"the shot {error.problem}") from None
        self._is_finished = True
        return np.array(self._shot.flips[0])

    def reset(self) -> None:
        """Drop the shot so far. The next push starts a new one."""
        self._shot.restart()
        self._is_finished = False

    @property
    def received(self) -> int:
        """How many detectors of the unfinished shot have been pushed."""
        return 0 if self._is_finished else self._shot.received

    @property
    def settled(self) -> int:
        """How many detectors, in order of time, the correction so far explains."""
        return self._shot.settled

    @property
    def flips(self) -> Bits:
        """The observable flips of the correction so far. After `finish`, of the whole shot."""
        self._refuse_if_stuck()
        return np.array(self._shot.flips[0])

    @property
    def correction(self) -> Bits:
        """The correction so far, as `Decoder.decode` gives one. Needs `correction=True`."""
        if not self._keeps_correction:
            raise InputError(
                "this stream keeps only the flips of its correction; use stream(correction=True)"
            )
        self._refuse_if_stuck()
        return np.array(self._model.corrections_of(self._shot.faults())[0])

    def _refuse_if_stuck(self) -> None:
        if self._shot.is_stuck:
            raise InputError(f"the shot so far {STUCK}")

    def __repr__(self) -> str:
        return f"<stream with {self.received:,} of {self._total:,} detectors>"


def _as_bytes(events: Any) -> bytes:
    """Return a byte for each detector."""
    try:
        array = np.asarray(events)
    except ValueError:
        array = np.asarray(None)
    if array.ndim != 1:
        if array.dtype.kind not in "biuf" or array.size not in (1, *array.shape[-1:]):
            found = f"the shape {array.shape}" if array.ndim else described(events)
            raise InputError(f"push takes one row of detectors of one shot, not {found}")
        array = array.ravel()
    if array.dtype.kind == "b":
        return array.tobytes()
    # Stripping bytes is several times quicker than any test by numpy on so few.
    if array.dtype == np.uint8 and not (bits := array.tobytes()).strip(b"\0\1"):
        return bits
    if array.dtype.kind not in "iuf" or ((array != 0) & (array != 1)).any():
        raise InputError("detectors must be 0 or 1; unpack bit-packed ones with numpy.unpackbits")
    return array.astype(np.uint8).tobytes()
