"""The memory experiment of any `Period`, with ancillas or with native measurements of its checks.

Qubits do not move when a period relabels them. The next one acts on other qubits instead.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import stim

from tdn import limits, paulis
from tdn.circuits.coordinates import points_for
from tdn.circuits.hardware import Hardware
from tdn.circuits.ideal import in_disjoint_layers, measurements
from tdn.circuits.operations import NOISELESS, TICK, Operation, Repeat, in_basis, on_qubits
from tdn.circuits.pieces import Flow, Piece, Port, Products, as_word, columns_of, support_of
from tdn.codes.finite import sites_of
from tdn.dynamics.period import Period
from tdn.dynamics.timing import timetable_of
from tdn.errors import LimitError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.schedules.rounds import Chip, Rounds


class _State(NamedTuple):
    """Between two periods, the label q is the qubit `where[q]`.

    The observed logicals have these `classes`, and are these `operators` up to open detectors.
    """

    where: Ints
    classes: Bits
    operators: Bits

    @property
    def key(self) -> bytes:
        return b"".join(each.tobytes() for each in self)


def periodic_memory(
    block: Any, period: Period, hardware: Hardware, count: int, basis: str, has_ancillas: bool
) -> stim.Circuit:
    """Return the circuit that keeps the logicals of a basis for so many periods."""
    if count > limits.MAX_ROUNDS:
        raise LimitError(f"the number of periods is over the limit of {limits.MAX_ROUNDS:,}")
    pieces = list(_Memory(block, period, basis, has_ancillas).pieces(count))
    return hardware._replace(is_released=False).circuit(pieces)


class _Memory:
    def __init__(self, block: Any, period: Period, basis: str, has_ancillas: bool) -> None:
        self._period, self._checks, self._basis, self._n = period, period.checks, basis, block.n
        self._is_css, self._sources = block.is_css, np.argsort(period.relabel)
        self._table = timetable_of(block, period) if has_ancillas else None
        self._coordinates = dict(enumerate(_points(block, period, has_ancillas)))
        chunks, self._open = period.detectors.chunks, dict[int, Sparse]()
        # For each number of periods still to come, the detectors' products so far.
        so_far = 0 * chunks[0] @ self._checks
        for age in range(len(chunks) - 1, 0, -1):
            so_far = paulis.on_qubits(gf2.mod2(so_far + chunks[age] @ self._checks), self._sources)
            self._open[age] = so_far
        self._oldest = np.max(
            [age * (c.getnnz(axis=1) > 0) for age, c in enumerate(chunks)], axis=0
        )

    def pieces(self, count: int) -> Iterator[Piece | Repeat]:
        """The first period is apart. The others come round again, and make a block if they can."""
        logicals = self._period.logicals
        classes = np.split(gf2.identity(len(logicals.basis)), 2)["XZ".index(self._basis)]
        states = [_State(np.arange(self._n), classes, gf2.matmul(classes, logicals.basis))]
        while len(states) <= count and (len(states) < 3 or states[-1].key != states[1].key):
            if len(states) > limits.MAX_WRITTEN_PERIODS:
                raise LimitError(
                    f"the circuit does not repeat within {limits.MAX_WRITTEN_PERIODS:,} periods, "
                    "so it cannot have more"
                )
            states.append(self._after(states[-1]))
        first, *cycle = map(self._piece, states[:-1])
        turns, rest = divmod(count - 1, len(cycle) or 1)
        yield from self._start(states[0])
        yield first
        if cycle:
            yield Repeat(cycle, turns)
            yield from cycle[:rest]
        yield from self._finish(states[-1] if not rest else states[1 + rest])

    def _after(self, state: _State) -> _State:
        logicals = self._period.logicals
        classes, operators = (
            gf2.matmul(state.classes, m) for m in (logicals.action, logicals.images)
        )
        return _State(state.where[self._sources], classes, operators)

    def _ports(self, where: Ints) -> dict[tuple[int, int], Port]:
        """Return a port for each detector that has begun, by the periods that it has to go."""
        return {
            (age, row): Port(("detector", age, row), operator)
            for age, rows in self._open.items()
            for row, operator in enumerate(columns_of(rows, where))
            if age <= self._oldest[row]
        }

    def _logicals(self, state: _State) -> list[Port]:
        operators = columns_of(state.operators, state.where)
        return [Port(("logical", index), operator) for index, operator in enumerate(operators)]

    def _place(self, row: int) -> tuple[int, ...]:
        kind, i, j = self._period.detectors.sites[row].tolist()
        return i, j, 0, kind

    def _rounds(self, where: Ints) -> Rounds | None:
        if not self._table:
            return None
        is_x = self._checks[:, : self._n].getnnz(axis=1) > 0
        ancillas = self._n + np.arange(len(is_x))
        chip = Chip(np.arange(self._n), ancillas, is_x, ancillas[:0], self._coordinates)
        return Rounds(chip, self._table._replace(qubits=where[self._table.qubits]))

    def _natively(self, where: Ints) -> tuple[list[Operation], list[int]]:
        """Return a step for each layer of a round's checks, and the check of each result."""
        operations, read, first = list[Operation](), list[int](), 0
        for rows in self._period.rounds:
            operators = columns_of(rows, where)
            for layer in in_disjoint_layers(operators):
                operations += [Operation("MPP", [as_word(operators[n]) for n in layer]), TICK]
                read += [first + number for number in layer]
            first += len(operators)
        return operations, read

    def _piece(self, state: _State) -> Piece:
        rounds, following = self._rounds(state.where), self._after(state)
        operations, read = rounds.operations(True, False) if rounds else self._natively(state.where)
        numbers, ready = {check: n for n, check in enumerate(read)}, rounds.ready if rounds else {}
        before, after = self._ports(state.where), self._ports(following.where)

        def flow(inputs: tuple[Port, ...], checks: list[int], output: Port | None) -> Flow:
            resets = tuple(ready[check] for check in checks if check in ready)
            return Flow(inputs + resets, [numbers[c] for c in checks if c in numbers], output)

        flows = [Flow(output=port) for port in ready.values()]
        for age, chunk in enumerate(self._period.detectors.chunks):
            for row, checks in enumerate(chunk.tolil().rows):
                if age <= self._oldest[row]:
                    inputs = (before[age + 1, row],) if (age + 1, row) in before else ()
                    own = flow(inputs, checks, after.get((age, row)))
                    flows.append(own if age else own._replace(detector=self._place(row)))
        logicals = self._period.logicals
        gaps = state.operators ^ gf2.matmul(state.classes, logicals.basis)
        products = Products(list(before.values()) if gaps.any() else [])
        records = gf2.matmul(state.classes, logicals.records)
        ways = (
            self._logicals(state),
            columns_of(gaps, state.where),
            records,
            self._logicals(following),
        )
        for index, (start, gap, row, end) in enumerate(zip(*ways, strict=True)):
            own = flow((start, *products.giving(gap)), np.flatnonzero(row).tolist(), end)
            flows.append(own._replace(observable=index))
        return Piece(operations, flows, self._coordinates, list(ready.values()), ends_round=True)

    def _is_known(self, port: Port) -> bool:
        """Return whether the qubits' own basis gives its value."""
        return all(column % 2 == (self._basis == "Z") for column in port.operator)

    def _start(self, state: _State) -> Iterator[Piece]:
        ports, logicals = list(self._ports(state.where).values()), self._logicals(state)
        rounds, qubits = self._rounds(state.where), np.arange(self._n)
        resets, ready = rounds.getting_ready() if rounds else ([], [])
        if self._is_css:
            known = [Flow(output=port) for port in (*ports, *logicals) if self._is_known(port)]
            operations = [*on_qubits(in_basis("R", self._basis), qubits), *resets, TICK]
            unknown = [port for port in ports if not self._is_known(port)]
            yield Piece(operations, [*known, *ready], self._coordinates, unknown=unknown)
            return
        flows = [Flow(output=port) for port in ports]
        flows += [Flow(output=port, observable=index) for index, port in enumerate(logicals)]
        trivial = [Flow(output=port) for port in ports if not port.operator]
        yield Piece(on_qubits("R", qubits, NOISELESS), trivial, self._coordinates)
        yield from measurements(flows, self._coordinates, [TICK])
        waiting = [TICK, *on_qubits("I", qubits, NOISELESS), *resets] if resets else []
        yield Piece([*waiting, TICK], ready, self._coordinates)

    def _finish(self, state: _State) -> Iterator[Piece]:
        """Each open detector closes, at the time at which it would have."""
        ports = self._ports(state.where)
        flows = [
            Flow((port,), detector=(*self._place(row)[:2], age - 1, self._place(row)[3]))
            for (age, row), port in sorted(ports.items())
            if port.operator
        ]
        flows += [
            Flow((port,), observable=index) for index, port in enumerate(self._logicals(state))
        ]
        if not self._is_css:
            yield from measurements(flows, self._coordinates)
            return
        read = [
            flow._replace(records=support_of(flow.inputs[0].operator))
            for flow in flows
            if self._is_known(flow.inputs[0])
        ]
        operations = on_qubits(in_basis("M", self._basis), np.arange(self._n))
        yield Piece(operations, read, self._coordinates, list(ports.values()))


def _points(block: Any, period: Period, has_ancillas: bool) -> list[tuple[float, ...]]:
    checks = period.checks if has_ancillas else period.checks[:0]
    supports, torus = checks[:, : block.n] + checks[:, block.n :], block.geometry.torus
    if not torus or (has_ancillas and not all(period.tori)):
        return points_for(supports, None)
    return points_for(
        supports, (block.qubit_sites, sites_of(checks.shape[0] // torus.sites, torus))
    )
