"""A logical measurement in stim: rounds of the code, the merge, the split, and rounds again."""

import numpy as np
import stim

from tdn.logical.members import pure_type
from tdn.paulis import symplectic_product
from tdn.ring.gf2 import Ints
from tdn.schedules.gates import Gates, Timetable
from tdn.schedules.memory import Ideal, Transversal, parsed, rounds_of
from tdn.schedules.noise import Noise
from tdn.schedules.rounds import OUTCOME_TAG, RoundWriter, line
from tdn.schedules.validity import earliest, first_fault
from tdn.surgery.measurement import Measurement


def measurement_experiment(
    measurement: Measurement,
    timetable: Timetable,
    noise: Noise,
    rounds: int,
    code_rounds: int,
    basis: str,
) -> stim.Circuit:
    """`timetable` is the merged code's. The code's own rounds leave out its new gates."""
    block, operator = measurement.block, measurement.operator
    kind, survivors = (
        pure_type(block, operator),
        np.split(measurement.survivors, 2)["XZ".index(basis)],
    )
    # The outcome can be checked only if the experiment has prepared an eigenstate.
    first = int(kind in (None, basis))
    surgery = Surgery(measurement, timetable, noise)
    if kind:
        ends: Ideal | Transversal = Transversal(surgery.plain, basis, survivors, first)
    else:
        ends = Ideal(surgery.plain, survivors, first, (operator, measurement.sign))
    circuit = parsed(ends.start()) + rounds_of(surgery.plain, ends.known, code_rounds, not kind)
    circuit += surgery.merged_rounds(rounds, bool(first))
    flips = symplectic_product(survivors, measurement.corrections)
    split, edges = surgery.split()
    for index, own in enumerate(flips, start=first):
        split += line("OBSERVABLE_INCLUDE", surgery.plain.records(edges[own == 1]), index)
    circuit += parsed(split) + rounds_of(surgery.plain, ends.known, code_rounds, True)
    return circuit + parsed(ends.finish())


def _shortest(gates: Gates, times: Ints, most: int) -> Timetable:
    """Without the new gates, the same times may fit in fewer steps."""
    times = times - times.min(initial=times.max(initial=0))
    fitting = (
        s for s in range(max(gates.fewest_steps, 3), most) if not first_fault(gates, times, s)
    )
    steps = next(fitting, most)
    return gates.timetable(earliest(gates, times, steps), steps)


class Surgery:
    """The block's qubits come first, then the edges, and then an ancilla for each merged check.

    The `plain` writer has the block's rounds. Between its turns, that of the merged code takes
    over.
    """

    def __init__(self, measurement: Measurement, timetable: Timetable, noise: Noise) -> None:
        self._measurement, block, code = measurement, measurement.block, measurement.code
        self._old = block.stabilizers.shape[0]
        is_own = (timetable.checks < self._old) & (timetable.qubits < block.n)
        own = _shortest(Gates(block), timetable.times[is_own], timetable.steps)
        self.plain, self._merged = (
            RoundWriter(block, own, noise),
            RoundWriter(code, timetable, noise),
        )
        self.plain.ancillas = self._merged.ancillas[: self._old]
        # The detectors are then in whole rounds, which the prover and the windows rely on.
        for writer in self.plain, self._merged:
            writer.waits_for_late = bool(writer.late_steps)
        self._edges = self._merged.data[block.n :]
        self._vertices = np.arange(self._old, self._old + len(measurement.vertices))
        if not hasattr(code, "check_sites"):
            new = np.arange(len(self._merged.ancillas) - self._old)
            self._merged.sites[self._old :] = np.column_stack([-1 + 0 * new, new, 0 * new])
        if measurement.sign < 0:
            self._merged.inverted = int(self._merged.ancillas[self._old])

    def merged_rounds(self, rounds: int, has_outcome: bool) -> stim.Circuit:
        """The first step resets the edges. Loops then have known values; vertex checks do not."""
        writer, basis = self._merged, self._measurement.edge_basis
        writer.latest, writer.measured = dict(self.plain.latest), self.plain.measured
        is_early, is_known = writer.timetable.firsts == 0, np.ones(len(writer.ancillas), bool)
        is_known[self._vertices] = False
        slow = np.append(self._edges, writer.ancillas[is_early])
        lines = writer.reset(basis, self._edges) + writer.resets(is_early)
        circuit = parsed([*lines, *writer.bystanders(slow[:0], slow, self.plain.data), "TICK"])
        circuit += rounds_of(writer, is_known, rounds, True)
        if has_outcome:
            last = writer.records(writer.latest[check] for check in self._vertices.tolist())
            circuit += parsed(line(f"OBSERVABLE_INCLUDE[{OUTCOME_TAG}]", last, 0))
        return circuit

    def split(self) -> tuple[list[str], Ints]:
        """The step that measures the edges, and the numbers of those measurements."""
        writer, plain, basis = self._merged, self.plain, self._measurement.edge_basis
        edges, is_early = writer.measured + np.arange(len(self._edges)), plain.timetable.firsts == 0
        lines = line(f"M{basis}", self._edges, writer.noise.measure) + plain.resets(is_early)
        writer.measured += len(edges)
        slow = np.append(self._edges, plain.ancillas[is_early])
        lines += [*writer.bystanders(slow[:0], slow, plain.data), "TICK"]
        columns = self._edges + (basis == "Z") * writer.block.n
        for check, own in enumerate(writer.block.stabilizers[:, columns].tolil().rows):
            if check < self._old:
                plain.carried[check] = edges[own].tolist()
            elif check > self._vertices[-1]:
                lines += writer.detector(check, [*edges[own].tolist(), writer.latest[check]])
        plain.latest = {check: writer.latest[check] for check in range(self._old)}
        plain.measured = writer.measured
        return lines, edges
