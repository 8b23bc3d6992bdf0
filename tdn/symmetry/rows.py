"""A symmetry as its caller gives it: over which checks, and as bits or as polynomials."""

from typing import Any

from tdn.codes.block import CodeBlock
from tdn.codes.given import as_finite
from tdn.codes.plane_checks import css_basis
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.ring.laurent import Laurent
from tdn.support.arguments import Default


def symmetry_rows(block: CodeBlock, symmetry: Any, basis: str | None) -> tuple[Bits, str | None]:
    """Return the bits, and the basis whose checks they run over.

    A basis that the caller left at its default is the one that fits the rows. So the output of
    `symmetries()`, `symmetries("X")` and `symmetry_polynomials()` can be passed on as it is.
    """
    if block.geometry.torus and _holds_polynomials(symmetry):
        symmetry = as_finite(block).to_bits(symmetry)
    rows = gf2.as_bits(symmetry, "the symmetry")
    if not isinstance(basis, Default):
        return rows, None if basis is None else css_basis(basis, block.is_css)
    if not block.is_css:
        return rows, None
    checks = {kind: block.check_indices(kind) for kind in "ZX"}
    if rows.shape[-1:] == (block.stabilizers.shape[0],):
        for kind, own in checks.items():
            if rows[..., own].sum() == rows.sum():
                return rows[..., own], kind
        return rows, None
    fitting = [kind for kind, own in checks.items() if rows.shape[-1:] == own.shape]
    # On a patch a symmetry is odd on some qubits of the boundary, so the fewest odd ones decide.
    odd = {kind: gf2.matmul(rows, block.detector_matrix(kind)).sum() for kind in fitting}
    return rows, min(fitting, key=odd.__getitem__, default="Z")


def _holds_polynomials(value: Any) -> bool:
    entries = value if isinstance(value, list | tuple) else [value]
    return any(isinstance(entry, Laurent | str) for entry in entries)
