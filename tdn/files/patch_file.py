"""The keys that a code file has for a `ShapedPatch`, beside those of its plane code."""

from typing import Any

import numpy as np

from tdn import limits
from tdn.codes.block import CodeBlock
from tdn.codes.code import Code
from tdn.errors import InputError
from tdn.planar.boundaries import Boundaries, Boundary
from tdn.planar.patch import FORMAT, ShapedPatch
from tdn.planar.shape import Shape
from tdn.support.arguments import described, whole

PATCH_KEYS = "sides", "boundaries", "qubit_sites"


def require_format(number: Any) -> None:
    if str(number).strip() != str(FORMAT):
        raise InputError(f"it has the format {number!r}, and this version of tdn reads {FORMAT}")


def read_qubits(code: Code, value: Any) -> Any:
    is_listed = isinstance(value, list) and all(isinstance(r, list) and len(r) == 3 for r in value)
    if not is_listed or not value:
        raise InputError(f"qubit_sites has a list [q, i, j] for each qubit, not {described(value)}")
    seen = set[tuple[int, ...]]()
    for row in value:
        q, i, j = (whole(number, "each number of qubit_sites") for number in row)
        if not 0 <= q < code.qubits_per_cell or max(abs(i), abs(j)) > limits.MAX_EXPONENT**2:
            raise InputError(f"qubit_sites has {row}, which is no qubit of this code")
        if (q, i, j) in seen:
            raise InputError(f"qubit_sites has {row} twice")
        seen.add((q, i, j))
    return np.array(value, np.int64)


def _boundary(code: Code, value: Any) -> Boundary:
    if not isinstance(value, list):
        boundary: Boundary = Boundaries(code)[value]
        return boundary
    return Boundary(code, np.array(list(map(code.anyons().type_of, value))))


def stored_patch(
    code: Code, sides: Any, boundaries: Any, qubits: Any, checks: CodeBlock
) -> ShapedPatch:
    """Return the patch of a file, whose stabilizers are the code `checks`."""
    shape = Shape(sides)
    if not isinstance(boundaries, list) or len(boundaries) != len(shape.sides):
        raise InputError(f"boundaries needs an entry for each of the {len(shape.sides)} sides")
    own = [_boundary(code, boundary) for boundary in boundaries]
    patch = ShapedPatch(code, shape, own, qubits, checks.stabilizers, checks.name)
    if patch.k != patch.predicted_k:
        raise InputError(
            f"its stabilizers leave {patch.k} logical qubits, but its boundaries give "
            f"{patch.predicted_k}; a check is missing, or a boundary is wrong"
        )
    return patch
