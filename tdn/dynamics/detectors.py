"""The light detectors of a schedule on the plane.

A detector is a choice of checks in some rounds. Its product so far must commute with each next
round, and its whole product must be 1. Within a window of rounds that is one kernel.
"""

from collections.abc import Sequence

from tdn.codes.plane_checks import commutators
from tdn.dynamics.relabel import Relabel
from tdn.ring.elimination import relations
from tdn.ring.laurent import ZERO, Laurent
from tdn.ring.lightening import Terms, lightened
from tdn.ring.matrix import LaurentMatrix


def light_detectors(
    rounds: Sequence[LaurentMatrix], relabel: Relabel, periods: int
) -> list[LaurentMatrix]:
    """Return generators of the detectors within so many periods, up to shifts in space and time.

    Each has a row for each period that it spans, and a column for each check of a period.
    """
    window, back = list(rounds), relabel.inverse()
    for _ in range(len(rounds) * (periods - 1)):
        window.append(back.applied(window[-len(rounds)]))
    checks = LaurentMatrix(tuple(row for each in window for row in each), rounds[0].width)
    times = [time for time, each in enumerate(window) for _ in each]
    conditions = (
        (*(e if later > time else ZERO for e, later in zip(clashes, times, strict=True)), *check)
        for time, check, clashes in zip(times, checks, commutators(checks, checks), strict=True)
    )
    count = len(checks) // periods
    found = (
        frozenset((n % count, (n // count, *site)) for n, entry in enumerate(row) for site in entry)
        for row in relations(LaurentMatrix(tuple(conditions), len(checks) + checks.width))
    )
    return [_as_matrix(terms, count) for terms in lightened(found)]


def _as_matrix(terms: Terms, count: int) -> LaurentMatrix:
    """It is moved so that one of its last checks is at the origin."""
    _, (last, a, b) = max(terms, key=lambda term: (term[1][0], term))
    first = min(time for _, (time, _, _) in terms)
    entries = [[list[tuple[int, int]]() for _ in range(count)] for _ in range(first, last + 1)]
    for check, (time, i, j) in terms:
        entries[time - first][check].append((i - a, j - b))
    return LaurentMatrix(tuple(tuple(map(Laurent, row)) for row in entries), count)
