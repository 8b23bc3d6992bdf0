"""Floquet codes side by side in one cell."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from tdn.codes.subsystem_code import SubsystemCode
from tdn.dynamics.floquet_code import FloquetCode
from tdn.dynamics.relabel import Relabel
from tdn.errors import InputError
from tdn.ring.laurent import Site, Vector
from tdn.ring.matrix import LaurentMatrix


def floquet_sum(codes: Sequence[Any], checks: Sequence[list[Vector]]) -> FloquetCode:
    """Return the sum of some codes, each of whose `checks` are already in the whole cell."""
    if any(isinstance(code, SubsystemCode) for code in codes):
        raise InputError("a subsystem code has no rounds, so it cannot be added to a Floquet code")
    lengths = {len(code.sizes) for code in codes if isinstance(code, FloquetCode)}
    if len(lengths) > 1:
        raise InputError(
            f"Floquet codes are added round by round, but these have {sorted(lengths)}"
        )
    rounds = [list[Vector]() for _ in range(lengths.pop())]
    images, steps = list[int](), list[Site]()
    for code, rows in zip(codes, map(iter, checks), strict=True):
        for round, size in zip(rounds, getattr(code, "sizes", [len(code.matrix)]), strict=False):
            round += islice(rows, size)
        relabel = Relabel.of(getattr(code, "relabel", None), code.qubits_per_cell)
        images += [len(steps) + image for image in relabel.images]
        steps += relabel.steps
    matrix = LaurentMatrix(tuple(row for round in rounds for row in round), 2 * len(images))
    return FloquetCode(
        matrix, sizes=tuple(map(len, rounds)), relabel=Relabel(tuple(images), tuple(steps))
    )
