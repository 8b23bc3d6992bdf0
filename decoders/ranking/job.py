"""What the search kernel is given, and what it works in."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from decoders.ranking.degeneracy import Library
from decoders.ranking.explore import Workspace
from decoders.ranking.order import Sorting
from decoders.ranking.pool import Pool
from decoders.ranking.sum_product import Beliefs, Graph
from decoders.ranking.tableau import Columns
from decoders.ranking.walk import COST_UNIT
from tdn.interface import Bits, Floats, Ints, inlined

FREE = -1
# A slot's `shot`, and how many of its runs have been `started` and `used`. The last `calm` ones
# did not change the `lead` of its best class.
SLOT = np.dtype(
    [*((name, np.int64) for name in ("shot", "started", "used", "calm")), ("lead", np.float64)]
)
LANE = np.dtype([(name, np.int64) for name in ("slot", "run")])
# gap: the log odds of the best class against the next that was met, or inf.
# margin: the gap less the solution's surprise. It is inf if BP's own solution was taken.
OUTCOME = np.dtype([("solved", np.bool_), ("gap", np.float64), ("margin", np.float64)])
# The tables of noise are longer by this much, and each run or solve starts elsewhere in them.
NOISE_STARTS = 1 << 16
_STRIDE = 7919
_FEWEST_LOOPS = 128


class Rules(NamedTuple):
    """How much is done for a shot.

    iterations: of BP in each run. What it finds within `trusted` of them is taken as it is.
    solves: after each run. With none, the other shots stay unsolved.
    breadth: loops in a solve, for each detector that fired.
    runs: the most. A shot has enough once `agreement` of them have found its best class, and its
        gap has stood for `calm` of them. That number halves with every `patience` nats of the gap.
    alone: the first side is decoded without the second.
    weighs: classes are ranked by all their solutions, not only by the best.
    seeks_rivals: a second class is looked for, however unlikely it is.
    replays: no BP runs, because the queue has the keys and costs of one.
    """

    iterations: int
    trusted: int = 0
    solves: int = 1
    breadth: int = 12
    runs: int = 1
    calm: int = 1
    patience: float = 1.0
    agreement: int = 1
    alone: bool = False
    weighs: bool = False
    seeks_rivals: bool = False
    replays: bool = False


class Hearsay(NamedTuple):
    """What a run of BP made of the pieces, a row for each shot. It is all that a walk needs."""

    keys: Floats
    costs: Floats

    @classmethod
    def of(cls, keys: Floats, odds: Floats) -> Hearsay:
        return cls(np.ascontiguousarray(keys, np.float32), costs_of(odds))

    def only(self, shots: Ints) -> Hearsay:
        return Hearsay(self.keys[shots], self.costs[shots])


def costs_of(odds: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        units = np.rint(np.log(odds) / -COST_UNIT)
    return np.asarray(np.maximum(units, 1) * COST_UNIT, np.float32, order="C")


class View(NamedTuple):
    """The `columns` are faults with these `pieces`, or else they are the first pieces themselves.

    pooling: for each fault, its row in the odds of BP.
    nudges: factors on the priors of later runs. shakes: Gumbel noise for later solves.
    """

    graph: Graph
    columns: Columns
    of_pieces: bool
    pieces: Ints
    pooling: Ints
    nudges: Floats
    shakes: Floats


class Queue(NamedTuple):
    """A row for each shot, with the answers in `chosen` and `outcomes`.

    costs: one row for all shots, or one for each. For pieces, BP fills one for each slot.
    keys: of the pieces, to record or replay. Then each shot has its own costs. Else no rows.
    odds: of the faults, if each shot has its own. Else no rows.
    seeds: solutions that are already known, where `seeded`.
    hints: the deciding pieces that a solution should have. No columns if there are none.
    """

    syndromes: Bits
    costs: Floats
    keys: Floats
    odds: Floats
    seeds: Bits
    seeded: Ints
    hints: Bits
    chosen: Bits
    outcomes: Any


class State(NamedTuple):
    """`lifts` is what BP adds to the cost of a fault for each of its pieces, to make its key."""

    slots: Any
    lanes: Any
    odds: Floats
    beliefs: Beliefs
    lifts: Floats
    sorting: Sorting
    space: Workspace
    pools: Pool
    libraries: Library
    crowding: Floats


@inlined
def loops_for(rules: Rules, fired: int) -> int:
    return (_FEWEST_LOOPS + rules.breadth * fired + 63) // 64 * 64


@inlined
def noise_for(table: Floats, turn: int) -> Floats:
    return table[turn * _STRIDE % NOISE_STARTS :]
