"""Matrices over the Laurent ring."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from tdn.errors import InputError, TdnError
from tdn.ring.laurent import Laurent, Vector, as_vector, poly, vector_sum
from tdn.ring.parser import require_binary
from tdn.support.arguments import pair, shorten


@dataclass(frozen=True, repr=False)
class LaurentMatrix:
    """An immutable matrix of Laurent polynomials. Build one with `LaurentMatrix.of`.

    `rows` is a tuple of rows, each of `width` polynomials. It has `+`, `@` and `[i, j]`.

    >>> from tdn import LaurentMatrix
    >>> checks = LaurentMatrix.of([["1+x", "1+y"]])
    >>> checks @ checks.dagger()
    [[x + x^-1 + y + y^-1]]
    """

    rows: tuple[Vector, ...]
    width: int

    @classmethod
    def of(cls, value: Any, name: str = "the matrix") -> LaurentMatrix:
        """Make a matrix from a sympy matrix or rows of anything that `poly` reads; errors call it
        `name`.
        """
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
        """(rows, columns)."""
        return len(self.rows), self.width

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Vector]:
        return iter(self.rows)

    def __getitem__(self, index: tuple[int, int]) -> Laurent:
        row, column = pair(index, "an index [row, column]")
        return self.rows[row][column]

    def take(self, rows: Iterable[int], columns: Iterable[int]) -> LaurentMatrix:
        """Return the submatrix on these row and column numbers."""
        kept = list(columns)
        return LaurentMatrix(tuple(tuple(self.rows[i][j] for j in kept) for i in rows), len(kept))

    def transpose(self) -> LaurentMatrix:
        """Return the matrix with rows and columns exchanged and the entries as they are; see
        `dagger`.
        """
        columns = tuple(tuple(row[j] for row in self.rows) for j in range(self.width))
        return LaurentMatrix(columns, len(self))

    def antipode(self) -> LaurentMatrix:
        """Return the matrix with every entry f(x, y) replaced by f(1/x, 1/y)."""
        return LaurentMatrix(tuple(tuple(e.antipode() for e in row) for row in self), self.width)

    def dagger(self) -> LaurentMatrix:
        """Return the antipode of the transpose, which is the transpose of the binary matrix on any
        torus.
        """
        return self.transpose().antipode()

    def apply(self, vector: Vector) -> Vector:
        """Return the product with a column of `width` polynomials: one polynomial per row."""
        vector = as_vector(vector)
        if len(vector) != self.width:
            raise InputError(f"the vector must have {self.width} entries, not {len(vector)}")
        return tuple(
            Laurent(t for a, b in zip(row, vector, strict=True) if a and b for t in (a * b).terms)
            for row in self
        )

    def __add__(self, other: LaurentMatrix) -> LaurentMatrix:
        other = LaurentMatrix.of(other)
        if self.shape != other.shape:
            raise InputError(f"cannot add matrices of shapes {self.shape} and {other.shape}")
        sums = (vector_sum(rows, self.width) for rows in zip(self, other, strict=True))
        return LaurentMatrix(tuple(sums), self.width)

    def __matmul__(self, other: LaurentMatrix) -> LaurentMatrix:
        other = LaurentMatrix.of(other)
        if self.width != len(other):
            raise InputError(f"cannot multiply matrices of shapes {self.shape} and {other.shape}")
        return LaurentMatrix(tuple(map(other.transpose().apply, self)), other.width)

    def to_sympy(self) -> Any:
        """Return the same matrix as a sympy Matrix in the symbols x and y."""
        import sympy

        return sympy.Matrix(*self.shape, [entry.to_sympy() for row in self for entry in row])

    def to_text(self) -> list[list[str]]:
        """Return the rows as lists of text, which `of` reads back."""
        return [[str(entry) for entry in row] for row in self]

    def __repr__(self) -> str:
        return "[" + ", ".join(f"[{', '.join(row)}]" for row in self.to_text()) + "]"

    def latex(self) -> str:
        """Return the matrix as LaTeX, without dollar signs."""
        return latex_matrix([entry.latex() for entry in row] for row in self)

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def latex_text(text: str) -> str:
    """Return a user's words inside a formula. Characters that LaTeX would act on become spaces."""
    return r"\text{" + "".join(c if c.isalnum() or c in "+-.,:=()[]/" else " " for c in text) + "}"


def latex_matrix(rows: Iterable[Iterable[object]]) -> str:
    body = r" \\ ".join(" & ".join(map(str, row)) for row in rows)
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"


def labelled_poly(value: Any, label: str) -> Laurent:
    """Return `poly`, with errors that say which entry is at fault."""
    try:
        return poly(value)
    except TdnError as error:
        raise type(error)(f"{label}: {error}") from None


def listed(value: Any, name: str) -> list[Any]:
    require_binary(value)
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple):
        raise InputError(
            f"{name} must be a list of rows such as [['1+x', '1+y']]; found {shorten(repr(value))}"
        )
    return list(value)
