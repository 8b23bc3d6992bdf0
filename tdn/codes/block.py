"""A finite code is its check matrices. It may have a geometry too."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, Self, TypeVar

import numpy as np

from tdn import limits
from tdn.codes.code import css_basis
from tdn.codes.geometry import Geometry
from tdn.codes.logicals import checked_basis, eliminated_basis
from tdn.codes.plane_members import PlaneMembers
from tdn.errors import InputError, LimitError
from tdn.paulis import conjugate
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.ring.matrix import latex_text
from tdn.support.arguments import Default, choose, code_name, whole
from tdn.support.clock import budgeted

if TYPE_CHECKING:
    from os import PathLike
    from pathlib import Path

    from tdn.distance.value import Distance
    from tdn.logical.basis import LogicalBasis
    from tdn.logical.gates import LogicalGates
    from tdn.logical.listing import LogicalList

# As a default, "Z" gives way to what fits: to None for a code that is not CSS.
DEFAULT_BASIS = Default("Z")
Block = TypeVar("Block", bound="CodeBlock")


class FrozenError(InputError, AttributeError):
    """A field of a block was to be changed."""


def check_qubit_count(count: int, where: str) -> None:
    if count > limits.MAX_QUBITS:
        raise LimitError(
            f"{where} is over the limit of {limits.MAX_QUBITS:,} qubits (or checks) for check "
            "matrices; code.anyons().logical_qubits(torus) gives k on a torus of any size"
        )


def check_shape(shape: tuple[int, ...]) -> None:
    if max(shape, default=0) > 2 * limits.MAX_QUBITS:
        raise LimitError(
            f"a matrix of shape {shape} is over the limit of {limits.MAX_QUBITS:,} qubits"
        )


class CodeBlock(PlaneMembers):
    """A code on finitely many qubits: a `FiniteCode`, `Patch`, `ShapedPatch` or `MatrixCode`.

    `n` is the number of qubits. `name` and `published_distance` are None unless a name or a file
    gave them. A `basis` is "X" or "Z" for the checks of that type in a CSS code, or None for all
    the checks of any code. If the code has no lattice, the members that need one raise an
    `InputError`, and `hasattr` is false for such properties as `code` and `span`.

    A block never changes: its fields cannot be set, and each array that it gives is a copy.
    """

    n: int
    name: str | None = None
    published_distance: int | None = None
    geometry = Geometry()
    _stabilizers: Sparse
    # Light logicals by their type, if the code's file had any.
    _witnesses: Mapping[str, Bits] = {}
    _chosen: Bits | None = None

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise FrozenError(
            f"a code never changes, and nor does its {name}; with_name and with_logicals give "
            "another"
        )

    __delattr__ = __setattr__

    def with_name(self, name: str | None) -> Self:
        """The same code under this name, which printing, pictures and results then show."""
        return _changed(self, name=code_name(name))

    def with_logicals(self, pairs: Any) -> Self:
        """Return the same code with a chosen logical basis, which is saved with it.

        `logicals`, text such as "X0", gates, observables, exports and pictures all follow it.

        Args:
            pairs: X̄₀ … and then Z̄₀ …, as 2k rows [X | Z] or Pauli strings. For a CSS code they
                may also be two arrays of k rows. "lightest" or a `LogicalBasis` gives its `pairs`,
                and None takes the choice back. An `InputError` names an operator that is wrong.

        >>> import tdn
        >>> code = tdn.from_matrices(stabilizers=["XXXX", "ZZZZ"])
        >>> code.with_logicals(["XXII", "XIXI", "ZIZI", "ZZII"]).logicals("Z").tolist()
        [[1, 0, 1, 0], [1, 1, 0, 0]]
        """
        from tdn.logical.basis import named_basis

        if isinstance(pairs, str):
            choose(pairs, ["lightest"], "basis")
            pairs = named_basis(self.with_logicals(None), 60)
        if pairs is None:
            return _changed(self, _chosen=None)
        rows = checked_basis(self, getattr(pairs, "pairs", pairs))
        return _changed(self, _chosen=rows if len(rows) else None)

    @property
    def chosen_logicals(self) -> Bits | None:
        """The 2k rows [X | Z] that `with_logicals` was given, or None if no basis was chosen."""
        return None if self._chosen is None else self._chosen.copy()

    def definition(self) -> dict[str, Any]:
        """`code.definition()`, with the key `torus` or `patch` as well."""
        raise NotImplementedError

    def save(self, path: str | PathLike[str]) -> Path:
        """Write the code, with its name and size, as a TOML file that `tdn.load` reads."""
        from tdn.files.code_file import save

        return save(self, path)

    def _parameters(self) -> str:
        return f"{self.name or ''} [[{self.n},{self.k}]]".lstrip()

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
        """The rows of `stabilizers` that are "X" or "Z" checks; all of them for None."""
        if basis is None:
            return np.arange(len(self._has_x))
        return np.flatnonzero(self._has_x == (self._basis(basis) == "X"))

    def orbit_leaders(self) -> list[tuple[int, int]]:
        """Ranges (first, past the last) of qubits that translations carry into each other."""
        sites = self.geometry.translations.sites
        return [(first, first + sites) for first in range(0, self.n, sites)]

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
        """The entries of an [X | Z] error that the checks of this basis detect."""
        n = self.n
        return np.arange(*{None: (0, 2 * n), "Z": (0, n), "X": (n, 2 * n)}[self._basis(basis)])

    def _as_detectors(self, checks: Sparse, basis: str | None) -> Sparse:
        facing = (self.error_indices(basis) + self.n) % (2 * self.n)
        return gf2.mod2(checks[self.check_indices(basis)][:, facing])

    def detector_matrix(self, basis: str | None = None) -> Sparse:
        """H_Z, H_X, or for None the [Z | X] matrix that maps an [X | Z] error to its syndrome."""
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

    @cached_property
    def _remembered(self) -> dict[Any, Any]:
        """What follows from the checks alone, and so is shared with its copies."""
        return {}

    def _eliminated(self, basis: str | None) -> tuple[list[int], list[int]]:
        """Pivot columns and row relations of `detector_matrix(basis)`."""
        if basis not in self._remembered:
            span, relations = gf2.relations(gf2.to_ints(self.detector_matrix(basis)))
            self._remembered[basis] = [length - 1 for length in span.pivots], relations
        pivots, relations = self._remembered[basis]
        return pivots, relations

    @property
    def k(self) -> int:
        """The number of logical qubits, from the ranks of the check matrices."""
        return self.n - sum(len(self._eliminated(basis)[0]) for basis in self.sectors)

    def symmetries(self, basis: str | None = None) -> Bits:
        """A basis of the sets of checks whose product is 1: Σ·H = 0.

        One 0/1 row per symmetry; one column per "Z" or "X" check, or per stabilizer for None.

        >>> import tdn
        >>> tdn.named("gross").symmetries("Z").shape
        (6, 72)
        """
        basis = self._basis(basis)
        relations, checks = self._eliminated(basis)[1], len(self.check_indices(basis))
        gf2.check_entries(len(relations) * checks, "the symmetries")
        return gf2.from_ints(relations, checks)

    def logicals(self, basis: str | None = None) -> Bits:
        """k logical "Z" or "X" operators as 0/1 rows of n; for None, 2k rows of [X | Z].

        X̄_i anticommutes with Z̄_j just when i = j. For None, rows i and k + i are such a pair. They
        are the chosen ones if `with_logicals` gave any, and else come from an elimination.

        >>> import tdn
        >>> tdn.named("gross").logicals("Z").shape
        (12, 144)
        """
        basis, k, n = self._basis(basis), self.k, self.n
        gf2.check_entries(4 * k * n, "the logical operators")
        parts: dict[str | None, Any] = {None: np.s_[:], "X": np.s_[:k, :n], "Z": np.s_[k:, n:]}
        if self._chosen is not None:
            return np.array(self._chosen[parts[basis]])
        if "logicals" not in self._remembered:
            self._remembered["logicals"] = eliminated_basis(self, lambda b: self._eliminated(b)[0])
        return np.array(self._remembered["logicals"][parts[basis]])

    def observables(self, basis: str | None = None) -> Bits:
        """Rows that read an error's logical effect, as `detector_matrix` reads its syndrome."""
        return conjugate(self.logicals()) if basis is None else self.logicals(basis)

    def single_errors(self, basis: str | None = None) -> Sparse:
        """The errors of weight one, as columns: bit flips, or for None every X, Y, then Z."""
        qubits, n = np.arange(self.n), self.n
        if self._basis(basis):
            return gf2.sparse(qubits, qubits, (n, n))
        rows = np.concatenate([qubits, qubits, n + qubits, n + qubits])
        return gf2.sparse(rows, np.r_[: 2 * n, n : 3 * n], (2 * n, 3 * n))

    def matching_symmetries(self, basis: str | None = None) -> Bits:
        """A basis of the symmetries that are worth matching on."""
        return self.symmetries(basis)

    def glued_symmetries(self, basis: str | None = None) -> list[Bits]:
        """Return the sets of symmetries whose graphs a patch's boundaries call to be glued."""
        self._basis(basis)
        return []

    def seams(self, basis: str | None = None) -> tuple[Sparse, ...]:
        """For each period, the entries of `detector_matrix` that reach across its seam."""
        self._basis(basis)
        return ()

    def distance(
        self,
        basis: str | None = None,
        *,
        seconds: float = 60.0,
        seed: int = 0,
        threads: int | None = None,
        out: str | PathLike[str] | None = None,
        progress: bool = False,
    ) -> Distance:
        """A `Distance`: bounds on d from a quick search, then a proof for up to `seconds`.

        For a CSS code, the `basis` "X" gives d_X, the least weight of an X logical, and "Z" d_Z.
        The proof uses all cores unless `threads` is given. It resumes from the file `out`.

        >>> import tdn
        >>> tdn.named("IBM72").distance()
        d = 6
        >>> tdn.named("toric").on(3, 5).distance(basis="X")
        d = 3
        """
        from tdn.distance.finding import find_distance

        return find_distance(self, basis, seconds, seed, threads, out, progress)

    def count_logicals(
        self, weight: int, basis: str | None = DEFAULT_BASIS, *, seconds: float = 60.0
    ) -> int:
        """How many "Z" or "X" logical operators have just this weight; for None, of any type.

        Stabilizers do not count. If the time is too short, a `LimitError` gives a lower bound.

        >>> import tdn
        >>> tdn.named("gross").count_logicals(12, "Z")
        1884
        """
        from tdn.logical.listing import count_logicals

        with budgeted(seconds, "set up so large a code") as given:
            return count_logicals(self, weight, basis, given)

    def list_logicals(
        self, weight: int, basis: str | None = DEFAULT_BASIS, *, seconds: float = 60.0
    ) -> LogicalList:
        """Those that `count_logicals` counts, as a `LogicalList`: by class, and up to shifts."""
        from tdn.logical.listing import list_logicals

        with budgeted(seconds, "set up so large a code") as given:
            return list_logicals(self, weight, basis, given)

    def lightest_logicals(
        self, basis: str | None = DEFAULT_BASIS, *, seconds: float = 60.0
    ) -> LogicalBasis:
        """A `LogicalBasis`: the lightest basis of this type, with a partner for each member."""
        from tdn.logical.basis import lightest_basis

        with budgeted(seconds, "find a basis of the logicals") as given:
            return lightest_basis(self, basis, given)

    def gates(self, *, seconds: float = 60.0) -> LogicalGates:
        """The `LogicalGates` that come from the automorphisms of the checks.

        >>> import tdn
        >>> gates = tdn.named("gross").gates()
        >>> gates.order, gates.logical_order
        (288, 144)
        """
        from tdn.logical.gates import gates_of

        return gates_of(self, seconds)

    def _identity(self) -> Any:
        """Two codes are equal if these and their chosen logicals are, whatever their names."""
        return self.geometry

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CodeBlock):
            return NotImplemented
        is_same = self._identity() == other._identity()
        return bool(is_same and np.array_equal(self._chosen, other._chosen))  # type: ignore[arg-type]

    def __hash__(self) -> int:
        return hash(self._identity())

    def __str__(self) -> str:
        return f"{self.label}: {self.code.with_name(None)}"

    def _repr_latex_(self) -> str:
        title = latex_text(self.label.replace("×", "x"))
        return rf"${title}:\quad {self.code.latex()}$"


def _changed(block: Block, **fields: Any) -> Block:
    other = copy(block)
    vars(other).update(fields, _remembered=block._remembered)
    return other


def with_distance(block: Block, distance: Any, witnesses: Mapping[str, Bits] = {}) -> Block:
    """Return the block with this `published_distance`, and with light logicals by their type."""
    distance = None if distance is None else whole(distance, "the distance", 1)
    return _changed(block, published_distance=distance, _witnesses=witnesses)


def known_witnesses(block: CodeBlock, letter: str | None) -> list[Bits]:
    """Return the light logicals of this type that `with_distance` was given."""
    return [row for own, row in block._witnesses.items() if own == letter]


def has_x(block: CodeBlock) -> Ints:
    """Return whether each check has an X, or is an X check on no qubit."""
    return block._has_x.copy()
