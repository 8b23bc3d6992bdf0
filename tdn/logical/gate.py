"""One gate that comes from an automorphism of a code's checks."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import hstack

from tdn import paulis
from tdn.circuits.composer import alone
from tdn.circuits.operations import Operation, on_qubits
from tdn.circuits.pieces import Piece, carrying, unplaced
from tdn.codes.block import CodeBlock
from tdn.codes.logicals import logical_names
from tdn.logical.basis import named_basis
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.support.values import ByValue


@dataclass(frozen=True, eq=False, repr=False)
class LogicalGate(ByValue):
    """A Clifford gate that keeps the stabilizers of a `block`. It has a `name` and a `kind`.

    Its `permutation` has the image of each qubit. The kind "permutation" moves the qubits so, and
    "H" also applies H to each. "S" moves none: it applies S to the fixed ones and CZ to the pairs.
    """

    block: CodeBlock
    name: str
    kind: str
    permutation: Ints

    @cached_property
    def action(self) -> Bits:
        """The 2k × 2k matrix with the images of the rows of `block.logicals()`, in that basis.

        Rows and columns are X̄₀ … and then Z̄₀ …, and signs are left out. Unless the block has
        chosen logicals, that is not the basis of names such as "X0". `images` uses those.
        """
        return action_on(self, self.block.logicals())

    def images(self) -> dict[str, str]:
        """Return what its `circuit` makes of each logical operator, by name and with its sign.

        The names are those that `tdn.measure_logical` takes. If the block has no chosen logicals,
        the lightest are searched for first.

        >>> import tdn
        >>> tdn.from_matrices(stabilizers=["XXXX", "ZZZZ"]).gates().phase_gates[0].images()
        {'X0': '-X0*Z1', 'X1': '-Z0*X1', 'Z0': 'Z0', 'Z1': 'Z1'}
        """
        return images_of(self, named_basis(self.block, 60), "*")

    def circuit(self) -> Any:
        """Return a `stim.Circuit` on the n qubits.

        A last layer of Pauli gates mends the checks' signs.
        """
        return alone(piece_of(self))

    def __repr__(self) -> str:
        return f"<{self.name} on {self.block.label}>"


def piece_of(gate: LogicalGate) -> Piece:
    """Return the gate as a piece, which takes each check and each logical to its image."""
    block, qubits = gate.block, np.arange(gate.block.n)
    if gate.kind == "S":
        pairs = np.column_stack([qubits, gate.permutation])[qubits < gate.permutation]
        layers = [("S", qubits[qubits == gate.permutation]), ("CZ", pairs)]
    else:
        layers = [("SWAP", np.array(pairs)) for pairs in swap_layers(gate.permutation)]
        layers += [("H", qubits)] * (gate.kind == "H")
    operations = [each for layer in [("I", qubits), *layers] for each in on_qubits(*layer)]
    checks, circuit = paulis.SignedChecks(block.stabilizers), alone(Piece(operations))
    is_wrong = [checks.value_of(check.after(circuit)) < 0 for check in checks]
    operations += mending_signs(_conjugated(gate, checks.rows), is_wrong)
    flows = carrying("check", block.stabilizers, _conjugated(gate, block.stabilizers))
    flows += carrying("logical", block.logicals(), _conjugated(gate, block.logicals()))
    return Piece(operations, flows, unplaced(block.n))


def _conjugated(gate: LogicalGate, rows: Bits | Sparse) -> Sparse:
    """Return what the gate makes of rows [X | Z], without their signs."""
    rows, n = gf2.mod2(rows), gate.block.n
    moved = paulis.on_qubits(rows, np.argsort(gate.permutation))
    if gate.kind == "S":
        return gf2.mod2(hstack([rows[:, :n], rows[:, n:] + moved[:, :n]]))
    return gf2.mod2(paulis.conjugate(moved) if gate.kind == "H" else moved)


def action_on(gate: LogicalGate, basis: Bits) -> Bits:
    """Return the class of the image of each row of a logical basis, in that basis."""
    return paulis.classes_of(_conjugated(gate, basis), basis)


def images_of(gate: LogicalGate, basis: Bits, separator: str) -> dict[str, str]:
    """Return the image of each row of a logical basis, as signed text in that basis."""
    classes = action_on(gate, basis)
    texts = paulis.as_texts(classes, separator)
    # Swaps and H take an operator of one letter to another, so a CSS code keeps all its signs.
    if gate.kind == "S" or not gate.block.is_css:
        circuit, checks = gate.circuit(), paulis.SignedChecks(gate.block.stabilizers)
        for number, (row, image) in enumerate(zip(basis, classes, strict=True)):
            named = paulis.encoded(paulis.to_stim(image), basis)
            if checks.value_of(paulis.to_stim(row).after(circuit) * named) < 0:
                texts[number] = f"-{texts[number]}"
    return dict(zip(logical_names(gate.block.k), texts, strict=True))


def swap_layers(permutation: Ints) -> Iterator[list[tuple[int, int]]]:
    """Yield two layers of swaps, as a rotation of a cycle is two reflections."""
    cycles, seen = [], np.zeros(len(permutation), bool)
    for qubit in range(len(permutation)):
        cycles.append(cycle := list[int]())
        while not seen[qubit]:
            seen[qubit] = True
            cycle.append(qubit)
            qubit = int(permutation[qubit])
    for axis in (0, 1):
        mirrors = ((c, i, (axis - i) % len(c)) for c in cycles for i in range(len(c)))
        yield [(cycle[i], cycle[j]) for cycle, i, j in mirrors if i < j]


def mending_signs(rows: Sparse, is_wrong: list[bool]) -> list[Operation]:
    """Return Pauli gates that flip just the wrong ones of these independent rows [X | Z]."""
    pauli = gf2.solve_left(paulis.conjugate(rows).T, np.array([is_wrong], np.uint8))
    assert pauli is not None
    xs, zs = map(np.flatnonzero, pauli.reshape(2, -1))
    return [*on_qubits("X", xs), *on_qubits("Z", zs)]
