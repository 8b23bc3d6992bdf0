"""A patch of any convex shape, with a boundary chosen for each side."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from tdn.codes.block import CodeBlock, has_x
from tdn.codes.code import Code
from tdn.codes.finite_checks import Digested
from tdn.codes.geometry import Geometry
from tdn.codes.given import as_code
from tdn.codes.matrix_code import checked_stabilizers
from tdn.codes.patch import Patch
from tdn.errors import InputError, LimitError
from tdn.paulis import as_texts
from tdn.planar.assembly import Assembled, assemble, predicted_logicals
from tdn.planar.boundaries import Boundaries, Boundary
from tdn.planar.layout import Layout, as_operators, depths
from tdn.planar.shape import Shape, as_shape
from tdn.planar.sides import default_subgroups
from tdn.planar.standard import standard_form
from tdn.planar.symmetries import CutSymmetries
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.support.arguments import code_name, described, instance

FORMAT = 1


class ShapedPatch(Digested, CodeBlock):
    """A plane code within a `shape`, with one of its `boundaries` on each side.

    `shaped_patch`, `shrink` and `smallest_patch` make one. `qubit_sites` places its qubits. Two are
    equal if they have the same code, sides, qubits, checks and chosen logicals.
    """

    shape: Shape
    boundaries: tuple[Boundary, ...]
    _qubits: Ints

    def __init__(
        self,
        code: Code,
        shape: Shape,
        boundaries: Sequence[Boundary],
        qubit_sites: Ints,
        stabilizers: Sparse,
        name: str | None = None,
    ) -> None:
        code = instance(code, Code, "the code")
        checks = checked_stabilizers(gf2.as_sparse(stabilizers, "the stabilizers"))
        if (sites := np.array(qubit_sites)).shape != (checks.shape[1] // 2, 3):
            raise InputError("qubit_sites must have a row (q, i, j) for each qubit of the checks")
        vars(self).update(
            n=len(sites),
            shape=instance(shape, Shape, "the shape"),
            boundaries=tuple(instance(each, Boundary, "a boundary") for each in boundaries),
            geometry=Geometry(code.matrix, code),
            name=code_name(name),
            _qubits=sites,
            _stabilizers=checks,
        )

    @property
    def qubit_sites(self) -> Ints:
        return self._qubits.copy()

    @property
    def check_sites(self) -> Ints:
        """As for every block. A check that is no plane check, whole or cut, has the row −1."""
        return self._checks.copy()

    @cached_property
    def _checks(self) -> Ints:
        layout, sites = Layout(self._qubits), dict[int, tuple[int, ...]]()
        for row, own, terms in layout.plane_checks(self.code):
            for site, check in zip(own.tolist(), layout.operators(terms), strict=True):
                sites.setdefault(check, (row, *site))
        rows = [
            sites.get(check) or (-1, *self._qubits[(check.bit_length() - 1) // 2, 1:])
            for check in as_operators(self._stabilizers)
        ]
        return np.array(rows, np.int64).reshape(-1, 3)

    @cached_property
    def is_css(self) -> bool:
        return self.code.is_css and not self._stabilizers[self._has_x][:, self.n :].nnz

    @property
    def predicted_k(self) -> int:
        """The number of logical qubits that the anyons of its boundaries give. It equals `k`."""
        return predicted_logicals([boundary.anyons for boundary in self.boundaries])

    def _depths(self, qubits: Ints) -> Ints:
        """Return how many lattice lines each qubit (q, i, j) lies inside each side."""
        standard = standard_form(self.code)
        return depths(standard.code, self.shape, standard.standard_qubits(qubits))

    def matching_symmetries(self, basis: str | None = None) -> Bits:
        """Return the plane's symmetries cut to the patch: even but where strings of
        errors can end.
        """
        return self._cut_symmetries(basis).basis()

    def glued_symmetries(self, basis: str | None = None) -> list[Bits]:
        return self._cut_symmetries(basis).glued()

    def _cut_symmetries(self, basis: str | None) -> CutSymmetries:
        subgroups = [boundary.anyons for boundary in self.boundaries]
        return CutSymmetries(self, self._basis(basis), subgroups, self._depths(self._qubits))

    def definition(self) -> dict[str, Any]:
        """Return `code.definition()`, with a format number, the sides, and all qubits
        and checks.
        """
        return {
            "format": FORMAT,
            **self.code.definition(),
            "sides": [list(side) for side in self.shape.sides],
            "boundaries": list(map(_boundary_text, self.boundaries)),
            "qubit_sites": self._qubits.tolist(),
            "stabilizers": as_texts(self._stabilizers),
        }

    @property
    def label(self) -> str:
        return f"{self._parameters()} on a patch of {len(self.boundaries)} sides"

    def __repr__(self) -> str:
        return f"<{self}>"


def _boundary_text(boundary: Boundary) -> Any:
    """Syndromes name anyons in any basis of types. So do the letters e and m, in a CSS code."""
    if boundary.code.is_css and boundary.name in ("e", "m"):
        return boundary.name
    syndromes = map(boundary.code.anyons().syndrome_of, boundary.anyons)
    return [list(map(str, syndrome)) for syndrome in syndromes]


def as_shaped(block: CodeBlock) -> ShapedPatch | None:
    """Return the code as a shaped patch, or None if it is no patch."""
    if isinstance(block, Patch):
        sides = [Boundaries(block.code)[name] for name in "emem"]
        shape = Shape.rectangle(*block.size)
        return ShapedPatch(
            block.code, shape, sides, block.qubit_sites, block.stabilizers, block.name
        ).with_logicals(block.chosen_logicals)
    return block if isinstance(block, ShapedPatch) else None


def in_order(patch: ShapedPatch) -> ShapedPatch:
    """Order the checks: those with an X first, each kind by its row and site, and the
    others last.
    """
    row, i, j = patch.check_sites.T
    checks = patch.stabilizers[np.lexsort([j, i, row, row < 0, ~has_x(patch)])]
    return ShapedPatch(
        patch.code, patch.shape, patch.boundaries, patch.qubit_sites, checks, patch.name
    ).with_logicals(patch.chosen_logicals)


def patch_from(code: Code, shape: Shape, subgroups: list[Bits], found: Assembled) -> ShapedPatch:
    """Make a patch from what was assembled in the code's standard form."""
    standard = standard_form(code)
    sides = [Boundary(code, standard.given_types(subgroup)) for subgroup in subgroups]
    qubits = standard.given_qubits(found.qubits)
    return in_order(
        ShapedPatch(code.with_name(None), shape, sides, qubits, found.checks, code.name)
    )


def chosen_subgroups(code: Code, boundaries: Any, count: int) -> list[Bits]:
    """Return the chosen subgroups, in the standard form."""
    if isinstance(boundaries, str) and set(boundaries) <= set("emEM"):
        boundaries = list(boundaries)
    if not isinstance(boundaries, list | tuple) or len(boundaries) != count:
        raise InputError(
            f"give a list of {count} boundaries, one for each side, not {described(boundaries)}"
        )
    sides = [b if isinstance(b, Boundary) else Boundaries(code)[b] for b in boundaries]
    if any(side.code != code for side in sides):
        raise InputError("a boundary is of another code; take them from tdn.boundaries(code)")
    return [standard_form(code).subgroup(side.anyons) for side in sides]


def require_logical_qubits(subgroups: list[Bits]) -> None:
    if predicted_logicals(subgroups):
        return
    if not (copies := len(subgroups[0])):
        raise InputError("the code has no anyons (K = 0), so no patch of it has a logical qubit")
    triangle = ", and so do three sides with the default boundaries" * (copies > 1)
    raise InputError(
        "these sides leave no logical qubit, as every string between them can slide off at a "
        f'corner; four sides with the boundaries "emem" leave some{triangle}'
    )


def shaped_patch(
    code: Any, shape: Any, boundaries: Any = None, *, name: str | None = None
) -> ShapedPatch:
    """Return the `ShapedPatch` of any topological code in a `Shape`, or in a polygon with these
    corners.

    `boundaries` has a `Boundary`, its number or its name for each side, as in "emem". By default
    two that share no anyon alternate, and a triangle gets three. The patch is the same whatever
    monomials the qubits and checks of the code were multiplied by. A shape that is too small, or
    sides that leave no logical qubit, raise an `InputError` that says what would work.

    >>> import tdn
    >>> from tdn import shaped_patch
    >>> rotated = shaped_patch("toric", tdn.Shape.diamond(5, 5))
    >>> rotated.n, rotated.k, rotated.distance()
    (25, 1, d = 5)
    """
    code, shape = as_code(code), as_shape(shape)
    code = code.with_name(name or code.name)
    standard = standard_form(code).code

    def subgroups_for(shape: Shape) -> list[Bits]:
        if boundaries is None:
            return default_subgroups(standard, shape)
        return chosen_subgroups(code, boundaries, len(shape.sides))

    require_logical_qubits(subgroups := subgroups_for(shape))
    if found := assemble(standard, shape, subgroups):
        return patch_from(code, shape, subgroups, found)
    mend = "make its sides longer, or choose boundaries of a shorter period"
    with suppress(LimitError):
        for larger in shape._larger():
            if assemble(standard, larger, subgroups_for(larger)):
                mend = f"{larger} is large enough"
                break
    raise InputError(
        f"{shape} is too small to protect {predicted_logicals(subgroups)} logical qubits with "
        f"checks that span {standard.span}; {mend}"
    )
