"""The rounds of a timetable as stim's text, with their noise and detectors."""

from typing import Any

import numpy as np

from tdn.codes.block import CodeBlock, has_x
from tdn.paulis import LETTERS
from tdn.ring.gf2 import Ints
from tdn.schedules.gates import Timetable
from tdn.schedules.noise import Noise

# It marks the observable that is the outcome of a logical measurement.
OUTCOME_TAG = "outcome"
_FLIP = {"X": "Z_ERROR", "Z": "X_ERROR"}


def line(name: str, targets: Any, *arguments: float) -> list[str]:
    """Text, because stim parses it far faster than it takes Python lists."""
    listed = " ".join(map(str, np.ravel(targets).tolist()))
    head = f"{name}({', '.join(map(repr, arguments))})" if arguments else name
    return [f"{head} {listed}"] if listed else []


class RoundWriter:
    """Data qubits come first, then one ancilla for each row of `block.stabilizers`.

    A Z check's ancilla is the target of its CNOTs. Any other starts in |+⟩ as the control.
    Operations at times beyond the last step are *late*: they share the steps of the next round.

    latest: the number of each check's last measurement so far, out of the `measured`.
    carried: further measurements that a check's next detector needs.
    inverted: an ancilla whose results are written inverted, or −1.
    waits_for_late: whether a round's detectors are all written together, after its late ones.
    """

    def __init__(self, block: CodeBlock, timetable: Timetable, noise: Noise) -> None:
        self.block, self.timetable, self.noise = block, timetable, noise
        self.data, self.ancillas = np.arange(block.n), block.n + np.arange(len(timetable.firsts))
        self.latest, self.measured = dict[int, int](), 0
        self.carried, self.inverted = dict[int, list[int]](), -1
        self.waits_for_late, self._waiting = False, dict[int, int]()
        self._is_x = has_x(block)
        self.sites = _check_sites(block)

    @property
    def late_steps(self) -> int:
        return max(int(self.timetable.lasts.max(initial=0)) + 2 - self.timetable.steps, 0)

    def reset(self, basis: str, qubits: Ints) -> list[str]:
        return line(f"R{basis}", qubits) + line(_FLIP[basis], qubits, self.noise.reset)

    def resets(self, checks: Ints) -> list[str]:
        """Of the ancillas of the checks that this marks."""
        of_x, of_z = self.ancillas[checks & self._is_x], self.ancillas[checks & ~self._is_x]
        return self.reset("X", of_x) + self.reset("Z", of_z)

    def records(self, numbers: Any) -> list[str]:
        return [f"rec[{number - self.measured}]" for number in numbers]

    def detector(self, check: int, numbers: list[int]) -> list[str]:
        row, i, j = self.sites[check].tolist()
        return line("DETECTOR", self.records(numbers), i, j, 0, row)

    def bystanders(self, gated: Ints, slow: Ints, live: Ints) -> list[str]:
        """Noise on the qubits that a step does not measure or reset. `slow` are those it does."""
        noise, others = self.noise, np.setdiff1d(np.append(self.data, self.ancillas), slow)
        # Under uniform noise, an ancilla that holds nothing is not worth a line.
        idle = np.setdiff1d(others if noise.waiting else live, gated)
        waiting = others if noise.waiting and len(slow) else others[:0]
        return line("DEPOLARIZE1", idle, noise.idle) + line("DEPOLARIZE1", waiting, noise.waiting)

    def _gates(self, chosen: Ints) -> tuple[list[str], Ints]:
        table = self.timetable
        checks, paulis = table.checks[chosen], table.paulis[chosen]
        pairs, is_x = (
            np.column_stack([self.ancillas[checks], table.qubits[chosen]]),
            self._is_x[checks],
        )
        pairs[~is_x] = pairs[~is_x, ::-1]
        letters = np.where(is_x, paulis, 1)
        lines = [each for k in (1, 2, 3) for each in line(f"C{LETTERS[k]}", pairs[letters == k])]
        return lines + line("DEPOLARIZE2", pairs, self.noise.gate), pairs

    def _step(self, times: list[int], resets: list[int]) -> tuple[list[str], Ints]:
        """The operations at these times, and the checks that they measure."""
        table = self.timetable
        lines, pairs = self._gates(np.isin(table.times, times))
        is_read, is_reset = np.isin(table.lasts + 1, times), np.isin(table.firsts - 1, resets)
        for basis, is_own in ("X", self._is_x), ("Z", ~self._is_x):
            own = self.ancillas[is_read & is_own].tolist()
            targets = [f"!{ancilla}" if ancilla == self.inverted else ancilla for ancilla in own]
            lines += line(f"M{basis}", targets, self.noise.measure)
            lines += self.reset(basis, self.ancillas[is_reset & is_own])
        is_live = np.any([(table.firsts <= time) & (time <= table.lasts) for time in times], axis=0)
        slow, live = self.ancillas[is_read | is_reset], np.append(self.data, self.ancillas[is_live])
        read = np.append(
            np.flatnonzero(is_read & self._is_x), np.flatnonzero(is_read & ~self._is_x)
        )
        return [*lines, *self.bystanders(pairs, slow, live), "TICK"], read

    def round(self, known: Ints, has_own: bool = True, has_late: bool = True) -> list[str]:
        """Its own operations, and the late ones of the round before.

        A check's first measurement is a detector if `known` marks it.
        """
        steps, lines, numbers = self.timetable.steps, [], dict[int, int]()
        for step in range(steps if has_own else self.late_steps):
            times = [step] * has_own + [step + steps] * has_late
            own, read = self._step(times, times + [step - steps] * has_own)
            numbers |= {check: self.measured + i for i, check in enumerate(read.tolist())}
            self.measured += len(read)
            lines += own
        if self.waits_for_late:
            late = {c: n for c, n in numbers.items() if self.timetable.lasts[c] + 1 >= steps}
            numbers, self._waiting = self._waiting | late, dict(numbers.items() - late.items())
        before, self.latest = self.latest, self.latest | numbers
        for check, number in sorted(numbers.items()):
            if check in before or known[check]:
                earlier = [before[check]] if check in before else []
                lines += self.detector(check, [number, *earlier, *self.carried.pop(check, ())])
        return [*lines, "SHIFT_COORDS(0, 0, 1, 0)"]


def _check_sites(block: CodeBlock) -> Ints:
    """Without a lattice, check c is at (c, 0), and its row is 0 if it has an X and else 1."""
    if hasattr(block, "check_sites"):
        return block.check_sites
    checks = np.arange(len(has_x(block)))
    return np.column_stack([~has_x(block), checks, 0 * checks])
