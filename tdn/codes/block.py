"""A finite code is its check matrices. It may have a geometry too."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np

from tdn import limits
from tdn.codes.finite_checks import FiniteChecks, basis_part, changed
from tdn.codes.logicals import checked_basis, eliminated_basis
from tdn.codes.plane_members import PlaneMembers
from tdn.errors import LimitError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints
from tdn.ring.matrix import latex_text
from tdn.support.arguments import Default, choose, whole
from tdn.support.clock import budgeted

if TYPE_CHECKING:
    from os import PathLike

    from tdn.distance.value import Distance
    from tdn.logical.basis import LogicalBasis
    from tdn.logical.gates import LogicalGates
    from tdn.logical.listing import LogicalList

# As a default, "Z" gives way to what fits: to None for a code that is not CSS.
DEFAULT_BASIS = Default("Z")
Block = TypeVar("Block", bound="CodeBlock")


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


class CodeBlock(PlaneMembers, FiniteChecks):
    """A code on finitely many qubits: a `FiniteCode`, `Patch`, `ShapedPatch` or `MatrixCode`.

    `n` is the number of qubits. `name` and `published_distance` are None unless a name or a file
    gave them. A `basis` is "X" or "Z" for the checks of that type in a CSS code, or None for all
    the checks of any code. If the code has no lattice, the members that need one raise an
    `InputError`, and `hasattr` is false for such properties as `code` and `span`.

    A block never changes: its fields cannot be set, and each array that it gives is a copy.
    """

    _chosen: Bits | None = None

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
            return changed(self, _chosen=None)
        rows = checked_basis(self, getattr(pairs, "pairs", pairs))
        return changed(self, _chosen=rows if len(rows) else None)

    @property
    def chosen_logicals(self) -> Bits | None:
        """The 2k rows [X | Z] that `with_logicals` was given, or None if no basis was chosen."""
        return None if self._chosen is None else self._chosen.copy()

    def orbit_leaders(self) -> list[tuple[int, int]]:
        """Return ranges (first, past the last) of qubits that translations carry into
        each other.
        """
        sites = self.geometry.translations.sites
        return [(first, first + sites) for first in range(0, self.n, sites)]

    @property
    def k(self) -> int:
        """The number of logical qubits, from the ranks of the check matrices."""
        return self.n - sum(len(self._eliminated(basis)[0]) for basis in self.sectors)

    def logicals(self, basis: str | None = None) -> Bits:
        """Return k logical "Z" or "X" operators as 0/1 rows of n; for None, 2k rows of [X | Z].

        X̄_i anticommutes with Z̄_j just when i = j. For None, rows i and k + i are such a pair. They
        are the chosen ones if `with_logicals` gave any, and else come from an elimination.

        >>> import tdn
        >>> tdn.named("gross").logicals("Z").shape
        (12, 144)
        """
        basis, k, n = self._basis(basis), self.k, self.n
        gf2.check_entries(4 * k * n, "the logical operators")
        if self._chosen is not None:
            return basis_part(self._chosen, basis)
        if "logicals" not in self._remembered:
            self._remembered["logicals"] = eliminated_basis(self, lambda b: self._eliminated(b)[0])
        return basis_part(self._remembered["logicals"], basis)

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
        """Return a `Distance`: bounds on d from a quick search, then a proof for up to `seconds`.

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
        """Return how many "Z" or "X" logical operators have just this weight; for None, of any
        type.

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
        """Return those that `count_logicals` counts, as a `LogicalList`: by class, and up to
        shifts.
        """
        from tdn.logical.listing import list_logicals

        with budgeted(seconds, "set up so large a code") as given:
            return list_logicals(self, weight, basis, given)

    def lightest_logicals(
        self, basis: str | None = DEFAULT_BASIS, *, seconds: float = 60.0
    ) -> LogicalBasis:
        """Return a `LogicalBasis`: the lightest basis of this type, with a partner
        for each member.
        """
        from tdn.logical.basis import lightest_basis

        with budgeted(seconds, "find a basis of the logicals") as given:
            return lightest_basis(self, basis, given)

    def gates(self, *, seconds: float = 60.0) -> LogicalGates:
        """Return the `LogicalGates` that come from the automorphisms of the checks.

        >>> import tdn
        >>> gates = tdn.named("gross").gates()
        >>> gates.order, gates.logical_order
        (288, 144)
        """
        from tdn.logical.gates import gates_of

        return gates_of(self, seconds)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CodeBlock):
            return NotImplemented
        is_same = self._identity() == other._identity()
        return bool(is_same and np.array_equal(self._chosen, other._chosen))  # type: ignore[arg-type]

    __hash__ = FiniteChecks.__hash__

    def __str__(self) -> str:
        return f"{self.label}: {self.code.with_name(None)}"

    def _repr_latex_(self) -> str:
        title = latex_text(self.label.replace("×", "x"))
        return rf"${title}:\quad {self.code.latex()}$"


def with_distance(block: Block, distance: Any, witnesses: Mapping[str, Bits] = {}) -> Block:
    """Return the block with this `published_distance`, and with light logicals by their type."""
    distance = None if distance is None else whole(distance, "the distance", 1)
    return changed(block, published_distance=distance, _witnesses=witnesses)


def known_witnesses(block: FiniteChecks, letter: str | None) -> list[Bits]:
    """Return the light logicals of this type that `with_distance` was given."""
    return [row for own, row in block._witnesses.items() if own == letter]


def has_x(block: FiniteChecks) -> Ints:
    """Return whether each check has an X, or is an X check on no qubit."""
    return block._has_x.copy()
