"""`Measurement`."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from tdn import paulis
from tdn.circuits.composer import alone
from tdn.circuits.operations import Operation, in_basis
from tdn.circuits.pieces import (
    Flow,
    Piece,
    as_word,
    carrying,
    columns_of,
    feedback,
    ports_of,
    unplaced,
)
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
from tdn.surgery.graph import Merge, survivors_of
from tdn.surgery.reach import Reach


class Measurement:
    """How to measure a logical operator of a `block`, as `tdn.measure_logical` finds it.

    The merged `code` has the block's qubits and then one for each of the `edges`. Its checks are
    the block's, then one for each of the `vertices`, and then loops of edges. The edges start in
    the basis `edge_basis`, and end with a measurement in it.

    The product of the vertex checks is the row [X | Z] `operator`, which may differ by stabilizers
    from what was asked for. On the code, what was asked for is `sign` times that product.

    `dressed_distance` is the `Distance` that decides whether it `keeps_distance`: the fewest errors
    on the block and the edges that flip the outcome or a survivor unseen. Its witness is a row
    [X | Z]. `distance` is the merged code's, which is no less, or None if that has k = 0.
    """

    def __init__(
        self,
        blocks: list[CodeBlock],
        graph: Merge,
        sign: int,
        distance: Distance | None,
        wanted: tuple[int, int],
        pairs: Bits | None = None,
        *,
        dressed: Distance | None = None,
    ) -> None:
        block, self.operator, self.vertices, ends, checks = instance(graph, Merge, "the graph")
        self.dressed_distance = instance(dressed, Distance, "the dressed distance")
        # `wanted` has the bounds on the block's own distance.
        (self._least, self._wanted), self._pairs = wanted, pairs
        is_chosen = any(each.chosen_logicals is not None for each in blocks)
        self.block = block.with_logicals(pairs) if is_chosen else block
        self.sign, self.distance, self._ends = sign, distance, ends.reshape(-1, 2)
        self._letter = pure_type(block, self.operator)
        self.edge_basis = "X" if self._letter == "Z" else "Z"
        proved = distance.upper if distance and distance.proved else None
        self.code = with_distance(MergedCode(checks, blocks), proved)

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
        """Whether it is proved that the `dressed_distance` is at least the block's distance."""
        # What flips the one X or Z logical of a CSS code is a logical of the block itself.
        is_safe = self.block.k == 1 and self._letter is not None
        return is_safe or self.dressed_distance.lower >= self._wanted

    @property
    def verdict(self) -> str:
        """What is known of its distance, in words."""
        found = self.dressed_distance
        guarded = "the outcome" if self.block.k == 1 else "the outcome and the other logicals"
        if self.keeps_distance:
            bound = found if found.proved else legible(f"d ≥ {found.lower}")
            return f"{bound} is proved for {guarded}, so the distance is kept"
        own = f"of {self._wanted}" if self._least == self._wanted else f"of at most {self._wanted}"
        state = "not kept" if found.upper < self._least else "not proved to be kept"
        return f"the distance {own} is {state}: {found} for {guarded}"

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

        They are the pairs of a basis, less the first logical qubit that the operator acts on. That
        is the basis of the text that named the operator, or else `block.logicals()`.
        """
        basis = self.block.logicals() if self._pairs is None else self._pairs
        return survivors_of(basis, self.operator)

    def save(self, path: str | PathLike[str]) -> Path:
        """Write it, with its codes and proofs, as a TOML file that `tdn.load_measurement` reads."""
        from tdn.files.measurement_file import save_measurement

        return save_measurement(self, path)

    def circuit(self) -> Any:
        """Return a `stim.Circuit` without noise, that measures each vertex check once and then
        splits.

        Its one observable is the outcome, 0 for +1. The corrections are applied.
        `decoders.measurement_circuit` writes the whole experiment.
        """
        return alone(*self._pieces())

    def _pieces(self) -> tuple[Piece, Piece]:
        """Return the merge and the split. In between, the survivors have taken on edges."""
        n, first, basis = self.block.n, self.block.stabilizers.shape[0], self.edge_basis
        edges, qubits = range(n, self.code.n), unplaced(self.code.n)
        words = list(map(as_word, columns_of(self.code.stabilizers[first:][: len(self.vertices)])))
        words[0] = ("!" if self.sign < 0 else "") + words[0]
        on_edges = paulis.of_type(
            paulis.symplectic_product(self.survivors, self.corrections), basis
        )
        bare = np.split(self.survivors, 2, axis=1)
        dressed = np.hstack([*chain(*zip(bare, np.split(on_edges, 2, axis=1), strict=True))])
        outcome = Flow(
            tuple(ports_of("outcome", self.operator[None])), range(len(words)), observable=0
        )
        merge = [Operation(in_basis("R", basis), edges), Operation("MPP", words)]
        split = [Operation(in_basis("M", basis), edges), *feedback(columns_of(self.corrections))]
        return (
            Piece(merge, [outcome, *carrying("logical", self.survivors, dressed)], qubits),
            Piece(split, carrying("logical", dressed, self.survivors), qubits),
        )

    def shifted(self, dx: int, dy: int) -> Measurement:
        """Return the same graph on the operator moved by x^dx y^dy, for a code on a torus."""
        finite, step = as_finite(self.block), pair((dx, dy), "a step")
        step = divmod(finite.torus.index(*step), finite.torus.N)
        images, rows = np.arange(self.code.n), np.arange(self.code.stabilizers.shape[0])
        images[: finite.n] = finite.geometry.shifted(images[: finite.n], *step)
        old = finite.stabilizers.shape[0]
        rows[:old] = finite.geometry.shifted(rows[:old], -step[0], -step[1])
        sources = np.argsort(images)

        def moved(distance: Distance) -> Distance:
            witness = distance.witness.reshape(-1, self.code.n)[:, sources].ravel()
            return replace(distance, witness=witness)

        operator = finite.translate(self.operator, *step)
        checks = paulis.on_qubits(self.code.stabilizers[rows], sources)
        merge = Merge(finite, operator, images[self.vertices], self._ends, checks)
        distance, dressed = self.distance and moved(self.distance), moved(self.dressed_distance)
        return Measurement([finite], merge, self.sign, distance, *parts_of(self), dressed=dressed)

    def reachable(self, *, phase_gates: bool = True, seconds: float = 60.0) -> Reach:
        """Return the `Reach` of its graph: the classes that `block.gates()` can take to its
        operator.

        Without `phase_gates` only the generators count, which move qubits and may apply H to all.
        A class that shifts alone reach needs no gate at all: `shifted` measures it.
        """
        with budgeted(seconds, "list the classes that the gates reach") as given:
            gates = self.block.gates(seconds=given)
            chosen = list(gates if phase_gates else gates.generators)
            pairs = named_pairs(self.code.blocks, given / 4) if self._pairs is None else self._pairs
            return Reach(self.operator, chosen, pairs)

    @cached_property
    def label(self) -> str:
        """The operator and the block, in one line of text."""
        name = f"a logical {self._letter or 'operator'} of weight {len(self.vertices)}"
        if self._pairs is not None:
            logical = paulis.classes_of(self.operator, self._pairs)
            named = paulis.encoded(paulis.to_stim(logical), self._pairs)
            checks = paulis.SignedChecks(self.block.stabilizers)
            sign = self.sign * checks.value_of(named * paulis.to_stim(self.operator))
            name = ("-" if sign < 0 else "") + shorten(paulis.as_text(logical, "*"), 40)
        return f"{name} on {self.block.label}"

    def __repr__(self) -> str:
        facts = f"{self.added_qubits} added qubits, and {self.verdict}"
        return legible(f"measurement of {self.label}: {facts}")


def parts_of(measurement: Measurement) -> tuple[tuple[int, int], Bits | None]:
    """Return the bounds on the block's distance, and the basis that names the operator if any."""
    return (measurement._least, measurement._wanted), measurement._pairs
