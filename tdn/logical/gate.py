"""One gate that comes from an automorphism of a code's checks."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints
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

    def _images(self, paulis: Bits) -> Bits:
        """Of rows [X | Z], without their signs."""
        x, z = np.split(paulis, 2, axis=1)
        sources = np.argsort(self.permutation)
        if self.kind == "S":
            return np.hstack([x, z ^ x[:, sources]])
        return np.hstack([part[:, sources] for part in ((z, x) if self.kind == "H" else (x, z))])

    @cached_property
    def action(self) -> Bits:
        """The 2k × 2k matrix with the images of the rows of `block.logicals()`, in that basis.

        So rows and columns are X̄₁ … X̄ₖ, Z̄₁ … Z̄ₖ. Logical Pauli operators are left out of it.
        """
        flips = gf2.matmul(self._images(self.block.logicals()), self.block.observables().T)
        return np.roll(flips, self.block.k, axis=1)

    def circuit(self) -> Any:
        """A `stim.Circuit` on the n qubits. A last layer of Pauli gates mends the checks' signs."""
        import stim

        circuit, qubits = stim.Circuit(), np.arange(self.block.n)
        circuit.append("I", qubits.tolist())
        if self.kind == "S":
            pairs = np.column_stack([qubits, self.permutation])[qubits < self.permutation]
            layers = [("S", qubits[qubits == self.permutation]), ("CZ", pairs)]
        else:
            layers = [("SWAP", np.array(pairs)) for pairs in swap_layers(self.permutation)]
            layers += [("H", qubits)] * (self.kind == "H")
        for name, targets in layers:
            if targets.size:
                circuit.append(name, targets.ravel().tolist())
        rows, checks = independent_checks(self.block)
        mend_signs(circuit, *_images_and_signs(rows, checks, circuit))
        return circuit

    def __repr__(self) -> str:
        return f"<{self.name} on {self.block.label}>"


def swap_layers(permutation: Ints) -> Iterator[list[tuple[int, int]]]:
    """A rotation of a cycle is two reflections, and each is one layer of swaps."""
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


def as_pauli(row: Bits) -> Any:
    """A row [X | Z] as a `stim.PauliString` with the sign +."""
    import stim

    xs, zs = row.reshape(2, -1) > 0
    return stim.PauliString.from_numpy(xs=xs, zs=zs)


def as_row(pauli: Any) -> Bits:
    return np.concatenate(pauli.to_numpy()).astype(np.uint8)


def independent_checks(block: CodeBlock) -> tuple[Bits, list[Any]]:
    """The first independent checks, as rows and for stim. The code has them all at +1.

    Others may have the sign −1 if there are Ys.
    """
    rows = block.stabilizers[gf2.independent_rows(block.stabilizers)].toarray()
    return rows, list(map(as_pauli, rows))


def _images_and_signs(rows: Bits, checks: list[Any], circuit: Any) -> tuple[Bits, list[bool]]:
    """The image of each check under a unitary circuit, and whether its sign is wrong."""
    import stim

    tableau = stim.Tableau.from_circuit(circuit)
    images = [tableau(check) for check in checks]
    bits = np.array(list(map(as_row, images)), np.uint8).reshape(rows.shape)
    factors = gf2.solve_left(rows, bits)
    assert factors is not None, "the gate does not keep the stabilizers"
    for image, chosen in zip(images, factors, strict=True):
        for number in np.flatnonzero(chosen):
            image *= checks[number]
    return bits, [image.sign == -1 for image in images]


def mend_signs(circuit: Any, rows: Bits, is_wrong: list[bool]) -> None:
    """Appends a Pauli operator that flips just the wrong ones of these independent rows [X | Z]."""
    detectors = np.roll(rows, rows.shape[1] // 2, axis=1)
    pauli = gf2.solve_left(detectors.T, np.array([is_wrong], np.uint8))
    assert pauli is not None
    for name, flipped in zip("XZ", pauli.reshape(2, -1), strict=True):
        if flipped.any():
            circuit.append(name, np.flatnonzero(flipped).tolist())
