"""`Measurement`."""

from __future__ import annotations

from copy import copy
from functools import cached_property
from typing import Any

import numpy as np

from tdn import paulis
from tdn.codes.block import CodeBlock, with_distance
from tdn.codes.given import as_finite
from tdn.codes.merged_code import MergedCode
from tdn.codes.weights import heaviest_check, most_checks
from tdn.distance.value import Distance
from tdn.logical.members import pure_type
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints
from tdn.support.arguments import instance, pair, shorten
from tdn.support.clock import budgeted
from tdn.support.legible import legible
from tdn.surgery.blocks import named_pairs
from tdn.surgery.graph import Graph
from tdn.surgery.reach import Reach


class Measurement:
    """How to measure a logical operator of a `block`, as `tdn.measure_logical` finds it.

    The merged `code` has the block's qubits and then one for each of the `edges`. Its checks are
    the block's, then one for each of the `vertices`, and then loops of edges. The edges start in
    the basis `edge_basis`, and end with a measurement in it.

    The product of the vertex checks is the row [X | Z] `operator`, which may differ by stabilizers
    from what was asked for. On the code, what was asked for is `sign` times that product.
    `distance` is the merged code's `Distance`, or None if that has no logical qubit left.
    """

    def __init__(
        self,
        blocks: list[CodeBlock],
        graph: Graph,
        sign: int,
        distance: Distance | None,
        wanted: tuple[int, int],
        pairs: Bits | None = None,
    ) -> None:
        support = instance(graph, Graph, "the graph").support
        # `wanted` has the bounds on the block's own distance.
        self._blocks, (self._least, self._wanted), self._pairs = blocks, wanted, pairs
        self.block, self.operator, self.sign = support.block, support.operator, sign
        self.vertices: Ints = support.qubits
        self._ends = np.array(graph.edges, np.int64).reshape(-1, 2)
        self.edge_basis, self.distance = "X" if support.is_of_z else "Z", distance
        proved = distance.upper if distance and distance.proved else None
        self.code = with_distance(MergedCode(graph.stabilizers(), blocks), proved)

    @property
    def edges(self) -> Ints:
        """For each new qubit, the two of the block's that it joins."""
        return np.asarray(self.vertices[self._ends])

    @property
    def added_qubits(self) -> int:
        """Its new data qubits and its new checks, each of which needs an ancilla."""
        checks = self.code.stabilizers.shape[0] - self.block.stabilizers.shape[0]
        return int(len(self.edges) + checks)

    @property
    def max_weight(self) -> int:
        """The most qubits of a check of the merged code."""
        return heaviest_check(self.code)

    @property
    def max_degree(self) -> int:
        """The most checks on a qubit of the merged code."""
        return most_checks(self.code)

    @property
    def keeps_distance(self) -> bool:
        """Whether it is proved that the merged code's distance is at least the block's."""
        return self.distance is None or self.distance.lower >= self._wanted

    @property
    def verdict(self) -> str:
        """What is known of its distance, in words."""
        if self.distance is None:
            return "no logical qubit is left to protect"
        if self.keeps_distance:
            return f"{self.distance} is proved, so the distance is kept"
        own = f"of {self._wanted}" if self._least == self._wanted else f"of at most {self._wanted}"
        state = "not kept" if self.distance.upper < self._least else "not proved to be kept"
        return f"the distance {own} is {state}: {self.distance}"

    @cached_property
    def corrections(self) -> Bits:
        """A row [X | Z] on the block for each edge. Apply it if that edge reads 1 at the split.

        An edge of a spanning tree has the operator's factors beyond it, and any other edge nothing.
        """
        from scipy.sparse.csgraph import breadth_first_order

        n, ends = self.block.n, self._ends
        numbers = {frozenset(edge): number for number, edge in enumerate(ends.tolist())}
        u, v = ends[list(numbers.values())].T
        joined = gf2.sparse(u, v, (len(self.vertices),) * 2)
        order, parents = breadth_first_order(joined, 0, directed=False)
        beyond = np.zeros((len(self.edges), n), np.uint8)
        for vertex in order[1:].tolist():
            parent = int(parents[vertex])
            path = beyond[:, self.vertices[vertex]]
            path[:] = beyond[:, self.vertices[parent]]
            path[numbers[frozenset((vertex, parent))]] = 1
        return np.tile(beyond, 2) & self.operator

    @cached_property
    def survivors(self) -> Bits:
        """2(k − 1) rows [X | Z] on the block: the logicals that commute with the operator.

        They are in pairs, as those of `block.logicals()` are. A class that was given as text keeps
        the basis of that text, less the first logical qubit that the operator acts on.
        """
        pairs, k = self.block.logicals() if self._pairs is None else self._pairs, self.block.k
        clashes = paulis.symplectic_product(pairs, self.operator)
        pivot = min(np.flatnonzero(clashes).tolist(), key=lambda row: row % k)
        rows = pairs ^ np.outer(clashes, pairs[pivot])
        return np.delete(rows, [pivot % k, k + pivot % k], axis=0)

    def circuit(self) -> Any:
        """A `stim.Circuit` without noise, that measures each vertex check once and then splits.

        Its one observable is the outcome, 0 for +1. The corrections are applied.
        `decoders.measurement_circuit` writes the whole experiment.
        """
        import stim

        n, first = self.block.n, self.block.stabilizers.shape[0]
        circuit, edges = stim.Circuit(), range(n, self.code.n)
        circuit.append(f"R{self.edge_basis}", edges)
        checks = self.code.stabilizers[first : first + len(self.vertices)].toarray()
        for number, check in enumerate(map(paulis.to_stim, checks)):
            signed = check if number else check * self.sign
            circuit.append("MPP", stim.target_combined_paulis(signed))
        circuit.append("OBSERVABLE_INCLUDE", list(map(stim.target_rec, range(-len(checks), 0))), 0)
        circuit.append(f"M{self.edge_basis}", edges)
        for back, correction in enumerate(map(paulis.to_stim, self.corrections), start=-len(edges)):
            for qubit in correction.pauli_indices():
                circuit.append(f"C{'_XYZ'[correction[qubit]]}", [stim.target_rec(back), qubit])
        return circuit

    def shifted(self, dx: int, dy: int) -> Measurement:
        """The same graph on the operator moved by x^dx y^dy, for a code on a torus."""
        finite, step = as_finite(self.block), pair((dx, dy), "a step")
        n, old, moved = finite.n, finite.stabilizers.shape[0], copy(self)
        step = divmod(finite.torus.index(*step), finite.torus.N)
        images = np.append(
            finite.geometry.shifted(np.arange(n), *step), range(n, self.code.n)
        ).astype(int)
        rows = np.arange(self.code.stabilizers.shape[0])
        rows[:old] = finite.geometry.shifted(rows[:old], -step[0], -step[1])
        sources = np.argsort(images)
        columns = np.append(sources, self.code.n + sources)
        merged = MergedCode(self.code.stabilizers[rows][:, columns], self._blocks)
        moved.code = with_distance(merged, self.code.published_distance)
        moved.operator = finite.translate(self.operator, *step)
        moved.vertices = images[self.vertices]
        if self.distance is not None:
            witness = self.distance.witness.reshape(-1, self.code.n)[:, sources].ravel()
            moved.distance = Distance(
                self.distance.lower, self.distance.upper, witness, self.distance.basis
            )
        for name in "corrections", "survivors":
            vars(moved).pop(name, None)
        return moved

    def reachable(self, *, phase_gates: bool = True, seconds: float = 60.0) -> Reach:
        """The `Reach` of its graph: the classes that `block.gates()` can take to its operator.

        Without `phase_gates` only the generators count, which move qubits and may apply H to all.
        A class that shifts alone reach needs no gate at all: `shifted` measures it.
        """
        with budgeted(seconds, "list the classes that the gates reach") as given:
            gates = self.block.gates(seconds=given)
            chosen = list(gates if phase_gates else gates.generators)
            pairs = named_pairs(self._blocks, given / 4) if self._pairs is None else self._pairs
            return Reach(self.operator, chosen, pairs)

    @property
    def _title(self) -> str:
        kind = pure_type(self.block, self.operator)
        name = f"a logical {kind or 'operator'} of weight {len(self.vertices)}"
        if self._pairs is not None:
            name = shorten(paulis.as_text(paulis.classes_of(self.operator, self._pairs), "*"), 40)
        return f"{name} on {self.block.label}"

    def __repr__(self) -> str:
        facts = f"{self.added_qubits} added qubits, and {self.verdict}"
        return legible(f"measurement of {self._title}: {facts}")
