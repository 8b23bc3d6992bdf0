"""A random walk over which qubits of a code are measured out, each in a Pauli basis of its own.

To measure a qubit, one check that anticommutes with the measurement is its *pivot*. That check is
added to all other rows that anticommute, and set aside. It returns if the qubit does. k never
changes.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from tdn.prover.information_sets import random_below, random_word
from tdn.ring.gf2 import Ints
from tdn.support.bits import has, lowest, popcount, toggle, without_lowest
from tdn.support.jit import copy_into, inlined, lean_kernel, subkernel

CHECK, PIVOT, LOGICAL = range(3)
# The move in hand measures the `qubit` in the `pauli` if its `change` is −1, and undoes that if 1.
# `size` counts the kept qubits, and `pattern` is a hash of all the measurements.
_NAMES = "qubit", "pauli", "pivot", "change", "logged", "size", "excess", "learnt", "best", "moves"
CURSOR = np.dtype([*((name, np.int64) for name in _NAMES), ("pattern", np.uint64)])


class Rules(NamedTuple):
    """What the walk has to keep. `near[q]` marks the qubits that may share a check with q.

    A qubit may be on `degree` checks. A Pauli is 1 for X, 2 for Z and 3 for Y, and those up to
    `paulis` may be measured.
    """

    x_distance: int
    z_distance: int
    weight: int
    degree: int
    near: Ints
    paulis: int


class Walk(NamedTuple):
    """`rows[r, 0]` and `rows[r, 1]` are the X and Z bits of a row, on all the original qubits.

    roles: CHECK, PIVOT or LOGICAL for each row.
    weights, excesses: of each row on the kept qubits, and how far a check is over its limits.
    degrees, counted: the checks on each kept qubit, and where each row is counted as one of them.
    measured: the X and Z bits of the measurements.
    log: the pairs of rows that the move in hand has added, the second to the first.
    witnesses: light logicals that refuted earlier moves, which often refute later ones too.
    proved: hashes of patterns that are known to keep the distance.
    best_rows, best_kept: the rows and the qubits of the smallest code within the limits so far.
    """

    cursor: Any
    rows: Ints
    roles: Ints
    weights: Ints
    excesses: Ints
    degrees: Ints
    counted: Ints
    kept: Ints
    measured: Ints
    pivots: Ints
    log: Ints
    is_stale: Ints
    witnesses: Ints
    keys: Ints
    proved: Ints
    best_rows: Ints
    best_kept: Ints
    seed: Ints


@inlined
def pauli_at(row: Ints, qubit: Any) -> int:
    return int(np.int64(has(row[0], qubit)) + 2 * np.int64(has(row[1], qubit)))


@inlined
def anticommute(first: Any, second: Any) -> bool:
    return bool(first != 0 and second != 0 and first != second)


@inlined
def multiply(row: Ints, qubit: Any, pauli: Any) -> None:
    if pauli & 1:
        toggle(row[0], qubit)
    if pauli & 2:
        toggle(row[1], qubit)


@inlined
def kept_support(walk: Walk, row: Any, word: Any) -> Any:
    return (walk.rows[row, 0, word] | walk.rows[row, 1, word]) & walk.kept[word]


@subkernel
def _is_long(rules: Rules, walk: Walk, row: int) -> bool:
    for word in range(len(walk.kept)):
        qubits = kept_support(walk, row, word)
        while qubits:
            near = rules.near[64 * word + lowest(qubits)]
            qubits = without_lowest(qubits)
            for other in range(word, len(walk.kept)):
                if kept_support(walk, row, other) & ~near[other]:
                    return True
    return False


@subkernel
def _recount(rules: Rules, walk: Walk, row: int) -> None:
    """Each check too many on a qubit adds one to the excess."""
    for word in range(len(walk.kept)):
        present = kept_support(walk, row, word) * np.uint64(walk.roles[row] == CHECK)
        changed = present ^ walk.counted[row, word]
        walk.counted[row, word] = present
        while changed:
            qubit = 64 * word + lowest(changed)
            changed = without_lowest(changed)
            if has(walk.counted[row], qubit):
                walk.degrees[qubit] += 1
                walk.cursor[0].excess += walk.degrees[qubit] > rules.degree
            else:
                walk.cursor[0].excess -= walk.degrees[qubit] > rules.degree
                walk.degrees[qubit] -= 1


@subkernel
def _rescore(rules: Rules, walk: Walk, row: int) -> None:
    weight, excess = np.int64(0), np.int64(0)
    for word in range(len(walk.kept)):
        weight += np.int64(popcount(kept_support(walk, row, word)))
    if walk.roles[row] == CHECK:
        excess = np.maximum(weight - rules.weight, 0) + _is_long(rules, walk, row)
    walk.cursor[0].excess += excess - walk.excesses[row]
    walk.weights[row], walk.excesses[row] = weight, excess
    if rules.degree < len(walk.roles):
        _recount(rules, walk, row)


@subkernel
def _add(rules: Rules, walk: Walk, row: int, other: int) -> None:
    for plane in range(2):
        for word in range(len(walk.kept)):
            walk.rows[row, plane, word] ^= walk.rows[other, plane, word]
    _rescore(rules, walk, row)


@subkernel
def _add_logged(rules: Rules, walk: Walk, row: int, other: int) -> None:
    cursor = walk.cursor[0]
    walk.log[cursor.logged, 0], walk.log[cursor.logged, 1] = row, other
    cursor.logged += 1
    walk.is_stale[row] = True
    _add(rules, walk, row, other)


@inlined
def _weight_of_product(walk: Walk, row: Any, other: Any) -> Any:
    weight = np.int64(0)
    for word in range(len(walk.kept)):
        x = walk.rows[row, 0, word] ^ walk.rows[other, 0, word]
        z = walk.rows[row, 1, word] ^ walk.rows[other, 1, word]
        weight += np.int64(popcount((x | z) & walk.kept[word]))
    return weight


@subkernel
def _lighten_with(rules: Rules, walk: Walk, row: int) -> None:
    """If this check and another row have a lighter product, it replaces the heavier of them."""
    for other in range(len(walk.roles)):
        if other == row or walk.roles[other] == LOGICAL or walk.cursor[0].logged == len(walk.log):
            continue
        weight = _weight_of_product(walk, row, other)
        is_check = walk.roles[other] == CHECK
        if is_check and weight < walk.weights[row] >= walk.weights[other]:
            _add_logged(rules, walk, row, other)
        elif weight < walk.weights[other]:
            _add_logged(rules, walk, other, row)


@subkernel
def _lighten(rules: Rules, walk: Walk) -> None:
    is_done = False
    while not is_done:
        is_done = True
        for row in range(len(walk.roles)):
            if walk.is_stale[row]:
                walk.is_stale[row] = False
                if walk.roles[row] == CHECK:
                    _lighten_with(rules, walk, row)
                    is_done = False


@subkernel
def _flip(rules: Rules, walk: Walk) -> None:
    """Take the move's qubit and its pivot out of the code, or put them back."""
    cursor = walk.cursor[0]
    is_leaving = has(walk.kept, cursor.qubit)
    toggle(walk.kept, cursor.qubit)
    multiply(walk.measured, cursor.qubit, cursor.pauli)
    walk.roles[cursor.pivot] = PIVOT if is_leaving else CHECK
    walk.pivots[cursor.qubit] = cursor.pivot
    cursor.size += -1 if is_leaving else 1
    cursor.pattern ^= walk.keys[cursor.qubit, cursor.pauli]
    for row in range(len(walk.roles)):
        if pauli_at(walk.rows[row], cursor.qubit):
            walk.is_stale[row] = True
            _rescore(rules, walk, row)


@subkernel
def _lightest_pivot(walk: Walk, qubit: int, pauli: int) -> int:
    """−1 if no check anticommutes with the measurement."""
    pivot, ties = -1, 0
    for row in range(len(walk.roles)):
        if walk.roles[row] == CHECK and anticommute(pauli_at(walk.rows[row], qubit), pauli):
            if pivot < 0 or walk.weights[row] < walk.weights[pivot]:
                pivot, ties = row, 1
            elif walk.weights[row] == walk.weights[pivot]:
                ties += 1
                pivot = row if random_below(walk.seed, ties) == 0 else pivot
    return pivot


@subkernel
def _choose_move(rules: Rules, walk: Walk) -> bool:
    cursor = walk.cursor[0]
    cursor.qubit, cursor.logged = random_below(walk.seed, len(walk.pivots)), 0
    if has(walk.kept, cursor.qubit):
        cursor.change, cursor.pauli = -1, 1 + random_below(walk.seed, rules.paulis)
        cursor.pivot = _lightest_pivot(walk, cursor.qubit, cursor.pauli)
    else:
        cursor.change, cursor.pauli = 1, pauli_at(walk.measured, cursor.qubit)
        cursor.pivot = walk.pivots[cursor.qubit]
    return bool(cursor.pivot >= 0)


@subkernel
def _make_move(rules: Rules, walk: Walk) -> None:
    cursor = walk.cursor[0]
    for row in range(len(walk.roles) if cursor.change < 0 else 0):
        if row != cursor.pivot and anticommute(
            pauli_at(walk.rows[row], cursor.qubit), cursor.pauli
        ):
            _add_logged(rules, walk, row, cursor.pivot)
    _flip(rules, walk)
    _lighten(rules, walk)


@subkernel
def _undo_move(rules: Rules, walk: Walk) -> None:
    for step in range(walk.cursor[0].logged - 1, -1, -1):
        _add(rules, walk, walk.log[step, 0], walk.log[step, 1])
    _flip(rules, walk)
    for row in range(len(walk.roles)):
        walk.is_stale[row] = False


@subkernel
def _is_refuted(rules: Rules, walk: Walk) -> bool:
    """Return whether a known logical would be too light after the move, which is not yet made."""
    cursor, kept, measured = walk.cursor[0], walk.kept, walk.measured
    toggle(kept, cursor.qubit)
    multiply(measured, cursor.qubit, cursor.pauli)
    is_refuted = False
    for number in range(min(cursor.learnt, len(walk.witnesses))):
        witness = walk.witnesses[number]
        if pauli_at(witness, cursor.qubit):
            weight, clashes = np.int64(0), np.uint64(0)
            is_x = pauli_at(witness, cursor.qubit) == 1
            for word in range(len(kept)):
                x, z = witness[0, word], witness[1, word]
                weight += np.int64(popcount((x | z) & kept[word]))
                clashes |= x & measured[1, word] ^ z & measured[0, word]
            if weight < (rules.x_distance if is_x else rules.z_distance) and not clashes:
                is_refuted = True
                break
    toggle(kept, cursor.qubit)
    multiply(measured, cursor.qubit, cursor.pauli)
    return is_refuted


@inlined
def _slot(walk: Walk, pattern: Any) -> Any:
    return pattern % np.uint64(len(walk.proved))


@subkernel
def _keep_move(walk: Walk) -> None:
    cursor = walk.cursor[0]
    walk.proved[_slot(walk, cursor.pattern)] = cursor.pattern
    if not cursor.excess and cursor.size < cursor.best:
        cursor.best = cursor.size
        copy_into(walk.kept, walk.best_kept)
        for row in range(len(walk.roles)):
            for plane in range(2):
                for word in range(len(walk.kept)):
                    bits = walk.rows[row, plane, word] * np.uint64(walk.roles[row] != PIVOT)
                    walk.best_rows[row, plane, word] = bits


@lean_kernel
def begin(rules: Rules, walk: Walk) -> bool:
    """Return whether the given checks are within the limits."""
    for row in range(len(walk.roles)):
        _rescore(rules, walk, row)
        walk.is_stale[row] = True
    is_within = not walk.cursor[0].excess
    _keep_move(walk)
    _lighten(rules, walk)
    _keep_move(walk)
    return is_within


@lean_kernel
def wander(rules: Rules, walk: Walk, temperature: float, penalty: float, until: int) -> bool:
    """Make Metropolis moves, with the energy size + penalty·excess, `until` so many have been
    tried.

    It returns True early, with a move in hand whose distance only a search can tell.
    """
    cursor = walk.cursor[0]
    while cursor.moves < until:
        cursor.moves += 1
        if not _choose_move(rules, walk):
            continue
        chance = (np.float64(random_word(walk.seed) >> np.uint64(11)) + 1) / 2.0**53
        allowed, excess = -temperature * math.log(chance), cursor.excess
        if cursor.change - penalty * excess > allowed:
            continue
        pattern = cursor.pattern ^ walk.keys[cursor.qubit, cursor.pauli]
        is_proved = walk.proved[_slot(walk, pattern)] == pattern
        if not is_proved and _is_refuted(rules, walk):
            continue
        _make_move(rules, walk)
        if cursor.change + penalty * (cursor.excess - excess) > allowed:
            _undo_move(rules, walk)
        elif is_proved:
            _keep_move(walk)
        else:
            return True
    return False


@subkernel
def _learn(walk: Walk, qubits: Ints, paulis: Ints) -> None:
    """A logical of the kept qubits and the move's own becomes one of the original code."""
    cursor = walk.cursor[0]
    witness = walk.witnesses[cursor.learnt % len(walk.witnesses)]
    cursor.learnt += 1
    for word in range(len(walk.kept)):
        witness[0, word] = witness[1, word] = 0
    for place in range(len(qubits)):
        multiply(witness, qubits[place], paulis[place])
    for qubit in range(len(walk.pivots)):
        if qubit != cursor.qubit and not has(walk.kept, qubit):
            is_odd, pivot = False, walk.rows[walk.pivots[qubit]]
            for place in range(len(qubits)):
                is_odd ^= anticommute(pauli_at(pivot, qubits[place]), paulis[place])
            multiply(witness, qubit, pauli_at(walk.measured, qubit) * is_odd)


@lean_kernel
def settle(rules: Rules, walk: Walk, qubits: Ints, paulis: Ints, is_late: bool) -> None:
    """Undo the move in hand if the search found a logical, these Paulis on these qubits.

    It is undone too if the search `is_late`, and could not finish.
    """
    if len(qubits):
        _learn(walk, qubits, paulis)
    if len(qubits) or is_late:
        _undo_move(rules, walk)
    else:
        _keep_move(walk)
