"""What a chip costs: its qubits, its degree and its longest coupler. No wires are routed."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial import KDTree

from tdn.circuits.couplers import coupler_graph
from tdn.circuits.layout import Layout, folded, in_rows, layout_of
from tdn.codes.block import CodeBlock
from tdn.codes.weights import supports
from tdn.ring.gf2 import Floats

if TYPE_CHECKING:
    import networkx


def surface_qubits(k: int, distance: int) -> int:
    """Return the qubits of k rotated surface codes, with their ancillas."""
    return k * (2 * distance**2 - 1)


class Chip:
    """The qubits and couplers of a `graph`, which has its own `pos` or else those of a `layout`."""

    def __init__(self, graph: networkx.Graph, layout: Layout | None = None) -> None:
        self.graph = graph
        if layout is None:
            points = [point for _, point in graph.nodes(data="pos")]
            is_placed = None not in points and len(set(points)) > 1
            self.layout = Layout(points if is_placed else in_rows(len(graph)), None, is_placed)
            self._numbers = list(range(len(graph)))
        else:
            self.layout, self._numbers = layout, list(graph)

    @classmethod
    def with_ancillas(cls, block: CodeBlock) -> Chip:
        """Return the one that any schedule of a block needs."""
        checks, qubits = supports(block).nonzero()
        pairs = list(zip(qubits.tolist(), (checks + block.n).tolist(), strict=True))
        graph = coupler_graph(dict.fromkeys(range(block.n), ()), pairs)
        return cls(graph, layout_of(block, pairs, has_ancillas=True))

    @property
    def degree(self) -> int:
        """The most couplers on one qubit."""
        return max((degree for _, degree in self.graph.degree), default=0)

    @cached_property
    def flat(self) -> Floats:
        """The points of its layout on the flat chip, where neighbours are usually 1 apart."""
        points = np.reshape(self.layout.points, (-1, 2))
        apart = np.unique(points, axis=0)
        spacing = np.median(KDTree(apart).query(apart, 2)[0][:, 1]) if len(apart) > 1 else 1
        if self.layout.periods is not None:
            points = folded(points, self.layout.periods)
        return np.asarray(points / spacing)

    @cached_property
    def points(self) -> dict[int, Floats]:
        """Where each qubit of the graph lies there."""
        return dict(zip(self.graph, self.flat[self._numbers], strict=True))

    @cached_property
    def lengths(self) -> dict[tuple[int, int], float]:
        """The length of each coupler on the flat chip."""
        points = self.points
        return {(a, b): float(np.hypot(*(points[a] - points[b]))) for a, b in self.graph.edges}

    @property
    def longest(self) -> float | None:
        """The length of the longest coupler, or None if the qubits have no places."""
        return round(max(self.lengths.values(), default=0), 2) if self.layout.is_placed else None

    def facts(self, k: int = 0, distance: int | None = None) -> dict[str, Any]:
        """Return its costs, beside the qubits of surface codes with this k and distance."""
        return {
            "qubits": len(self.graph),
            "couplers": self.graph.number_of_edges(),
            "degree": self.degree,
            "longest_coupler": self.longest,
            "surface_qubits": surface_qubits(k, distance) if k and distance else None,
        }

    def summary(self, k: int = 0, distance: int | None = None) -> str:
        """Return those as sentences, each on a line."""
        count = self.graph.number_of_edges()
        lines = [
            f"The chip has {len(self.graph):,} qubits and {count:,} couplers, with up to "
            f"{self.degree} on a qubit."
        ]
        if self.layout.is_placed:
            fold = "" if self.layout.periods is None else ", with the torus folded flat"
            lines.append(f"The longest coupler spans {self.longest:.3g} qubit spacings{fold}.")
        if k and distance:
            lines.append(
                f"Surface codes with k = {k} and d = {distance} need "
                f"{surface_qubits(k, distance):,} qubits, with 4 couplers of length 1 on each."
            )
        return "\n".join(lines)
