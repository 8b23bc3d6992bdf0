"""The paper's route (Appendix D): string segments on two crossing strips."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from tdn.anyons.module import AnyonModule
from tdn.anyons.window import Window
from tdn.codes.code import Code, opposite
from tdn.codes.given import as_code
from tdn.codes.pauli import Pauli
from tdn.codes.plane_checks import css_basis
from tdn.errors import InputError
from tdn.paulis import symplectic_product
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.ring.laurent import ZERO, Laurent, Site, bounds, grid_polynomials
from tdn.ring.operators import operator
from tdn.support.arguments import whole


class Strip:
    """The operators on a strip that violate no check but those sticking out of its ends.

    `segments` is a basis of them, shaped (segment, entry of [X | Z], i, j) from the site `low`.
    """

    def __init__(self, code: Code, basis: str | None, axis: int, width: int, length: int) -> None:
        self.start = -((length - width) // 2)
        self.low = (self.start, 0) if axis == 0 else (0, self.start)
        sides = (length, width) if axis == 0 else (width, length)
        checks = code.detector_matrix(basis)
        window = Window(checks, self.low, *sides)
        self._reach = [[corner[axis] for corner in bounds(row)] for row in checks]
        enforced = sum(
            1 << bit
            for bit, (check, *site) in enumerate(window.touched)
            if self.start <= site[axis] + self._reach[check][0]
            and site[axis] + self._reach[check][1] < self.start + length
        )
        kernel = gf2.relations(syndrome & enforced for syndrome in window.syndromes)[1]
        self.segments = np.zeros((len(kernel), code.matrix.width, *sides), np.uint8)
        solutions = gf2.from_ints(kernel, window.size).reshape(len(kernel), *window.shape)
        self.segments[:, code.error_columns(basis)] = solutions

    def sticks_out_of_start(self, check: int, position: int) -> bool:
        return position + self._reach[check][0] < self.start

    def operators(self, segments: Bits) -> list[Pauli]:
        return [Pauli.from_vector(grid_polynomials(grids, self.low)) for grids in segments]

    def __repr__(self) -> str:
        count, _, width, height = self.segments.shape
        return f"{count} string segments on a strip of {width}×{height} sites"


class LatticeSMatrix:
    """Every step of `lattice_smatrix`, on strips of one `width` and `length`.

    `horizontal.segments` and `vertical.segments` are bases of the string segments, shaped
    (segment, entry of [X | Z], i, j). For a CSS code the horizontal ones carry the anyons of the
    `basis` checks (X strings for "Z") and the vertical ones their partners. Otherwise both carry
    all 2K anyons.
    """

    def __init__(self, code: Code, basis: str | None, width: int, length: int) -> None:
        code = as_code(code)
        self.code, self.basis, self.width, self.length = code, basis, width, length
        self.horizontal = Strip(code, basis, 0, width, length)
        self.vertical = Strip(code, opposite(basis), 1, width, length)

    def _commutation(self, horizontal: Bits, vertical: Bits, shift: Site = (0, 0)) -> Bits:
        """Which segments anticommute once the vertical ones are moved by `shift`."""
        (dx, dy), width, arm = shift, self.width, -self.horizontal.start
        area = horizontal.shape[1] * width * width
        first = horizontal[:, :, arm + dx : arm + dx + width].reshape(-1, area)
        second = vertical[:, :, :, arm - dy : arm - dy + width].reshape(-1, area)
        return symplectic_product(first, second)

    @cached_property
    def commutation(self) -> Bits:
        """C, with a row per horizontal segment and a column per vertical one."""
        return self._commutation(self.horizontal.segments, self.vertical.segments)

    @cached_property
    def smith(self) -> tuple[Bits, Bits, Bits]:
        """(U, D, W) with C = U·D·W."""
        return gf2.smith_normal_form(self.commutation)

    @property
    def rank(self) -> int:
        """The rank of `commutation`: K for a CSS code, else 2K."""
        return int(self.smith[1].sum())

    @property
    def toric_copies(self) -> int:
        """K as these strips see it. Strips narrower than `code.span` can miss copies."""
        return self.rank if self.code.is_css else self.rank // 2

    @cached_property
    def basis_segments(self) -> tuple[Bits, Bits]:
        """ŝ^H and ŝ^V: horizontal segment i anticommutes with vertical segment i alone."""
        u, _, w = self.smith

        def combine(change: Bits, strip: Strip) -> Bits:
            shape = strip.segments.shape[1:]
            flat = strip.segments.reshape(-1, int(np.prod(shape)))
            return gf2.matmul(change[: self.rank], flat).reshape(self.rank, *shape)

        return combine(gf2.inverse(u), self.horizontal), combine(gf2.inverse(w).T, self.vertical)

    def basis_operators(self) -> tuple[list[Pauli], list[Pauli]]:
        """Return `basis_segments` as operators on the plane."""
        horizontal, vertical = self.basis_segments
        return self.horizontal.operators(horizontal), self.vertical.operators(vertical)

    @property
    def px(self) -> Bits:
        """P_x, read from the commutation with the vertical segments moved one site along x."""
        return operator(self._commutation(*self.basis_segments, (1, 0)).T)

    @property
    def py(self) -> Bits:
        """P_y, read as `px` is. Both are `rank` × `rank`, and `**` is their matrix power."""
        return operator(self._commutation(*self.basis_segments, (0, 1)).T)

    @cached_property
    def module(self) -> AnyonModule:
        """The anyons at the left ends of the horizontal basis segments."""
        rows, ends = self.code.check_rows(self.basis), []
        for segment in self.horizontal.operators(self.basis_segments[0]):
            syndrome, end = self.code.syndrome(segment), [ZERO] * len(rows)
            for check, row in enumerate(rows):
                sites = syndrome[row].terms
                end[check] = Laurent(
                    s for s in sites if self.horizontal.sticks_out_of_start(check, s[0])
                )
            ends.append(tuple(end))
        px, py = np.asarray(self.px), np.asarray(self.py)
        return AnyonModule(self.code.detector_matrix(self.basis), ends, px, py)

    def _key(self) -> tuple[Code, str | None, int, int]:
        return self.code, self.basis, self.width, self.length

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, LatticeSMatrix) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        owner, strips = self.code.name or f"({self.code})", f"{self.width}×{self.length}"
        return f"lattice S-matrix of {owner} on {strips} strips: K = {self.toric_copies}"


def lattice_smatrix(
    code: Code, *, width: int | None = None, length: int | None = None, basis: str | None = "Z"
) -> LatticeSMatrix:
    """Return the `LatticeSMatrix` of a code on two strips of width × length sites.

    The default width is the span of a check. That misses no anyon, because the checks of a
    symmetry on a half plane multiply to a string no wider. Short strips can only add false
    anyons, so the default length doubles until the anyons found are shown to be independent.

    >>> import tdn
    >>> from tdn import lattice_smatrix
    >>> gross = tdn.named("gross").code
    >>> [lattice_smatrix(gross, width=w).toric_copies for w in (1, 2, 3, 4, 5)]
    [0, 0, 2, 8, 8]
    """
    code = as_code(code)
    sector = css_basis(basis or "Z", True) if code.is_css else None
    if width is None or length is None:
        code.require_topological()
    width = max(code.span, 1) if width is None else whole(width, "the strip width", 1)
    if length is not None:
        return LatticeSMatrix(code, sector, width, whole(length, "the strip length", width + 2))
    arm = 2 * code.span + 2
    while not (
        result := LatticeSMatrix(code, sector, width, width + 2 * arm)
    ).module.is_consistent():
        if width < code.span and arm > 8 * code.span:
            break  # A narrow strip's anyons need not be closed under translation.
        arm *= 2
    return result


def string_module(
    code: Code, basis: str | None, width: int | None, length: int | None
) -> AnyonModule:
    """Return the anyons of one sector, refusing strips whose answer cannot be trusted."""
    if width is not None and whole(width, "the strip width", 1) < code.span:
        raise InputError(
            f"strips of width {width} can miss anyons of checks that span {code.span}; "
            "widen them, or look at narrow strips with tdn.lattice_smatrix"
        )
    result = lattice_smatrix(code, width=width, length=length, basis=basis or "Z")
    if result.length < result.width + 2 * code.span + 2 or not result.module.is_consistent():
        raise InputError(f"strips of length {length} are too short; lengthen them or set no length")
    return result.module
