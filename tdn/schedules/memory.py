"""Memory experiments as stim circuits."""

import numpy as np
import stim
from scipy import sparse

from tdn.codes.block import CodeBlock, has_x
from tdn.errors import LimitError
from tdn.limits import MAX_ROUNDS
from tdn.paulis import LETTERS, letter_numbers
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.schedules.gates import Timetable
from tdn.schedules.noise import Noise
from tdn.schedules.rounds import RoundWriter, line


def memory_experiment(
    block: CodeBlock, timetable: Timetable, noise: Noise, rounds: int, basis: str
) -> stim.Circuit:
    writer = RoundWriter(block, timetable, noise)
    logicals = np.split(block.logicals(), 2)["XZ".index(basis)]
    ends = Transversal(writer, basis, logicals) if block.is_css else Ideal(writer, logicals)
    circuit = parsed(ends.start()) + rounds_of(writer, ends.known, rounds, not block.is_css)
    return circuit + parsed(ends.finish())


def rounds_of(writer: RoundWriter, known: Ints, rounds: int, has_past: bool) -> stim.Circuit:
    """To their end, late operations included. If it `has_past`, the checks were measured before."""
    if rounds > MAX_ROUNDS:
        raise LimitError(f"the number of rounds is over the limit of {MAX_ROUNDS:,}")
    circuit = parsed(writer.round(known, has_late=False))
    # After a round without late operations, the next looks back differently from all others.
    single = min(bool(writer.late_steps) + writer.waits_for_late + has_past, rounds - 1)
    for _ in range(single):
        circuit += parsed(writer.round(known))
    if rounds > 1 + single:
        circuit += parsed(writer.round(known)) * (rounds - 1 - single)
    if writer.late_steps:
        circuit += parsed(writer.round(known, has_own=False))
    return circuit


def parsed(lines: list[str]) -> stim.Circuit:
    return stim.Circuit("\n".join(lines))


class Transversal:
    """A CSS code's qubits are prepared and read out one by one, with noise.

    The `logicals`, which are rows [X | Z], are the observables from the number `first` on.
    """

    def __init__(self, writer: RoundWriter, basis: str, logicals: Bits, first: int = 0) -> None:
        self._writer, self._basis, self._first = writer, basis, first
        self._logicals = np.split(logicals, 2, axis=1)["XZ".index(basis)]
        self.known = has_x(writer.block) == (basis == "X")

    def start(self) -> list[str]:
        writer, is_early = self._writer, self._writer.timetable.firsts == 0
        lines = writer.reset(self._basis, writer.data) + writer.resets(is_early)
        slow = np.append(writer.data, writer.ancillas[is_early])
        return [*lines, *writer.bystanders(slow[:0], slow, slow[:0]), "TICK"]

    def finish(self) -> list[str]:
        writer, block, first = self._writer, self._writer.block, self._writer.measured
        lines = line(f"M{self._basis}", writer.data, writer.noise.measure)
        lines += writer.bystanders(writer.data[:0], writer.data, writer.data[:0])
        writer.measured += block.n
        supports = block.detector_matrix(self._basis).tolil().rows
        for check, qubits in zip(np.flatnonzero(self.known).tolist(), supports, strict=True):
            lines += writer.detector(check, [*(first + q for q in qubits), writer.latest[check]])
        for index, logical in enumerate(self._logicals, start=self._first):
            lines += line(
                "OBSERVABLE_INCLUDE", writer.records(first + np.flatnonzero(logical)), index
            )
        return lines


class Ideal:
    """Any other code has its checks and logicals measured without noise, before and after.

    An `outcome`, which is a row with its sign, is measured only before, into the observable 0.
    """

    def __init__(
        self,
        writer: RoundWriter,
        logicals: Bits,
        first: int = 0,
        outcome: tuple[Bits, int] | None = None,
    ) -> None:
        self._writer, self._first, self._outcome = writer, first, outcome
        self._operators = gf2.mod2(sparse.vstack([writer.block.stabilizers, gf2.mod2(logicals)]))
        self.known = np.ones(len(writer.ancillas), bool)

    def _measure(self, has_detectors: bool) -> list[str]:
        writer, lines, checks = self._writer, [], len(self.known)
        for layer in _layers(self._operators):
            lines += line("MPP", list(layer.values()))
            numbers = range(writer.measured, writer.measured + len(layer))
            writer.measured += len(layer)
            for row, number in zip(layer, numbers, strict=True):
                if row >= checks:
                    lines += line(
                        "OBSERVABLE_INCLUDE", writer.records([number]), self._first + row - checks
                    )
                elif has_detectors:
                    lines += writer.detector(row, [number, writer.latest[row]])
                else:
                    writer.latest[row] = number
            lines.append("TICK")
        return lines

    def start(self) -> list[str]:
        writer = self._writer
        lines = [*line("R", writer.data), "TICK", *self._measure(has_detectors=False)]
        if self._outcome:
            row, sign = self._outcome
            lines += line("MPP", "!" * (sign < 0) + _layers(gf2.mod2(row[None]))[0][0])
            lines += [*line("OBSERVABLE_INCLUDE", "rec[-1]", 0), "TICK"]
            writer.measured += 1
        return [*lines, *writer.resets(writer.timetable.firsts == 0), "TICK"]

    def finish(self) -> list[str]:
        return self._measure(has_detectors=True)[:-1]


def _layers(operators: Sparse) -> list[dict[int, str]]:
    """The rows [X | Z] as stim's products, in layers that use no qubit twice."""
    kinds = letter_numbers(operators).tolil()
    layers: list[tuple[set[int], dict[int, str]]] = []
    for row, (qubits, paulis) in enumerate(zip(kinds.rows, kinds.data, strict=True)):
        free = [layer for layer in layers if layer[0].isdisjoint(qubits)]
        if qubits and not free:
            layers.append((set(), {}))
        if qubits:
            used, products = (free or layers[-1:])[0]
            used.update(qubits)
            products[row] = "*".join(
                f"{LETTERS[p]}{q}" for p, q in zip(paulis, qubits, strict=True)
            )
    return [products for _, products in layers]
