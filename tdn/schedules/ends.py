"""The pieces that prepare a code before its rounds, and read it out after them."""

from collections.abc import Mapping, Sequence

import numpy as np

from tdn.circuits.ideal import measurements
from tdn.circuits.operations import NOISELESS, TICK, Operation, in_basis, on_qubits
from tdn.circuits.pieces import Columns, Flow, Piece, Port, support_of
from tdn.ring.gf2 import Ints
from tdn.schedules.rounds import Rounds

IDEAL = ""


class Ends:
    """Each data qubit and each check has the basis of its block: "X", "Z" or `IDEAL`.

    In X or Z, a CSS code's qubits are prepared and read out one by one. Any other code has no such
    way, so its checks and logicals are measured without noise.
    """

    def __init__(self, rounds: Rounds, of_qubits: Ints | str, of_checks: Ints | str) -> None:
        chip, self._rounds = rounds.chip, rounds
        of_qubits = np.broadcast_to(of_qubits, len(chip.data))
        of_checks = np.broadcast_to(of_checks, len(chip.ancillas))
        self._qubits = {basis: chip.data[of_qubits == basis] for basis in ("X", "Z", IDEAL)}
        self._ideal_qubits = set(self._qubits[IDEAL].tolist())
        self._is_ideal = of_checks == IDEAL
        self._is_known = ~self._is_ideal & (chip.is_x == (of_checks == "X"))
        read = np.append(self._qubits["X"], self._qubits["Z"]).tolist()
        self._records = {qubit: number for number, qubit in enumerate(read)}

    def _checks(self, is_chosen: Ints) -> list[tuple[int, Port]]:
        return [(check, self._rounds.checks[check]) for check in np.flatnonzero(is_chosen).tolist()]

    def _is_measured(self, port: Port) -> bool:
        return not self._ideal_qubits.isdisjoint(support_of(port.operator))

    def start(self, logicals: Mapping[Port, int | None], last: Sequence[Piece] = ()) -> list[Piece]:
        """Return the pieces that give the checks and these logicals, each with its observable.

        `last` comes between the noiseless part and the step that gets the first round ready.
        """
        rounds, pieces, operations = self._rounds, list[Piece](), list[Operation]()
        given = [port for _, port in self._checks(self._is_known)]
        given += [port for port in logicals if not self._is_measured(port)]
        if self._ideal_qubits:
            checks = [port for _, port in self._checks(self._is_ideal)]
            given += [port for port in checks if not port.operator]
            flows = [Flow(output=port) for port in checks]
            flows += [
                Flow(output=p, observable=i) for p, i in logicals.items() if self._is_measured(p)
            ]
            pieces.append(
                Piece(on_qubits("R", self._qubits[IDEAL], NOISELESS), (), rounds.coordinates)
            )
            pieces += [*measurements(flows, rounds.coordinates, [TICK]), *last]
            unready = np.delete(rounds.chip.ancillas, list(rounds.ready))
            operations += [
                TICK,
                *on_qubits("I", np.append(self._qubits[IDEAL], unready), NOISELESS),
            ]
        resets, ready = rounds.getting_ready()
        operations += [*self._on_data("R"), *resets, TICK]
        unknown = [port for _, port in self._checks(~self._is_known & ~self._is_ideal)]
        flows = [*(Flow(output=port) for port in given), *ready]
        return [*pieces, Piece(operations, flows, rounds.coordinates, unknown=unknown)]

    def parts_of(self, operator: Columns) -> tuple[Columns, Columns]:
        """Return an operator's factor on the ideal blocks, and that on all others."""
        ideal = frozenset(column for column in operator if column >> 1 in self._ideal_qubits)
        return ideal, operator - ideal

    def records_of(self, operator: Columns) -> list[int]:
        """Return the results of the readout that give an operator in the bases of its qubits."""
        return [self._records[qubit] for qubit in support_of(operator)]

    def finish(self, logicals: Mapping[Port, int]) -> list[Piece]:
        """Return the pieces that read out the checks, and these logicals into observables."""
        flows = [Flow((port,), observable=index) for port, index in logicals.items()]
        if self._ideal_qubits:
            return self.ideal_readout(flows)
        read = [flow._replace(records=self.records_of(flow.inputs[0].operator)) for flow in flows]
        return [self.readout(read)]

    def ideal_readout(self, logicals: Sequence[Flow] = ()) -> list[Piece]:
        """Return noiseless measurements of the ideal blocks' checks and these flows' inputs."""
        place = self._rounds.place
        flows = [Flow((port,), detector=place(c)) for c, port in self._checks(self._is_ideal)]
        return measurements([*flows, *logicals], self._rounds.coordinates)

    def readout(self, flows: Sequence[Flow]) -> Piece:
        """Return the measurement of all other blocks' qubits, with these further flows."""
        rounds = self._rounds
        own = [
            Flow((port,), self.records_of(port.operator), detector=rounds.place(check))
            for check, port in self._checks(self._is_known)
        ]
        return Piece(self._on_data("M"), [*own, *flows], rounds.coordinates, rounds.checks)

    def _on_data(self, name: str) -> list[Operation]:
        return [each for b in "XZ" for each in on_qubits(in_basis(name, b), self._qubits[b])]
