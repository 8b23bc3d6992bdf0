"""Named codes: Table I of arXiv:2602.22770 (corrected) and Table 3 of arXiv:2308.07915."""

from __future__ import annotations

from typing import Any, NamedTuple

from tdn.support.arguments import choose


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


class GaugeEntry(NamedTuple):
    """A code whose checks do not commute. Its checks are in `tdn/dynamics/families.py`."""

    names: tuple[str, ...]
    kind: str
    periods: tuple[tuple[int, int], tuple[int, int]]
    distance: int | None
    source: str


_SQUARE = (3, 0), (0, 3)
WITH_GAUGES = (
    GaugeEntry(("Bacon-Shor", "Bacon–Shor"), "subsystem", _SQUARE, 3, "quant-ph/0506023"),
    GaugeEntry(("SHYPS",), "subsystem", ((7, 0), (0, 7)), 4, "2502.07150"),
    GaugeEntry(("subsystem-toric",), "subsystem", _SQUARE, 3, "1207.1443"),
    GaugeEntry(("Kitaev",), "subsystem", ((4, 0), (0, 4)), None, "2211.03798"),
    GaugeEntry(("Bombin", "subsystem-colour"), "subsystem", _SQUARE, 4, "0908.4246"),
    GaugeEntry(("subsystem-bicycle",), "subsystem", ((0, 9), (4, 1)), 6, "2605.04151"),
    GaugeEntry(("honeycomb",), "floquet", _SQUARE, 3, "2107.02194"),
    GaugeEntry(("Floquet-colour", "Floquet-color"), "floquet", _SQUARE, 3, "2210.02468"),
    GaugeEntry(("stairway",), "floquet", ((2, 0), (1, 6)), 4, "2603.00228"),
)
_BY_NAME: dict[str, Any] = {
    name: entry for entry in (*PAPER, *IBM, *WITH_GAUGES) for name in entry.names
}
KINDS = "stabilizer", "subsystem", "floquet"


def names(kind: str = "stabilizer") -> list[str]:
    """Return the main name of each "stabilizer", "subsystem" or "floquet" code that `named` has."""
    if (kind := choose(kind, KINDS, "kind of code")) == "stabilizer":
        return [entry.names[0] for entry in PAPER + IBM]
    return [entry.names[0] for entry in WITH_GAUGES if entry.kind == kind]


def named(name: str) -> Any:
    """Return a published code on its torus, by a name in any case. `tdn codes` lists them all.

    It is a `FiniteCode`, a `SubsystemBlock` or a `FloquetBlock`, whose `code` is the one on the
    plane. Such a name also works in place of a code in any other function.

    >>> from tdn import named
    >>> named("gross").label
    'BB144 [[144,12]] on the 12×6 torus'
    """
    from tdn.codes.finite import FiniteCode
    from tdn.codes.makers import bicycle
    from tdn.codes.torus import Torus

    entry = _BY_NAME[choose(name, _BY_NAME, "code")]
    if isinstance(entry, GaugeEntry):
        from tdn.dynamics.families import MAKERS

        return MAKERS[entry.names[0]]().on(*entry.periods, name=entry.names[0])
    code = bicycle(entry.A, entry.B)
    return FiniteCode(code, Torus(*entry.torus), entry.names[0], entry.distance)
