"""The pieces of a whole program: its start, a surgery for each measurement, and its readout.

No correction is applied to a qubit. Each row of the basis has a *byproduct* instead, a port whose
value says whether that operator has the wrong sign by now.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import stim

from tdn import paulis
from tdn.circuits.operations import Repeat
from tdn.circuits.pieces import Columns, Flow, Piece, Port, Products, as_word, columns_of
from tdn.programs.graphs import Use
from tdn.programs.layout import Layout
from tdn.programs.plan import Plan
from tdn.programs.reports import Reports, outcome_port
from tdn.ring.gf2 import Bits, Ints
from tdn.schedules.ends import IDEAL, Ends
from tdn.surgery.pieces import Surgery

Pieces = Iterator[Piece | Repeat]


class Assembly:
    """Each outcome by surgery has one of the `uses`, and so many `rounds` of its merged code."""

    def __init__(
        self, plan: Plan, uses: Mapping[int, Use], rounds: Mapping[int, int], code_rounds: int
    ) -> None:
        self._plan, self._uses = plan, uses
        self._rounds, self._code_rounds = rounds, code_rounds
        pool = max((use.graph.measurement.added_qubits for use in uses.values()), default=0)
        self._layout = layout = Layout(plan.blocks, pool)
        self._ways = {use: (layout.plain(use), layout.merged(use)) for use in set(uses.values())}
        # The rounds that ran last, or else those that will run first.
        self._plain = self._ways[uses[plan.by_surgery[0]]][0] if uses else layout.memory()
        self._products = Products(self._plain.checks)
        self._byproducts = [Port(("byproduct", row)) for row in range(len(plan.basis))]
        self._reports = Reports(plan.tracker, [*([n] for n in plan.by_surgery), plan.by_readout])

    def pieces(self) -> Pieces:
        """Yield them in their order."""
        yield from self._start()
        numbers = self._plan.by_surgery
        first = self._rounds_at_end(numbers[0]) if numbers else self._code_rounds
        yield from self._plain.pieces(first, [], has_past=False)
        for stage, number in enumerate(numbers):
            yield from self._surgery(number)
            yield self._reports.of_stage(stage)
            count = self._rounds_at_end(number) if number == numbers[-1] else self._code_rounds
            yield from self._plain.pieces(count, [], has_past=True)
        yield from self._readout()
        yield self._reports.of_stage(len(numbers))
        yield from self._reports.signs()

    def _rounds_at_end(self, number: int) -> int:
        """Return the rounds between an end of the program and the measurement next to it.

        A CSS block's ends leave the checks of one basis open. A merge that is not CSS joins both
        bases, so there errors could leave through those checks and make a light logical.
        """
        use = self._uses[number]
        if use.graph.measurement.code.is_css or not any(b.is_css for b in use.graph.blocks):
            return self._code_rounds
        return max(self._code_rounds, self._rounds[number])

    def _ends(self, bases: Sequence[str]) -> Ends:
        numbers = self._layout.qubits, self._layout.checks
        return Ends(self._plain, *(np.repeat(bases, list(map(len, each))) for each in numbers))

    def _start(self) -> Pieces:
        """An ideal block has each Z̄ measured, and that result is its first byproduct."""
        plan = self._plan
        is_ideal = np.repeat(np.equal(plan.first_bases, IDEAL), [b.k for b in plan.blocks])
        rows = (len(is_ideal) + np.flatnonzero(is_ideal)).tolist()
        operators = zip(rows, columns_of(plan.basis[rows]), strict=True)
        measured = {row: Port(("logical", row), operator) for row, operator in operators}
        flows = [
            Flow((measured[row],) if row in measured else (), (), port, is_random=True)
            for row, port in enumerate(self._byproducts)
        ]
        yield from self._ends(plan.first_bases).start(dict.fromkeys(measured.values()))
        yield Piece([], flows)

    def _flipping(self, logical: Bits) -> list[Port]:
        return [self._byproducts[row] for row in np.flatnonzero(logical)]

    def _surgery(self, number: int) -> Pieces:
        use, outcome = self._uses[number], outcome_port(number)
        measurement, data = use.graph.measurement, self._layout.data_of(use)
        plain, merged = self._ways[use]
        if plain is not self._plain:
            yield plain.after(self._plain)
            yield from plain.pieces(self._code_rounds, [], has_past=True)
            self._plain = plain
        surgery = Surgery(plain, merged, len(measurement.vertices), measurement.edge_basis)
        yield self._before_merge(number, measurement.operator, data)
        yield surgery.merge([])
        yield from merged.pieces(self._rounds[number], [], has_past=True)
        yield Piece([], [Flow((outcome, *surgery.vertices), (), outcome, is_random=True)])
        basis = paulis.on_qubits(self._plan.basis, data)
        clashes = paulis.symplectic_product(basis, measurement.corrections)
        yield surgery.split(
            [
                Flow((port,), np.flatnonzero(edges).tolist(), port, is_random=True)
                for port, edges in zip(self._byproducts, clashes, strict=True)
            ]
        )

    def _before_merge(self, number: int, operator: Bits, data: Ints) -> Piece:
        """The graph's operator differs from the logical by checks, whose values count too."""
        logical = self._plan.tracker.requests[number].logical
        rest = self._plan.physical(logical) * _as_stim(columns_of(operator[None], data)[0])
        checks = self._products.giving(columns_of(paulis.from_stim(rest)[None])[0])
        for check in checks:
            rest *= _as_stim(check.operator)
        if rest.sign.real < 0:
            self._reports.negate(number)
        inputs = (*checks, *self._flipping(logical))
        kept = [Flow((port,), (), port) for port in inputs]
        return Piece([], [Flow(inputs, (), outcome_port(number), is_random=True), *kept])

    def _readout(self) -> Pieces:
        """A logical may lie partly on ideal blocks, and partly on those that are read out."""
        plan, ends = self._plan, self._ends(self._plan.last_bases)
        ideal, flows = [], []
        for number in plan.by_readout:
            logical = plan.tracker.requests[number].logical
            operator = plan.physical(logical)
            if operator.sign.real < 0:
                self._reports.negate(number)
            measured, read = ends.parts_of(columns_of(paulis.from_stim(operator)[None])[0])
            parts = [Port(("logical", number), measured)] if measured else []
            ideal += [Flow(output=port) for port in parts]
            inputs = (*parts, *self._flipping(logical))
            flows.append(Flow(inputs, ends.records_of(read), outcome_port(number), is_random=True))
        yield from ends.ideal_readout(ideal)
        yield ends.readout(flows)


def _as_stim(operator: Columns) -> stim.PauliString:
    return stim.PauliString(as_word(operator))
