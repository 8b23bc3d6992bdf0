"""The distances that a code has to keep while it shrinks."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from tdn.distance.value import Distance
from tdn.errors import InputError
from tdn.ring.gf2 import Ints
from tdn.support.arguments import pair, whole
from tdn.support.legible import legible


class Distances(NamedTuple):
    """The least weights of the logicals of type X and Z. They differ only in a CSS code."""

    x: int
    z: int

    @classmethod
    def of(cls, value: Any, is_css: bool) -> Distances:
        """Return those of one number or of a pair."""
        is_pair = isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0
        both = pair(value, "the distances for X and Z") if is_pair else (value, value)
        x, z = (whole(each, "the distance", 1) for each in both)
        if x != z and not is_css:
            raise InputError("only a CSS code has separate distances for X and Z; give one number")
        return cls(x, z)

    @property
    def by_basis(self) -> dict[str | None, int]:
        """The distance for each type of logical. None stands for all types."""
        return {None: self.x} if self.x == self.z else {"X": self.x, "Z": self.z}

    def __str__(self) -> str:
        names = {None: "d", "X": "d_X", "Z": "d_Z"}
        return legible(" and ".join(f"{names[b]} ≥ {d}" for b, d in self.by_basis.items()))


class LightLogical(NamedTuple):
    """It is on some `qubits`, which are fewer than the `wanted` distance."""

    qubits: Ints
    wanted: int

    @classmethod
    def of(cls, distance: Distance, n: int, wanted: int) -> LightLogical:
        """Return the witness of a distance."""
        return cls(np.flatnonzero(distance.witness.reshape(-1, n).any(axis=0)), wanted)

    @property
    def shortfall(self) -> float:
        """The factor by which it is too light."""
        return self.wanted / len(self.qubits)
