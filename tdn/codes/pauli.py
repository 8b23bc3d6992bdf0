"""Pauli operators of finite support on the plane, up to phase."""

from __future__ import annotations

from dataclasses import dataclass

from tdn.errors import InputError
from tdn.ring.laurent import Vector, poly, shifted, vector_sum


@dataclass(frozen=True, repr=False)
class Pauli:
    """X on the terms of x[q] and Z on those of z[q], for each qubit q of the cell.

    >>> Pauli(x=("1+x",), z=("x",)).weight
    2
    """

    x: Vector
    z: Vector

    def __post_init__(self) -> None:
        object.__setattr__(self, "x", tuple(map(poly, self.x)))
        object.__setattr__(self, "z", tuple(map(poly, self.z)))
        if len(self.x) != len(self.z):
            raise InputError("x and z must each have one polynomial per qubit of the cell")

    @classmethod
    def from_vector(cls, vector: Vector) -> Pauli:
        return cls(vector[: len(vector) // 2], vector[len(vector) // 2 :])

    @property
    def vector(self) -> Vector:
        """[X | Z]."""
        return self.x + self.z

    @property
    def weight(self) -> int:
        return sum(len(x.terms | z.terms) for x, z in zip(self.x, self.z, strict=True))

    def shift(self, dx: int, dy: int) -> Pauli:
        return Pauli.from_vector(shifted(self.vector, dx, dy))

    def __mul__(self, other: Pauli) -> Pauli:
        return Pauli.from_vector(vector_sum([self.vector, other.vector], len(self.vector)))

    def commutes(self, other: Pauli) -> bool:
        facing = zip(self.vector, other.z + other.x, strict=True)
        return sum(len(a.terms & b.terms) for a, b in facing) % 2 == 0

    def __repr__(self) -> str:
        parts = [
            f"{name}{list(part)}" for name, part in (("X", self.x), ("Z", self.z)) if any(part)
        ]
        return " ".join(parts) or "I"
