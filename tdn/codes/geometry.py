"""Where a finite code lies, if it lies anywhere."""

from dataclasses import dataclass

import numpy as np

from tdn.codes.code import Code
from tdn.codes.torus import Torus
from tdn.errors import InputError
from tdn.ring.gf2 import Ints, set_bits
from tdn.ring.matrix import LaurentMatrix


class NoLatticeError(InputError, AttributeError):
    """A code from matrices was asked for what only a lattice gives. `hasattr` then says False."""


@dataclass(frozen=True)
class Geometry:
    """Bare matrices have none of these, and a patch has no `torus`.

    `matrix` has the checks of one cell. They are those of a plane `code`, unless they commute on
    the torus only.
    """

    matrix: LaurentMatrix | None = None
    code: Code | None = None
    torus: Torus | None = None

    @property
    def has_boundary(self) -> bool:
        return bool(self.code and not self.torus)

    @property
    def translations(self) -> Torus:
        """The torus. A code without one is a single cell, which no translation moves."""
        return self.torus or Torus(1, 1)

    def shifted(self, qubits: Ints, dx: Ints | int, dy: Ints | int) -> Ints:
        """Return the shifted numbers of qubits, or of faults, which are numbered as qubits are."""
        torus = self.translations
        i, j = np.divmod(sites := qubits % torus.sites, torus.N)
        return np.asarray(qubits - sites + torus.index(i + dx, j + dy))

    def orbit(self, members: int) -> list[int]:
        """Return each different translate of a set of qubits or checks, as an integer's bits."""
        torus = self.translations
        steps = np.divmod(np.arange(torus.sites)[:, None], torus.N)
        images = self.shifted(np.array(list(set_bits(members))), *steps).tolist()
        return list(dict.fromkeys(sum(1 << number for number in image) for image in images))

    def shifts(self, count: int) -> list[Ints]:
        """Return x and y as permutations of so many qubits or faults.

        There are none without a torus.
        """
        steps = ((1, 0), (0, 1)) if self.torus else ()
        return [self.shifted(np.arange(count), *step) for step in steps]
