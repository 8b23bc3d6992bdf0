"""What the ranking kernel is given, and what it works in."""

from typing import Any, NamedTuple, Self

import numpy as np

from decoders.ranking.degeneracy import LoopStore
from decoders.ranking.iterated_search import Workspace
from decoders.ranking.local_search import COST_UNIT
from decoders.ranking.order import Sorting
from decoders.ranking.osd import Columns
from decoders.ranking.pool import Pool
from decoders.ranking.sum_product import Beliefs, Graph
from decoders.tuning import LOCAL_SEARCH
from tdn.interface import Bits, Floats, Ints, by_reference, inlined

FREE = -1
# A slot's `shot`, and how many of its runs have been `started` and `used`. The last `stable` ones
# did not change its `gap`.
SLOT = np.dtype(
    [*((name, np.int64) for name in ("shot", "started", "used", "stable")), ("gap", np.float64)]
)
LANE = np.dtype([(name, np.int64) for name in ("slot", "run")])
# gap: the log odds of the best class against the next that was met, or inf.
# margin: the gap, less for each fault that BP thought very unlikely. It is inf if BP converged.
OUTCOME = np.dtype([("solved", np.bool_), ("gap", np.float64), ("margin", np.float64)])
# The tables of noise are longer by this much, and each use starts a stride further into them.
NOISE_STARTS, _STRIDE = 1 << 16, 7919


@by_reference
class Options(NamedTuple):
    """How much is done for a shot.

    iterations: of BP in each run. What it converges to within `trusted` of them is taken as it is,
        unless its `doubt` is more: the odds against each of its decisions, summed.
    eliminations: OSDs after each run, each with a local search. With none, BP alone must solve.
    loops_per_event: loops that an elimination closes, for each detector that fired. Each run
        closes `more_loops` than the last.
    runs: the most. A shot has enough once `agreement` of them have found its best class, and its
        gap has been `stable` for so many. That number halves with every `halving_gap` of the gap.
    one_basis: the first basis is decoded without the second.
    counts_degeneracy: classes are ranked by all their solutions, not only by the best.
    seeks_rivals: a second class is looked for, however unlikely it is.
    skips_bp: the queue has the posteriors of an earlier run.
    """

    iterations: int
    trusted: int = 0
    doubt: float = np.inf
    eliminations: int = 1
    loops_per_event: int = 12
    more_loops: int = 0
    runs: int = 1
    stable: int = 1
    halving_gap: float = 1.0
    agreement: int = 1
    one_basis: bool = False
    counts_degeneracy: bool = False
    seeks_rivals: bool = False
    skips_bp: bool = False


class Posteriors(NamedTuple):
    """What a run of BP leaves for OSD and local search: a row of projections for each shot.

    keys: about −log of the posterior probability, by which OSD sorts.
    costs: −log of the odds, given the evidence from the other basis.
    """

    keys: Floats
    costs: Floats

    def only(self, shots: Ints) -> Self:
        return type(self)(self.keys[shots], self.costs[shots])


def float_costs(weights: Floats) -> Floats:
    """Return log odds, rounded to the positive multiples of `COST_UNIT` that the local search adds
    up.
    """
    units = np.rint(weights / COST_UNIT).astype(np.float32, order="C")
    return np.asarray(np.multiply(units.clip(1, out=units), COST_UNIT, out=units))


def costs_of_odds(odds: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return float_costs(-np.log(odds))


@by_reference
class Problem(NamedTuple):
    """The `columns` are faults with these `projections`, or else the first basis's projections.

    merging: for each fault, its row in the odds of BP.
    prior_noise: factors on the priors of later runs. order_noise: for later eliminations.
    """

    graph: Graph
    columns: Columns
    of_projections: bool
    projections: Ints
    merging: Ints
    prior_noise: Floats
    order_noise: Floats


@by_reference
class Queue(NamedTuple):
    """A row for each shot, with the answers in `chosen` and `outcomes`.

    costs: one row for all shots, or one for each. Among projections, BP fills one for each slot.
    keys: of the projections, to write or to read. Then each shot has its own costs. Else no rows.
    odds: of the faults, if each shot has its own. Else no rows.
    scales: for each shot, the factor by which its weights are scaled for BP.
    initial: solutions to start from, for the shots that `has_initial` marks.
    hints: the projections that the first run's last elimination starts from. Else no columns.
    """

    syndromes: Bits
    costs: Floats
    keys: Floats
    odds: Floats
    scales: Floats
    initial: Bits
    has_initial: Ints
    hints: Bits
    chosen: Bits
    outcomes: Any


@by_reference
class State(NamedTuple):
    """A fault's key is its cost plus the `offsets` of its projections."""

    slots: Any
    lanes: Any
    odds: Floats
    beliefs: Beliefs
    offsets: Floats
    sorting: Sorting
    space: Workspace
    pools: Pool
    stores: LoopStore
    crowding: Floats


@inlined
def loops_for(options: Options, fired: int, run: int) -> int:
    each = options.loops_per_event + options.more_loops * min(run, LOCAL_SEARCH.last_growing_run)
    return (LOCAL_SEARCH.fewest_loops + each * fired + 63) // 64 * 64


@inlined
def noise_for(table: Floats, turn: int) -> Floats:
    return table[turn * _STRIDE % NOISE_STARTS :]
