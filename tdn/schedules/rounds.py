"""The rounds of a timetable as pieces."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tdn.circuits.operations import TICK, Operation, Repeat, in_basis, on_qubits
from tdn.circuits.pieces import Columns, Flow, Piece, Port
from tdn.codes.block import CodeBlock, has_x
from tdn.codes.finite_checks import FiniteChecks
from tdn.errors import LimitError
from tdn.limits import MAX_ROUNDS
from tdn.paulis import LETTERS
from tdn.ring.gf2 import Ints
from tdn.schedules.gates import Timetable

_COLUMNS = {1: (0,), 2: (1,), 3: (0, 1)}
# The columns of a qubit that anticommute with each Pauli.
_CLASHING = {1: (1,), 2: (0,), 3: (0, 1)}


class Chip(NamedTuple):
    """The `data` qubits of a code, and for each check one of the `ancillas`.

    is_x: whether a check has an X. Its ancilla is then a control in |+⟩, and else a target in |0⟩.
    sites: a row (c, i, j) for each check, which gives its detectors their coordinates.
    coordinates: of these qubits and perhaps others. A qubit without any is left out.
    """

    data: Ints
    ancillas: Ints
    is_x: Ints
    sites: Ints
    coordinates: Mapping[int, tuple[float, ...]]

    @classmethod
    def of(cls, block: CodeBlock, coordinates: Mapping[int, tuple[float, ...]]) -> "Chip":
        """Return the usual one, with the ancillas after the data qubits."""
        is_x = has_x(block)
        ancillas = block.n + np.arange(len(is_x))
        return cls(np.arange(block.n), ancillas, is_x, check_sites(block), coordinates)


def check_sites(block: FiniteChecks) -> Ints:
    """Return the block's. Without a lattice, check c is at (c, 0), in the row 0 if it has an X."""
    if hasattr(block, "check_sites"):
        return block.check_sites
    checks = np.arange(len(has_x(block)))
    return np.column_stack([~has_x(block), checks, 0 * checks])


class Rounds:
    """Operations at times beyond the last step are *late*: they share the steps of the next round.

    Between runs of rounds, the ports are the `checks`, and a `ready` one for each ancilla that has
    a gate in the first step. Between overlapping rounds, each is what the late gates will make
    those.

    inverted: a check whose results are written inverted.
    waits_for_late: whether a round's detectors are all written together, after its late ones.
    """

    def __init__(
        self,
        chip: Chip,
        table: Timetable,
        inverted: int | None = None,
        waits_for_late: bool = False,
    ) -> None:
        self.chip, self._table, self._inverted = chip, table, inverted
        self._late_steps = max(int(table.lasts.max(initial=0)) + 2 - table.steps, 0)
        self._waits = waits_for_late and bool(self._late_steps)
        qubits = np.append(chip.data, chip.ancillas).tolist()
        self.coordinates = {qubit: chip.coordinates.get(qubit, ()) for qubit in qubits}
        columns = [set[int]() for _ in chip.ancillas]
        for check, qubit, pauli in zip(*(each.tolist() for each in table[:3]), strict=True):
            columns[check] ^= {2 * qubit + bit for bit in _COLUMNS[pauli]}
        self.checks = [Port(("check", c), frozenset(own)) for c, own in enumerate(columns)]
        # The column of the Pauli in which each ancilla is reset and measured.
        self._own = (2 * chip.ancillas + ~chip.is_x).tolist()
        early = np.flatnonzero(table.firsts == 0).tolist()
        self.ready = {
            check: Port(("ready", check), frozenset({self._own[check]})) for check in early
        }
        self._pieces: dict[tuple[bool, bool], tuple[list[Operation], list[Flow]]] = {}

    def place(self, check: int) -> tuple[int, ...]:
        """Return the coordinates of a check's detectors."""
        row, i, j = self.chip.sites[check].tolist()
        return i, j, 0, row

    def getting_ready(self) -> tuple[list[Operation], list[Flow]]:
        """Return the resets that the step before the first round must have, and their flows."""
        resets = [self._on_ancillas("R", basis, self._table.firsts == 0) for basis in "XZ"]
        return [*resets[0], *resets[1]], [Flow(output=port) for port in self.ready.values()]

    def after(self, other: "Rounds") -> Piece:
        """Return what comes between other rounds of the same chip and these."""
        unused = [port for check, port in other.ready.items() if check not in self.ready]
        if self.ready.keys() <= other.ready.keys():
            return Piece([], lost=unused)
        resets, flows = self.getting_ready()
        operations = [*resets, *on_qubits("I", self.chip.data), TICK]
        return Piece(operations, flows, self.coordinates, list(other.ready.values()))

    def pieces(self, count: int, carried: Sequence[Port], has_past: bool) -> list[Piece | Repeat]:
        """Return so many rounds to their end, with the late operations of the last.

        The `carried` ports commute with the checks. If it `has_past`, those were measured before.
        """
        if count > MAX_ROUNDS:
            raise LimitError(f"the number of rounds is over the limit of {MAX_ROUNDS:,}")
        found: list[Piece | Repeat] = [self._round(carried, True, False)]
        # Released circuits write out so many rounds before their block.
        single = min(bool(self._late_steps) + self._waits + has_past, count - 1)
        if count > 1:
            usual = self._round(carried, True, True)
            found += [*[usual] * single, Repeat(usual, count - 1 - single)]
        if self._late_steps:
            found.append(self._round(carried, False, True))
        return found

    def _round(self, carried: Sequence[Port], has_own: bool, has_late: bool) -> Piece:
        """Return a round's own operations, the late ones of the round before, or both."""
        if (has_own, has_late) not in self._pieces:
            operations, read = self.operations(has_own, has_late)
            records = {check: number for number, check in enumerate(read)}
            flows = [
                flow
                for check in range(len(self.checks))
                for flow in self._flows(check, records.get(check), has_own, has_late)
            ]
            self._pieces[has_own, has_late] = operations, flows
        operations, flows = self._pieces[has_own, has_late]
        passed = [
            Flow((self._cut(port, has_late),), (), self._cut(port, has_own)) for port in carried
        ]
        return Piece(operations, flows + passed, self.coordinates, ends_round=True)

    def _flows(
        self, check: int, record: int | None, has_own: bool, has_late: bool
    ) -> Iterator[Flow]:
        port, records = self.checks[check], () if record is None else (record,)
        if self._table.lasts[check] + 1 >= self._table.steps:
            yield from self._late_flows(check, records, has_own, has_late)
            return
        before, after, waiting = (
            self._cut(port, has_late),
            self._cut(port, has_own),
            Port(("waiting", check)),
        )
        if self._waits and has_late:
            yield Flow((waiting,), detector=self.place(check))
        if not has_own:
            yield Flow((before,), (), after)
            return
        ready = (self.ready[check],) if check in self.ready else ()
        if self._waits:
            yield Flow((before, *ready), records, waiting)
        else:
            yield Flow((before, *ready), records, detector=self.place(check))
        yield Flow(ready, records, after)
        yield from (Flow(output=each) for each in ready)

    def _late_flows(
        self, check: int, records: tuple[int, ...], has_own: bool, has_late: bool
    ) -> Iterator[Flow]:
        """A late check has two detectors open at the cut. Its late result closes the older."""
        port, own = self.checks[check], frozenset({self._own[check]})
        older = self._cut(Port(("older", check), own), True)
        newer = self._cut(Port(("newer", check), own ^ port.operator), True)
        if has_late:
            yield Flow((older,), records, detector=self.place(check))
        yield Flow((newer if has_late else port,), records, older if has_own else port)
        if has_own:
            yield Flow(output=newer)

    def _cut(self, port: Port, is_midway: bool) -> Port:
        """Return the port as it is before the late operations, if they are still to come."""
        if not (is_midway and self._late_steps):
            return port
        columns = set(port.operator)
        for gains in self._gains:
            for column in [column for column in columns if column in gains]:
                columns ^= gains[column]
        return Port(port.name, frozenset(columns))

    @cached_property
    def _gains(self) -> list[dict[int, Columns]]:
        """For each late step from the last, the factor that a column has more before it."""
        table, found = self._table, []
        for time in reversed(range(table.steps, table.steps + self._late_steps)):
            reset = np.flatnonzero(table.firsts - 1 == time).tolist()
            gains = {self._own[check]: frozenset({self._own[check]}) for check in reset}
            gates = (each[table.times == time].tolist() for each in table[:3])
            for check, qubit, pauli in zip(*gates, strict=True):
                own = self._own[check]
                gains[own] = frozenset(2 * qubit + bit for bit in _COLUMNS[pauli])
                gains |= {2 * qubit + bit: frozenset({own ^ 1}) for bit in _CLASHING[pauli]}
            found.append(gains)
        return found

    def operations(self, has_own: bool, has_late: bool) -> tuple[list[Operation], list[int]]:
        """Return a round's own operations, the late ones, or both, and the check of each result."""
        table, chip, operations, read = self._table, self.chip, [], []
        for step in range(table.steps if has_own else self._late_steps):
            times = [step] * has_own + [step + table.steps] * has_late
            is_read = np.isin(table.lasts + 1, times)
            is_reset = np.isin(table.firsts - 1, times + [step - table.steps] * has_own)
            gates = self._gates(np.isin(table.times, times))
            operations += gates
            for basis in "XZ":
                operations += self._on_ancillas("M", basis, is_read)
                operations += self._on_ancillas("R", basis, is_reset)
                read += np.flatnonzero(is_read & (chip.is_x == (basis == "X"))).tolist()
            is_live = np.any([(table.firsts <= t) & (t <= table.lasts) for t in times], axis=0)
            live = np.append(chip.data, chip.ancillas[is_live])
            gated = [qubit for gate in gates for qubit in gate.targets]
            operations += [*on_qubits("I", np.setdiff1d(live, gated)), TICK]
        return operations, read

    def _on_ancillas(self, name: str, basis: str, is_chosen: Ints) -> list[Operation]:
        ancillas = self.chip.ancillas
        targets = ancillas[is_chosen & (self.chip.is_x == (basis == "X"))].tolist()
        if name == "M" and self._inverted is not None:
            targets = [f"!{q}" if q == ancillas[self._inverted] else q for q in targets]
        return [Operation(in_basis(name, basis), targets)] if targets else []

    def _gates(self, chosen: Ints) -> list[Operation]:
        table, checks = self._table, self._table.checks[chosen]
        pairs = np.column_stack([self.chip.ancillas[checks], table.qubits[chosen]])
        is_x = self.chip.is_x[checks]
        pairs[~is_x] = pairs[~is_x, ::-1]
        letters = np.where(is_x, table.paulis[chosen], 1)
        return [
            gate for k in (1, 2, 3) for gate in on_qubits(f"C{LETTERS[k]}", pairs[letters == k])
        ]
