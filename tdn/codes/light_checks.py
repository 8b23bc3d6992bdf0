"""Light generators of a group of Pauli operators on the plane."""

from collections.abc import Iterable

from tdn.ring.elimination import without_redundant
from tdn.ring.laurent import Laurent, Vector, cornered
from tdn.ring.lightening import Terms, lightened
from tdn.ring.matrix import LaurentMatrix


def light_checks(rows: Iterable[Vector], width: int) -> LaurentMatrix:
    """Return few and light rows [X | Z] that generate the same group. X checks come first."""
    found = (_as_row(terms, width) for terms in lightened(map(_as_terms, rows)))
    kept = without_redundant(list(map(cornered, found)), width)
    return LaurentMatrix(tuple(sorted(kept, key=lambda row: any(row[width // 2 :]))), width)


def _as_terms(row: Vector) -> Terms:
    """With X + Z as a third part, every Pauli has two terms, so terms count the weight."""
    half = len(row) // 2
    parts = (*row, *(x + z for x, z in zip(row[:half], row[half:], strict=True)))
    return frozenset((place, site) for place, entry in enumerate(parts) for site in entry.terms)


def _as_row(terms: Terms, width: int) -> Vector:
    return tuple(Laurent((s[0], s[1]) for p, s in terms if p == place) for place in range(width))
