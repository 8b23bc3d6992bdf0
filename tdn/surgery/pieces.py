"""A logical measurement as pieces: the merge, rounds of the merged code, and the split."""

from collections.abc import Sequence

import numpy as np

from tdn.circuits.operations import TICK, in_basis, on_qubits
from tdn.circuits.pieces import Flow, Piece, Port, product
from tdn.codes.block import CodeBlock
from tdn.ring.gf2 import Ints
from tdn.schedules.gates import Gates, Timetable
from tdn.schedules.rounds import Rounds
from tdn.schedules.validity import earliest, first_fault


class Surgery:
    """The `merged` rounds have the qubits and checks of the `plain` ones first.

    Then come the edges, which start and end in `edge_basis`, and so many vertex checks, and loops.
    """

    def __init__(self, plain: Rounds, merged: Rounds, vertices: int, edge_basis: str) -> None:
        self._plain, self._merged, self._basis = plain, merged, edge_basis
        self._edges: Ints = merged.chip.data[len(plain.chip.data) :]
        self._columns = (2 * self._edges + (edge_basis == "Z")).tolist()
        self._numbers = {column: number for number, column in enumerate(self._columns)}
        old = len(plain.checks)
        self._old, self.vertices = merged.checks[:old], merged.checks[old : old + vertices]
        self._loops = dict(list(enumerate(merged.checks))[old + vertices :])

    def dressed(self, port: Port, flips: Ints) -> Port:
        """Return a logical with the edges that these bits mark, as it is during the merge."""
        edges = frozenset(self._columns[edge] for edge in np.flatnonzero(flips))
        return Port(port.name, port.operator | edges)

    def merge(self, flows: Sequence[Flow]) -> Piece:
        """Return the step that resets the edges. Loops then have known values; vertices do not."""
        plain, (resets, ready) = self._plain, self._merged.getting_ready()
        operations = on_qubits(in_basis("R", self._basis), self._edges)
        operations += [*resets, *on_qubits("I", plain.chip.data), TICK]
        own = [Flow((old,), (), new) for old, new in zip(plain.checks, self._old, strict=True)]
        own += [*(Flow(output=loop) for loop in self._loops.values()), *ready]
        lost = list(plain.ready.values())
        return Piece(operations, [*own, *flows], self._merged.coordinates, lost, self.vertices)

    def split(self, flows: Sequence[Flow]) -> Piece:
        """Return the step that measures the edges. A flow gets the results of its inputs' edges."""
        plain, merged, (resets, ready) = self._plain, self._merged, self._plain.getting_ready()
        operations = on_qubits(in_basis("M", self._basis), self._edges)
        operations += [*resets, *on_qubits("I", plain.chip.data), TICK]
        own = [Flow((new,), (), old) for old, new in zip(plain.checks, self._old, strict=True)]
        own += [Flow((loop,), detector=merged.place(check)) for check, loop in self._loops.items()]
        read = [flow._replace(records=self._records(flow)) for flow in (*own, *flows)]
        lost = [*merged.ready.values(), *self.vertices]
        return Piece(operations, [*read, *ready], merged.coordinates, lost)

    def _records(self, flow: Flow) -> list[int]:
        operator = product(port.operator for port in flow.inputs)
        edges = sorted(self._numbers[column] for column in operator if column in self._numbers)
        return [*flow.records, *edges]


def without_new_gates(block: CodeBlock, merged: Timetable) -> Timetable:
    """Return the block's own gates at their times in a merged code, in as few steps as fit.

    The rounds next to a merge need this order. The hook errors of another, together with errors on
    the edges, can make a lighter logical than either round has alone.
    """
    gates = Gates(block)
    times = merged.times[(merged.checks < gates.check_count) & (merged.qubits < block.n)]
    times = times - times.min(initial=times.max(initial=0))
    tried = range(max(gates.fewest_steps, 3), merged.steps)
    steps = next((each for each in tried if not first_fault(gates, times, each)), merged.steps)
    return gates.timetable(earliest(gates, times, steps), steps)
