"""Whether a few more faults can clear the violated checks of one basis.

A circuit has hundreds of faults on a detector, but only dozens of projections. So the exact search
first asks this of the projections, and skips all the faults of one that leads nowhere. The last
projection is looked up by its hash. Checks that share no projection each need their own.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from decoders.lanes import WORDS, aligned, either, load, store
from tdn.interface import (
    Bits,
    FaultSystem,
    Ints,
    bit,
    by_reference,
    gf2,
    has,
    inlined,
    kernel,
    subkernel,
)

# A set of checks is held modulo this. Two that only seem to be neighbours weaken a bound.
_FOLD = 64 * WORDS
# So many answers are remembered, as many faults share a projection.
_REMEMBERED = 1 << 12


@by_reference
class Lookahead(NamedTuple):
    """Projection p flips the `checks` from `starts[p]` on. The last one flips none.

    of_faults: for each basis a row with the projection of each fault.
    on_checks, hashes_on_checks: from `check_starts[c]` on, those that flip check c.
    known: the `hashes` in rising order, and `sieve` a Bloom filter of them.
    neighbours: for each check, a bit for each that shares a projection with it.
    """

    of_faults: Ints
    starts: Ints
    checks: Ints
    hashes: Ints
    check_starts: Ints
    on_checks: Ints
    hashes_on_checks: Ints
    known: Ints
    sieve: Ints
    check_hashes: Ints
    neighbours: Ints
    degree: int

    @classmethod
    def of(cls, system: FaultSystem) -> Self:
        rows, of_faults = _projections(system)
        columns, check_hashes = rows.tocsc(), gf2.random_words(rows.shape[0])
        hashes = gf2.column_hashes(rows, check_hashes)
        sieve = np.zeros(1 << len(hashes).bit_length(), np.uint64)
        for shift in 52, 58:
            marks = np.uint64(1) << (hashes >> np.uint64(shift) & np.uint64(63))
            np.bitwise_or.at(sieve, hashes & np.uint64(len(sieve) - 1), marks)
        return cls(
            of_faults=of_faults,
            starts=columns.indptr.astype(np.int64),
            checks=columns.indices.astype(np.int32),
            hashes=hashes,
            check_starts=rows.indptr.astype(np.int64),
            on_checks=rows.indices.astype(np.int32),
            hashes_on_checks=hashes[rows.indices],
            known=np.sort(hashes),
            sieve=sieve,
            check_hashes=check_hashes,
            neighbours=_neighbours(rows),
            degree=int(np.diff(columns.indptr).max(initial=1)),
        )

    @property
    def branching(self) -> int:
        return int(np.diff(self.check_starts).max(initial=0))


def _projections(system: FaultSystem) -> tuple[gf2.Sparse, Ints]:
    """Checks by projections, and `of_faults`."""
    height = system.checks.shape[0]
    bases = np.zeros(height) if system.bases is None else system.bases
    blocks, of_faults = list[gf2.Sparse](), np.full((2, system.fault_count), -1, np.int32)
    for basis, row in enumerate(of_faults):
        own = gf2.mod2(system.checks.multiply((bases == basis)[:, None]))
        firsts, members = gf2.equal_columns(own)
        owners, faults = members.nonzero()
        row[faults] = owners + sum(block.shape[1] for block in blocks)
        blocks.append(own[:, firsts])
    rows = gf2.mod2(sparse.hstack([*blocks, gf2.sparse([], [], (height, 1))]))
    of_faults[of_faults < 0] = rows.shape[1] - 1
    return rows, of_faults


def _neighbours(rows: gf2.Sparse) -> Ints:
    counts = rows.astype(np.int32)
    checks, others = (counts @ counts.T).nonzero()
    words = aligned(rows.shape[0], WORDS, np.uint64)
    words.fill(0)
    marks = np.uint64(1) << (others % 64).astype(np.uint64)
    np.bitwise_or.at(words, (checks, others % _FOLD // 64), marks)
    return np.asarray(words)


@by_reference
class CheckSets(NamedTuple):
    """Row r lists `sizes[r]` checks of one basis in rising order, with the XOR of their hashes.

    Level l of the exact search has rows 2l and 2l + 1. Those from `scratch` on are for `can_clear`,
    with the slot that each tries `next`. `steps[0]` counts down what is left of a budget.
    `answers` holds hashes of questions, each with its answer in the last bit.
    """

    checks: Ints
    sizes: Ints
    hashes: Ints
    next: Ints
    scratch: int
    covered: Ints
    steps: Ints
    answers: Ints

    @classmethod
    def of(cls, lookahead: Lookahead, radius: int) -> Self:
        scratch = 2 * (radius + 2)
        count = scratch + radius + 1
        checks = np.empty((count, (radius + 1) * lookahead.degree), np.int32)
        sizes, slots = np.empty((2, count), np.int64)
        hashes, covered = np.empty(count, np.uint64), np.empty(WORDS, np.uint64)
        steps, answers = np.zeros(1, np.int64), np.zeros(_REMEMBERED, np.uint64)
        return cls(checks, sizes, hashes, slots, scratch, covered, steps, answers)


@inlined
def append_check(lookahead: Lookahead, sets: CheckSets, row: int, check: int) -> None:
    sets.checks[row, sets.sizes[row]] = check
    sets.sizes[row] += 1
    sets.hashes[row] ^= lookahead.check_hashes[check]


@subkernel
def add_projection(
    lookahead: Lookahead, sets: CheckSets, row: int, projection: int, out: int
) -> None:
    """Write to row `out` the checks that are in just one of the row and the projection."""
    slot, stop, size = lookahead.starts[projection], lookahead.starts[projection + 1], 0
    for check in sets.checks[row, : sets.sizes[row]]:
        while slot < stop and lookahead.checks[slot] < check:
            sets.checks[out, size] = lookahead.checks[slot]
            size += 1
            slot += 1
        if slot < stop and lookahead.checks[slot] == check:
            slot += 1
        else:
            sets.checks[out, size] = check
            size += 1
    for check in lookahead.checks[slot:stop]:
        sets.checks[out, size] = check
        size += 1
    sets.sizes[out] = size
    sets.hashes[out] = sets.hashes[row] ^ lookahead.hashes[projection]


@inlined
def _count_apart(neighbours: Ints, checks: Ints, covered: Ints) -> int:
    """So many of the checks have no two neighbours among them."""
    covered.fill(0)
    count = 0
    for check in checks:
        if not has(covered, check % _FOLD):
            count += 1
            store(covered, 0, either(load(covered, 0), load(neighbours, check)))
    return count


@subkernel
def fewest_faults(lookahead: Lookahead, sets: CheckSets, row: int) -> int:
    """Return a lower bound on the faults that make the row."""
    size = sets.sizes[row]
    apart = _count_apart(lookahead.neighbours, sets.checks[row, :size], sets.covered)
    while apart * lookahead.degree < size:
        apart += 1
    return apart


@kernel
def fewest_for(neighbours: Ints, bases: Bits, checks: Ints) -> int:
    """Return a lower bound on the faults that make checks of both bases."""
    fewest, covered = 0, np.empty(WORDS, np.uint64)
    for basis in range(2):
        fewest = max(fewest, _count_apart(neighbours, checks[bases[checks] == basis], covered))
    return fewest


@subkernel
def _is_at_most_one(lookahead: Lookahead, total: np.uint64) -> bool:
    """Return whether this is the hash of a projection, the empty one included."""
    marks = bit(np.int64(total >> np.uint64(52))) | bit(np.int64(total >> np.uint64(58)))
    if lookahead.sieve[total & np.uint64(len(lookahead.sieve) - 1)] & marks != marks:
        return False
    low, high = 0, len(lookahead.known) - 1
    while low < high:
        middle = (low + high) // 2
        if lookahead.known[middle] < total:
            low = middle + 1
        else:
            high = middle
    return bool(lookahead.known[low] == total)


@inlined
def _is_at_most_two(lookahead: Lookahead, sets: CheckSets, row: int) -> bool:
    check, found = sets.checks[row, 0], False
    for slot in range(lookahead.check_starts[check], lookahead.check_starts[check + 1]):
        found |= _is_at_most_one(lookahead, sets.hashes[row] ^ lookahead.hashes_on_checks[slot])
    return found


@subkernel
def can_clear(lookahead: Lookahead, sets: CheckSets, row: int, projection: int, most: int) -> bool:
    """Return whether this projection and at most so many others make the row.

    True if out of steps.
    """
    total = sets.hashes[row] ^ lookahead.hashes[projection]
    if most <= 1:
        return bool(total == 0 or (most == 1 and _is_at_most_one(lookahead, total)))
    question = (total + np.uint64(2 * most)) | np.uint64(1)
    place = question >> np.uint64(1) & np.uint64(_REMEMBERED - 1)
    if sets.answers[place] | np.uint64(1) != question:
        is_denied = not _search(lookahead, sets, row, projection, most)
        sets.answers[place] = question ^ np.uint64(is_denied)
    return bool(sets.answers[place] == question)


@subkernel
def _search(lookahead: Lookahead, sets: CheckSets, row: int, projection: int, most: int) -> bool:
    here = sets.scratch - 1
    while True:
        here += 1
        add_projection(lookahead, sets, row, projection, here)
        sets.steps[0] -= 1
        if not sets.sizes[here] or sets.steps[0] < 0:
            return True
        left = most - (here - sets.scratch)
        is_possible = fewest_faults(lookahead, sets, here) <= left
        if is_possible and left == 2 and _is_at_most_two(lookahead, sets, here):
            return True
        sets.next[here] = lookahead.check_starts[sets.checks[here, 0]]
        if left == 2 or not is_possible:
            here -= 1
        while here >= sets.scratch and _is_exhausted(lookahead, sets, here):
            here -= 1
        if here < sets.scratch:
            return False
        row, projection = here, lookahead.on_checks[sets.next[here]]
        sets.next[here] += 1


@inlined
def _is_exhausted(lookahead: Lookahead, sets: CheckSets, row: int) -> bool:
    return bool(sets.next[row] == lookahead.check_starts[sets.checks[row, 0] + 1])
