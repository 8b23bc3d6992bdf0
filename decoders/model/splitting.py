"""Split the faults of a model into edges, sets of one or two detectors, where that suits it.

Detectors are first put in groups, such as the X and Z checks of a surface code, so that nearly
every fault flips at most two of each group. A fault's edges are then its parts in the groups, and
matching within one group loses nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from decoders.tuning import SPLITTING
from tdn.interface import BOUNDARY, Edge, Floats, Ints, Sparse, gf2, pairings

GivenSplits = Mapping[int, Sequence[Edge]]


@dataclass(frozen=True, eq=False)
class Splitting:
    """Fault f is the sum of the edges that column f of `edges_of` marks, unless it is a hyperedge.

    edges: detectors by edges.
    edge_faults: for each edge the fault that is just that edge, or −1 if the model has none.
    hyperedges: the faults that do not split.
    split_in_a_group: the faults with two edges in one group, which matching takes for two.
    """

    edges: Sparse
    edge_faults: Ints
    edges_of: Sparse
    hyperedges: Ints
    split_in_a_group: Ints

    @property
    def is_nearly_a_sum_of_faults(self) -> bool:
        """Whether every edge is a fault, and hyperedges are a small share of all."""
        are_few = len(self.hyperedges) <= SPLITTING.hyperedge_share * self.edges_of.shape[1]
        return bool(are_few and (self.edge_faults >= 0).all())

    def is_faithful(self, priors: Floats) -> bool:
        """Return whether nearly all faults are one edge in each group, so that matching loses
        little.
        """
        misleading = priors[self.split_in_a_group].sum() > SPLITTING.unfaithful_share * priors.sum()
        return not (len(self.hyperedges) or misleading)

    @property
    def misleads_matching(self) -> bool:
        return bool(
            len(self.split_in_a_group) > SPLITTING.misleading_share * self.edges_of.shape[1]
        )


def split_faults(
    checks: Sparse, observables: Sparse, priors: Floats, given: GivenSplits
) -> Splitting | None:
    """Return the faults as sums of edges, or None if the model is not graph-like.

    `given` holds the splits that its author wrote.
    """
    splitter, numbers = _Splitter(checks, observables, priors, given), dict[Edge, int]()
    rows, owners, hyperedges, split_in_a_group, mass = [], [], [], [], 0.0
    negligible = SPLITTING.negligible_share * priors.sum()
    most = max(1, SPLITTING.hyperedge_share * len(priors))
    for fault, column in enumerate(splitter.columns):
        way = splitter.by_groups(fault) or ([column] if len(column) <= 2 else None)
        if way is None and (way := splitter.into_known_edges(fault)):
            split_in_a_group.append(fault)
        if way is None:
            hyperedges.append(fault)
            mass += priors[fault]
            if len(hyperedges) > most and mass > negligible:
                return None
        for edge in way if way and column else ():
            rows.append(numbers.setdefault(edge, len(numbers)))
            owners.append(fault)
    load = Counter(detector for fault in hyperedges for detector in splitter.columns[fault])
    crowded = (
        load.total() > SPLITTING.hyperedges_per_detector * len(load)
        or mass > SPLITTING.hyperedges_per_shot
    )
    if not numbers or (crowded and mass > negligible):
        return None
    ends = [detector for edge in numbers for detector in edge]
    columns = [number for edge, number in numbers.items() for _ in edge]
    return Splitting(
        edges=gf2.sparse(ends, columns, (checks.shape[0], len(numbers))),
        edge_faults=np.array([splitter.known.get(edge, -1) for edge in numbers]),
        edges_of=gf2.sparse(rows, owners, (len(numbers), len(priors))),
        hyperedges=np.array(hyperedges, np.int64),
        split_in_a_group=np.array(split_in_a_group, np.int64),
    )


class _Splitter:
    """`known` has the likeliest fault that is each edge, and `offered` the given splits' others."""

    def __init__(
        self, checks: Sparse, observables: Sparse, priors: Floats, given: GivenSplits
    ) -> None:
        self.columns: list[Edge] = list(map(tuple, gf2.column_lists(checks)))
        self.flips, self.priors, self.given = gf2.to_ints(observables.T), priors.tolist(), given
        self.known: dict[Edge, int] = {}
        for fault in np.argsort(-priors, kind="stable").tolist():
            if len(self.columns[fault]) in (1, 2):
                self.known.setdefault(self.columns[fault], fault)
        self.offered: dict[Edge, int] = {}
        for fault, way in given.items():
            self.offered |= {edge: fault for edge in way if edge not in self.known}
        self._padded = {(edge[0], (*edge, BOUNDARY)[1]) for edge in self.known}
        self.group = self._groups(checks.shape[0])

    def _sums_to(self, fault: int, way: Sequence[Edge]) -> bool:
        """Return whether these are all faults of the model, and flip this one's observables
        together.
        """
        rest = self.flips[fault]
        for edge in way:
            if edge not in self.known:
                return False
            rest ^= self.flips[self.known[edge]]
        return not rest

    def _heralds(self) -> set[int]:
        """The detectors without which each of their faults is another fault, or nothing."""
        columns, heralds = {(), *self.columns}, {edge[0] for edge in self.known if len(edge) == 1}
        for column in self.columns:
            for detector in heralds.intersection(column):
                if tuple(other for other in column if other != detector) not in columns:
                    heralds.remove(detector)
        return heralds

    def _groups(self, count: int) -> list[int]:
        """Join groups along edges, unless that puts three detectors of many faults in one."""

        def precedence(link: tuple[Edge, int]) -> tuple[bool, bool, float]:
            # Two boundary edges in one fault may well be a Y error or an erasure, and come last.
            edge, fault = link
            doubtful = edge in self.offered or self._sums_to(fault, [edge[:1], edge[1:]])
            return doubtful, doubtful and not heralds.isdisjoint(edge), -self.priors[fault]

        heralds = self._heralds()
        group, members = list(range(count)), [[detector] for detector in range(count)]
        wide: list[dict[int, int]] = [{} for _ in range(count)]
        for fault, column in enumerate(self.columns):
            for detector in column if len(column) > 2 else ():
                wide[detector][fault] = 1
        links = [link for link in (self.known | self.offered).items() if len(link[0]) == 2]
        refused: set[tuple[int, int]] = set()
        for edge, fault in sorted(links, key=precedence):
            small, large = sorted((group[end] for end in edge), key=lambda g: (len(wide[g]), g))
            if small == large or (small, large) in refused:
                continue
            theirs = wide[large]
            spoiled = [f for f, n in wide[small].items() if f in theirs and n + theirs[f] > 2]
            if len(spoiled) > 1 and sum(self.priors[f] for f in spoiled) > self.priors[fault]:
                refused.add((small, large))
                continue
            for other, number in wide[small].items():
                theirs[other] = theirs.get(other, 0) + number
            for detector in members[small]:
                group[detector] = large
            members[large] += members[small]
        return group

    def by_groups(self, fault: int) -> list[Edge] | None:
        parts = defaultdict(list)
        for detector in self.columns[fault]:
            parts[self.group[detector]].append(detector)
        way = [tuple(part) for part in parts.values()]
        if len(way) < 2 or max(map(len, way)) > 2:
            return None
        if self._sums_to(fault, way):
            return way
        written = sorted(self.given.get(fault, ())) == way
        return way if written and any(edge in self.offered for edge in way) else None

    def into_known_edges(self, fault: int) -> list[Edge] | None:
        """Return the likeliest way to write a fault as a sum of faults that are edges."""
        ways = [
            [tuple(end for end in edge if end != BOUNDARY) for edge in pairing]
            for pairing in pairings(self.columns[fault], self._padded)
        ]
        ways += [list(self.given[fault])] if fault in self.given else []
        return max(
            (way for way in ways if self._sums_to(fault, way)),
            key=lambda way: sum(np.log(self.priors[self.known[edge]] + 1e-300) for edge in way),
            default=None,
        )
