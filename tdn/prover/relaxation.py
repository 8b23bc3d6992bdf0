"""A coarser fault system, whose logicals bound those of a finer one from below.

Add up the checks of each group, such as the detectors of one stabilizer in all rounds. Every
logical of the fine system then lies above a coarse one that is no heavier (arXiv:2611.08247).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from tdn.faults.system import FaultSystem
from tdn.prover import preimages
from tdn.prover.filters import Filters, filters_of
from tdn.prover.tree import EXHAUSTED
from tdn.prover.tree_steps import row_lists
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.support.clock import Clock

# The kernel pauses this often, so that the clock and Ctrl-C are heeded.
_STEPS_PER_CALL = 2_000_000


@dataclass(frozen=True, eq=False)
class Relaxation:
    """Fault f of the `fine` system lies above `images[f]`, or above none if that is past the last.

    The `groups` of the fine checks only guide the search.
    """

    fine: FaultSystem
    coarse: FaultSystem
    images: Ints
    groups: Ints

    @classmethod
    def summed(cls, fine: FaultSystem, groups: Ints) -> Relaxation:
        """Return the system summed over the groups, which the automorphisms must keep.

        The widest coarse faults come first.
        """
        count = int(groups.max(initial=-1)) + 1
        sums = gf2.sparse(groups, np.arange(len(groups)), (count, len(groups)))
        columns = gf2.mod2(sparse.vstack([sums @ fine.checks, fine.observables]))
        firsts, members = gf2.equal_columns(columns)
        order = np.argsort(-columns[:count].getnnz(axis=0)[firsts], kind="stable")
        firsts, (owners, faults) = firsts[order], members[order].nonzero()
        images = np.full(fine.fault_count, len(firsts))
        images[faults] = owners
        kept = columns[:, firsts]
        moves = [images[move[firsts]] for move in fine.automorphisms]
        coarse = FaultSystem(kept[:count], kept[count:], np.ones(len(firsts), np.int64), moves)
        return cls(fine, coarse, images, groups)

    @cached_property
    def hashes(self) -> Ints:
        """Of the coarse faults' syndromes."""
        return gf2.column_hashes(self.coarse.checks)

    @cached_property
    def _filters(self) -> Filters:
        return filters_of(self.hashes, has_pairs=False)

    @cached_property
    def _fibres(self) -> preimages.Fibres:
        fine, count = self.fine, self.coarse.fault_count
        faults = np.flatnonzero(self.images < count)
        above = gf2.sparse(self.images[faults], faults, (count, fine.fault_count))
        touched = (above.astype(np.int32) @ fine.checks.T).tocoo()
        pairs = np.unique(touched.row.astype(np.int64) << 32 | self.groups[touched.col])
        reach = gf2.sparse(pairs >> 32, pairs & 0xFFFFFFFF, (count, len(self.groups)))
        return preimages.Fibres(
            faults=row_lists(sparse.vstack([fine.checks, above])),
            checks=row_lists(fine.checks.T),
            degree=int(fine.checks.getnnz(axis=0).max()),
            flips=gf2.to_words(fine.observables.T),
            images=self.images.astype(np.uint32),
            groups=self.groups.astype(np.uint32),
            reach=row_lists(reach),
            hashes=np.append(self.hashes, np.uint64(0)),
        )

    def above(
        self, rows: Ints, weight: int, room: int = 1, clock: Clock | None = None
    ) -> Iterator[Ints]:
        """Yield the fine logicals of at most this weight above rows of coarse ones, all padded with
        −1.

        They come in batches of at most `room`, which may be empty. TimeoutError if late.
        """
        state, outcome = preimages.new_state(self._fibres, weight, room), None
        rows = np.ascontiguousarray(rows, np.int64)
        while outcome != EXHAUSTED:
            if clock and clock.left < 0:
                raise TimeoutError
            outcome = preimages.advance(self._fibres, self._filters, rows, state, _STEPS_PER_CALL)
            yield state.found[: state.cursor["found"][0]].copy()
            state.cursor["found"] = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupedSystem(FaultSystem):
    """A system with the `groups` of checks by which it is searched."""

    groups: Ints

    @cached_property
    def relaxation(self) -> Relaxation:
        return Relaxation.summed(self, self.groups)

    @property
    def is_summed(self) -> bool:
        return bool(len(self.groups) > self.groups.max(initial=-1) + 1)
