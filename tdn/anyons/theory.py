"""The anyon theory of a topological code: one kind of object from either route."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from copy import copy
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from tdn.anyons import statistics
from tdn.anyons.exact import exact_module
from tdn.anyons.lattice import fixing_lattice
from tdn.anyons.module import AnyonModule
from tdn.anyons.smatrix import string_module
from tdn.anyons.strings import Strings
from tdn.codes.code import Code
from tdn.codes.pauli import Pauli
from tdn.codes.plane_checks import PlaneChecks, css_basis
from tdn.codes.subsystem_code import SubsystemCode
from tdn.errors import InputError, LimitError
from tdn.ring import gf2, modules
from tdn.ring.gf2 import Bits
from tdn.ring.laurent import ZERO, Site, Vector, as_vector, extent, shifted, vector_sum
from tdn.ring.matrix import LaurentMatrix, latex_matrix, latex_text
from tdn.ring.operators import MOST_TYPESET, operator
from tdn.ring.orders import factored_order, multiplied_out
from tdn.support.arguments import instance, pair, whole

if TYPE_CHECKING:
    from tdn.anyons.decoupled import DecoupledBasis


class AnyonTheory:
    """The anyons of a topological code, and how translations permute them.

    `code.anyons()` makes one, and keeps its `code` and `method`. An anyon type is a 0/1 vector of
    length `dimension`, which is 2K for a stabilizer code. If that is CSS, the first K entries are
    the anyons of the Z checks, on which `px` and `py` act. A syndrome is one polynomial per row of
    `code.matrix`, whose terms are the sites of the violated checks. Two theories are equal if one
    `agrees_with` the other.

    >>> import tdn
    >>> tdn.named("gross").anyons()
    anyons of BB144: K = 8, R_x × R_y = 12 × 12
    """

    def __init__(self, code: Any, method: str, route: Callable[[str | None], AnyonModule]) -> None:
        self.code: Any = (
            code if isinstance(code, SubsystemCode) else instance(code, Code, "the code")
        )
        self.method, self._route, self._has_gauges = method, route, isinstance(code, SubsystemCode)
        # Where checks clash, the anyons of the X checks need not mirror those of the Z checks.
        self._bases = (None,) if self._has_gauges else code.sectors
        self.module = route(self._bases[0])

    @property
    def dimension(self) -> int:
        """The number of independent anyons, so that there are 2^dimension types."""
        return self.module.dimension * len(self._bases)

    @property
    def transparent(self) -> Bits:
        """A basis of the types that braid trivially with all. A stabilizer code has none."""
        if not self._has_gauges:
            return np.zeros((0, self.dimension), np.uint8)
        return gf2.left_null_space(self._exchange_form ^ self._exchange_form.T)

    @cached_property
    def transparent_dimension(self) -> int:
        """The number of rows of `transparent`."""
        return len(self.transparent)

    @cached_property
    def _arf(self) -> int | None:
        return statistics.arf_invariant(self._exchange_form) if self._has_gauges else 0

    @property
    def has_three_fermions(self) -> bool:
        """Whether the theory needs a factor of three fermions that braid (arXiv:1107.2707).

        Beside a transparent fermion, that factor is a toric code, so it is not needed.
        """
        return self._arf == 1

    @property
    def fermions(self) -> int:
        """How many of all the types are fermions."""
        half, pairs = 2**self.dimension // 2, (self.dimension - self.transparent_dimension) // 2
        if self._arf is None:
            return int(half)
        return int(2**self.dimension - (-1) ** self._arf * 2 ** (self.dimension - pairs)) // 2

    @property
    def toric_copies(self) -> int:
        """K, the number of toric codes that the code is equivalent to on the plane.

        A subsystem code may also have three fermions and transparent anyons, which do not count.
        """
        return (self.dimension - self.transparent_dimension) // 2 - self.has_three_fermions

    @property
    def px(self) -> Any:
        """P_x, multiplication by x, as a galois array: K × K for a CSS stabilizer code.

        For any other it acts on all `dimension` anyons.
        `**` is the matrix power, and `*` between two such arrays is the matrix product. For a
        two-block code, A(P_x, P_y) = 0. P_x relabels the anyons when the origin moves one site
        along x; see `translation`.

        >>> import tdn
        >>> px = tdn.named("gross").anyons().px
        >>> bool((px**12 == px**0).all()), bool((px**6 == px**0).all())
        (True, False)
        """
        return _field_array(self.module.px)

    @property
    def py(self) -> Any:
        """P_y, multiplication by y, in the shape and basis of `px`. The two commute."""
        return _field_array(self.module.py)

    @cached_property
    def _orders(self) -> tuple[Counter[int], Counter[int]]:
        return factored_order(self.module.px), factored_order(self.module.py)

    @property
    def unit_cell(self) -> tuple[int, int]:
        """(R_x, R_y), the orders of P_x and P_y: the smallest unfrustrated untwisted torus."""
        try:
            return multiplied_out(self._orders[0]), multiplied_out(self._orders[1])
        except LimitError as error:
            raise LimitError(f"the unit cell is out of reach: {error}") from None

    @cached_property
    def lattice(self) -> tuple[Site, Site]:
        """Two vectors, (R_x, 0) and (a, b), that span the translations fixing every anyon."""
        try:
            return fixing_lattice(self.module, *self._orders)
        except LimitError as error:
            raise LimitError(f"the anyon lattice is out of reach: {error}") from None

    def logical_qubits(self, torus: Any, *more: Any) -> int:
        """Return k on a torus of any size, given as to `Code.on`. No check matrix is built.

        It counts the anyons modulo P^a − 1 for both periods a. Loops of transparent anyons are
        stabilizers, and do not count.

        >>> import tdn
        >>> tdn.named("gross").anyons().logical_qubits(12_000_000, 6)
        12
        """
        periods = self.code.read_torus(torus, *more).periods
        steps, size = list(map(self.module.monomial, periods)), self.module.dimension
        if self.transparent_dimension:
            return statistics.paired_loops(steps, self._exchange_form) // 2
        moved = [step ^ gf2.identity(size) for step in steps]
        return (size - gf2.rank(np.hstack(moved))) * len(self._bases)

    @cached_property
    def _sectors(self) -> dict[str | None, Strings]:
        first, *others = self._bases
        return {first: Strings(self.module), **{b: Strings(self._route(b)) for b in others}}

    def _split(self, anyon: Any) -> list[Bits]:
        bits = gf2.as_bits(anyon, "an anyon type")
        if bits.shape != (self.dimension,):
            size = self.dimension if self._has_gauges else f"2K = {self.dimension}"
            raise InputError(f"an anyon type has {size} entries")
        return np.split(bits, len(self._bases))

    def translation(self, dx: int, dy: int) -> Bits:
        """Return the 2K × 2K matrix P_x^-dx P_y^-dy: it takes an anyon's type to that after this
        step.
        """
        from scipy.linalg import block_diag

        dx, dy = pair((dx, dy), "a step")
        blocks = [strings.module.monomial((-dx, -dy)) for strings in self._sectors.values()]
        return operator(block_diag(*blocks))

    @cached_property
    def _exchange_form(self) -> Bits:
        sectors = [(s, self.code.error_columns(basis)) for basis, s in self._sectors.items()]
        return statistics.exchange_form(sectors, self.code.matrix.width)

    @property
    def braiding(self) -> Bits:
        """The 2K × 2K matrix B: types a and b braid with the phase (−1)^(aᵀBb)."""
        return operator(self._exchange_form ^ self._exchange_form.T)

    @property
    def spins(self) -> Any:
        """The topological spin of each basis anyon: 1 for a boson, −1 for a fermion."""
        return 1 - 2 * self._exchange_form.diagonal().astype(int)

    def spin(self, anyon: Any) -> int:
        """Return the spin θ(a) = ±1 of an anyon type, with θ(a + b) = θ(a)·θ(b)·(−1)^(aᵀBb)."""
        bits = np.concatenate(self._split(anyon))
        return 1 - 2 * int(gf2.matmul(bits, self._exchange_form, bits))

    @cached_property
    def _boson_pairs(self) -> Bits:
        if self._has_gauges:
            raise InputError(
                "a decoupling into e and m is for stabilizer codes, not subsystem codes"
            )
        if not self.code.is_css:
            return statistics.boson_pairs(self._exchange_form)
        copies = self.toric_copies
        types = gf2.identity(2 * copies)
        types[copies:, copies:] = gf2.inverse(self.braiding[copies:, :copies])
        return types

    @property
    def decoupled(self) -> DecoupledBasis:
        """The `DecoupledBasis` of e and m pairs, in which the toric copies decouple."""
        from tdn.anyons.decoupled import DecoupledBasis

        return DecoupledBasis(self, self._boson_pairs)

    @cached_property
    def _redundancies(self) -> LaurentMatrix:
        count = self.code.checks_per_cell
        independent = count == self.code.qubits_per_cell and not self._has_gauges
        rows = () if independent else modules.kernel(self.code.matrix.dagger())
        return LaurentMatrix(tuple(rows), count)

    def _read_syndrome(self, syndrome: Any) -> Vector:
        count, entries = self.code.checks_per_cell, as_vector(syndrome)
        if len(entries) != count:
            raise InputError(
                f"a syndrome is a list of {count} polynomials, one per check of the cell"
            )
        if any(self._redundancies.apply(entries)):
            raise InputError("no error has this syndrome: it contradicts a redundant check")
        return entries

    def _part(self, syndrome: Vector, basis: str | None) -> Vector:
        return tuple(syndrome[row] for row in self.code.check_rows(basis))

    def type_of(self, syndrome: Any) -> Bits:
        """Return the 2K bits of a syndrome's anyon type; zero just when a finite
        operator makes it.
        """
        entries = self._read_syndrome(syndrome)
        return np.concatenate(
            [s.module.types([self._part(entries, basis)])[0] for basis, s in self._sectors.items()]
        )

    def syndrome_of(self, anyon: Any) -> Vector:
        """Return a syndrome near the origin that has this type."""
        entries = [ZERO] * self.code.checks_per_cell
        for (basis, strings), part in zip(self._sectors.items(), self._split(anyon), strict=True):
            rows = self.code.check_rows(basis)
            for row, entry in zip(rows, strings.module.syndrome_of(part), strict=True):
                entries[row] = entry
        return tuple(entries)

    def remove(self, syndrome: Any) -> Pauli:
        """Return a `Pauli` with exactly this syndrome, whose type must be zero."""
        entries = self._read_syndrome(syndrome)
        if (anyon := self.type_of(entries)).any():
            raise InputError(
                f"the syndrome has type {anyon.tolist()}, so no finite operator has it"
            )
        gap = max([2 * self.code.span + 1, *(max(extent(row)) for row in self._redundancies)])
        parts = [s.remove(self._part(entries, basis), gap) for basis, s in self._sectors.items()]
        return Pauli.from_vector(sum(parts, ()))

    def string_operator(self, syndrome: Any, step: Any) -> Pauli:
        """Return an operator with the syndrome s·(1 + x^dx y^dy), which moves the anyon s by
        `step`.

        The step must fix the anyon's type, as every step of `lattice` does.
        """
        entries, step = self._read_syndrome(syndrome), pair(step, "a step")
        both = vector_sum([entries, shifted(entries, *step)], len(entries))
        if self.type_of(both).any():
            raise InputError(
                f"the step {step} changes the type of this anyon, so no string makes it; "
                "steps from `lattice` move every anyon"
            )
        return self.remove(both)

    def symmetries(
        self, width: int, height: int, *, origin: Any = (0, 0), basis: str | None = None
    ) -> Bits:
        """Return a window of the infinite-plane symmetries, shaped (symmetry, check of the cell, i,
        j).

        Symmetry a holds the checks whose type has entry a set. With a `basis`, only the K
        symmetries of the "Z" or "X" checks; else all 2K, over the rows of `code.matrix`.
        """
        size = whole(width, "the width", 1), whole(height, "the height", 1)
        shape = self.dimension, self.code.checks_per_cell, *size
        gf2.check_entries(max(shape[0], 1) * shape[1] * size[0] * size[1], "the window")
        origin = pair(origin, "the origin")
        if basis is not None and self._has_gauges:
            raise InputError("the symmetries of a subsystem code come all together; give no basis")
        if basis is not None:
            return self._sectors[css_basis(basis, self.code.is_css)].module.window(*size, origin)
        result = np.zeros(shape, np.uint8)
        blocks = np.split(result, len(self._sectors))
        for block, (sector, strings) in zip(blocks, self._sectors.items(), strict=True):
            block[:, self.code.check_rows(sector)] = strings.module.window(*size, origin)
        return result

    def agrees_with(self, other: AnyonTheory) -> bool:
        """Return whether one change of basis takes this theory's anyons, P_x and P_y to the
        other's.
        """
        mine, theirs = self.module, instance(other, AnyonTheory, "the other theory").module
        if self.code != other.code or mine.dimension != theirs.dimension:
            return False
        change = theirs.types(mine.syndromes).T
        return gf2.rank(change) == mine.dimension and all(
            np.array_equal(gf2.matmul(change, p), gf2.matmul(q, change))
            for p, q in ((mine.px, theirs.px), (mine.py, theirs.py))
        )

    def __eq__(self, other: object) -> bool:
        return self.agrees_with(other) if isinstance(other, AnyonTheory) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.code)

    def _cell(self, times: str) -> str:
        try:
            return f"R_x {times} R_y = {self.unit_cell[0]} {times} {self.unit_cell[1]}"
        except LimitError:
            return f"R_x {times} R_y = ?"

    def __repr__(self) -> str:
        owner = self.code.name or ("a subsystem code" if self._has_gauges else f"({self.code})")
        return f"anyons of {owner}: K = {self.toric_copies}{self._others()}, {self._cell('×')}"

    def _others(self) -> str:
        count, kind = (
            self.transparent_dimension,
            "with a fermion" if self._arf is None else "bosonic",
        )
        fermions = ", three fermions" if self.has_three_fermions else ""
        return fermions + (f", {count} transparent ({kind})" if count else "")

    def _repr_latex_(self) -> str:
        title = rf"{latex_text(self.code.name)}:\quad " if self.code.name else ""
        others = latex_text(self._others()) if self._others() else ""
        parts = [f"{title}K = {self.toric_copies}{others}", self._cell(r"\times")]
        if 0 < self.module.dimension <= MOST_TYPESET:
            parts += [
                f"P_x = {latex_matrix(self.module.px)}",
                f"P_y = {latex_matrix(self.module.py)}",
            ]
        return "$" + r",\quad ".join(parts) + "$"


def _field_array(matrix: Bits) -> Any:
    from tdn.ring.field_matrix import field_matrix

    return field_matrix(matrix)


def _exact_route(code: PlaneChecks, basis: str | None) -> AnyonModule:
    return exact_module(code.detector_matrix(basis))


def anyon_theory(
    code: Code | SubsystemCode, method: str, width: int | None, length: int | None
) -> AnyonTheory:
    width, length = (
        None if s is None else whole(s, "a side of the strips") for s in (width, length)
    )
    theory = _remembered(code, method, width, length)
    if theory.code.name != code.name:
        theory = copy(theory)
        theory.code = code
    return theory


@lru_cache(maxsize=16)
def _remembered(
    code: Code | SubsystemCode, method: str, width: int | None, length: int | None
) -> AnyonTheory:
    if isinstance(code, SubsystemCode):
        return AnyonTheory(code, method, partial(_exact_route, code))
    code.require_topological()
    if method == "strings":
        return AnyonTheory(code, method, partial(string_module, code, width=width, length=length))
    if width is not None or length is not None:
        raise InputError('width and length are those of the strips; add method="strings"')
    return AnyonTheory(code, method, partial(_exact_route, code))
