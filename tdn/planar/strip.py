"""The plane near a straight edge, in coordinates along the edge and into the code."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from tdn import limits
from tdn.codes.code import Code
from tdn.errors import LimitError
from tdn.planar.standard import centring_shifts, check_terms
from tdn.ring.gf2 import Ints, set_bits
from tdn.ring.laurent import Site


def unit_step(normal: Site) -> Site:
    """Return a lattice step w with normal·w = 1."""
    a, b = normal
    if not b:
        return a, 0
    x = pow(a, -1, abs(b))
    return x, (1 - a * x) // b


def extents(code: Code, normal: Site) -> list[int]:
    """Return the extent of each check, in lattice lines across this normal, with its blocks
    centred.
    """
    shifts = centring_shifts(code, normal)
    heights = (terms[:, 1:3] @ normal + shifts[terms[:, 0]] for terms in check_terms(code))
    return [int(np.ptp(own)) for own in heights if len(own)]


def along_edge(code: Code, normal: Site) -> Site:
    """Return the covector that counts steps along the edge and makes the checks shortest."""
    x, y = unit_step(normal)

    def sheared(shear: int) -> Site:
        return y + shear * normal[0], -x + shear * normal[1]

    best = 0
    while True:
        shear = min((best, best - 1, best + 1), key=lambda s: sum(extents(code, sheared(s))))
        if shear == best:
            return sheared(best)
        best = shear


class Strip:
    """A qubit's *depth* counts lattice lines along the `normal`. The code keeps those of depth ≥ 0.

    Operators are integers, in which a step along the edge is a shift by `stride` bits. There is
    room for `spare` lines outside the edge. `height` and `length` bound a check across and along
    it.
    """

    def __init__(self, code: Code, normal: Site, spare: int, scale: int) -> None:
        self.code, self.normal, self.spare = code, normal, spare
        along = along_edge(code, normal)
        self._axes = np.array([along, normal]).T
        (a, b), (c, d) = along, normal
        self._steps = np.array([[d, -c], [-b, a]])
        self._shifts = np.column_stack([centring_shifts(code, axis) for axis in (along, normal)])
        self.height = max(extents(code, normal), default=0)
        self.length = max(extents(code, along), default=0)
        # Operators are sought to this depth. The checks that touch them reach `height` further.
        self.depth = scale * (2 * self.height + 1)
        self._line = 2 * code.qubits_per_cell
        self.stride = self._line * (spare + self.depth + self.height)

    def operator(self, places: Ints) -> int:
        """Return the operator of rows (q, along, depth, z)."""
        q, along, depth, z = places.T
        bits = along * self.stride + (depth + self.spare) * self._line + 2 * q + z
        return sum(1 << bit for bit in bits.tolist())

    def terms(self, operator: int) -> Ints:
        """Return rows (q, i, j, z) in the code's own coordinates."""
        along, rest = np.divmod(np.fromiter(set_bits(operator), np.int64), self.stride)
        line, column = np.divmod(rest, self._line)
        places = np.column_stack([along, line - self.spare]) - self._shifts[column // 2]
        return np.column_stack([column // 2, places @ self._steps, column % 2])

    @cached_property
    def _placed(self) -> list[tuple[int, int, Site, int, bool]]:
        """The checks whose first place along the edge is 0, and that touch the sought depths.

        Each has its row, its least depth, its site, its part of depth ≥ 0, and whether it ends
        within those depths.
        """
        found = []
        for row, terms in enumerate(check_terms(self.code)):
            if not len(terms):
                continue
            own = terms[:, 1:3] @ self._axes + self._shifts[terms[:, 0]]
            height = int(np.ptp(own[:, 1]))
            for least in range(-height, self.depth):
                move = np.array([0, least]) - own.min(axis=0)
                places = np.column_stack([terms[:, 0], own + move, terms[:, 3]])
                site, part = move @ self._steps, self.operator(places[places[:, 2] >= 0])
                found.append((row, least, tuple(site.tolist()), part, least + height < self.depth))
        return found

    @property
    def cut_checks(self) -> list[tuple[int, Site, int]]:
        """Of each check that the edge cuts, its row, its site and what is left of it."""
        return [(row, site, part) for row, least, site, part, _ in self._placed if least < 0]

    def whole_checks(self, only_shallow: bool = False) -> list[int]:
        return [
            part
            for _, least, _, part, is_shallow in self._placed
            if least >= 0 and (is_shallow or not only_shallow)
        ]

    def region(self, start: int, stop: int, depth: int, least: int = 0) -> int:
        """Return all bits at these places along the edge, from the `least` depth to
        before `depth`.
        """
        if (stop - start) * self.stride > 2 * limits.MAX_WINDOW_QUBITS:
            raise LimitError(
                f"this boundary needs a strip of {stop - start:,} sites along its edge, over the "
                f"limit of {limits.MAX_WINDOW_QUBITS:,} qubits; choose one of a shorter period"
            )
        column = (1 << (depth - least) * self._line) - 1 << (self.spare + least) * self._line
        return sum(column << place * self.stride for place in range(start, stop))

    def places(self, operator: int) -> int:
        """Return the number of places along the edge up to its last qubit."""
        return math.ceil(operator.bit_length() / self.stride)

    def moved(self, operator: int, steps: int) -> int:
        """Move an operator along the edge, and lose what falls before the place 0."""
        shift = steps * self.stride
        return operator << shift if shift >= 0 else operator >> -shift

    def homed(self, operator: int, period: int) -> int:
        """Return the translate by whole periods that starts in the first."""
        start = ((operator & -operator).bit_length() - 1) // self.stride
        return self.moved(operator, -(start // period * period))

    def translates(self, operators: list[int], period: int, stop: int, cut: bool) -> Iterator[int]:
        """Yield the translates that start before `stop`.

        If they may be `cut`, also those that start before 0.
        """
        for operator in operators:
            first = -(self.places(operator) // period * period) if cut else 0
            yield from (self.moved(operator, steps) for steps in range(first, stop, period))
