"""Pauli operators of finite support on the plane, up to phase."""

from __future__ import annotations

from dataclasses import dataclass

from tdn.errors import InputError
from tdn.ring.laurent import Vector, as_vector, shifted, vector_sum
from tdn.support.arguments import instance


@dataclass(frozen=True, repr=False)
class Pauli:
    """A Pauli operator on finitely many qubits of the plane, up to its phase.

    It has X on the terms of `x[q]` and Z on those of `z[q]`, for each qubit q of the cell. With
    one qubit per cell, a polynomial may stand for the list. `*` multiplies two operators.

    >>> from tdn import Pauli
    >>> Pauli(x=["1+x", 0], z=["x", "y"]).weight
    3
    """

    x: Vector
    z: Vector

    def __post_init__(self) -> None:
        object.__setattr__(self, "x", as_vector(self.x))
        object.__setattr__(self, "z", as_vector(self.z))
        if len(self.x) != len(self.z):
            raise InputError("x and z must each have one polynomial per qubit of the cell")

    @classmethod
    def from_vector(cls, vector: Vector) -> Pauli:
        """Return the operator of a list [X | Z] with two polynomials per qubit of the cell."""
        vector = as_vector(vector)
        return cls(vector[: len(vector) // 2], vector[len(vector) // 2 :])

    @property
    def vector(self) -> Vector:
        """The polynomials `x` and then `z`, as one tuple [X | Z]."""
        return self.x + self.z

    @property
    def weight(self) -> int:
        """The number of qubits on which it is X, Y or Z."""
        return sum(len(x.terms | z.terms) for x, z in zip(self.x, self.z, strict=True))

    def shift(self, dx: int, dy: int) -> Pauli:
        """Return the operator moved by dx sites along x and dy along y."""
        return Pauli.from_vector(shifted(self.vector, dx, dy))

    def _alike(self, other: Pauli) -> Pauli:
        if len(instance(other, Pauli, "the other operator").x) != len(self.x):
            raise InputError("the two operators must act on the same number of qubits per cell")
        return other

    def __mul__(self, other: Pauli) -> Pauli:
        other = self._alike(other)
        return Pauli.from_vector(vector_sum([self.vector, other.vector], len(self.vector)))

    def commutes(self, other: Pauli) -> bool:
        """Return whether it commutes with another `Pauli`, where both stand now."""
        other = self._alike(other)
        facing = zip(self.vector, other.z + other.x, strict=True)
        return sum(len(a.terms & b.terms) for a, b in facing) % 2 == 0

    def __repr__(self) -> str:
        parts = [
            f"{name}{list(part)}" for name, part in (("X", self.x), ("Z", self.z)) if any(part)
        ]
        return " ".join(parts) or "I"

    def _repr_latex_(self) -> str:
        parts = [
            rf"{name}\left({', '.join(entry.latex() for entry in part)}\right)"
            for name, part in (("X", self.x), ("Z", self.z))
            if any(part)
        ]
        return f"${' '.join(parts) or 'I'}$"
