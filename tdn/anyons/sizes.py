"""k on every torus up to a size: from P_x and P_y where they exist, else from ranks."""

from collections.abc import Iterator
from typing import Any

from tdn.anyons.theory import AnyonTheory
from tdn.codes.code import Code
from tdn.codes.given import plane_code_of
from tdn.codes.subsystem_code import SubsystemCode
from tdn.errors import LimitError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.support.arguments import whole

MAX_TORI = 2_000_000
MAX_RANKED_QUBITS = 10_000_000


def torus_sizes(
    anyons: Any, max_m: int = 12, max_n: int | None = None, *, twists: bool = False
) -> Iterator[tuple[int, int, int, int]]:
    """Yield (M, N, twist, k) for every M ≤ max_m and N ≤ max_n, and with `twists` every twist < M.

    `anyons` is an `AnyonTheory` or any code. `max_n` defaults to `max_m`. A code that is not
    topological needs the rank of its checks on each torus, which limits the sizes more.

    >>> from tdn import torus_sizes
    >>> [row for row in torus_sizes("colour", 3) if row[3]]
    [(3, 3, 0, 4)]
    """
    code = anyons.code if isinstance(anyons, AnyonTheory) else plane_code_of(anyons)
    max_m = whole(max_m, "the largest M", 1)
    max_n = max_m if max_n is None else whole(max_n, "the largest N", 1)
    if max_n * (max_m * (max_m + 1) // 2 if twists else max_m) > MAX_TORI:
        raise LimitError(f"that is more than the limit of {MAX_TORI:,} tori; choose a smaller size")
    theory = None
    if isinstance(code, Code | SubsystemCode) and code.is_topological:
        theory = anyons if isinstance(anyons, AnyonTheory) else code.anyons()
        if not theory.transparent_dimension:
            return _sizes(theory, max_m, max_n, twists)
    tori = [
        (m, n, twist)
        for m in range(1, max_m + 1)
        for n in range(1, max_n + 1)
        for twist in range(m if twists else 1)
    ]
    if theory:
        return ((*torus, theory.logical_qubits(torus)) for torus in tori)
    if code.qubits_per_cell * sum(m * n for m, n, _ in tori) > MAX_RANKED_QUBITS:
        raise LimitError(
            f"the code is not topological or not static, so each torus needs its matrices, and "
            f"they are over the limit of {MAX_RANKED_QUBITS:,} qubits; choose smaller ones"
        )
    return ((*torus, _by_rank(code, torus)) for torus in tori)


def _by_rank(code: Any, torus: tuple[int, int, int]) -> int:
    finite = code.on(torus)
    # The two check matrices of a two-block code have one rank.
    is_two_block = isinstance(code, Code) and code.polynomials
    return int(finite.n - 2 * gf2.rank(finite.hz) if is_two_block else finite.k)


def _sizes(
    anyons: AnyonTheory, max_m: int, max_n: int, twists: bool
) -> Iterator[tuple[int, int, int, int]]:
    module, per_symmetry = anyons.module, anyons.dimension // max(anyons.module.dimension, 1)
    unit = around = gf2.identity(module.dimension)
    for m in range(1, max_m + 1):
        # The symmetries of the cylinder of circumference M are usually few, or none.
        around = gf2.matmul(around, module.px)
        cylinder = gf2.left_null_space(around ^ unit)
        px, py = (_restricted(cylinder, p) for p in (module.px, module.py))
        backs = _powers(gf2.inverse(px), m if twists else 1)
        for n, up in enumerate(_powers(py, max_n + 1)[1:], start=1):
            for twist, back in enumerate(backs):
                rank = len(gf2.Span(a ^ b for a, b in zip(up, back, strict=True)))
                yield m, n, twist, per_symmetry * (len(cylinder) - rank)


def _restricted(rows: Bits, action: Bits) -> Bits:
    result = gf2.solve_left(rows, gf2.matmul(rows, action))
    assert result is not None
    return result


def _powers(matrix: Bits, count: int) -> list[list[int]]:
    result, current = [], gf2.identity(len(matrix))
    for _ in range(count):
        result.append(gf2.to_ints(current))
        current = gf2.matmul(current, matrix)
    return result
