"""Schedules that need no search: a first valid one, and the tightest with a given order."""

import itertools
import math
from contextlib import suppress

import numpy as np
from scipy import sparse

from tdn.codes.block import has_x
from tdn.ring.gf2 import Floats, Ints, Sparse
from tdn.schedules.gates import Gates, anticommute
from tdn.support.apart import run_apart
from tdn.support.clock import Clock, heeding, time_limit

# A linear program with up to so many times to choose ends within about half a second.
_QUICK_CLASSES = 2_500


def greedy_times(gates: Gates) -> Ints:
    """Return times for the gates, which the checks take in turns.

    A gate comes after those so far on its qubit that anticommute with it.
    """
    times = np.zeros(len(gates), np.int64)
    on_qubits: list[list[int]] = [[] for _ in range(gates.block.n)]
    for check in heeding(np.argsort(~has_x(gates.block), kind="stable").tolist()):
        taken = set[int]()
        for gate in gates.of_check(check):
            others = on_qubits[gates.qubits[gate]]
            first = times[others][anticommute(gates.paulis[others], gates.paulis[gate])].max(
                initial=-1
            )
            busy = taken.union(times[others].tolist())
            time = next(time for time in itertools.count(int(first) + 1) if time not in busy)
            times[gate] = time
            taken.add(time)
            others.append(gate)
    return times


def tightened(gates: Gates, classes: Ints, times: Ints, steps: int) -> Ints:
    """Return the times at which the gates keep their order and the ancillas wait least.

    Then the whole ends soonest.

    The constraints are differences, so the linear program has whole numbers for its solution.
    If that is not found within the call's limit, the times stay as they are.
    """
    order, end = np.lexsort([times, gates.checks]), classes.max() + 1
    firsts, lasts = (
        order[each[gates.weights > 0]] for each in (gates.starts[:-1], gates.starts[1:] - 1)
    )
    follows = np.flatnonzero(np.diff(gates.checks[order]) == 0)
    one, other = gates.on_one_qubit
    apart = (times[one] - times[other]) // steps * steps
    # Each has two classes, and the most that the first may come after the second.
    limits = [
        (classes[order[follows]], classes[order[follows + 1]], -1),
        (classes[lasts], classes[firsts], steps - 3),
        (classes[other], classes[one], -apart - 1),
        (classes[one], classes[other], apart + steps - 1),
        (classes[lasts], end, 0),
    ]
    table = np.hstack([np.broadcast_arrays(*each) for each in limits])
    # np.unique along an axis is far slower on so many columns.
    table = table[:, np.lexsort(table[::-1])]
    earlier, later, most = table[:, np.append(True, np.diff(table).any(axis=0))]
    unit = sparse.eye(end + 1, format="csr")
    costs = np.bincount(classes[lasts], minlength=end + 1) - np.bincount(
        classes[firsts], minlength=end + 1
    )
    costs = costs + 0.5 / steps * (np.arange(end + 1) == end)
    program = costs, unit[earlier] - unit[later], most
    if end <= _QUICK_CLASSES:
        return _solution(*program)[classes]
    with suppress(TimeoutError), time_limit(Clock(math.inf).left / 2):
        return run_apart(_solution, *program)[classes]
    return times


def _solution(costs: Floats, differences: Sparse, most: Ints) -> Ints:
    from scipy.optimize import linprog

    return np.asarray(np.rint(linprog(costs, differences, most, method="highs-ds").x), np.int64)
