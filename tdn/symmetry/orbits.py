"""Translations of a torus acting on symmetries and their graphs."""

from dataclasses import replace

import numpy as np

from tdn.codes.torus import Torus
from tdn.errors import InputError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.ring.laurent import Site
from tdn.support.arguments import instance, pair, whole
from tdn.symmetry.graph import SymmetryGraph

# With more checks, it is quicker to compose the actions of short steps than to solve for each.
_MANY_CHECKS = 1_000


class Translations:
    """The shifts of a `torus`, acting on the symmetries, graphs and logicals of a check matrix.

    The rows and the columns of `checks` both come in blocks of one per site, as in `finite.hz`.
    A step is (dx, dy). `seams` is () on the torus itself; on a double cover it holds the periods,
    0 or 1 or both, whose seams join the sheets.
    """

    def __init__(self, torus: Torus, checks: Sparse, observables: Bits) -> None:
        checks, rows = gf2.over_one_set_of_faults(checks, observables)
        self.torus, self.observables = Torus.of(torus), rows.toarray()
        self.check_count, observables = checks.shape[0], self.observables
        if any(side % self.torus.sites for side in checks.shape):
            raise InputError(f"the checks must come in blocks of {self.torus.sites}, one per site")
        self._rows, _ = gf2.relations(gf2.to_ints(observables) + gf2.to_ints(checks))
        self._actions: dict[Site, tuple[Bits, Bits]] = {}

    def _images(self, count: int, step: Site, seams: tuple[int, ...] = ()) -> Ints:
        """Return where each of `count` indices goes; on two sheets if any `seams` join them."""
        # Twice the number of sites along an axis is no step, on a cover either.
        step = step[0] % (2 * self.torus.sites), step[1] % (2 * self.torus.sites)
        block, site = np.divmod(np.arange(count), self.torus.sites)
        i, j = site // self.torus.N + step[0], site % self.torus.N + step[1]
        images: Ints = block * self.torus.sites + self.torus.index(i, j)
        if not seams:
            return images
        sheet = sum(self.torus.winding(i, j)[seam] for seam in seams) % 2
        return np.concatenate([images + count * sheet, images + count * (1 - sheet)])

    def move_symmetry(self, symmetry: Bits, seams: tuple[int, ...], step: Site) -> Bits:
        """Return the translate of a 0/1 row over the checks."""
        symmetry, step = gf2.as_bits(symmetry, "the symmetry"), pair(step, "a step")
        moved = np.empty_like(symmetry)
        moved[self._images(self.check_count, step, seams)] = symmetry
        return moved

    def orbit(self, symmetry: Bits, seams: tuple[int, ...], limit: int) -> dict[bytes, Site]:
        """Return up to `limit` distinct translates by `key`, each with a step that gives it."""
        found, steps = {self.key(symmetry, bool(seams)): (0, 0)}, [(0, 0)]
        for dx, dy in steps:
            for step in (dx + 1, dy), (dx, dy + 1):
                moved = self.move_symmetry(symmetry, seams, step)
                if len(found) < limit and (key := self.key(moved, bool(seams))) not in found:
                    found[key] = step
                    steps.append(step)
        return found

    def action(self, step: Site) -> tuple[Bits, Bits]:
        """Return (T, G): a moved error has the observables T·o + G·s of the unmoved
        one's o and s.
        """
        if (step := pair(step, "a step")) not in self._actions:
            is_long = 1 < abs(step[0]) + abs(step[1]) < 2 * self.torus.sites
            is_large = self.check_count > _MANY_CHECKS
            self._actions[step] = (self._composed if is_long and is_large else self._solved)(step)
        return self._actions[step]

    def _solved(self, step: Site) -> tuple[Bits, Bits]:
        k, faults = self.observables.shape
        moved = gf2.to_ints(self.observables[:, self._images(faults, step)])
        both = gf2.from_ints([self._rows.reduce(row)[1] for row in moved], k + self.check_count)
        return both[:, :k], both[:, k:]

    def _composed(self, step: Site) -> tuple[Bits, Bits]:
        dx, dy = step
        first = (dx, 0) if dx and dy else (dx // 2, dy // 2)
        classes, offsets = self.action(first)
        later, its_offsets = self.action((dx - first[0], dy - first[1]))
        moved_offsets = its_offsets[:, self._images(self.check_count, first)]
        return gf2.matmul(later, classes), gf2.matmul(later, offsets) ^ moved_offsets

    def move_logicals(self, logicals: list[int], step: Site) -> list[int]:
        """Return what the moved graph decides, if the unmoved one decides these."""
        dx, dy = pair(step, "a step")
        back, logicals = self.action((-dx, -dy))[0], [whole(v, "a logical", 0) for v in logicals]
        return gf2.to_ints(gf2.matmul(gf2.from_ints(logicals, len(back)), back))

    def move_graph(self, graph: SymmetryGraph, step: Site) -> SymmetryGraph:
        """Return the translate, with its nodes and edges in the same order."""
        graph, step = instance(graph, SymmetryGraph, "the graph"), pair(step, "a step")
        classes, offsets = self.action(step)
        checks, frame = self._images(self.check_count, step), np.empty_like(graph.frame)
        frame[checks] = gf2.matmul(graph.frame, classes.T) ^ offsets.T
        flips = gf2.from_ints([flips for _, flips in graph.loops], len(classes))
        moved = gf2.to_ints(gf2.matmul(flips, classes.T))
        return replace(
            graph,
            checks=checks[graph.checks],
            faults=self._images(self.observables.shape[1], step)[graph.faults],
            crossings=gf2.matmul(graph.crossings, classes.T),
            frame=frame,
            loops=tuple(zip((length for length, _ in graph.loops), moved, strict=True)),
        )

    def __repr__(self) -> str:
        return f"translations of the torus {self.torus} on {self.check_count} checks"

    @staticmethod
    def key(symmetry: Bits, on_cover: bool) -> bytes:
        """Return a key that is equal for equal symmetries, and for those that differ by exchanging
        two sheets.
        """
        symmetry = gf2.as_bits(symmetry, "the symmetry")
        other = np.roll(symmetry, len(symmetry) // 2) if on_cover else symmetry
        return min(symmetry.tobytes(), other.tobytes())
