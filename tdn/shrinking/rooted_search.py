"""Whether a move of the walk leaves a light logical, by the prover's tree from one root.

A move changes only the logicals on its own qubit. So the search starts there, in the code that has
the qubit, and its lists are written anew for each move.
"""

from typing import Any

import numpy as np

from tdn.prover import tree
from tdn.prover.pruning import fault_weights, same_location_pairs
from tdn.prover.table import Table
from tdn.prover.tree_steps import Lists, lists_of
from tdn.ring.gf2 import Ints
from tdn.shrinking.distances import Distances
from tdn.shrinking.walking import CHECK, LOGICAL, Walk, anticommute, kept_support, pauli_at
from tdn.support.bits import bit, lowest, toggle, without_lowest
from tdn.support.clock import Clock
from tdn.support.jit import inlined, lean_kernel, subkernel

_STEPS_PER_CALL = 400_000
NO_LOGICAL = np.zeros(0, np.int64)


@inlined
def _support(walk: Walk, row: Any, word: Any) -> Any:
    """Find the support on the kept qubits and the move's own."""
    qubit = walk.cursor[0].qubit
    own = bit(qubit) if word == qubit >> 6 else np.uint64(0)
    return kept_support(walk, row, word) | (walk.rows[row, 0, word] | walk.rows[row, 1, word]) & own


@subkernel
def _list_row(walk: Walk, row: int, paulis: Ints, detects: bool, lists: Lists) -> None:
    """The faults that the row `detects`, or else those that it is made of."""
    stop, n = np.int64(lists.starts[row]), len(walk.pivots)
    for word in range(len(walk.kept)):
        qubits = _support(walk, row, word)
        while qubits:
            qubit = 64 * word + lowest(qubits)
            qubits = without_lowest(qubits)
            own = pauli_at(walk.rows[row], qubit)
            for kind in range(len(paulis)):
                if anticommute(own, paulis[kind]) if detects else own == paulis[kind]:
                    lists.items[stop] = kind * n + qubit
                    stop += 1
    lists.starts[row + 1] = stop


@subkernel
def _transpose(source: Lists, count: int, target: Lists) -> int:
    """Return the transpose of the first so many lists.

    It gives the length of the longest new one.
    """
    starts, longest = target.starts, 0
    for number in range(len(starts)):
        starts[number] = 0
    for item in source.items[: source.starts[count]]:
        starts[item] += 1
        longest = max(longest, int(np.int64(starts[item])))
    for number in range(1, len(starts)):
        starts[number] += starts[number - 1]
    for number in range(count - 1, -1, -1):
        for item in source.items[source.starts[number] : source.starts[number + 1]]:
            starts[item] -= 1
            target.items[starts[item]] = number
    return longest


@subkernel
def _write_flips(walk: Walk, paulis: Ints, flips: Ints) -> None:
    n, logical = len(walk.pivots), 0
    for fault in range(len(flips)):
        for word in range(flips.shape[1]):
            flips[fault, word] = 0
    for row in range(len(walk.roles)):
        if walk.roles[row] == LOGICAL:
            for fault in range(len(flips)):
                if anticommute(pauli_at(walk.rows[row], fault % n), paulis[fault // n]):
                    toggle(flips[fault], logical)
            logical += 1


@lean_kernel
def _write(walk: Walk, paulis: Ints, written: tree.Tree) -> int:
    """Fault kind·n + q is paulis[kind] on qubit q. It gives the most checks on one fault."""
    cursor, faults, members = walk.cursor[0], written.faults, written.members
    count, n = len(walk.roles), len(walk.pivots)
    for row in range(count):
        faults.starts[row + 1], members.starts[row + 1] = faults.starts[row], members.starts[row]
        if walk.roles[row] == CHECK or row == cursor.pivot:
            _list_row(walk, row, paulis, True, faults)
            # A stabilizer on the root's qubit might lead to a logical without the root.
            if not pauli_at(walk.rows[row], cursor.qubit):
                _list_row(walk, row, paulis, False, members)
        total = 0
        for member in members.items[members.starts[row] : members.starts[row + 1]]:
            total += written.weights[member]
        written.half_weights[row] = total // 2
    stop = np.int64(faults.starts[count])
    for kind in range(len(paulis)):
        if (paulis[kind] == cursor.pauli) == (cursor.change < 0):
            faults.items[stop] = kind * n + cursor.qubit
            stop += 1
    faults.starts[count + 1] = stop
    _write_flips(walk, paulis, written.flips)
    _transpose(members, count, written.stabilizers)
    return _transpose(faults, count, written.checks)


class RootedSearch:
    """For a walk on a code that `is_css`, one type of error is enough for each move."""

    def __init__(self, walk: Walk, is_css: bool) -> None:
        self.walk, self._is_css = walk, is_css
        self._kinds, n = 1 if is_css else 3, len(walk.pivots)
        count, rows = self._kinds * n, len(walk.roles)
        pairs = same_location_pairs(count, self._kinds)
        pairs = pairs[:, np.argsort(pairs[0], kind="stable")]
        flips = np.zeros((count, np.count_nonzero(walk.roles == LOGICAL) // 64 + 1), np.uint64)
        empty = [
            lists_of(np.zeros(size + 1), NO_LOGICAL) for size in (rows + 1, count, count, rows)
        ]
        self._tree = tree.Tree(
            faults=empty[0],
            checks=empty[1],
            degree=0,
            flips=flips,
            excluded=lists_of(np.searchsorted(pairs[0], np.arange(count + 1)), pairs[1]),
            excluded_ranks=np.full(pairs.shape[1], -1),
            leader_ranks=np.zeros(count, np.int64),
            stabilizers=empty[2],
            members=empty[3],
            weights=np.resize(fault_weights(np.arange(n)), count),
            half_weights=np.zeros(rows, np.int64),
        )
        # Nothing is looked up: the tree goes down to whole sets.
        self._table = Table(np.zeros(count + 1, np.uint64), flips[:0], np.full(1, -1, np.int32))

    def _make_room(self) -> None:
        entries = 2 * (int(self.walk.weights.sum()) + len(self.walk.roles) + 1)
        if entries > len(self._tree.faults.items):
            names = "faults", "checks", "stabilizers", "members"
            old = {name: getattr(self._tree, name).starts for name in names}
            new = {name: lists_of(starts, np.zeros(2 * entries)) for name, starts in old.items()}
            self._tree = self._tree._replace(**new)  # type: ignore[arg-type]

    def light_logical(self, distances: Distances, clock: Clock) -> tuple[Ints, Ints]:
        """Return the qubits and Paulis of a light logical, or none if the move keeps the distance.

        TimeoutError if late.
        """
        cursor, n = self.walk.cursor[0], len(self.walk.pivots)
        is_leaving, pauli = cursor["change"] < 0, int(cursor["pauli"])
        paulis = np.array([pauli if is_leaving else 3 - pauli] if self._is_css else [1, 3, 2])
        distance = distances.x if paulis[0] == 1 else distances.z
        # A qubit that leaves makes its logicals lighter by one.
        weight = distance if is_leaving else distance - 1
        if not weight:
            return NO_LOGICAL, NO_LOGICAL
        self._make_room()
        degree = _write(self.walk, paulis, self._tree)
        written, task = self._tree._replace(degree=degree), tree.Task(weight, False, 0, 0, 1, 0)
        state = tree.new_state(written, weight, 1)
        outcome = tree.PAUSED
        while outcome == tree.PAUSED:
            if clock.left < 0:
                raise TimeoutError
            outcome = tree.advance(written, self._table, task, state, _STEPS_PER_CALL)
        faults = state.found[0] if outcome == tree.FULL else NO_LOGICAL
        kinds, qubits = np.divmod(faults[faults >= 0], n)
        return qubits, paulis[kinds]
