"""The keys by which a code file holds a subsystem or a Floquet code."""

from typing import Any

from tdn.codes.matrix_code import readings_of
from tdn.codes.placing import Placing
from tdn.codes.subsystem_block import block_of
from tdn.codes.subsystem_code import subsystem
from tdn.dynamics.floquet_code import floquet
from tdn.errors import InputError
from tdn.support.arguments import choose, optional_limit

_OF_ANY = {"name", "torus"}


def with_gauges(values: dict[str, Any], source: str) -> Placing:
    """Return the code of a table whose keys are known, and whose format was checked."""
    usual = "floquet" if values.keys() & {"rounds", "relabel"} else "subsystem"
    kind = choose(values.pop("kind", usual), ("subsystem", "floquet"), "kind of code")
    name = values.get("name")
    if kind == "subsystem" and "gauges" in values:
        _require_keys(values, {"gauges"}, {"name", "qubits"}, "a list of gauge checks")
        qubits = optional_limit(values.get("qubits"), "qubits")
        return Placing(block_of(readings_of(values["gauges"], "stabilizers", qubits), source, name))
    code: Any
    if kind == "subsystem":
        _require_keys(values, {"x", "z"}, _OF_ANY, "a subsystem code")
        code = subsystem(values["x"], values["z"], name=name)
    else:
        _require_keys(values, {"rounds"}, {"relabel", *_OF_ANY}, "a Floquet code")
        code = floquet(values["rounds"], values.get("relabel"), name=name)
    if "torus" not in values:
        return Placing(code)
    return Placing(code.with_name(None), code.read_torus(values["torus"]), name=code.name)


def _require_keys(values: dict[str, Any], needed: set[str], allowed: set[str], what: str) -> None:
    if missing := sorted(needed - values.keys()):
        raise InputError(f"{what} needs the key {missing[0]}")
    if others := sorted(values.keys() - needed - allowed):
        raise InputError(f"{what} takes no key {others[0]}")
