"""The memory experiment of a morphing circuit.

Its pieces meet between the rounds, where the qubits hold the code itself. An operator that passes a
round takes in the results of the roots that it then lies on, since those are reset.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

import stim

from tdn import limits
from tdn.circuits.hardware import Hardware
from tdn.circuits.operations import TICK, Operation, Repeat, in_basis, on_qubits
from tdn.circuits.pieces import Flow, Piece, Port
from tdn.errors import InputError, LimitError
from tdn.morphing.checks import Checks
from tdn.morphing.rounds import Layer, Operator, Rounds, gates_of, track, undoing

Place = tuple[int, ...]
Point = tuple[float, ...]
GATE_NAMES = {False: "CX", True: "CXSWAP"}


class Detector(NamedTuple):
    """Its `results` are pairs of a time in rounds and a check. They speak of the `stabilizer`."""

    results: tuple[tuple[int, int], ...]
    stabilizer: Operator


def detectors_of(checks: Checks, rounds: Rounds) -> list[Detector]:
    """Return those that begin in one period. Each compares two readings of a stabilizer."""
    found = dict[Detector, None]()
    for factors in checks.stabilizers:
        readings, stabilizer = _readings(checks, rounds, factors), checks.product(factors)
        if not readings:
            raise InputError(
                f"the {stabilizer.basis} stabilizer on the qubits {sorted(stabilizer.qubits)} is "
                "never read, as a clashing gauge check always comes between its factors"
            )
        again = {check: [t + len(rounds) for t in own] for check, own in readings[0].items()}
        for earlier, later in pairwise([*readings, again]):
            lasts = [(earlier[check][-1], check) for check in factors]
            firsts = [(later[check][0], check) for check in factors]
            found[Detector((*lasts, *firsts), stabilizer)] = None
            for check in factors:
                for a, b in pairwise(earlier[check]):
                    found[Detector(((a, check), (b, check)), checks.operators[check])] = None
    return list(found)


def _readings(checks: Checks, rounds: Rounds, factors: list[int]) -> list[dict[int, list[int]]]:
    """Return the times of each factor, in each run of rounds that has them all and no clash."""
    count, clashing = len(rounds), {other for check in factors for other in checks.clashes[check]}
    is_calm = [clashing.isdisjoint(each.measured) for each in rounds]
    runs = [[r] for r in range(count)]
    if clashing:
        starts = (r for r in range(count) if not is_calm[r - 1])
        runs = [list(takewhile(lambda t: is_calm[t % count], range(r, r + count))) for r in starts]
    readings = (
        {check: [t for t in run if check in rounds[t % count].measured] for check in factors}
        for run in runs
    )
    return [reading for reading in readings if all(reading.values())]


def roots_of(checks: Checks, layers: Sequence[Layer], measured: frozenset[int]) -> dict[int, str]:
    """Return the basis in which a round measures each of its roots."""
    operators = (checks.operators[check] for check in measured)
    return {min(track(each, layers)[-1]): each.basis for each in operators}


def operations_of_layers(layers: Sequence[Layer]) -> Iterator[Operation]:
    """Yield the gates of each layer, and then a TICK."""
    for gates in map(gates_of, layers):
        for swaps, name in GATE_NAMES.items():
            yield from on_qubits(name, [gate[:2] for gate in gates if gate.swaps == swaps])
        yield TICK


def in_bases(name: str, bases: Mapping[int, str]) -> list[Operation]:
    """Return "M" or "R" on some qubits, each in its basis."""
    qubits = {basis: sorted(q for q, own in bases.items() if own == basis) for basis in "XZ"}
    return [each for basis in "XZ" for each in on_qubits(in_basis(name, basis), qubits[basis])]


class _Open(NamedTuple):
    """A `port` between two rounds, and its `operator`."""

    port: Port
    operator: Operator

    @classmethod
    def of(cls, name: object, operator: Operator) -> "_Open":
        columns = frozenset(2 * qubit + (operator.basis == "Z") for qubit in operator.qubits)
        return cls(Port(name, columns), operator)


class Memory:
    """The experiments of some rounds, on the qubits that have `coordinates`.

    places: the coordinates of each stabilizer's detectors.
    """

    def __init__(
        self,
        checks: Checks,
        rounds: Rounds,
        coordinates: Mapping[int, Point],
        places: Mapping[Operator, Place],
    ) -> None:
        self._checks, self._rounds, self.coordinates = checks, rounds, coordinates
        self._roots = [roots_of(checks, *each) for each in rounds]
        # For each round: a detector's ports before and after it, and its coordinates.
        self._passages = [list[tuple[_Open | None, _Open | None, Place]]() for _ in rounds]
        for number, detector in enumerate(detectors_of(checks, rounds)):
            times, before = [time for time, _ in detector.results], None
            for time in range(min(times), max(times) + 1):
                so_far = checks.product([c for own, c in detector.results if own <= time])
                after = _Open.of((number, time), so_far) if time < max(times) else None
                self._passages[time % len(rounds)].append(
                    (before, after, places[detector.stabilizer])
                )
                before = after

    def circuit(self, logicals: Sequence[Operator], hardware: Hardware, count: int) -> stim.Circuit:
        """Return the circuit that keeps some logicals of one basis, and measures so many times."""
        if count > limits.MAX_ROUNDS:
            raise LimitError(f"the number of rounds is over the limit of {limits.MAX_ROUNDS:,}")
        kept = [_Open.of(index, each) for index, each in enumerate(logicals)]
        period, basis = len(self._rounds), logicals[0].basis
        cycle = [self._round(r % period, kept) for r in range(1, min(period + 1, count))]
        pieces: list[Piece | Repeat] = [self._start(basis, kept), *cycle]
        if (later := count - 1 - period) > 0:
            pieces += [Repeat(cycle, later // period), *cycle[: later % period]]
        pieces.append(self._finish(count % period, basis, kept))
        return hardware._replace(is_released=False).circuit(pieces)

    def _all_bases(self, r: int, basis: str) -> dict[int, str]:
        return dict.fromkeys(self.coordinates, basis) | self._roots[r]

    def _contracted(self, r: int, operator: Operator) -> frozenset[int]:
        return track(operator, self._rounds[r].layers)[-1]

    def _is_known(self, r: int, operator: Operator, bases: Mapping[int, str]) -> bool:
        return all(bases[qubit] == operator.basis for qubit in self._contracted(r, operator))

    def _start(self, basis: str, logicals: list[_Open]) -> Piece:
        """The resets of the first round take in all other qubits."""
        bases = self._all_bases(0, basis)
        opened = [after for _, after, _ in self._passages[0] if after] + logicals
        is_known = {port: self._is_known(0, operator, bases) for port, operator in opened}
        gates = operations_of_layers(undoing(self._rounds[0].layers))
        return Piece(
            [*in_bases("R", bases), TICK, *gates],
            [Flow(output=port) for port in is_known if is_known[port]],
            self.coordinates,
            unknown=[port for port in is_known if not is_known[port]],
        )

    def _measuring(
        self, r: int, bases: Mapping[int, str]
    ) -> tuple[list[Operation], dict[int, int]]:
        """Return a round's gates and measurements, and the number of each qubit's result."""
        measurements = in_bases("M", bases)
        qubits = (qubit for each in measurements for qubit in each.targets)
        gates = operations_of_layers(self._rounds[r].layers)
        return [*gates, *measurements], {qubit: number for number, qubit in enumerate(qubits)}

    def _taking(self, r: int, given: _Open, numbers: Mapping[int, int]) -> Flow:
        qubits = self._contracted(r, given.operator)
        return Flow((given.port,), sorted(numbers[qubit] for qubit in qubits if qubit in numbers))

    def _round(self, r: int, logicals: list[_Open]) -> Piece:
        (operations, numbers), flows = self._measuring(r, self._roots[r]), list[Flow]()
        for before, after, place in self._passages[r]:
            flow = self._taking(r, before, numbers) if before else Flow()
            flows.append(
                flow._replace(output=after.port) if after else flow._replace(detector=place)
            )
        for index, each in enumerate(logicals):
            flows.append(
                self._taking(r, each, numbers)._replace(output=each.port, observable=index)
            )
        operations += [TICK, *in_bases("R", self._roots[r]), TICK]
        operations += operations_of_layers(undoing(self._rounds[r].layers))
        return Piece(operations, flows, self.coordinates, ends_round=True)

    def _finish(self, r: int, basis: str, logicals: list[_Open]) -> Piece:
        """The measurements of the last round take in all other qubits."""
        operations, numbers = self._measuring(r, bases := self._all_bases(r, basis))
        entering = [(before, place) for before, _, place in self._passages[r] if before]
        flows = [
            self._taking(r, before, numbers)._replace(detector=place)
            for before, place in entering
            if self._is_known(r, before.operator, bases)
        ]
        for index, each in enumerate(logicals):
            flows.append(self._taking(r, each, numbers)._replace(observable=index))
        return Piece(operations, flows, self.coordinates, [each.port for each, _ in entering])
