"""What an error does, as tables. Each row lists the set bits of a vector over F2.

An error is a set of entries of a row [X | Z]. Its syndrome, its logical class and the type of a set
of checks are each a sum of rows, which is all that the page computes.
"""

from typing import Any

import numpy as np
from scipy.sparse import identity

from tdn import limits
from tdn.anyons.theory import AnyonTheory
from tdn.codes.block import CodeBlock
from tdn.codes.finite_checks import FiniteChecks
from tdn.codes.given import as_block
from tdn.codes.torus import Torus
from tdn.errors import LimitError
from tdn.explorer.scene import Scene
from tdn.logical.basis import named_basis
from tdn.paulis import classes_of
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.tuning import LOGICALS

Table = list[list[int]]
STEPS = {"right": (1, 0), "left": (-1, 0), "up": (0, 1), "down": (0, -1)}


def row_lists(matrix: Bits | Sparse) -> Table:
    return gf2.column_lists(gf2.mod2(matrix).T)


def error_tables(block: FiniteChecks) -> dict[str, Table]:
    """Return the checks and their syndromes, and which of the `logicals` each entry contains."""
    is_named = isinstance(block, CodeBlock)
    basis = named_basis(as_block(block), LOGICALS.naming_seconds) if is_named else block.logicals()
    return {
        "checks": row_lists(block.stabilizers),
        "syndromes": row_lists(block.detector_matrix().T),
        "classes": row_lists(classes_of(identity(2 * block.n, np.uint8, "csr"), basis)),
        "logicals": row_lists(basis),
    }


def shift_tables(scene: Scene) -> dict[str, Any]:
    """Return where each step takes each qubit and each check."""
    return {
        name: {
            "qubits": _images(scene.torus, scene.qubit_sites, step),
            "checks": _images(scene.torus, scene.check_sites, step),
        }
        for name, step in STEPS.items()
    }


def _images(torus: Torus | None, sites: Ints, step: tuple[int, int]) -> list[int]:
    """Return the number of each site's image, or −1 if the code lacks that."""
    numbers = {tuple(site): number for number, site in enumerate(sites.tolist()) if site[0] >= 0}
    kinds, i, j = (sites + np.array([0, *step])).T
    if torus:
        i, j = np.divmod(torus.index(i, j), torus.N)
    return [numbers.get(tuple(site), -1) for site in np.column_stack([kinds, i, j]).tolist()]


def anyon_tables(block: CodeBlock) -> dict[str, Any]:
    """Return the type of each check, and the columns of the matrix by which each step changes a
    type.
    """
    anyons, code = block.anyons(), block.code
    if (copies := anyons.toric_copies) > limits.MAX_DRAWN_COPIES:
        raise LimitError(f"K = {copies} is over the limit of {limits.MAX_DRAWN_COPIES} for a page")
    return {
        "copies": copies,
        "isSplit": code.is_css,
        "hasRedundancy": code.checks_per_cell > code.qubits_per_cell,
        "types": _check_types(anyons, block.check_sites),
        "steps": {name: row_lists(anyons.translation(*step).T) for name, step in STEPS.items()},
    }


def _check_types(anyons: AnyonTheory, sites: Ints) -> list[list[int] | None]:
    """None for a check of a patch that is no check of the plane."""
    low = sites[:, 1:].min(axis=0)
    i, j = (sites[:, 1:] - low).T
    window = anyons.symmetries(i.max() + 1, j.max() + 1, origin=low)
    types = row_lists(window[:, sites[:, 0], i, j].T)
    return [own if row >= 0 else None for row, own in zip(sites[:, 0], types, strict=True)]
