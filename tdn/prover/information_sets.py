"""Information-set decoding: logicals of one or two columns outside a basis, and some inside it.

This is the method of Lee and Brickell. Between tries a few columns enter and leave the basis, as
Canteaut and Chabaud have it, in place of a new elimination. That is about three times as fast as
the decoders' OSD would be here, as `benchmarks/eliminations.py` shows.
"""

from typing import Any, NamedTuple

import numpy as np

from tdn.ring.gf2 import Ints
from tdn.support.bits import lowest, popcount, toggle, without_lowest
from tdn.support.jit import inlined, lean_kernel, subkernel, variable
from tdn.tuning import WITNESS

_ONE = np.uint64(1)


class Tableau(NamedTuple):
    """`columns[w, j]` is word w of the column of the fault `outside[j]`.

    After elimination, its bit r says whether it needs the fault `inside[r]`. `best` has the weight
    to beat, and then the faults of the set that has it. `flips` has a word for each fault.
    """

    columns: Ints
    outside: Ints
    inside: Ints
    flips: Ints
    best: Ints
    trial: Ints
    unused: Ints
    scratch: Ints
    seed: Ints

    @classmethod
    def empty(cls, checks: int, width: int, flips: Ints, seed: int) -> "Tableau":
        words = checks // 64 + 1
        return cls(
            columns=np.zeros((words, width), np.uint64),
            outside=np.zeros(width, np.int64),
            inside=np.zeros(64 * words, np.int64),
            flips=flips,
            best=np.zeros(checks + 3, np.int64),
            trial=np.zeros(checks + 2, np.int64),
            unused=np.zeros(words, np.uint64),
            scratch=np.zeros(width, np.uint64),
            seed=np.array([seed % (1 << 64)], np.uint64),
        )


@inlined
def random_word(seed: Ints) -> Any:
    """Return a random word, by SplitMix64."""
    seed[0] += np.uint64(0x9E3779B97F4A7C15)
    word = (seed[0] ^ seed[0] >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ word >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return word ^ word >> np.uint64(31)


@inlined
def random_below(seed: Ints, stop: Any) -> Any:
    return np.int64((random_word(seed) >> np.uint64(32)) * np.uint64(stop) >> np.uint64(32))


@subkernel
def _pivot(tableau: Tableau, column: int, row: int, first: int, stop: int) -> None:
    """The column enters the basis in this row. Those from `first` to before `stop` follow."""
    columns, masks, shift = tableau.columns, tableau.scratch[first:stop], np.uint64(row & 63)
    pivot_row = columns[row >> 6, first:stop]
    for place in range(len(masks)):
        masks[place] = np.uint64(0) - (pivot_row[place] >> shift & _ONE)
    tableau.scratch[column] = 0
    for word in range(len(columns)):
        change = columns[word, column] ^ np.uint64(word == row >> 6) << shift
        if change:
            others = columns[word, first:stop]
            for place in range(len(masks)):
                others[place] ^= masks[place] & change
    tableau.inside[row], tableau.outside[column] = tableau.outside[column], tableau.inside[row]


@subkernel
def _unused_row(tableau: Tableau, column: int) -> Any:
    for word in range(len(tableau.columns)):
        rows = tableau.columns[word, column] & tableau.unused[word]
        if rows:
            return 64 * word + lowest(rows)
    return -1


@subkernel
def _random_row(tableau: Tableau, column: int) -> Any:
    """One that the column has, or −1."""
    columns, size = tableau.columns, np.int64(0)
    for word in range(len(columns)):
        size += np.int64(popcount(columns[word, column]))
    skipped = random_below(tableau.seed, size)
    for word in range(len(columns)):
        rows = columns[word, column]
        if skipped < np.int64(popcount(rows)):
            for _ in range(skipped):
                rows = without_lowest(rows)
            return 64 * word + lowest(rows)
        skipped -= np.int64(popcount(rows))
    return -1


@subkernel
def eliminate(tableau: Tableau) -> int:
    """Take a basis from the left. The others move to the front, and their number is returned."""
    columns, kept = tableau.columns, 0
    for word in range(len(columns)):
        tableau.unused[word] = ~np.uint64(0)
    for column in range(columns.shape[1]):
        row = _unused_row(tableau, column)
        if row >= 0:
            toggle(tableau.unused, row)
            _pivot(tableau, column, row, column + 1, columns.shape[1])
        else:
            for word in range(len(columns)):
                columns[word, kept] = columns[word, column]
            tableau.outside[kept] = tableau.outside[column]
            kept += 1
    return kept


@subkernel
def _offer(tableau: Tableau, one: int, other: int) -> None:
    """Two columns, or one if they are the same, give the best set if that is a logical."""
    faults, size, flips = tableau.trial, 1 + (one != other), np.uint64(0)
    faults[0], faults[1] = tableau.outside[one], tableau.outside[other]
    for word in range(len(tableau.columns)):
        rows = tableau.columns[word, one] ^ tableau.columns[word, other] * np.uint64(one != other)
        while rows:
            faults[size] = tableau.inside[64 * word + lowest(rows)]
            rows = without_lowest(rows)
            size += 1
    for fault in faults[:size]:
        flips ^= tableau.flips[fault]
    if flips:
        tableau.best[0] = size
        for place in range(size):
            tableau.best[1 + place] = faults[place]


@subkernel
def _scan(tableau: Tableau, count: int) -> None:
    columns = tableau.columns
    for one in range(count):
        weight = _ONE
        for word in range(len(columns)):
            weight += popcount(columns[word, one])
        if np.int64(weight) < tableau.best[0]:
            _offer(tableau, one, one)
    for one in range(1, min(count, WITNESS.paired_columns)):
        weights, least = tableau.scratch[:one], ~np.uint64(0)
        for other in range(one):
            weights[other] = 2
        for word in range(len(columns)):
            own, others = columns[word, one], columns[word]
            for other in range(one):
                weights[other] += popcount(own ^ others[other])
        for other in range(one):
            least = min(least, weights[other])
        if np.int64(least) < tableau.best[0]:
            for other in range(one):
                if np.int64(weights[other]) < tableau.best[0]:
                    _offer(tableau, one, other)


@subkernel
def _exchange_columns(tableau: Tableau, count: int) -> None:
    for _ in range(min(count, WITNESS.paired_columns) // 4 + 2):
        column = random_below(tableau.seed, count)
        row = _random_row(tableau, column)
        if row >= 0:
            _pivot(tableau, column, row, variable(0), count)


@subkernel
def try_information_sets(tableau: Tableau, count: int, tries: int, enough: int) -> None:
    """Stop early at a weight that is light `enough`."""
    for turn in range(tries if count else 0):
        if turn:
            _exchange_columns(tableau, count)
        _scan(tableau, count)
        if tableau.best[0] <= enough:
            return


@lean_kernel
def find_lighter(tableau: Tableau, tries: int, enough: int) -> None:
    try_information_sets(tableau, eliminate(tableau), tries, enough)
