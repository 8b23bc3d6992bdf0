"""A convex polygon whose sides run along lattice directions."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from tdn import limits
from tdn.errors import InputError, LimitError
from tdn.ring.laurent import Site
from tdn.support.arguments import described, pair, whole

Side = tuple[int, int, int]
_MAX_SIDES = 64


@dataclass(frozen=True, repr=False)
class Shape:
    """The outline of a patch. Each of its `sides` (a, b, c) keeps the sites with a·i + b·j ≥ c.

    The sides go around the polygon in turn. Most shapes are easier to get from `rectangle`,
    `diamond` or `polygon`.

    >>> from tdn import Shape
    >>> Shape.polygon([(0, 0), (4, 0), (0, 4)])
    Shape([(0, 1, 0), (-1, -1, -4), (1, 0, 0)])
    """

    sides: tuple[Side, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "sides", tuple(map(_side, _at_least_three(self.sides, "sides"))))
        normals = [side[:2] for side in self.sides]
        turns = [_cross(a, b) for a, b in zip(normals, normals[1:] + normals[:1], strict=True)]
        is_turning = len(set(normals)) == len(normals) and (min(turns) > 0 or max(turns) < 0)
        if not is_turning or any(
            a * i + b * j < c for a, b, c in self.sides for i, j in self._exact_corners()
        ):
            raise InputError(
                "this is no convex polygon; give its corners or its sides in turn, "
                "with no two sides on one line"
            )

    @classmethod
    def rectangle(cls, width: int, height: int) -> Shape:
        """Return a rectangle of width × height sites.

        Its sides are the bottom, right, top and left.
        """
        width, height = whole(width, "the width", 1), whole(height, "the height", 1)
        return cls(((0, 1, 0), (-1, 0, 1 - width), (0, -1, 1 - height), (1, 0, 0)))

    @classmethod
    def diamond(cls, width: int, height: int) -> Shape:
        """Return a rectangle with diagonal sides: 0 ≤ i + j < width and 0 ≤ j − i < height."""
        width, height = whole(width, "the width", 1), whole(height, "the height", 1)
        return cls(((-1, 1, 0), (-1, -1, 1 - width), (1, -1, 1 - height), (1, 1, 0)))

    @classmethod
    def polygon(cls, corners: Any) -> Shape:
        """Return the polygon with these sites as its corners.

        Side s runs from corner s to the next.
        """
        points = [pair(corner, "a corner") for corner in _at_least_three(corners, "corners")]
        ends = list(zip(points, points[1:] + points[:1], strict=True))
        sign = 1 if sum(_cross(start, stop) for start, stop in ends) > 0 else -1
        sides = []
        for (i, j), stop in ends:
            if (i, j) == stop:
                raise InputError(f"the corner {stop} is given twice; give each once")
            a, b = sign * (j - stop[1]), sign * (stop[0] - i)
            sides.append((a, b, a * i + b * j))
        return cls(tuple(sides))

    def _exact_corners(self) -> list[tuple[Fraction, Fraction]]:
        return meeting_points(list(self.sides))

    @property
    def corners(self) -> list[tuple[float, float]]:
        """Where each side starts. The corners of a diamond may lie between sites."""
        return [(float(i), float(j)) for i, j in self._exact_corners()]

    def _as_made(self) -> tuple[Callable[[int, int], Shape], int, int] | None:
        """`rectangle` or `diamond` with its two sizes, if one of them makes this shape."""
        width, height = (max(1 - self.sides[side][2], 1) for side in (1, 2))
        makers = (m for m in (Shape.rectangle, Shape.diamond) if m(width, height) == self)
        return next(((maker, width, height) for maker in makers), None)

    def _larger(self) -> Iterator[Shape]:
        """Shapes like it of growing size."""
        made = self._as_made()
        growths = [(1, lines) for lines in range(1, 9)] + [
            (scale, scale) for scale in (2, 4, 8, 16)
        ]
        for scale, lines in growths:
            # Moving all sides out alike may swallow a short one.
            with suppress(InputError):
                if made:
                    yield made[0](*(scale * size + lines for size in made[1:]))
                else:
                    yield Shape(tuple((a, b, scale * c - lines) for a, b, c in self.sides))

    def __repr__(self) -> str:
        if made := self._as_made():
            return f"Shape.{made[0].__name__}({made[1]}, {made[2]})"
        return f"Shape({list(self.sides)})"


def meeting_points(sides: list[Any]) -> list[tuple[Any, Any]]:
    """Return the meeting point of each line a·i + b·j = c with the one before it."""
    points = []
    for (a, b, c), (d, e, f) in zip(sides[-1:] + sides[:-1], sides, strict=True):
        determinant = Fraction(a * e - b * d)
        points.append(((c * e - b * f) / determinant, (a * f - c * d) / determinant))
    return points


def as_shape(value: Any) -> Shape:
    return value if isinstance(value, Shape) else Shape.polygon(value)


def _cross(first: Site, second: Site) -> int:
    return first[0] * second[1] - first[1] * second[0]


def _at_least_three(value: Any, what: str) -> list[Any]:
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple) or len(value) < 3:
        raise InputError(
            f"a shape needs a list of at least three {what}, not {described(value)}; "
            "for a rectangle, use tdn.Shape.rectangle(width, height)"
        )
    if len(value) > _MAX_SIDES:
        raise LimitError(f"a shape is over the limit of {_MAX_SIDES} {what}")
    return list(value)


def _side(value: Any) -> Side:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise InputError(
            f"a side is three whole numbers (a, b, c), not {described(value)}; "
            "Shape.polygon takes corners"
        )
    a, b, c = (whole(number, "each number of a side") for number in value)
    if not (divisor := math.gcd(a, b)):
        raise InputError("a side (a, b, c) needs an a or a b that is not 0")
    a, b, c = a // divisor, b // divisor, -(-c // divisor)
    if max(abs(a), abs(b)) > limits.MAX_EXPONENT or abs(c) > limits.MAX_EXPONENT**2:
        raise LimitError(f"the side {value} is too steep, or too far from the origin")
    return a, b, c
