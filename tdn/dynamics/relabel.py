"""The relabelling of the qubits that may end a period."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from tdn.codes.torus import Torus
from tdn.errors import InputError
from tdn.ring.gf2 import Ints
from tdn.ring.laurent import ZERO, Laurent, Site
from tdn.ring.matrix import LaurentMatrix, labelled_poly
from tdn.support.arguments import described, whole


class Relabel(NamedTuple):
    """Qubit q of the cell at the site s becomes qubit `images[q]` at s + `steps[q]`."""

    images: tuple[int, ...]
    steps: tuple[Site, ...]

    @classmethod
    def of(cls, value: Any, qubits: int) -> Relabel:
        """Read a user's pairs (qubit, monomial). None changes nothing."""
        if isinstance(value, Relabel):
            return value
        if value is None:
            return cls(tuple(range(qubits)), ((0, 0),) * qubits)
        is_listed = isinstance(value, list | tuple) and len(value) == qubits
        if not is_listed or not all(isinstance(p, list | tuple) and len(p) == 2 for p in value):
            raise InputError(
                f'relabel needs a pair such as [1, "x"] for each of the {qubits} qubits of the '
                f"cell, not {described(value)}"
            )
        images = tuple(whole(image, "a qubit of relabel", 0) for image, _ in value)
        if missing := set(range(qubits)) - set(images):
            raise InputError(f"relabel is no permutation: no qubit becomes qubit {min(missing)}")
        monomials = [labelled_poly(step, f"relabel[{q}]") for q, (_, step) in enumerate(value)]
        for qubit, monomial in enumerate(monomials):
            if len(monomial) != 1:
                raise InputError(f"relabel[{qubit}] must move by one monomial, not by {monomial}")
        return cls(images, tuple(next(iter(monomial)) for monomial in monomials))

    @property
    def is_trivial(self) -> bool:
        """Whether every qubit stays what it is."""
        return self == Relabel.of(None, len(self.images))

    def as_pairs(self) -> list[list[Any]]:
        """Return it as a user writes it."""
        return [[q, str(Laurent([step]))] for q, step in zip(self.images, self.steps, strict=True)]

    def inverse(self) -> Relabel:
        """Return the one that undoes it."""
        sources = np.argsort(self.images).tolist()
        return Relabel(
            tuple(sources), tuple((-self.steps[q][0], -self.steps[q][1]) for q in sources)
        )

    def applied(self, operators: LaurentMatrix) -> LaurentMatrix:
        """Return rows [X | Z] under their new labels."""
        rows, count = [[ZERO] * operators.width for _ in operators], len(self.images)
        for old, new in zip(operators, rows, strict=True):
            for column, entry in enumerate(old):
                half, qubit = divmod(column, count)
                new[half * count + self.images[qubit]] = entry.shift(*self.steps[qubit])
        return LaurentMatrix(tuple(map(tuple, rows)), operators.width)

    def on(self, torus: Torus) -> Ints:
        """Return the new number of each qubit of a torus."""
        i, j = np.divmod(np.arange(torus.sites), torus.N)
        moves = zip(self.images, self.steps, strict=True)
        return np.concatenate([q * torus.sites + torus.index(i + a, j + b) for q, (a, b) in moves])
