"""An exact search for a cheaper correction of a few faults, and how many it can afford."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from decoders.model.error_model import is_like_a_circuit
from decoders.stages.batch import Batch, Candidates, slices
from decoders.stages.lookahead import CheckSets, Lookahead, fewest_for
from decoders.stages.search_tree import FRAME, Bounds, Graph, Tree, search
from tdn.interface import Bits, FaultSystem, Ints

# The guarantee: a tree of at most this many leaves is searched to its end. The two-gross has 6^8.
_COMPLETE_TREE = 3_000_000
# The same for a circuit's projections, whose last is looked up. The gross circuit has 35³.
COMPLETE_LOOKAHEAD = 50_000
NO_BUDGET = 1 << 62
_LOOKAHEADS = WeakKeyDictionary[FaultSystem, Lookahead | None]()


def _lookahead_of(system: FaultSystem) -> Lookahead | None:
    if system not in _LOOKAHEADS:
        _LOOKAHEADS[system] = Lookahead.of(system) if is_like_a_circuit(system.checks) else None
    return _LOOKAHEADS[system]


def sure_radius(system: FaultSystem, radius: int, leaves: int = COMPLETE_LOOKAHEAD) -> int:
    """Return the part of `radius` whose whole tree is small enough to search for every shot."""
    depth = depth_within(system, _COMPLETE_TREE)
    if radius > depth and (lookahead := _lookahead_of(system)):
        depth = max(depth, 1 + _depth(lookahead.branching, leaves))
    return min(radius, depth)


def lookahead_leaves(system: FaultSystem, radius: int) -> int:
    """Return the number of leaves of the tree of a circuit's projections; 0 for a code."""
    lookahead = _lookahead_of(system)
    return int(lookahead.branching ** max(radius - 1, 0)) if lookahead else 0


def depth_within(system: FaultSystem, leaves: int) -> int:
    return _depth(system.checks.getnnz(axis=1).max(), leaves)


def _depth(branching: int, leaves: int) -> int:
    return int(math.log(leaves, max(branching, 2)))


def _graph(system: FaultSystem, lookahead: Lookahead | None) -> Graph:
    rows, columns = system.checks, system.checks.tocsc()
    bases = np.zeros(rows.shape[0], np.uint8) if system.bases is None else system.bases
    faults, run_ends = rows.indices, np.zeros(0)
    if lookahead:
        checks = np.repeat(np.arange(rows.shape[0]), np.diff(rows.indptr))
        runs = checks * len(lookahead.hashes) + lookahead.of_faults[bases[checks], faults]
        order = np.lexsort((system.costs[faults], runs))
        faults, run_ends = faults[order], np.searchsorted(runs[order], runs[order], side="right")
    arrays = rows.indptr, faults, columns.indptr, columns.indices, run_ends
    lists = (array.astype(np.int64) for array in arrays)
    return Graph._make([*lists, bases.astype(np.uint8), system.costs])


class ExactSearch:
    """The stage that improves the candidates and raises their lower bounds.

    Without a `budget` of nodes, no correction of at most `radius` faults is cheaper than the
    one it leaves.
    """

    def __init__(self, system: FaultSystem, radius: int, budget: int = NO_BUDGET) -> None:
        self.system, rows = system, system.checks
        self._lookahead = _lookahead_of(system)
        self._graph = graph = _graph(system, self._lookahead)
        degrees = (rows.T @ (graph.bases == basis).astype(int) for basis in (0, 1))
        degree, other = (int(each.max(initial=1)) for each in degrees)
        # The faults of a cheapest correction are independent: a sum to zero could be dropped.
        most = min(rows.shape)
        self._bounds = Bounds(
            radius=min(radius, most),
            budget=budget,
            cheapest=int(system.costs.min()),
            degree=degree,
            other_degree=other,
            all_odd=int((np.diff(graph.fault_starts) % 2).all()),
            complete=radius >= most,
        )
        self._most_nodes = min(budget, int(np.diff(rows.indptr).max(initial=1)) ** min(radius, 20))

    def may_explain(self, checks: Ints) -> bool:
        """Return False if a quick bound shows that these violated checks need too many faults."""
        if not self._lookahead:
            return True
        neighbours, bases = self._lookahead.neighbours, self._graph.bases
        return fewest_for(neighbours, bases, checks) <= self._bounds.radius

    def improve(self, syndromes: Bits, shots: Ints, best: Candidates) -> None:
        graph, bounds, lookahead = self._graph, self._bounds, self._lookahead
        tree = Tree(
            frames=np.zeros(bounds.radius + 2, FRAME),
            violated=np.zeros(len(graph.bases) // 64 + 1, np.uint64),
            banned=np.zeros(len(graph.costs), np.int32),
        )
        sets = lookahead and CheckSets.of(lookahead, bounds.radius)
        for some in slices(len(shots), self._most_nodes):
            search(graph, bounds, tree, lookahead, sets, syndromes, shots[some], best)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        self.improve(batch.syndromes, shots, batch.best)
        return batch.unproved(shots)
