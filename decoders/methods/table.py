"""The one table of methods. It imports nothing heavy, so that `--help` can list it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from decoders.methods.plan import Plan
from decoders.methods.settings import (
    AutoSettings,
    BpOsdSettings,
    BpSettings,
    BpVoteSettings,
    CorrelatedSettings,
    LeftRightSettings,
    LeftRightVoteSettings,
    Settings,
    VoteSettings,
)
from tdn.interface import choose

if TYPE_CHECKING:
    from decoders.model.part import Part


def _auto(part: Part, method: Method, settings: Any) -> Plan:
    from decoders.methods.auto import plan_auto

    return plan_auto(part, settings)


def _paper(part: Part, method: Method, settings: Any) -> Plan:
    from decoders.methods.symatch import plan_symatch

    return plan_symatch(part, settings, method.left_right, method.bp)


def _bposd(part: Part, method: Method, settings: Any) -> Plan:
    from decoders.stages.bposd import BpOsd

    return Plan([BpOsd(part, settings.iterations, settings.osd_order)])


@dataclass(frozen=True)
class Method:
    """`left_right` and `bp` are the stages that the paper may put before its matching."""

    name: str
    settings: type[Settings]
    planner: Callable[[Part, Method, Any], Plan]
    left_right: bool = False
    bp: bool = False

    @property
    def matches_on_symmetries(self) -> bool:
        return self.planner is _paper

    @property
    def is_exact_on_graphs(self) -> bool:
        return self.planner is _auto

    @property
    def setting_names(self) -> list[str]:
        return [setting.name for setting in fields(self.settings)]


TABLE = {
    method.name: method
    for method in (
        Method("auto", AutoSettings, _auto),
        Method("symatch", Settings, _paper),
        Method("simplex", VoteSettings, _paper),
        Method("lr-symatch", LeftRightSettings, _paper, left_right=True),
        Method("lr-simplex", LeftRightVoteSettings, _paper, left_right=True),
        Method("bp-symatch", BpSettings, _paper, bp=True),
        Method("bp-simplex", BpVoteSettings, _paper, bp=True),
        Method("bp-lr-symatch", LeftRightSettings, _paper, left_right=True, bp=True),
        Method("bp-lr-simplex", LeftRightVoteSettings, _paper, left_right=True, bp=True),
        Method("correlated", CorrelatedSettings, _paper),
        Method("bposd", BpOsdSettings, _bposd),
    )
}
METHODS = tuple(TABLE)


def method_named(name: Any) -> Method:
    return TABLE[choose(name, TABLE, "method")]


def share_settings(names: list[Any], given: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Return, for each method, the given settings that it has. One that none has is an error."""
    methods = [method_named(name) for name in names]
    for setting in given.keys() - {name for method in methods for name in method.setting_names}:
        methods[0].settings.of(methods[0].name, {setting: given[setting]})
    return {m.name: {k: v for k, v in given.items() if k in m.setting_names} for m in methods}
