"""What can be set on each method. The commands make their flags from these fields."""

import math
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any, Self

from tdn import InputError
from tdn.interface import whole

_MAX_SETTING = 1_000_000
# The paper's 63 symmetries of the gross code, for each of two directions.
_MAX_GRAPHS = 126


def _setting(
    default: Any, kind: type, summary: str, least: int = 1, most: float = _MAX_SETTING
) -> Any:
    return field(
        default=default, metadata={"kind": kind, "summary": summary, "least": least, "most": most}
    )


def _distance() -> Any:
    return _setting(None, int, "d, if you know it; else the published one or a quick bound")


@dataclass(frozen=True)
class Settings:
    """A method without settings, and the base of the others. Defaults are the paper's."""

    @classmethod
    def of(cls, method: str, given: dict[str, Any]) -> Self:
        """Make the settings from a user's keywords. None stands for the default."""
        known = {setting.name: setting.metadata for setting in fields(cls)}
        for name in given.keys() - known.keys():
            raise InputError(
                f"{method} has no setting {name!r}; it has {', '.join(known) or 'none'}"
            )
        return cls(**{k: _checked(k, v, **known[k]) for k, v in given.items() if v is not None})


def _checked(name: str, value: Any, kind: type, summary: str, least: int, most: float) -> float:
    if kind is float and not (isinstance(value, Real) and 0 < float(value) < math.inf):
        raise InputError(f"{name} must be a positive number, not {value!r}")
    number = float(value) if kind is float else whole(value, name, least)
    if number > most:
        raise InputError(f"{name} must be at most {most:,}")
    return number


@dataclass(frozen=True)
class WindowSettings(Settings):
    window: int | None = _setting(None, int, "rounds in a sliding window, or 0 for none", least=0)
    commit: int | None = _setting(None, int, "rounds that a window settles; else half of it")


@dataclass(frozen=True)
class AutoSettings(WindowSettings):
    effort: float = _setting(1.0, float, "more is slower and more accurate")
    seed: int = _setting(0, int, "of the restarts", least=0, most=math.inf)
    distance: int | None = _distance()


@dataclass(frozen=True)
class BpSettings(Settings):
    iterations: int = _setting(1000, int, "most BP iterations")


@dataclass(frozen=True)
class LeftRightSettings(BpSettings):
    distance: int | None = _distance()


@dataclass(frozen=True)
class VoteSettings(Settings):
    max_graphs: int = _setting(_MAX_GRAPHS, int, "most graphs that vote")


@dataclass(frozen=True)
class BpVoteSettings(VoteSettings, BpSettings):
    pass


@dataclass(frozen=True)
class LeftRightVoteSettings(VoteSettings, LeftRightSettings):
    pass


@dataclass(frozen=True)
class CorrelatedSettings(VoteSettings):
    epsilon: float | None = _setting(
        None, float, "the share of weight that an agreeing graph takes off an edge"
    )


@dataclass(frozen=True)
class BpOsdSettings(WindowSettings, BpSettings):
    osd_order: int = _setting(10, int, "0 for OSD-0", least=0)
