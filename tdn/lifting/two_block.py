"""Lifts of a two-block code. Every choice of monomials commutes, and a coprime one is topological.

The search raises the span one step at a time, and at each tries every pair of generators of the
torus as x and y. On a very large torus, x is only a step between two terms.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice, product

import numpy as np

from tdn.codes.makers import bicycle
from tdn.codes.torus import Torus
from tdn.lifting.generators import fitting_pairs, up_to_inverse
from tdn.lifting.pattern import Axes, Lifted, Pattern
from tdn.ring.gf2 import Ints
from tdn.ring.ideals import common_factor
from tdn.ring.laurent import Laurent, Site, extent
from tdn.tuning import LIFT

Shape = tuple[Site, ...]


def blocks_of(pattern: Pattern) -> tuple[Laurent, Laurent] | None:
    """Return (A, B) if the checks are H_Z = [A | B] and a translate of H_X = [Bᵀ | Aᵀ]."""
    if pattern.matrix.shape != (2, 4):
        return None
    z_check, x_check = sorted(pattern.matrix, key=lambda row: any(row[:2]))
    if any(z_check[:2]) or any(x_check[2:]):
        return None
    a, b = z_check[2:]
    wanted = b.antipode(), a.antipode()
    return (a, b) if _translation(pattern.torus, wanted, x_check[:2]) is not None else None


def _translation(
    torus: Torus, these: tuple[Laurent, ...], those: tuple[Laurent, ...]
) -> Site | None:
    """A step that takes each of these to its partner among those, on the torus."""
    this, that = max(zip(these, those, strict=True), key=lambda pair: len(pair[1]))
    if not this or not that:
        return None if this or that else (0, 0)
    start = next(iter(this))
    for step in ((i - start[0], j - start[1]) for i, j in that):
        if all(torus.reduce(p.shift(*step)) == q for p, q in zip(these, those, strict=True)):
            return step
    return None


def lift_two_block(
    pattern: Pattern, blocks: tuple[Laurent, Laurent], below: float
) -> Lifted | None:
    """Return the most local lift, unless its span is `below` or more."""
    torus = pattern.torus
    # A block that the torus cancels is lifted as two terms that it takes to one.
    terms = [list(block) or [(0, 0)] * 2 for block in blocks]
    ys = xs = up_to_inverse(torus, np.arange(torus.sites))
    if torus.sites > LIFT.all_pairs_sites:
        steps = [torus.index(a - c, b - d) for own in terms for a, b in own for c, d in own]
        xs = up_to_inverse(torus, np.array([*steps, torus.index(1, 0), torus.index(0, 1)]))
    for span in count():
        if span >= below:
            break
        pairs = [
            (x, y) for x, y in fitting_pairs(torus, terms, xs, ys, span) if x <= y or xs is not ys
        ]
        for start in range(0, len(pairs), LIFT.ranked_pairs):
            for axes, a, b in _ranked(torus, terms, pairs[start : start + LIFT.ranked_pairs], span):
                if len(common_factor((a, b))) == 1:
                    return _lifted(pattern, blocks, axes, *_aligned(a, b, span))
    return None


def _ranked(
    torus: Torus, terms: list[list[Site]], pairs: list[tuple[int, int]], span: int
) -> Iterator[tuple[Axes, Laurent, Laurent]]:
    i, j = np.divmod(np.arange((span + 1) ** 2), span + 1)
    square = list(zip(i.tolist(), j.tolist(), strict=True))
    found: dict[tuple[Shape, Shape], tuple[int, Axes]] = {}
    for x, y in pairs:
        axes = Axes(torus, divmod(x, torus.N), divmod(y, torus.N))
        shapes = [_shapes(torus, own, square, axes.image(i, j)) for own in terms]
        for (size, a), (other_size, b) in product(*shapes):
            found.setdefault((a, b), (size + other_size, axes))
    for (a, b), (_, axes) in sorted(found.items(), key=lambda entry: entry[1][0]):
        yield axes, Laurent(a), Laurent(b)


def _shapes(
    torus: Torus, terms: list[Site], square: list[Site], images: Ints
) -> list[tuple[int, Shape]]:
    """The tightest sets of the square's sites that are a translate of the terms, with sizes."""
    above = defaultdict(list)
    for site, image in zip(square, images.tolist(), strict=True):
        above[image].append(site)
    steps, shapes = [(a - terms[0][0], b - terms[0][1]) for a, b in terms], set[Shape]()
    for i, j in (divmod(image, torus.N) for image in above):
        choices = [above.get(torus.index(i + a, j + b), ()) for a, b in steps]
        for chosen in islice(product(*choices), LIFT.placings):
            left, bottom = map(min, zip(*chosen, strict=True))
            if len(set(chosen)) == len(chosen):
                shapes.add(tuple(sorted((a - left, b - bottom) for a, b in chosen)))
    return sorted((_size(shape), shape) for shape in shapes)[: LIFT.shapes]


def _size(shape: Shape) -> int:
    """The sum of the squared distances between its sites."""
    return sum(
        len(shape) * sum(t * t for t in axis) - sum(axis) ** 2 for axis in zip(*shape, strict=True)
    )


def _aligned(a: Laurent, b: Laurent, span: int) -> tuple[Laurent, Laurent]:
    """Translates that both have the term 1, as papers write them, if that keeps the span."""
    moved = ((a.shift(-p[0], -p[1]), b.shift(-q[0], -q[1])) for p in a for q in b)
    return next((pair for pair in moved if max(extent(pair)) <= span), (a, b))


def _lifted(
    pattern: Pattern, blocks: tuple[Laurent, Laurent], axes: Axes, a: Laurent, b: Laurent
) -> Lifted:
    offsets = []
    for new, old in zip((a, b), blocks, strict=True):
        wrapped = pattern.torus.reduce(new.substitute(axes.x, axes.y))
        offset = _translation(pattern.torus, (wrapped,), (old,))
        assert offset is not None
        offsets.append(offset)
    return Lifted(pattern, bicycle(a, b), axes, offsets)
