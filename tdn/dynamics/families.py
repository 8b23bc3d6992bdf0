"""The well-known subsystem and Floquet codes, and two families with monomials to choose."""

from collections.abc import Callable, Iterable
from itertools import combinations
from typing import Any

from tdn.codes.subsystem_code import SubsystemCode, subsystem
from tdn.dynamics.floquet_code import FloquetCode, floquet
from tdn.errors import InputError
from tdn.ring.laurent import ONE, ZERO, Laurent, poly
from tdn.ring.matrix import labelled_poly

# A qubit of the cell, perhaps with the monomial of its site.
Qubit = int | tuple[int, str]
Supports = Iterable[Iterable[Qubit]]
Rows = tuple[list[list[Laurent]], list[list[Laurent]]]
# A hexagon is the cell. The edges of one colour lead to other hexagons, and the rest go around it.
_RED: Supports = (0, (3, "x")), (1, (4, "y")), (2, (5, "y/x"))
_GREEN, _BLUE = ((0, 1), (2, 3), (4, 5)), ((1, 2), (3, 4), (5, 0))
_TRIANGLES: Supports = (0, (2, "x"), (4, "y")), (1, (3, "y"), (5, "y/x"))


def _checks(qubits: int, **by_letter: Supports) -> Rows:
    """Return the rows x and z of checks that each have one letter on some qubits."""
    xs, zs = [], []
    for letter, supports in by_letter.items():
        for support in supports:
            row, blank = [ZERO] * qubits, [ZERO] * qubits
            for member in support:
                qubit, site = (member, "1") if isinstance(member, int) else member
                row[qubit] += poly(site)
            xs.append(row if letter in "XY" else blank)
            zs.append(row if letter in "YZ" else blank)
    return xs, zs


def _css_gauges(xs: list[list[Any]], zs: list[list[Any]]) -> SubsystemCode:
    blank = [0] * len(xs[0])
    return subsystem(x=xs + [blank] * len(zs), z=[blank] * len(xs) + zs)


def _monomial(value: Any, name: str) -> Laurent:
    if len(found := labelled_poly(value, name)) != 1:
        raise InputError(f"{name} must be one monomial, such as x*y^2, not {found}")
    return found


def subsystem_bicycle(a: Any, b: Any, m: Any) -> SubsystemCode:
    """Return the subsystem bicycle code of three monomials, with gauge checks of weight 4.

    It has the X checks (1, 1, 1 + a) and (m(a + b), 1 + b, 0), and the Z checks
    (1, (1 + 1/a)/m, 1/m) and (1 + 1/(ab), 0, 1 + 1/b). Such codes reach all the parameters of
    arXiv:2605.04151.

    >>> from tdn import subsystem_bicycle
    >>> subsystem_bicycle("y", "x/y", "x^-3").on((3, 3), (6, -6)).k
    6
    """
    a, b, m = _monomial(a, "a"), _monomial(b, "b"), _monomial(m, "m")
    xs = [[ONE, ONE, 1 + a], [m * (a + b), 1 + b, ZERO]]
    return _css_gauges(xs, [[ONE, (1 + 1 / a) / m, 1 / m], [1 + 1 / (a * b), ZERO, 1 + 1 / b]])


def stairway(u: Any, s2: Any, s3: Any, s4: Any, s5: Any, s6: Any) -> FloquetCode:
    """Return the stairway code of six monomials (arXiv:2603.00228).

    It is a bicycle code that is run by measurements of pairs, on 16 qubits per cell. The monomials
    are the steps of its `relabel`, by which three rounds stand for 24.

    >>> from tdn import stairway
    >>> stairway("x", "y", "1/(x*y)", "1/x", "y^-2", "y^2").on((2, 0), (1, 6)).k
    16
    """
    given = {"u": u, "s2": s2, "s3": s3, "s4": s4, "s5": s5, "s6": s6}
    u, s2, s3, s4, s5, s6 = (_monomial(value, name) for name, value in given.items())
    rounds = [
        _checks(16, X=[(11, 12)], Z=[(2, 4), (9, 10), (13, 14)]),
        _checks(16, X=[(0, 1), (6, 7), (10, 11), (12, 13)], Z=[(2, 3), (4, 5), (8, 9), (14, 15)]),
        _checks(16, X=[(1, 2), (4, 6), (10, 13)], Z=[(3, 5)]),
    ]
    images = 3, 4, 10, 6, 13, 1, 2, 5, 0, 11, 14, 15, 8, 9, 12, 7
    steps = s4, s2, u, s3, u, s6, 1, s5, 1, s3, s2, s4, s5, 1, s6, 1
    return floquet(rounds, list(zip(images, steps, strict=True)))


def _bombin() -> SubsystemCode:
    sides = [pair for triangle in _TRIANGLES for pair in combinations(triangle, 2)]
    return subsystem(*_checks(6, X=_GREEN, Y=_BLUE, Z=sides))


def _floquet_colour() -> FloquetCode:
    colours: list[Supports] = [_RED, _GREEN, _BLUE] * 2
    return floquet([_checks(6, **{p: edges}) for p, edges in zip("XZXZXZ", colours, strict=True)])


# By the main name that the catalog has for each.
MAKERS: dict[str, Callable[[], SubsystemCode | FloquetCode]] = {
    "Bacon-Shor": lambda: _css_gauges([["1 + x"]], [["1 + y"]]),
    "SHYPS": lambda: _css_gauges([["1 + x + x^3"]], [["1 + y + y^3"]]),
    "subsystem-toric": lambda: _css_gauges(
        [[1, 1, 1], ["x*y", "y", "x"]], [["x", 1, "x"], ["y", "y", 1]]
    ),
    "Kitaev": lambda: subsystem(*_checks(2, X=[(0, 1)], Y=[(0, (1, "x"))], Z=[(0, (1, "y"))])),
    "Bombin": _bombin,
    "subsystem-bicycle": lambda: _css_gauges(
        [["y^2", "x^2", "1 + x^2*y^2"], ["1 + x^3*y", "y^2 + x*y", 0]],
        [["x^2", "1 + x^2*y^2", "y^2"], ["1 + x*y^3", 0, "x^2 + x*y"]],
    ),
    "honeycomb": lambda: floquet([_checks(6, X=_RED), _checks(6, Y=_GREEN), _checks(6, Z=_BLUE)]),
    "Floquet-colour": _floquet_colour,
    "stairway": lambda: stairway("x", "y", "1/(x*y)", "1/x", "y^-2", "y^2"),
}
