"""Named codes: Table I of arXiv:2602.22770 (corrected) and Table 3 of arXiv:2308.07915."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from tdn.support.arguments import choose

if TYPE_CHECKING:
    from tdn.codes.finite import FiniteCode


class Entry(NamedTuple):
    names: tuple[str, ...]
    A: str
    B: str
    torus: tuple[int, int, int]
    distance: int
    exact: bool = True


PAPER = (
    Entry(("TC72", "toric"), "1+x", "1+y", (6, 6, 0), 6),
    Entry(("CC72", "colour", "color"), "1+x+y", "1+y+x^-1*y", (6, 6, 0), 8),
    Entry(("BB144", "gross"), "1+x+x^-1*y^3", "1+y+x^3*y^-1", (12, 6, 0), 12),
    Entry(("BB288", "two-gross"), "1+x+x^-1*y^-3", "1+y+x^3*y^-1", (12, 12, 0), 18),
    Entry(("GT98",), "1+x+x^-1*y^-2", "1+y+x^2*y^-1", (7, 7, 0), 12),
    Entry(("GT240",), "1+x+x^2*y", "1+y+x*y^-2", (10, 12, 3), 18),
    Entry(("D36",), "1+x^3*y^-1", "1+x+x^2", (9, 2, 0), 4),
    Entry(("D180",), "x^-1+x^2*y^-1", "1+x+x^2", (15, 6, 9), 8),
    Entry(("LC162",), "1+x+x^2", "1+y+y^2", (9, 9, 0), 6),
    Entry(("LC224",), "1+x+x^3", "1+y", (14, 8, 0), 8),
)
IBM = (
    Entry(("IBM72", "BB72"), "x^3+y+y^2", "y^3+x+x^2", (6, 6, 0), 6),
    Entry(("IBM90", "BB90"), "x^9+y+y^2", "1+x^2+x^7", (15, 3, 0), 10),
    Entry(("IBM108", "BB108"), "x^3+y+y^2", "y^3+x+x^2", (9, 6, 0), 10),
    Entry(("IBM144",), "x^3+y+y^2", "y^3+x+x^2", (12, 6, 0), 12),
    Entry(("IBM288",), "x^3+y^2+y^7", "y^3+x+x^2", (12, 12, 0), 18),
    Entry(("IBM360", "BB360"), "x^9+y+y^2", "y^3+x^25+x^26", (30, 6, 0), 24, exact=False),
    Entry(("IBM756", "BB756"), "x^3+y^10+y^17", "y^5+x^3+x^19", (21, 18, 0), 34, exact=False),
)
SOURCES = {"arXiv:2602.22770": PAPER, "arXiv:2308.07915": IBM}
_BY_NAME = {name: entry for entry in PAPER + IBM for name in entry.names}


def names() -> list[str]:
    """A list with the main name of each code that `named` knows."""
    return [entry.names[0] for entry in PAPER + IBM]


def named(name: str) -> FiniteCode:
    """A published `FiniteCode`, by a name in any case. `tdn codes` lists them with their sources.

    Such a name also works in place of a code in any other function.

    >>> named("gross").label
    'BB144 [[144,12]] on the 12×6 torus'
    """
    from tdn.codes.finite import FiniteCode
    from tdn.codes.makers import bicycle
    from tdn.codes.torus import Torus

    entry = _BY_NAME[choose(name, _BY_NAME, "code")]
    code = bicycle(entry.A, entry.B)
    return FiniteCode(code, Torus(*entry.torus), entry.names[0], entry.distance)
