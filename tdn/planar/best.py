"""The smallest patches that long searches found, which come with the package as one table."""

import csv
from collections.abc import Iterable
from importlib.resources import files
from typing import Any

import numpy as np
from scipy.sparse import vstack

from tdn.codes.block import with_distance
from tdn.codes.code import Code
from tdn.codes.makers import bicycle
from tdn.errors import InputError
from tdn.notation.pauli_strings import strings_reading
from tdn.paulis import as_texts
from tdn.planar.boundaries import Boundaries
from tdn.planar.layout import Layout, as_matrix, as_operators, box_qubits
from tdn.planar.patch import ShapedPatch, in_order
from tdn.planar.shape import Shape
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.support.arguments import whole

# `published` is the n to beat, where one is known. `qubits` is a mask over the cell's qubits and
# the sites of the `box`, and `plane_checks` one over the plane's checks that meet those qubits.
COLUMNS = (
    *("weight", "k", "d", "n", "published", "A", "B"),
    *("sides", "box", "qubits", "plane_checks", "other_checks"),
)


def stored_rows(k: Any = None, d: Any = None, weight: Any = 6) -> list[dict[str, str]]:
    text = files("tdn.planar").joinpath("best_patches.csv").read_text(encoding="utf-8")
    rows = list(csv.DictReader(text.splitlines()))
    for key, wanted in ("weight", whole(weight, "the weight")), ("k", k), ("d", d):
        if wanted is not None:
            known = sorted({int(row[key]) for row in rows})
            rows = [row for row in rows if int(row[key]) == whole(wanted, key)]
            if not rows:
                raise InputError(
                    f"there the table of patches has {key} = {', '.join(map(str, known))}, "
                    f"not {wanted}; use smallest_patch"
                )
    return rows


def best_patches(k: int | None = None, d: int | None = None, weight: int = 6) -> list[ShapedPatch]:
    """Return the smallest `ShapedPatch` found for each k and d, or for those given, from a stored
    table.

    The table has two-block codes with checks of weight 6 or 8. Each has its proved distance as
    `published_distance`. Smaller ones may exist.

    >>> from tdn import best_patches
    >>> [(patch.k, patch.published_distance) for patch in best_patches(k=8, d=6)]
    [(8, 6)]
    """
    return list(map(patch_of, stored_rows(k, d, weight)))


def _plane_checks(code: Code, qubits: Ints) -> list[int]:
    layout = Layout(qubits)
    return [check for _, _, terms in layout.plane_checks(code) for check in layout.operators(terms)]


def _mask(numbers: Iterable[int]) -> str:
    return f"{sum(1 << number for number in numbers):x}"


def _chosen(mask: str, count: int) -> Ints:
    return np.flatnonzero(gf2.from_ints([int(mask, 16)], count))


def patch_of(row: dict[str, str]) -> ShapedPatch:
    code = bicycle(row["A"], row["B"])
    sides, box = (np.array(row[key].split(), int) for key in ("sides", "box"))
    qubits = (every := box_qubits(2, box))[_chosen(row["qubits"], len(every))]
    plane = _plane_checks(code, qubits)
    checks = as_matrix([plane[i] for i in _chosen(row["plane_checks"], len(plane))], len(qubits))
    if row["other_checks"]:
        # The identity on qubit 0 shows that the qubits are counted from there.
        others = strings_reading([*row["other_checks"].split(";"), "I0"], len(qubits))
        checks = gf2.mod2(vstack([checks, others.matrices["stabilizers"][:-1]]))
    boundaries = [Boundaries(code)[name] for name in "emem"]
    patch = in_order(
        ShapedPatch(code, Shape(sides.reshape(-1, 3).tolist()), boundaries, qubits, checks)
    )
    return with_distance(patch, int(row["d"]))


def row_of(patch: ShapedPatch) -> dict[str, Any]:
    """Return the table's row of a patch that `smallest_patch` made of a two-block code, which
    `patch_of` reads.
    """
    sites, is_plane = patch.qubit_sites, patch.check_sites[:, 0] >= 0
    box = [*sites[:, 1:].min(axis=0), *np.ptp(sites[:, 1:], axis=0) + 1]
    places = {check: number for number, check in enumerate(_plane_checks(patch.code, sites))}
    plane = {places[check] for check in as_operators(patch.stabilizers[is_plane])}
    blocks = [str(block).replace(" ", "").replace("*", "") for block in patch.polynomials]
    return {
        "weight": sum(map(len, patch.polynomials)),
        **{"k": patch.k, "d": patch.published_distance, "n": patch.n, "published": ""},
        **dict(zip("AB", blocks, strict=True)),
        "sides": " ".join(map(str, np.ravel(patch.shape.sides))),
        "box": " ".join(map(str, box)),
        "qubits": _mask(Layout(box_qubits(2, box)).numbers(sites).tolist()),
        "plane_checks": _mask(plane),
        "other_checks": ";".join(as_texts(patch.stabilizers[~is_plane])).replace(" ", ""),
    }
