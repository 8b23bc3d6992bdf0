"""What provers and decoders need of a finite code, whether or not it has gauge qubits."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, Self, TypeVar

import numpy as np

from tdn.codes.geometry import Geometry, NoLatticeError
from tdn.codes.plane_checks import css_basis
from tdn.errors import InputError
from tdn.paulis import conjugate
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.support.arguments import code_name

if TYPE_CHECKING:
    from os import PathLike
    from pathlib import Path

Checks = TypeVar("Checks", bound="Finite")


class FrozenError(InputError, AttributeError):
    """A field of a block was to be changed."""


class Finite:
    """A code of any kind on `n` qubits. It is a value, whose fields cannot be set."""

    n: int
    name: str | None = None
    published_distance: int | None = None
    geometry = Geometry()

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise FrozenError(
            f"a code never changes, and nor does its {name}; with_name and with_logicals give "
            "another"
        )

    __delattr__ = __setattr__

    def with_name(self, name: str | None) -> Self:
        """Return the same code under this name, which printing, pictures and results then show."""
        return changed(self, name=code_name(name))

    @property
    def label(self) -> str:
        """The name, [[n,k]] and the boundary, in one line of text."""
        raise NotImplementedError

    @property
    def k(self) -> int:
        """The number of logical qubits."""
        raise NotImplementedError

    def _no_lattice(self) -> NoLatticeError:
        return NoLatticeError(f"{self.label} has no lattice")

    def definition(self) -> dict[str, Any]:
        """Return `code.definition()`, with the key `torus` or `patch` as well."""
        raise NotImplementedError

    def save(self, path: str | PathLike[str]) -> Path:
        """Write the code, with its name and size, as a TOML file that `tdn.load` reads."""
        from tdn.files.code_file import save

        return save(self, path)

    def _parameters(self) -> str:
        return f"{self.name or ''} [[{self.n},{self.k}]]".lstrip()

    @cached_property
    def _remembered(self) -> dict[Any, Any]:
        """What follows from the checks alone, and so is shared with its copies."""
        return {}

    def _identity(self) -> Any:
        """Two codes are equal if these and their chosen logicals are, whatever their names."""
        return self.geometry

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return bool(self._identity() == other._identity())

    def __hash__(self) -> int:
        return hash(self._identity())


class Digested(Finite):
    """A code whose definition may list every check, so that a hash stands for it."""

    @cached_property
    def digest(self) -> str:
        """A hash of its definition, by which result files tell such codes apart."""
        return hashlib.sha256(repr(self.definition()).encode()).hexdigest()

    def _identity(self) -> Any:
        return self.digest


class FiniteChecks(Finite):
    """The `stabilizers` detect errors, the `gauges` do no harm, and the `logicals` are at stake."""

    _stabilizers: Sparse
    # Light logicals by their type, if the code's file had any.
    _witnesses: Mapping[str, Bits] = {}

    def logicals(self, basis: str | None = None) -> Bits:
        """Return k logical "Z" or "X" operators as rows of n bits, or 2k rows [X | Z] for None."""
        raise NotImplementedError

    @property
    def gauges(self) -> Sparse:
        """Rows [X | Z] that generate all harmless errors. Without gauge qubits, the checks do."""
        return self.stabilizers

    @property
    def stabilizers(self) -> Sparse:
        """All checks as a sparse 0/1 matrix [X | Z], checks by 2n."""
        return self._stabilizers.copy()

    @property
    def qubit_sites(self) -> Ints:
        """One row (q, i, j) per qubit: its place in the cell, and its site."""
        raise self._no_lattice()

    @property
    def check_sites(self) -> Ints:
        """One row (c, i, j) per row of `stabilizers`: its row in `code.matrix`, and its site."""
        raise self._no_lattice()

    @cached_property
    def _has_x(self) -> Ints:
        """For each check. One that the torus cancels keeps its type."""
        if (matrix := self.geometry.matrix) and (torus := self.geometry.torus):
            return np.repeat([any(row[: matrix.width // 2]) for row in matrix], torus.sites)
        return np.asarray(self.stabilizers[:, : self.n].getnnz(axis=1) > 0)

    def check_indices(self, basis: str | None) -> Ints:
        """Return the rows of `stabilizers` that are "X" or "Z" checks; all of them for None."""
        if basis is None:
            return np.arange(len(self._has_x))
        return np.flatnonzero(self._has_x == (self._basis(basis) == "X"))

    @cached_property
    def is_css(self) -> bool:
        """Whether each check is made of X alone or of Z alone."""
        if self.geometry.code:
            return self.geometry.code.is_css
        return not self.stabilizers[self._has_x][:, self.n :].nnz

    @property
    def sectors(self) -> tuple[str | None, ...]:
        """The bases whose checks can be treated apart: Z and X, or None for all at once."""
        return ("Z", "X") if self.is_css else (None,)

    def _basis(self, basis: str | None) -> str | None:
        return None if basis is None else css_basis(basis, self.is_css)

    def error_indices(self, basis: str | None) -> Ints:
        """Return the entries of an [X | Z] error that the checks of this basis detect."""
        n = self.n
        return np.arange(*{None: (0, 2 * n), "Z": (0, n), "X": (n, 2 * n)}[self._basis(basis)])

    def _as_detectors(self, checks: Sparse, basis: str | None) -> Sparse:
        facing = (self.error_indices(basis) + self.n) % (2 * self.n)
        return gf2.mod2(checks[self.check_indices(basis)][:, facing])

    def detector_matrix(self, basis: str | None = None) -> Sparse:
        """Return H_Z, H_X, or for None the [Z | X] matrix that maps an [X | Z] error to its
        syndrome.
        """
        if (key := ("detectors", self._basis(basis))) not in self._remembered:
            self._remembered[key] = self._as_detectors(self._stabilizers, basis)
        return self._remembered[key].copy()

    @property
    def hx(self) -> Sparse:
        """The X checks of a CSS code, as a sparse 0/1 matrix of checks by n qubits."""
        return self.detector_matrix("X")

    @property
    def hz(self) -> Sparse:
        """The Z checks of a CSS code, shaped as `hx`. They detect bit flips."""
        return self.detector_matrix("Z")

    def _eliminated(self, basis: str | None) -> tuple[list[int], list[int]]:
        """Pivot columns and row relations of `detector_matrix(basis)`."""
        if basis not in self._remembered:
            span, relations = gf2.relations(gf2.to_ints(self.detector_matrix(basis)))
            self._remembered[basis] = [length - 1 for length in span.pivots], relations
        pivots, relations = self._remembered[basis]
        return pivots, relations

    def symmetries(self, basis: str | None = None) -> Bits:
        """Return a basis of the sets of checks whose product is 1: Σ·H = 0.

        One 0/1 row per symmetry; one column per "Z" or "X" check, or per stabilizer for None.

        >>> import tdn
        >>> tdn.named("gross").symmetries("Z").shape
        (6, 72)
        """
        basis = self._basis(basis)
        relations, checks = self._eliminated(basis)[1], len(self.check_indices(basis))
        gf2.check_entries(len(relations) * checks, "the symmetries")
        return gf2.from_ints(relations, checks)

    def observables(self, basis: str | None = None) -> Bits:
        """Return rows that read an error's logical effect, as `detector_matrix` reads
        its syndrome.
        """
        return conjugate(self.logicals()) if basis is None else self.logicals(basis)

    def single_errors(self, basis: str | None = None) -> Sparse:
        """Return the errors of weight one, as columns: bit flips, or for None every
        X, Y, then Z.
        """
        qubits, n = np.arange(self.n), self.n
        if self._basis(basis):
            return gf2.sparse(qubits, qubits, (n, n))
        rows = np.concatenate([qubits, qubits, n + qubits, n + qubits])
        return gf2.sparse(rows, np.r_[: 2 * n, n : 3 * n], (2 * n, 3 * n))

    def matching_symmetries(self, basis: str | None = None) -> Bits:
        """Return a basis of the symmetries that are worth matching on."""
        return self.symmetries(basis)

    def glued_symmetries(self, basis: str | None = None) -> list[Bits]:
        """Return the sets of symmetries whose graphs a patch's boundaries call to be glued."""
        self._basis(basis)
        return []

    def seams(self, basis: str | None = None) -> tuple[Sparse, ...]:
        """Return, for each period, the entries of `detector_matrix` that reach across its seam."""
        self._basis(basis)
        return ()


def changed(block: Checks, **fields: Any) -> Checks:
    """Return a copy with these fields, which shares what follows from the checks."""
    other = copy(block)
    vars(other).update(fields, _remembered=block._remembered)
    return other


def basis_part(rows: Bits, basis: str | None) -> Bits:
    """Return a copy of all 2k rows [X | Z], or of the k rows of n bits of one type."""
    k, n = len(rows) // 2, rows.shape[1] // 2
    return np.array({None: rows, "X": rows[:k, :n], "Z": rows[k:, n:]}[basis])
