"""The lift of a finite code, checked against its matrices."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from tdn import limits
from tdn.codes.block import CodeBlock
from tdn.codes.finite import FiniteCode
from tdn.codes.given import as_block, as_finite
from tdn.errors import NotTopologicalError
from tdn.lifting.any_cell import lift_any_cell
from tdn.lifting.pattern import Lifted, Pattern
from tdn.lifting.recognition import patterns_of
from tdn.lifting.two_block import blocks_of, lift_two_block
from tdn.paulis import on_qubits
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.support.values import ByValue


@dataclass(frozen=True, eq=False, repr=False)
class Lift(ByValue):
    """A topological code on a torus, `finite`, that is a given `block` with its qubits renumbered.

    Its qubit i is the block's qubit `qubits[i]`, and its check c the block's check `checks[c]`.
    Its K belongs to the lift, not to the block: other lifts have other K, each at least k/2.
    If the block has chosen logicals, the lift has the same.
    """

    block: CodeBlock
    finite: FiniteCode
    qubits: Ints
    checks: Ints

    def __repr__(self) -> str:
        return f"lift of span {self.finite.span}: {self.finite}"


def lift(block: Any) -> Lift:
    """Return the most local topological plane code that gives a finite code on some torus, as a
    `Lift`.

    The code may have polynomials or only matrices, with qubits and checks in any order. One that
    is topological as written is its own lift, unless another has a smaller span. If no lift is
    found, a `NotTopologicalError` says why.

    >>> import tdn
    >>> from tdn import lift
    >>> cyclic = tdn.bicycle("1 + x^25 + x^30", "1 + x + x^8").on(126)
    >>> cyclic.is_topological, lift(cyclic).finite.is_topological, lift(cyclic).finite.span
    (False, True, 3)
    """
    block, tori = as_block(block), []
    as_written = bool(block.geometry.torus and block.geometry.code and block.is_topological)
    for patterns in _patterns(block, as_written):
        best: Lifted | None = None
        for pattern in patterns:
            below = best.code.span if best else block.span if as_written else math.inf
            best = _lifted(pattern, below) or best
            tori.append(pattern.torus)
        if best:
            finite = FiniteCode(
                best.code, best.axes.periods(), block.name, block.published_distance
            )
            return _verified(block, finite, best.qubits())
    if as_written:
        return Lift(block, as_finite(block), np.arange(block.n), block.check_indices(None))
    reason = (
        "the search found no translation of its qubits that keeps its checks, so no torus. "
        "If redundant checks were left out, list them too"
    )
    if tori:
        largest = max(tori, key=lambda torus: torus.sites)
        reason = (
            f"its checks repeat on the torus {largest}, with {block.n // largest.sites} qubits per "
            "cell, but no way was found to make them commute on the plane and be topological there"
        )
    raise NotTopologicalError(f"no lift was found for {block.label}: {reason}")


def _patterns(block: CodeBlock, as_written: bool) -> Iterator[list[Pattern]]:
    if (matrix := block.geometry.matrix) and (torus := block.geometry.torus):
        yield [Pattern.of(matrix, torus)]
    if not as_written:
        yield from patterns_of(block.stabilizers)
        # A check that is listed twice sets its place apart from the others.
        distinct = block.stabilizers[gf2.equal_columns(block.stabilizers.T)[0]]
        if distinct.nnz < block.stabilizers.nnz:
            yield from patterns_of(distinct)


def _lifted(pattern: Pattern, below: float) -> Lifted | None:
    if blocks := blocks_of(pattern):
        return lift_two_block(pattern, blocks, below)
    small = max(len(pattern.matrix), len(pattern.qubits)) <= limits.MAX_LIFTED_CELL
    return lift_any_cell(pattern, below) if small else None


def _verified(block: CodeBlock, finite: FiniteCode, qubits: Ints) -> Lift:
    """Each check of the lift must be one of the block's, and each of those occur."""
    renumbered = gf2.mod2(on_qubits(block.stabilizers, qubits))
    theirs, checks = defaultdict(list), []
    for number, row in enumerate(renumbered.tolil().rows):
        theirs[tuple(row)].append(number)
    ours = [tuple(row) for row in finite.stabilizers.tolil().rows]
    if set(ours) != theirs.keys() - {()} or len(set(qubits.tolist())) != block.n:
        raise AssertionError("the lift is another code; please report this one")
    for row in ours:
        checks.append(theirs[row].pop(0) if len(theirs[row]) > 1 else theirs[row][0])
    if (chosen := block.chosen_logicals) is not None:
        finite = finite.with_logicals(on_qubits(chosen, qubits))
    return Lift(block, finite, qubits, np.array(checks))
