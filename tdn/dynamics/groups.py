"""The instantaneous stabilizer groups of a schedule on the plane, and the steps between them."""

from collections.abc import Sequence
from typing import NamedTuple

from tdn.anyons.strings import local_errors
from tdn.codes.light_checks import light_checks
from tdn.codes.plane_checks import commutators
from tdn.dynamics.relabel import Relabel
from tdn.ring import modules
from tdn.ring.elimination import relations
from tdn.ring.laurent import Vector
from tdn.ring.matrix import LaurentMatrix


class SteadyGroups(NamedTuple):
    """The group `after` each round. From nothing, it takes so many `periods` to reach them."""

    after: list[LaurentMatrix]
    periods: int


def steady_groups(rounds: Sequence[LaurentMatrix], relabel: Relabel) -> SteadyGroups:
    """Run the schedule until a period adds nothing. The groups only grow, so that happens."""
    group, periods = LaurentMatrix((), rounds[0].width), 0
    while True:
        before, after = group, []
        for checks in rounds:
            kept = relations(commutators(group, checks)) @ group
            after.append(group := light_checks([*checks, *kept], checks.width))
        group = relabel.applied(group)
        if periods and modules.first_outside(group.rows, before) is None:
            return SteadyGroups(after, periods)
        periods += 1


def is_reversible(old: LaurentMatrix, new: LaurentMatrix) -> bool:
    """Return whether the pairing of two groups is invertible, modulo what they share.

    Then a local operator of the old group mends each outcome of the new one (arXiv:2304.01277).
    """
    return _mends(old, new) and _mends(new, old)


def _mends(old: LaurentMatrix, new: LaurentMatrix) -> bool:
    pairing = commutators(old, new)
    unchanged = relations(commutators(new, old))
    if modules.first_outside([row for row in unchanged @ new if any(row)], old) is not None:
        return False
    outcomes = [row for row in relations(unchanged.dagger()) if any(row)]
    return modules.first_outside(outcomes, pairing) is None


def carried(syndromes: list[Vector], old: LaurentMatrix, new: LaurentMatrix) -> list[Vector]:
    """Return what syndromes of the old group become in the new one, after a reversible step.

    What the groups share keeps its value. The rest is random, and makes no other anyon.
    """
    if not syndromes:
        return []
    shared = relations(LaurentMatrix((*old, *new), old.width))
    rows, count = range(len(shared)), len(old)
    in_old, in_new = shared.take(rows, range(count)), shared.take(rows, range(count, shared.width))
    window, solved = local_errors(in_new, list(map(in_old.antipode().apply, syndromes)))
    return list(map(window.polynomials, solved))
