"""Matrices over the Laurent ring."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from tdn.errors import InputError, TdnError
from tdn.ring.laurent import Laurent, Vector, poly, vector_sum
from tdn.support.arguments import shorten


@dataclass(frozen=True, repr=False)
class LaurentMatrix:
    """An immutable matrix of Laurent polynomials. Build one with `LaurentMatrix.of`."""

    rows: tuple[Vector, ...]
    width: int

    @classmethod
    def of(cls, value: Any, name: str = "the matrix") -> LaurentMatrix:
        """From a sympy matrix or rows of anything that `poly` reads; errors call it `name`."""
        if isinstance(value, LaurentMatrix):
            return value
        rows = []
        for i, row in enumerate(listed(value, name)):
            entries = enumerate(listed(row, name))
            rows.append(tuple(labelled_poly(entry, f"{name}[{i}][{j}]") for j, entry in entries))
        widths = sorted({len(row) for row in rows})
        if len(widths) > 1:
            raise InputError(f"the rows of {name} have different lengths: {widths}")
        return cls(tuple(rows), widths[0] if widths else 0)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), self.width

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Vector]:
        return iter(self.rows)

    def __getitem__(self, index: tuple[int, int]) -> Laurent:
        return self.rows[index[0]][index[1]]

    def take(self, rows: Iterable[int], columns: Iterable[int]) -> LaurentMatrix:
        kept = list(columns)
        return LaurentMatrix(tuple(tuple(self.rows[i][j] for j in kept) for i in rows), len(kept))

    def transpose(self) -> LaurentMatrix:
        columns = tuple(tuple(row[j] for row in self.rows) for j in range(self.width))
        return LaurentMatrix(columns, len(self))

    def antipode(self) -> LaurentMatrix:
        return LaurentMatrix(tuple(tuple(e.antipode() for e in row) for row in self), self.width)

    def dagger(self) -> LaurentMatrix:
        """Transpose and antipode: the transpose of the binary matrix on any torus."""
        return self.transpose().antipode()

    def apply(self, vector: Vector) -> Vector:
        """The product with a column vector."""
        return tuple(
            Laurent(t for a, b in zip(row, vector, strict=True) if a and b for t in (a * b).terms)
            for row in self
        )

    def __add__(self, other: LaurentMatrix) -> LaurentMatrix:
        if self.shape != other.shape:
            raise InputError(f"cannot add matrices of shapes {self.shape} and {other.shape}")
        sums = (vector_sum(rows, self.width) for rows in zip(self, other, strict=True))
        return LaurentMatrix(tuple(sums), self.width)

    def __matmul__(self, other: LaurentMatrix) -> LaurentMatrix:
        if self.width != len(other):
            raise InputError(f"cannot multiply matrices of shapes {self.shape} and {other.shape}")
        return LaurentMatrix(tuple(map(other.transpose().apply, self)), other.width)

    def to_sympy(self) -> Any:
        import sympy

        return sympy.Matrix(*self.shape, [entry.to_sympy() for row in self for entry in row])

    def to_text(self) -> list[list[str]]:
        return [[str(entry) for entry in row] for row in self]

    def __repr__(self) -> str:
        return "[" + ", ".join(f"[{', '.join(row)}]" for row in self.to_text()) + "]"

    def latex(self) -> str:
        return latex_matrix([entry.latex() for entry in row] for row in self)

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def latex_matrix(rows: Iterable[Iterable[object]]) -> str:
    body = r" \\ ".join(" & ".join(map(str, row)) for row in rows)
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"


def labelled_poly(value: Any, label: str) -> Laurent:
    """`poly`, with errors that say which entry is at fault."""
    try:
        return poly(value)
    except TdnError as error:
        raise type(error)(f"{label}: {error}") from None


def listed(value: Any, name: str) -> list[Any]:
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple):
        raise InputError(
            f"{name} must be a list of rows such as [['1+x', '1+y']]; found {shorten(repr(value))}"
        )
    return list(value)
