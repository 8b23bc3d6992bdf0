"""The gates of a code: its automorphisms and dualities, and the folds among those."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tdn.automorphisms.group import automorphisms_of
from tdn.codes.block import CodeBlock
from tdn.codes.given import as_finite
from tdn.errors import LimitError
from tdn.logical.gate import LogicalGate
from tdn.logical.groups import folds_of, matrix_group_order
from tdn.ring.gf2 import Ints
from tdn.support.arguments import budget, pair


@dataclass(frozen=True, repr=False)
class LogicalGates(Sequence[LogicalGate]):
    """A sequence of the `LogicalGate`s of a `block`: its `generators`, then its `phase_gates`.

    The generators make a group of this `order`: the permutations of the qubits that keep the checks
    as they are listed, or that do so with H on every qubit. The phase gates are of the kind "S".
    """

    block: CodeBlock
    order: int
    generators: tuple[LogicalGate, ...]
    phase_gates: tuple[LogicalGate, ...]

    @cached_property
    def logical_order(self) -> int:
        """The order of the group's action on the logical qubits."""
        return matrix_group_order([gate.action for gate in self.generators])

    def shift(self, dx: int, dy: int) -> LogicalGate:
        """The translation by x^dx y^dy."""
        finite = as_finite(self.block)
        step = divmod(finite.torus.index(*pair((dx, dy), "a step")), finite.torus.N)
        images = finite.geometry.shifted(np.arange(finite.n), *step)
        return LogicalGate(finite, f"shift by ({dx}, {dy})", "permutation", images)

    def __len__(self) -> int:
        return len(self.generators) + len(self.phase_gates)

    def __getitem__(self, index: Any) -> Any:
        return (*self.generators, *self.phase_gates)[index]

    def __repr__(self) -> str:
        names = ", ".join(gate.name for gate in self) or "none"
        return f"gates of order {self.order:,}: {names}"


def _needed(shifts: list[Ints], others: list[Ints], order: int) -> Iterator[Ints]:
    """Those of the others that the group needs beside the shifts."""
    from sympy.combinatorics import Permutation, PermutationGroup

    if not shifts or not others:
        yield from others
        return
    group = PermutationGroup([Permutation(shift.tolist()) for shift in shifts])
    for other in others:
        if group.order() < order and (member := Permutation(other.tolist())) not in group:
            group = PermutationGroup([*group.generators, member])
            yield other


def gates_of(block: CodeBlock, seconds: float) -> LogicalGates:
    try:
        found = automorphisms_of(block, time.monotonic() + budget(seconds))
    except TimeoutError:
        raise LimitError(
            f"{seconds:g} s were too few to find all automorphisms of the checks; give more seconds"
        ) from None
    shifts, folds = block.geometry.shifts(block.n), folds_of(found)
    named = [
        (f"shift by {axis}", "permutation", shift)
        for axis, shift in zip("xy", shifts, strict=False)
        if (shift != np.arange(block.n)).any()
    ]
    others = _needed(shifts, found.generators, found.order)
    named += [(f"automorphism {i}", "permutation", each) for i, each in enumerate(others, start=1)]
    if found.duality is not None:
        named.append(("fold H", "H", folds[0]) if folds else ("duality", "H", found.duality))
    phases = [
        LogicalGate(block, f"fold S {number}", "S", fold)
        for number, fold in enumerate(folds if block.is_css else (), start=1)
    ]
    order = found.order * (1 if found.duality is None else 2)
    return LogicalGates(block, order, tuple(LogicalGate(block, *n) for n in named), tuple(phases))
