"""Whether times for the gates make a circuit that measures the checks."""

import numpy as np

from tdn.errors import InputError
from tdn.ring.gf2 import Ints
from tdn.schedules.gates import Gates


def require_valid(gates: Gates, times: Ints, steps: int) -> None:
    if fault := first_fault(gates, times, steps):
        raise InputError(fault)


def first_fault(gates: Gates, times: Ints, steps: int) -> str | None:
    """Return what is wrong, with the two gates at fault."""

    def both(pair: Ints) -> str:
        return " and ".join(f"{gates.name(gate)} at time {times[gate]}" for gate in pair)

    for pairs, what in (gates.on_one_check, "ancilla"), (gates.on_one_qubit, "qubit"):
        if len(clashing := pairs.T[(times[pairs[0]] - times[pairs[1]]) % steps == 0]):
            return f"{both(clashing[0])} clash: they use one {what} in the same of {steps} steps"
    spans = abs(np.subtract(*times[gates.on_one_check]))
    if spans.max(initial=0) + 3 > steps:
        return (
            f"{both(gates.on_one_check[:, spans.argmax()])} leave their ancilla no time to be "
            f"measured and reset in {steps} steps; that takes {spans.max() + 3}"
        )
    if (pair := _crossed(gates, times, steps)) is not None:
        first, second = gates.checks[pair]
        return (
            f"the checks {first} and {second} are not measured: of the qubits where they "
            f"anticommute, each must come first on an even number. Exchange the order of "
            f"{both(pair)}, or that on another of those qubits"
        )
    return None


def _crossed(gates: Gates, times: Ints, steps: int) -> Ints | None:
    """Two gates on a qubit, whose checks meet an odd number of times that many rounds apart."""
    pairs, overlaps = gates.overlaps
    apart = (times[pairs[0]] - times[pairs[1]]) // steps
    keys = np.column_stack([overlaps, apart])
    _, firsts, counts = np.unique(keys, axis=0, return_index=True, return_counts=True)
    return pairs[:, firsts[counts % 2 == 1][0]] if (counts % 2).any() else None


def valid_steps(gates: Gates, times: Ints) -> int:
    """Return the fewest steps with which these times are valid.

    Else those that show the fault best.
    """
    firsts, lasts = gates.ends(times)
    fewest = max(int((lasts - firsts).max(initial=-1)) + 3, gates.fewest_steps)
    apart = max(int(abs(np.subtract(*times[gates.on_one_qubit])).max(initial=0)) + 1, fewest)
    valid = (steps for steps in range(fewest, apart) if not first_fault(gates, times, steps))
    return next(valid, apart)


def unwrapped(gates: Gates, times: Ints, steps: int) -> Ints:
    """Unwrap times that are given modulo the steps, if just one gap has room to
    measure and reset.
    """
    times, (firsts, lasts) = times.copy(), gates.ends(times)
    for check in np.flatnonzero((lasts - firsts + 3 > steps) & (lasts - firsts < steps)):
        own = times[gates.starts[check] : gates.starts[check + 1]]
        if len(gaps := np.flatnonzero(np.diff(np.sort(own)) >= 3)) == 1:
            own[own > np.sort(own)[gaps[0]]] -= steps
    return times


def earliest(gates: Gates, times: Ints, steps: int) -> Ints:
    """Return the same circuit from time 0, with each check in the round that ends the whole
    soonest.
    """
    if not len(times):
        return times
    firsts = gates.ends(times)[0][gates.checks]
    starts = np.unique((firsts - times.min()) % steps) + times.min()
    choices = [
        times - times.min(),
        *(times - firsts + (firsts - start) % steps for start in starts),
    ]
    return np.asarray(min(choices, key=np.max))
