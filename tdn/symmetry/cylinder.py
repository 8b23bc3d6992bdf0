"""The cylinder trick: cutting a symmetry open leaves a logical operator along the cut."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tdn import limits
from tdn.codes.block import DEFAULT_BASIS
from tdn.codes.code import opposite
from tdn.codes.finite import FiniteCode, fitting_basis
from tdn.codes.given import as_finite
from tdn.codes.torus import Torus
from tdn.errors import InputError
from tdn.paulis import conjugate
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.support.arguments import choose, whole
from tdn.support.values import ByValue
from tdn.symmetry.rows import symmetry_rows

DIRECTIONS = ("vertical", "horizontal")


@dataclass(frozen=True, eq=False, repr=False)
class CylinderLogical(ByValue):
    """A logical `operator` of the code's own torus, laid out as a row of `finite.logicals`.

    It was cut from a `symmetry` of the torus `cover`, which may be the code's own, in the
    `direction` "vertical" or "horizontal".
    """

    operator: Bits
    symmetry: Bits
    cover: Torus
    direction: str

    def __repr__(self) -> str:
        return (
            f"{self.direction} logical with {self.operator.sum()} entries, "
            f"cut from a symmetry of {self.symmetry.sum()} checks on {self.cover}"
        )


def cut_symmetry(
    finite: FiniteCode,
    symmetry: Any,
    direction: str,
    *,
    basis: str | None = DEFAULT_BASIS,
    cover: Any = None,
) -> Bits:
    """Return the operator left where a symmetry (or each row of them) is cut along a seam.

    A qubit is in it when the symmetry's checks reach it across the seam an odd number of times,
    which needs no wide cylinder and holds with twists. The "vertical" seam is the one that the
    period (M, 0) crosses. A symmetry of a `cover` is cut there and folded back. The result is
    laid out as `finite.logicals(basis)`, and commutes with every check. Unless it is
    given, the `basis` is the one that fits the symmetry.

    >>> import tdn
    >>> from tdn import cut_symmetry
    >>> int(cut_symmetry("toric", tdn.named("toric").symmetries("Z")[0], "vertical").sum())
    6
    """
    finite = as_finite(finite)
    torus = finite.torus if cover is None else Torus.of(cover)
    if not torus.covers(finite.torus):
        raise InputError(
            f"{torus} does not cover {finite.torus}: its periods must be periods of both"
        )
    large = finite.code.on(torus)
    rows, basis = symmetry_rows(large, symmetry, basis)
    checks = large.detector_matrix(basis)
    if rows.shape[-1:] != checks.shape[:1] or gf2.matmul(rows, checks).any():
        raise InputError(f"this is no symmetry of the {checks.shape[0]} checks on {torus}")
    seam = large.seams(basis)[DIRECTIONS.index(choose(direction, DIRECTIONS, "direction"))]
    entry, site = np.divmod(np.arange(seam.shape[1]), torus.sites)
    below = entry * finite.torus.sites + finite.torus.index(*np.divmod(site, torus.N))
    fold = gf2.sparse(np.arange(len(below)), below, (len(below), below.max() + 1))
    operator = gf2.matmul(rows, seam, fold)
    return conjugate(operator) if basis is None else operator


def cylinder_logicals(
    finite: FiniteCode, basis: str | None = DEFAULT_BASIS, *, max_cover: int = 4
) -> list[CylinderLogical]:
    """Return independent `CylinderLogical`s from the torus, then from covers of index up to
    `max_cover`.

    For some codes these are fewer than all; `symmetry_graph` reaches the others.

    >>> import tdn
    >>> from tdn import cylinder_logicals
    >>> [len(cylinder_logicals(tdn.named("gross"), max_cover=index)) for index in (1, 2)]
    [10, 12]
    """
    finite = as_finite(finite)
    basis = fitting_basis(finite, basis)
    partners = finite.observables(opposite(basis))
    classes, found, level = gf2.Span(), list[CylinderLogical](), [finite.torus]
    per_site = max(finite.code.qubits_per_cell, finite.code.checks_per_cell)
    for _ in range(whole(max_cover, "max_cover", 1).bit_length()):
        for torus in level:
            if len(found) == len(partners) or torus.sites * per_site > limits.MAX_QUBITS:
                return found
            symmetries = (finite if torus == finite.torus else finite.code.on(torus)).symmetries(
                basis
            )
            for direction in DIRECTIONS:
                operators = cut_symmetry(finite, symmetries, direction, basis=basis, cover=torus)
                for row, effect in enumerate(gf2.to_ints(gf2.matmul(operators, partners.T))):
                    if classes.add(effect):
                        found.append(
                            CylinderLogical(operators[row], symmetries[row], torus, direction)
                        )
        level = list(dict.fromkeys(cover for torus in level for cover in torus.double_covers()))
    return found
