"""A patch from its sides: the whole checks, those of each edge, and what closes the corners."""

from typing import NamedTuple

import numpy as np

from tdn.codes.block import check_qubit_count
from tdn.codes.code import Code
from tdn.planar import operators
from tdn.planar.boundaries import side_checks
from tdn.planar.closing import EdgeChecks
from tdn.planar.layout import Layout, as_matrix, box_qubits, depths, translates
from tdn.planar.shape import Shape, meeting_points
from tdn.planar.standard import centring_shifts
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse


class Assembled(NamedTuple):
    """Rows (q, i, j) of the qubits, and the checks on them as [X | Z]."""

    qubits: Ints
    checks: Sparse


def predicted_logicals(subgroups: list[Bits]) -> int:
    """Return k of a disc with these boundaries in turn.

    A logical is a net of strings whose anyons add up to nothing, with an end on each side. It is
    trivial if it only joins neighbouring sides around their corner.
    """
    copies = len(subgroups[0])
    neighbours = zip(subgroups, subgroups[1:] + subgroups[:1], strict=True)
    at_corners = sum(2 * copies - gf2.rank(np.vstack(both)) for both in neighbours)
    on_all = 2 * copies - gf2.rank(np.vstack(subgroups))
    return ((len(subgroups) - 2) * copies + 2 * on_all - at_corners) // 2


def assemble(code: Code, shape: Shape, subgroups: list[Bits]) -> Assembled | None:
    """Assemble the patch, or return None if the shape is too small to have the predicted k and
    checks on all its qubits.
    """
    edges = [
        side_checks(code, subgroup, side[:2], side[2])
        for side, subgroup in zip(shape.sides, subgroups, strict=True)
    ]
    patch = _Assembly(code, shape, edges, predicted_logicals(subgroups))
    if not len(patch.layout.qubits):
        return None
    patch.add_sides()
    patch.close_corners()
    return patch.finished()


def _nearby_qubits(code: Code, shape: Shape, edges: list[EdgeChecks]) -> Ints:
    """Those in a box around all that any side may keep."""
    outer = []
    for (a, b, level), edge in zip(shape.sides, edges, strict=True):
        least = level - int(centring_shifts(code, (a, b)).max())
        outer.append((a, b, int((edge.added[:, 1:3] @ (a, b)).min(initial=least))))
    corners = np.array(meeting_points(outer), float)
    low, high = np.floor(corners.min(axis=0)).astype(int), np.ceil(corners.max(axis=0)).astype(int)
    x, y = corners.T
    area = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    check_qubit_count(int(area) * code.qubits_per_cell, f"a patch in {shape}")
    width, height = (high - low + 1).tolist()
    gf2.check_entries(64 * code.qubits_per_cell * width * height, "the box around this shape")
    return box_qubits(code.qubits_per_cell, (*low, width, height))


def _along(terms: Ints, normal: tuple[int, ...], period: int, qubits: Ints) -> Ints:
    """The translates of an edge's terms that may meet these qubits."""
    step = period * np.array([normal[1], -normal[0]])
    if not len(terms) or not len(qubits):
        return translates(terms, np.zeros((0, 2), np.int64))
    own, theirs = terms[:, 1:3] @ step, qubits[:, 1:] @ step
    first, last = np.array([theirs.min() - own.max(), theirs.max() - own.min()]) // (step @ step)
    return translates(terms, np.outer(np.arange(first, last + 1), step))


class _Assembly:
    def __init__(self, code: Code, shape: Shape, edges: list[EdgeChecks], logicals: int) -> None:
        self.code, self.shape, self.edges, self.logicals = code, shape, edges, logicals
        self.layout = Layout(self._live_qubits())
        self.depths = depths(code, shape, self.layout.qubits)
        self.checks, self._cutting_sides = list[int](), dict[int, int]()
        for _, _, terms in self.layout.plane_checks(code):
            counts = (depths(code, shape, terms) < 0).any(axis=1).sum(axis=1).tolist()
            for check, count in zip(self.layout.operators(terms), counts, strict=True):
                self._cutting_sides[check] = min(count, self._cutting_sides.get(check, count))
                self.checks += [check] * (count == 0)
        self.span, self._whole = gf2.Span(self.checks), len(self.checks)

    def _live_qubits(self) -> Ints:
        nearby = Layout(_nearby_qubits(self.code, self.shape, self.edges))
        is_live = depths(self.code, self.shape, nearby.qubits) >= 0
        for number, (side, edge) in enumerate(zip(self.shape.sides, self.edges, strict=True)):
            for terms, state in (edge.added, True), (edge.frozen, False):
                found = nearby.numbers(_along(terms, side, edge.period, nearby.qubits))
                is_live[found[found >= 0], number] = state
        return np.asarray(nearby.qubits[is_live.all(axis=1)])

    @property
    def surplus(self) -> int:
        return len(self.layout.qubits) - len(self.span) - self.logicals

    def _offer(self, check: int) -> None:
        is_fitting = self.surplus > 0 and operators.commutes(check, self.checks[self._whole :])
        if is_fitting and self.span.add(check):
            self.checks.append(check)

    def add_sides(self) -> None:
        """Add the checks of the sides, two of which may clash at their corner.

        Plane checks that one side cuts never do.
        """
        offers = []
        for number, (side, edge) in enumerate(zip(self.shape.sides, self.edges, strict=True)):
            from_others = np.delete(self.depths, number, axis=1).min(axis=1)
            for pattern in edge.checks:
                terms = _along(pattern, side, edge.period, self.layout.qubits)
                qubits = self.layout.numbers(terms)
                is_here = (qubits >= 0).all(axis=1)
                room = from_others[qubits[is_here]].min(axis=1).tolist()
                for check, own in zip(self.layout.operators(terms[is_here]), room, strict=True):
                    offers.append((self._cutting_sides.get(check, 1.5), -own, check))
        for *_, check in sorted(offers):
            self._offer(check)

    def _near_corner(self, corner: int, radius: int) -> int:
        """The bits within so many lines of both its sides, and further from every other side.

        An operator there cannot be a string from side to side.
        """
        own = self.depths[:, [corner - 1, corner]].max(axis=1)
        others = np.delete(self.depths, [corner - 1, corner], axis=1).min(axis=1)
        qubits = np.flatnonzero((own < radius) & (own <= others))
        return sum(3 << 2 * qubit for qubit in qubits.tolist())

    def close_corners(self) -> None:
        """Make checks of the operators that commute with everything, the lightest and nearest
        first.
        """
        corners, largest = range(len(self.edges)), int(self.depths.max()) + 1
        for corner in corners if self.surplus > 0 else ():
            errors = operators.syndromes(self.checks, self._near_corner(corner, largest))
            for bit in (bit for bit, violated in errors.items() if not violated):
                self._offer(1 << bit)
        for radius, corner in np.ndindex(largest, len(corners)):
            if self.surplus <= 0:
                return
            region = self._near_corner(corner, radius + 1)
            near = [check for check in self.checks if operators.support(check) & region]
            found = (each for each in operators.commutant(near, region) if each not in self.span)
            for check in sorted(
                (operators.lightened(f, near) for f in found), key=operators.weight
            ):
                self._offer(check)

    def finished(self) -> Assembled | None:
        if self.surplus:
            return None
        n, frozen = len(self.layout.qubits), operators.frozen_qubits(self.checks)
        checks = [check for check in dict.fromkeys(own & ~frozen for own in self.checks) if check]
        kept = np.flatnonzero(~gf2.from_ints([frozen], 2 * n)[0, ::2] & 1)
        matrix = as_matrix(checks, n)[:, np.append(kept, n + kept)]
        x, z = matrix[:, : len(kept)], matrix[:, len(kept) :]
        # An error on one qubit that no check sees is a logical: there is no bulk to speak of.
        is_seen = all(each.getnnz(axis=0).all() for each in (x, z, gf2.mod2(x + z)))
        return Assembled(self.layout.qubits[kept], matrix) if is_seen and len(kept) else None
