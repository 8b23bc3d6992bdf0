"""The gates of a code: its automorphisms and dualities, and the folds among those."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tdn.automorphisms.group import Automorphisms, automorphisms_of, closure
from tdn.codes.block import CodeBlock
from tdn.codes.given import as_finite
from tdn.logical.gate import LogicalGate
from tdn.logical.groups import folds_of, matrix_group_order
from tdn.ring.gf2 import Ints
from tdn.support.arguments import pair
from tdn.support.clock import budgeted, time_limit

_MOST_ELEMENTS = 300_000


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
        """Return the translation by x^dx y^dy."""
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


def _needed(shifts: list[Ints], group: Automorphisms) -> Iterator[Ints]:
    """Those of its generators that the group needs beside the shifts. Of a huge group, all."""
    others, order = group.generators, group.order
    if not shifts or not others or order > _MOST_ELEMENTS:
        yield from others
        return
    base, moves = group.base, [shift.__getitem__ for shift in shifts]
    members = {images.tobytes() for images in closure(base, moves)}
    for other in others:
        if len(members) < order and other[base].tobytes() not in members:
            moves.append(other.__getitem__)
            members = {images.tobytes() for images in closure(base, moves)}
            yield other


def gates_of(block: CodeBlock, seconds: float) -> LogicalGates:
    with budgeted(seconds, "find all automorphisms of the checks") as given:
        with time_limit(given):
            found = automorphisms_of(block)
        return _gates(block, found)


def _gates(block: CodeBlock, found: Automorphisms) -> LogicalGates:
    shifts, folds = block.geometry.shifts(block.n), folds_of(found)
    named = [
        (f"shift by {axis}", "permutation", shift)
        for axis, shift in zip("xy", shifts, strict=False)
        if (shift != np.arange(block.n)).any()
    ]
    others = _needed(shifts, found)
    named += [(f"automorphism {i}", "permutation", each) for i, each in enumerate(others, start=1)]
    if found.duality is not None:
        named.append(("fold H", "H", folds[0]) if folds else ("duality", "H", found.duality))
    phases = [
        LogicalGate(block, f"fold S {number}", "S", fold)
        for number, fold in enumerate(folds if block.is_css else (), start=1)
    ]
    order = found.order * (1 if found.duality is None else 2)
    return LogicalGates(block, order, tuple(LogicalGate(block, *n) for n in named), tuple(phases))
