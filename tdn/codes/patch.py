"""A CSS code on a rectangle with open boundaries (the paper's Appendix C; tile codes)."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from tdn.codes.alignment import aligning_shifts, with_shifts
from tdn.codes.block import CodeBlock, check_qubit_count
from tdn.codes.code import Code, opposite
from tdn.codes.geometry import Geometry
from tdn.codes.makers import bicycle
from tdn.codes.plane_checks import css_basis
from tdn.errors import InputError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.ring.laurent import bounds
from tdn.support.arguments import code_name, instance, whole
from tdn.support.notices import notify

# X checks are cut off along y, at the top and bottom; Z checks along x.
_CUT_AXIS = {"X": 1, "Z": 0}


class Patch(CodeBlock):
    """`code.patch(width, height)`: one logical qubit per toric copy.

    X checks are cut off at the top and bottom, and Z checks at the left and right. Where that
    leaves operators along one side that commute with everything, they become checks too, and
    qubits that a check of weight one then freezes are left out. `qubit_sites` places the rest.

    >>> import tdn
    >>> surface = tdn.bicycle("1+x", "1+y").patch(5, 5)
    >>> surface.n, surface.k
    (41, 1)
    """

    size: tuple[int, int]
    _qubits: Ints
    _checks: Ints

    def __init__(
        self,
        code: Code,
        width: int,
        height: int,
        *,
        name: str | None = None,
        distance: int | None = None,
    ) -> None:
        if not instance(code, Code, "the code").is_css:
            raise InputError(
                "this patch needs a CSS code, as its sides cut off X and Z checks in turn; "
                "tdn.shaped_patch takes any topological code"
            )
        width, height = whole(width, "the width", 1), whole(height, "the height", 1)
        per_site = max(code.qubits_per_cell, code.checks_per_cell)
        check_qubit_count(per_site * width * height, f"a {width}×{height} patch")
        copies = code.anyons().toric_copies
        cut = _Cutting(code, (width, height), copies)
        vars(self).update(
            n=len(cut.qubits),
            size=(width, height),
            geometry=Geometry(code.matrix, code),
            name=code_name(name),
            published_distance=None if distance is None else whole(distance, "the distance", 1),
            _qubits=cut.qubits,
            _checks=cut.checks,
            _stabilizers=cut.stabilizers,
        )
        # Bare qubits with no check left between them can have the right count too.
        if self.k != copies or (copies and not self._stabilizers.nnz):
            raise InputError(
                f"a patch of {width}×{height} sites is too small to hold {copies} "
                f"toric copies of checks that span {code.span}; enlarge it"
            )

    @property
    def qubit_sites(self) -> Ints:
        return self._qubits.copy()

    @property
    def check_sites(self) -> Ints:
        """As for every block; a check that closes a boundary has −1 for its row of the cell."""
        return self._checks.copy()

    def matching_symmetries(self, basis: str | None = None) -> Bits:
        """Return the plane's symmetries cut to the patch: even but where strings of
        errors can end.
        """
        basis = css_basis(basis or "", True)
        sites, checks = self._checks[self.check_indices(basis)], self.detector_matrix(basis)
        own = sites[:, 0] >= 0
        if not own.any():
            return np.zeros((0, len(sites)), np.uint8)
        low = sites[own, 1:].min(axis=0)
        i, j = (sites[own, 1:] - low).T
        window = self.code.anyons().symmetries(i.max() + 1, j.max() + 1, origin=low, basis=basis)
        rows = np.zeros((len(window), len(sites)), np.uint8)
        rows[:, own] = window[:, np.searchsorted(self.code.check_rows(basis), sites[own, 0]), i, j]
        # Closing checks join a symmetry where that evens out the qubits away from its open sides.
        open_axis = 1 - _CUT_AXIS[basis]
        depth = self._qubits[:, 1 + open_axis]
        inner = checks[
            :, (depth >= self.code.span) & (depth < self.size[open_axis] - self.code.span)
        ]
        closing = gf2.solve_left(inner[~own], gf2.matmul(rows, inner))
        if closing is not None:
            rows[:, ~own] = closing
        return rows[gf2.independent_rows(rows)]

    def definition(self) -> dict[str, Any]:
        return {**self.code.definition(), "patch": list(self.size)}

    @property
    def label(self) -> str:
        return f"{self._parameters()} on a {self.size[0]}×{self.size[1]} patch"

    def _identity(self) -> Any:
        return self.code, self.size

    def __repr__(self) -> str:
        return f"{self.code!r}.patch{self.size}  # {self._parameters()}"


class _Cutting:
    """Cuts a patch out of the plane: its `qubits` and `checks` as sites, and its `stabilizers`."""

    def __init__(self, code: Code, size: tuple[int, int], copies: int) -> None:
        self.code, self.size = code, size
        self.qubits = np.indices((code.qubits_per_cell, *size)).reshape(3, -1).T
        self._rows: dict[str, list[int]] = {"X": [], "Z": []}
        self._sites: dict[str, list[tuple[int, ...]]] = {"X": [], "Z": []}
        for basis in "XZ":
            self._place_checks(basis)
        self._close_boundaries(copies)
        self._finish()

    def _place_checks(self, basis: str) -> None:
        (width, height), cut = self.size, _CUT_AXIS[basis]
        for row, check in zip(
            self.code.check_rows(basis), self.code.detector_matrix(basis), strict=True
        ):
            low, high = bounds(check)
            places = [
                range(-high[a], self.size[a] - low[a])
                if a == cut
                else range(-low[a], self.size[a] - high[a])
                for a in (0, 1)
            ]
            for i, j in product(*places):
                support = sum(
                    1 << (q * width + i + a) * height + j + b
                    for q, entry in enumerate(check)
                    for a, b in entry.terms
                    if 0 <= i + a < width and 0 <= j + b < height
                )
                if support:
                    self._rows[basis].append(support)
                    self._sites[basis].append((row, i, j))

    def _matrix(self, basis: str) -> Sparse:
        supports = [list(gf2.set_bits(row)) for row in self._rows[basis]]
        rows = np.repeat(np.arange(len(supports)), list(map(len, supports)) or 0)
        shape = len(supports), len(self.qubits)
        return gf2.sparse(rows, [qubit for support in supports for qubit in support], shape)

    def _side_windows(self, basis: str, side: int) -> Iterator[Ints]:
        """Squares along the two sides where these checks are cut, too short to join them."""
        cut = _CUT_AXIS[basis]
        depth, along = self.qubits[:, 1 + cut], self.qubits[:, 2 - cut]
        deep = min(side, self.size[cut] // 2)
        for near in depth < deep, depth >= self.size[cut] - deep:
            for start in range(max(1, self.size[1 - cut] - side + 1)):
                yield np.flatnonzero(near & (start <= along) & (along < start + side))

    def _close_boundaries(self, copies: int) -> None:
        count = len(self.qubits)
        spans = {basis: gf2.Span(rows) for basis, rows in self._rows.items()}
        for side, basis in product(range(1, max(self.size) + 1), "XZ"):
            if count - sum(map(len, spans.values())) <= copies:
                break
            syndromes = gf2.to_ints(self._matrix(str(opposite(basis))).T)
            for window in self._side_windows(basis, side):
                commuting = gf2.relations(syndromes[q] for q in window)[1]
                for chosen in gf2.from_ints(sorted(commuting, key=int.bit_count), len(window)):
                    qubits = window[chosen == 1].tolist()
                    if spans[basis].add(support := sum(1 << q for q in qubits)):
                        self._rows[basis].append(support)
                        self._sites[basis].append((-1, *self.qubits[qubits[0], 1:].tolist()))

    def _finish(self) -> None:
        from scipy.sparse import block_diag

        live = (1 << len(self.qubits)) - 1
        while frozen := {
            row & live
            for rows in self._rows.values()
            for row in rows
            if (row & live).bit_count() == 1
        }:
            live -= sum(frozen)
        kept = gf2.from_ints([live], len(self.qubits))[0] == 1
        blocks, sites = [], []
        for basis in "XZ":
            matrix = self._matrix(basis)[:, kept]
            used = matrix.getnnz(axis=1) > 0
            blocks.append(gf2.mod2(matrix[used]))
            sites.append(np.array(self._sites[basis], int).reshape(-1, 3)[used])
        self.qubits = self.qubits[kept]
        self.stabilizers, self.checks = gf2.mod2(block_diag(blocks)), np.vstack(sites)


def mention_a_larger(patch: Patch) -> Patch:
    """A patch is always that of the code as written, as stored files name it so."""
    shifts = aligning_shifts(patch.code)
    if not any(map(any, shifts)):
        return patch
    aligned = with_shifts(patch.code, shifts)
    if patch.code.polynomials:
        aligned = bicycle(*aligned.hz.rows[0])
    with suppress(InputError):
        if (other := Patch(aligned, *patch.size)).n > patch.n:
            notify(
                f"this patch has {patch.n} qubits. With the same checks written as {aligned}, "
                f"which only renames qubits, it has {other.n} and often a larger distance. "
                "tdn.shaped_patch does not depend on this, and tdn.smallest_patch has fewer qubits"
            )
    return patch
