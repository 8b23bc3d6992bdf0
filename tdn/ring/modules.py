"""Gröbner bases of submodules of R^m, for codes with several checks per cell.

sympy's modules have no saturation and take seconds to minutes on small inputs, so this is
Buchberger's algorithm on bitmaps: a vector over F2[x, y] is one integer whose bit order is the
term order, and multiplying by a monomial is a shift. Tests compare it with sympy on ideals.
"""

import heapq
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from tdn import limits
from tdn.errors import LimitError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.ring.laurent import ONE, ZERO, Laurent, Site, Vector, bounds, cornered
from tdn.ring.matrix import LaurentMatrix
from tdn.support.clock import heed_limit

Result = TypeVar("Result")
_MAX_BITMAP = 1 << 24


@dataclass(frozen=True)
class FiniteQuotient:
    """A module of finite dimension: a basis, and multiplication by x and y on columns."""

    basis: list[Vector]
    px: Bits
    py: Bits


def kernel(matrix: LaurentMatrix) -> list[Vector]:
    """Return generators of the vectors v with matrix·v = 0."""
    columns = LaurentMatrix(tuple(map(cornered, matrix)), matrix.width).transpose()
    corners = [bounds(column)[0] for column in columns]

    def compute(layout: _Layout) -> list[Vector]:
        units = (layout.bit(0, 0, j) for j in range(len(columns)))
        basis = _Basis(layout, list(zip(layout.pack_all(columns), units, strict=True)))
        return [layout.unpack(s, len(columns)) for s in basis.syzygies]

    return [
        cornered(tuple(e.shift(-a, -b) for e, (a, b) in zip(vector, corners, strict=True)))
        for vector in _with_room(max(matrix.shape), compute)
    ]


def first_outside(vectors: Sequence[Vector], generators: LaurentMatrix) -> Vector | None:
    """Return the first vector that is no Laurent combination of the rows of `generators`."""

    def compute(layout: _Layout) -> Vector | None:
        basis = _saturated(layout, layout.pack_all(generators), generators.width)
        return next((v for v in vectors if basis.normal_form(layout.pack(cornered(v)))), None)

    return _with_room(generators.width, compute)


def torsion_of_cokernel(matrix: LaurentMatrix) -> FiniteQuotient:
    """Return the torsion of R^m modulo the columns of `matrix`; it must have finite dimension."""
    rank = len(matrix)
    redundancies = LaurentMatrix(tuple(kernel(matrix.transpose())), rank)
    units = [tuple(ONE if i == j else ZERO for j in range(rank)) for i in range(rank)]
    seeds = kernel(redundancies) if len(redundancies) else units

    def compute(layout: _Layout) -> FiniteQuotient:
        groebner = _saturated(layout, layout.pack_all(matrix.transpose()), rank)
        span, basis = gf2.Span(), list[int]()

        def coordinates(vector: int) -> int:
            rest, tag = span.reduce(groebner.normal_form(vector))
            if rest:
                tag ^= 1 << len(basis)
                span.add(rest, 1 << len(basis))
                basis.append(rest)
                check_dimension(len(basis))
            return tag

        for seed in layout.pack_all(seeds):
            coordinates(seed)
        # The list grows as it is read, until it is closed under x and y.
        images = [[coordinates(v << layout.offset(*s)) for s in ((1, 0), (0, 1))] for v in basis]
        px, py = (gf2.from_ints([pair[i] for pair in images], len(basis)).T for i in (0, 1))
        return FiniteQuotient([layout.unpack(v, rank) for v in basis], px, py)

    return _with_room(rank, compute)


def check_dimension(dimension: int) -> None:
    if dimension > limits.MAX_ANYON_DIMENSION:
        raise LimitError(
            f"the anyon module is over the limit of {limits.MAX_ANYON_DIMENSION:,} dimensions"
        )


class _NoRoom(Exception):
    """A degree outgrew the bitmap."""


class _Layout:
    """Places x^a y^b e_c at bit ((a + b)·room + b)·rank + c: graded, term over position."""

    def __init__(self, rank: int, room: int, deadline: float) -> None:
        self.rank, self.room, self.deadline = rank, room, deadline
        self.bits = room * room * rank

    def offset(self, a: int, b: int) -> int:
        return ((a + b) * self.room + b) * self.rank

    def bit(self, a: int, b: int, component: int) -> int:
        if a + b >= self.room:
            raise _NoRoom
        return 1 << self.offset(a, b) + component

    def term(self, index: int) -> tuple[int, int, int]:
        if index >= self.bits:
            raise _NoRoom
        place, component = divmod(index, self.rank)
        degree, b = divmod(place, self.room)
        return degree - b, b, component

    def pack(self, vector: Vector) -> int:
        return sum(self.bit(a, b, c) for c, entry in enumerate(vector) for a, b in entry.terms)

    def pack_all(self, vectors: Sequence[Vector] | LaurentMatrix) -> list[int]:
        return [self.pack(cornered(vector)) for vector in vectors]

    def unpack(self, packed: int, length: int) -> Vector:
        entries: list[list[Site]] = [[] for _ in range(length)]
        for index in gf2.from_ints([packed], packed.bit_length())[0].nonzero()[0].tolist():
            a, b, component = self.term(index)
            entries[component].append((a, b))
        return tuple(map(Laurent, entries))


def _with_room(rank: int, compute: Callable[[_Layout], Result]) -> Result:
    deadline, room = time.process_time() + limits.GROEBNER_SECONDS, 32
    while room * room * rank <= _MAX_BITMAP:
        try:
            return compute(_Layout(max(rank, 1), room, deadline))
        except _NoRoom:
            room *= 2
    raise LimitError(f"the Gröbner basis needs degrees beyond the limit of {room // 2}")


class _Basis:
    """A Gröbner basis over F2[x, y]. Tags follow each step, and those of zeros are syzygies."""

    def __init__(self, layout: _Layout, tagged: list[tuple[int, int]]) -> None:
        self.layout = layout
        self.elements: list[tuple[int, int]] = []
        self.leads: list[tuple[int, int, int]] = []
        self.reducers: list[list[int]] = [[] for _ in range(layout.rank)]
        self.syzygies: list[int] = []
        self.pending = [(v.bit_length(), v, tag) for v, tag in tagged]
        heapq.heapify(self.pending)
        while self.pending:
            _, vector, tag = heapq.heappop(self.pending)
            vector, tag = self._reduce(vector, tag)
            if vector:
                self._insert(vector, tag)
            elif tag:
                self.syzygies.append(tag)

    @property
    def vectors(self) -> list[int]:
        return [self.elements[i][0] for indices in self.reducers for i in indices]

    def normal_form(self, vector: int) -> int:
        return self._reduce(vector, 0)[0]

    def _reduce(self, vector: int, tag: int) -> tuple[int, int]:
        layout, rest = self.layout, 0
        while vector:
            heed_limit()
            if time.process_time() > layout.deadline:
                raise LimitError(
                    f"the Gröbner basis is over the time limit of {limits.GROEBNER_SECONDS:g} s"
                )
            for _ in range(256):
                if tag.bit_length() > layout.bits:
                    raise _NoRoom
                if not vector:
                    break
                top = vector.bit_length() - 1
                a, b, component = layout.term(top)
                for index in self.reducers[component]:
                    lead = self.leads[index]
                    if lead[0] <= a and lead[1] <= b:
                        element, element_tag = self.elements[index]
                        shift = top + 1 - element.bit_length()
                        vector ^= element << shift
                        tag ^= element_tag << shift
                        break
                else:
                    rest |= 1 << top
                    vector ^= 1 << top
        return rest, tag

    def _insert(self, vector: int, tag: int) -> None:
        a, b, component = lead = self.layout.term(vector.bit_length() - 1)
        self.elements.append((vector, tag))
        self.leads.append(lead)
        staircase = self.reducers[component]
        for index in self._partners(staircase, a, b):
            (other, other_tag), (c, d, _) = self.elements[index], self.leads[index]
            mine = self.layout.offset(max(c - a, 0), max(d - b, 0))
            theirs = self.layout.offset(max(a - c, 0), max(b - d, 0))
            pair = vector << mine ^ other << theirs, tag << mine ^ other_tag << theirs
            heapq.heappush(self.pending, (vector.bit_length() + mine, *pair))
        kept = [i for i in staircase if self.leads[i][0] < a or self.leads[i][1] < b]
        self.reducers[component] = [*kept, len(self.leads) - 1]

    def _partners(self, staircase: list[int], a: int, b: int) -> Iterator[int]:
        """In two variables, S-pairs with the covered steps and the two neighbours suffice."""
        yield from (i for i in staircase if self.leads[i][0] >= a and self.leads[i][1] >= b)
        for axis, own in enumerate((a, b)):
            below = [(self.leads[i][axis], i) for i in staircase if self.leads[i][axis] < own]
            if below:
                yield max(below)[1]


def _saturated(layout: _Layout, generators: list[int], rank: int) -> _Basis:
    """A basis of all polynomial vectors that lie in the Laurent span: the colon by (xy)^∞."""
    basis, step = _Basis(layout, [(g, 0) for g in generators]), 1
    while True:
        units = [(layout.bit(step, step, c), layout.bit(0, 0, c)) for c in range(rank)]
        colon = _Basis(layout, [(v, 0) for v in basis.vectors] + units).syzygies
        new = [rest for vector in colon if (rest := basis.normal_form(vector))]
        if not new:
            return basis
        basis, step = _Basis(layout, [(v, 0) for v in basis.vectors + new]), min(2 * step, 8)
