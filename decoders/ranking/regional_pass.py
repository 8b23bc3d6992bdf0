"""The pass of the cascade that goes region by region, and how large a region it trusts.

OSD is far from the best on a region that reaches around much of the code. So the pass gives a shot
up if a region has more than a small share of the checks that a logical needs around it.
"""

from typing import Self

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from decoders.lanes import LANES
from decoders.ranking.job import OUTCOME
from decoders.ranking.ranker import Ranker, Ranking
from decoders.ranking.regions import SOLVED, TOO_LARGE, Room, Task, mend_regions
from decoders.ranking.sum_product import Beliefs
from decoders.tuning import LOCAL_SEARCH, REGIONS
from tdn.interface import Bits, Ints, Sparse, gf2, heed_limit


class RegionalPass:
    """Solves the shots whose regions have at most `most_checks` each, and no rival classes."""

    def __init__(self, ranker: Ranker, most_checks: int) -> None:
        self._ranker, self.most_checks = ranker, most_checks

    @classmethod
    def of(cls, ranker: Ranker, is_circuit: bool, closed: Ranker | None = None) -> Self | None:
        """Return the pass, or None if the regions that it could trust are too small.

        If the ranker's window is open, the classes are those of the `closed` one.
        """
        fewest_checks = REGIONS.fewest_detectors if is_circuit else REGIONS.fewest_checks
        most = int(min(REGIONS.share_of_model * ranker.columns.height, REGIONS.most_checks))
        is_on_bp_columns = ranker.is_of_projections or not ranker.projections.has_two_bases
        if most < fewest_checks or not is_on_bp_columns:
            return None
        reach = min(int(most / REGIONS.share_of_ball), REGIONS.probed_checks)
        closed = closed or ranker
        if ball := smallest_ball(closed.checks, closed.columns.classes, reach):
            most = int(REGIONS.share_of_ball * ball)
        return cls(ranker, most) if most >= fewest_checks else None

    def __call__(self, syndromes: Bits) -> Ranking:
        """Return the ranker's columns for each shot. They mean nothing unless it is `solved`."""
        syndromes = syndromes.take(self._ranker.projections.detectors, axis=1)
        chosen, verdicts = self._attempt(syndromes, REGIONS.iterations[0])
        for iterations in REGIONS.iterations[1:]:
            if len(left := np.flatnonzero(verdicts == TOO_LARGE)):
                chosen[left], verdicts[left] = self._attempt(syndromes[left], iterations)
        outcomes = np.zeros(len(syndromes), OUTCOME)
        outcomes["solved"] = verdicts == SOLVED
        outcomes["gap"], outcomes["margin"] = np.inf, LOCAL_SEARCH.widest_gap
        return Ranking(chosen, outcomes)

    def _attempt(self, syndromes: Bits, iterations: int) -> tuple[Bits, Bits]:
        ranker, count = self._ranker, len(syndromes)
        costs = ranker.costs[0, : 0 if ranker.is_of_projections else None]
        task = Task(ranker.graph, ranker.bp_odds, ranker.columns, costs, iterations)
        scratch = Beliefs.of(ranker.graph), Room.of(ranker.columns, self.most_checks)
        chosen = np.zeros((count, len(ranker.columns.classes)), np.uint8)
        verdicts = np.empty(count, np.uint8)
        for start in range(0, count, LANES):
            heed_limit()
            some = slice(start, start + LANES)
            mend_regions(task, *scratch, syndromes[some], chosen[some], verdicts[some])
        return chosen, verdicts


def smallest_ball(checks: Sparse, classes: Ints, most: int) -> int | None:
    """Return the fewest checks around one of a few centres whose faults make a logical.

    None if that takes more than `most`. `classes` has a hash of what each fault flips.
    """
    neighbours = checks.astype(np.int32) @ checks.T.astype(np.int32)
    columns, smallest = checks.tocsc(), None
    for centre in np.linspace(0, checks.shape[0] - 1, REGIONS.probes).astype(int):
        ball = breadth_first_order(neighbours, centre, return_predecessors=False)
        ball = ball[: smallest or most]
        inside = checks[ball].tocsc()
        faults = np.flatnonzero(np.diff(inside.indptr) == np.diff(columns.indptr))
        span, flips = gf2.Span(), classes[faults].tolist()
        for syndrome, flipped in sorted(zip(gf2.to_ints(inside[:, faults].T), flips, strict=True)):
            rest, flipped = span.insert(syndrome, flipped)
            if flipped and not rest:
                smallest = syndrome.bit_length()
                break
    return smallest
