"""The shapes that `smallest_patch` starts from: a small one for each set of directions."""

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from tdn.codes.code import Code
from tdn.codes.matrix_code import MatrixCode
from tdn.distance.finding import bounds_of, distance_within
from tdn.errors import InputError
from tdn.planar.assembly import Assembled, assemble
from tdn.planar.boundaries import side_checks
from tdn.planar.layout import depths
from tdn.planar.shape import Shape
from tdn.planar.strip import along_edge, extents
from tdn.ring.gf2 import Bits, Ints
from tdn.ring.laurent import Site
from tdn.shrinking.distances import Distances, LightLogical
from tdn.support.clock import heed_limit, time_limit
from tdn.tuning import PATCHES

# Directions are sought among sums of the two best with coefficients up to this.
_REACH = 3


class Outline(NamedTuple):
    """A shape, its boundaries, and the patch in it."""

    shape: Shape
    subgroups: list[Bits]
    patch: Assembled

    @property
    def n(self) -> int:
        return len(self.patch.qubits)


def _width(code: Code, normal: Site) -> float:
    return max(float(np.mean(extents(code, normal))), 0.5)


def narrow_normals(code: Code) -> list[Site]:
    """Return the normals across which the checks span the fewest lattice lines, however x and y
    were chosen.
    """
    first, second = (0, 1), along_edge(code, (0, 1))
    while _width(code, second) < _width(code, first):
        first, second = second, along_edge(code, second)
    mixes = product(range(_REACH + 1), range(-_REACH, _REACH + 1))
    normals = [
        (a * first[0] + b * second[0], a * first[1] + b * second[1])
        for a, b in mixes
        if math.gcd(a, b) == 1 and (a, b) > (0, 0)
    ]
    return sorted(normals, key=lambda normal: _width(code, normal))[: PATCHES.normals]


def _cross(first: Site, second: Site) -> int:
    return first[0] * second[1] - first[1] * second[0]


def normal_sets(code: Code, sides: int, is_reversible: bool) -> list[Ints]:
    """Return the inward normals of parallelograms or triangles, the most promising first.

    If a parallelogram `is_reversible`, its sides of e and of m may as well be exchanged.
    """
    found = []
    for chosen in combinations(narrow_normals(code), 2 if sides == 4 else 3):
        u = np.array(chosen)
        if sides == 4:
            found += [np.vstack([own, -own]) for own in (u, u[::-1])[: 1 if is_reversible else 2]]
        else:
            signs = np.sign([_cross(chosen[s - 2], chosen[s - 1]) for s in range(3)])
            found += [u * signs[:, None], -u * signs[:, None]]

    def area(normals: Ints) -> float:
        own = [(a, b) for a, b in normals.tolist()]
        return sum(
            _width(code, u) * _width(code, v) / abs(_cross(u, v))
            for u, v in zip(own, own[1:] + own[:1], strict=True)
        )

    return sorted(found, key=area)


def _area(levels: Ints) -> float:
    """Return a number in proportion to the area. Only the sides after the first two move out."""
    return float((abs(levels[2:]) + 1.0).prod() ** (2 / len(levels[2:])))


class StuckError(Exception):
    """Some directions have taken more than their share, and others should have a turn."""


class Sizer:
    """Moves sides with given normals until a quick search just finds no light logical.

    In a code that is not CSS, an edge may take minutes to close in one direction and no time in the
    next, and a corner may keep a light logical at any size. `patience` scales how long it goes on
    before it raises a `StuckError`.
    """

    def __init__(
        self,
        code: Code,
        distances: Distances,
        subgroups_of: Callable[[Shape], list[Bits]],
        seed: int,
    ) -> None:
        self.code, self.distances = code, distances
        self.subgroups_of, self.seed = subgroups_of, seed
        self.patience, self._slow = math.inf, set[Hashable]()

    @contextmanager
    def _patiently(self, step: Hashable) -> Iterator[None]:
        """A step that was too slow is not tried again with the same patience."""
        if (step, self.patience) in self._slow:
            raise StuckError
        try:
            with time_limit(self.patience * PATCHES.edge_seconds):
                yield
        except TimeoutError:
            heed_limit()
            self._slow.add((step, self.patience))
            raise StuckError from None

    def outline(self, normals: Ints, levels: Ints) -> Outline | None:
        heed_limit()
        shape = Shape(np.column_stack([normals, levels]).tolist())
        with self._patiently(normals.tobytes()):
            subgroups = self.subgroups_of(shape)
        # The edges are remembered, so the assembly takes no more time over them.
        for side, subgroup in zip(shape.sides, subgroups, strict=True):
            with self._patiently((side[:2], subgroup.tobytes())):
                side_checks(self.code, subgroup, side[:2], side[2])
        patch = assemble(self.code, shape, subgroups)
        return patch and Outline(shape, subgroups, patch)

    def light_logical(self, outline: Outline) -> LightLogical | None:
        """Return one that a quick search finds."""
        block = MatrixCode(outline.patch.checks)
        for basis, wanted in self.distances.by_basis.items():
            bounds = bounds_of(block, self.seed, wanted - 1, basis, PATCHES.sifting_work)
            if bounds.upper < wanted:
                return LightLogical.of(distance_within(bounds), block.n, wanted)
        return None

    def growth(self, outline: Outline, logical: LightLogical) -> Ints:
        """Return how far to move each side out: the one that this light logical
        reaches away from.
        """
        own = depths(self.code, outline.shape, outline.patch.qubits)
        spans = np.ptp(own, axis=0) + 1
        if len(spans) == 3:
            side = int(spans.sum()) % 3
        else:
            side = 2 + int(np.argmax((np.ptp(own[logical.qubits], axis=0) / spans)[2:]))
        lines = spans[side] * (logical.shortfall - 1) * PATCHES.growth
        steps = int(np.clip(lines, 1, spans[side] / 2 + 1))
        return np.where(np.arange(len(spans)) == side, steps, 0)

    def grown(self, normals: Ints, levels: Ints, most: Callable[[], float]) -> Outline | None:
        """Return the grown outline, or None once it has more than the `most` qubits."""
        shortfall, area = math.inf, _area(levels)
        for _ in range(PATCHES.growing_steps):
            if _area(levels) > self.patience * PATCHES.idle_growth * area:
                raise StuckError
            outline = self.outline(normals, levels)
            if outline is None:
                levels = levels - (np.arange(len(levels)) >= 2) * (1 + abs(levels) // 4)
            elif outline.n > most():
                return None
            elif (logical := self.light_logical(outline)) is None:
                return outline
            else:
                if logical.shortfall < shortfall:
                    shortfall, area = logical.shortfall, _area(levels)
                levels = levels - self.growth(outline, logical)
        return None

    def beyond(self, outline: Outline, logical: LightLogical) -> Outline | None:
        """Return the next outline, after a proof has found this light logical."""
        sides = np.array(outline.shape.sides)
        return self.grown(
            sides[:, :2], sides[:, 2] - self.growth(outline, logical), lambda: math.inf
        )

    def trimmed(self, outline: Outline) -> Outline:
        """Return the outline with each side moved in as far as it can be."""
        sides = np.array(outline.shape.sides)
        normals, levels = sides[:, :2], sides[:, 2]
        for step in np.eye(len(levels), dtype=np.int64)[::-1]:
            while True:
                try:
                    smaller = self.outline(normals, levels + step)
                except (InputError, StuckError):
                    break
                if smaller is None or self.light_logical(smaller) is not None:
                    break
                outline, levels = smaller, levels + step
        return outline

    def smallest(self, normals: Ints, most: Callable[[], float]) -> Outline | None:
        widths = np.array([_width(self.code, (a, b)) for a, b in normals.tolist()])
        copies = max(self.code.anyons().toric_copies, 1)
        lines = np.ceil(widths * (1 + PATCHES.first_size * min(self.distances) / copies**0.5))
        levels = -lines.astype(np.int64) * (np.arange(len(normals)) >= 2)
        outline = self.grown(normals, levels, most)
        return outline and self.trimmed(outline)
