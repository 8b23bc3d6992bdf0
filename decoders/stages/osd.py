"""Ordered-statistics decoding (OSD) of a batch, in orders that the caller gives."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from decoders.model.part import Part
from decoders.ranking import local_search
from decoders.ranking.iterated_search import Workspace
from decoders.ranking.job import float_costs
from decoders.ranking.osd import Columns, eliminate
from tdn.interface import Bits, Floats, Ints, gf2, lean_kernel, variable


class _Queue(NamedTuple):
    """A row for each shot, and two for all. A shot may use its order's first `lengths` faults."""

    syndromes: Bits
    orders: Ints
    lengths: Ints
    faults: Bits
    solved: Ints
    every_loop: Ints
    listed: Ints


@lean_kernel
def _decode(columns: Columns, costs: Floats, space: Workspace, queue: _Queue, wanted: int) -> None:
    elimination, loops, here = space.elimination, space.loops, space.here
    for shot, syndrome in enumerate(queue.syndromes):
        order = queue.orders[shot, : queue.lengths[shot]]
        count = eliminate(columns, elimination, loops, order, syndrome, wanted, variable(0) > 0)
        if count < 0:
            continue
        words = (count + 63) // 64
        local_search.begin(columns, elimination, loops, count, costs, here)
        local_search.descend(loops, here, words, queue.every_loop)
        size = local_search.list_faults(elimination, loops, here, words, queue.listed)
        for fault in queue.listed[:size]:
            queue.faults[shot, fault] = 1
        queue.solved[shot] = True


@lean_kernel
def _as_ordered_integers(floats: Ints, mask: int) -> None:
    for place, word in enumerate(floats):
        floats[place] = (word ^ (word >> 63 & 0x7FFFFFFFFFFFFFFF)) & ~mask


def _orders(keys: Floats) -> Ints:
    """Each fault's number replaces the last bits of its key, as sort is far faster than argsort."""
    mask = (1 << (keys.shape[1] - 1).bit_length()) - 1
    if keys.dtype == np.int16 and mask < 1 << 16:
        words = np.left_shift(keys, 16, dtype=np.int32, order="C")
    else:
        words = np.add(keys, 0.0, dtype=np.float64, order="C").view(np.int64)
        _as_ordered_integers(words.ravel(), mask)
    words |= np.arange(keys.shape[1], dtype=words.dtype)
    words.sort()
    return np.asarray(np.bitwise_and(words, mask, out=words), np.uint32)


class Osd:
    """OSD-0, and then a descent over so many `loops`. With `logicals`, it keeps to a given class.

    `free` lists the logicals that can be asked for: the syndrome settles the others.
    """

    def __init__(self, part: Part, logicals: Bits | None = None, loops: int = 0) -> None:
        rows, self.free = part.checks, list[int]()
        if logicals is not None:
            classes = gf2.mod2(gf2.mod2(logicals) @ part.observables)
            self.free = gf2.independent_rows(classes, modulo=part.checks)
            rows = sparse.vstack([rows, classes[self.free]])
        self._columns, self._costs = Columns.of(rows, rows[:0]), float_costs(part.own_weights)
        self._loops = -(-min(loops, part.fault_count) // 64) * 64
        self._cheapest_first = np.argsort(part.costs, kind="stable")

    def __call__(self, syndromes: Bits, keys: Ints, classes: Bits | None = None) -> Bits:
        """Faults with each shot's syndrome and class. The lowest keys are tried first."""
        targets = syndromes if classes is None else np.hstack([syndromes, classes[:, self.free]])
        return self._run(targets, _orders(keys), np.full(len(keys), keys.shape[1]))[0]

    def within(self, syndromes: Bits, allowed: Ints) -> tuple[Bits, Ints]:
        """Return faults from each shot's row of `allowed` ones only, and for which shots they
        suffice.
        """
        places = np.argsort(~allowed[:, self._cheapest_first], axis=1, kind="stable")
        return self._run(syndromes, self._cheapest_first[places], allowed.sum(axis=1))

    def _run(self, targets: Bits, orders: Ints, lengths: Ints) -> tuple[Bits, Ints]:
        faults, solved = np.zeros(orders.shape, np.uint8), np.zeros(len(orders), bool)
        orders, targets = np.asarray(orders, np.uint32, order="C"), np.ascontiguousarray(targets)
        space = Workspace.of(self._columns, max(self._loops, 64))
        every_loop, listed = np.full(self._loops // 64, ~np.uint64(0)), orders[:1].flatten()
        queue = _Queue(targets, orders, lengths, faults, solved, every_loop, listed)
        _decode(self._columns, self._costs, space, queue, self._loops)
        return faults, solved
