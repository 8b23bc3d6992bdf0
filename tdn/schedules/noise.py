"""The noise models of a circuit."""

from typing import NamedTuple

from tdn.errors import InputError
from tdn.support.arguments import choose


class Noise(NamedTuple):
    """In a step that measures or resets, every other qubit gets `waiting` too, even in a gate."""

    gate: float
    idle: float
    waiting: float
    reset: float
    measure: float


_UNIFORM = Noise(1, 1, 0, 1, 1)
# In units of p. SI1000 is from arXiv:2108.10457.
_NOISES = {"uniform": _UNIFORM, "circuit": _UNIFORM, "si1000": Noise(1, 0.1, 2, 2, 5)}


def circuit_noise(name: str, p: float) -> Noise:
    rates = _NOISES[choose(name, _NOISES, "circuit noise")]
    if p * max(rates) > 0.5:
        raise InputError(f"p must be at most {0.5 / max(rates):g} under {name} circuit noise")
    return Noise(*(p * rate for rate in rates))
