"""Light generators of a module: each takes on a translate of another while that sheds terms."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from operator import add, sub

from tdn.support.clock import heed_limit

# The place of a term in a vector, and its exponents in any number of variables.
Term = tuple[int, tuple[int, ...]]
Terms = frozenset[Term]


def moved(terms: Iterable[Term], step: tuple[int, ...]) -> Terms:
    """Return the translate by this step."""
    return frozenset((place, tuple(map(add, site, step))) for place, site in terms)


def lightened(generators: Iterable[Terms]) -> list[Terms]:
    """Return generators of the same module, lightest first. Those that reach zero are dropped."""
    rest, done = sorted(generators, key=_rank, reverse=True), list[Terms]()
    while rest:
        heed_limit()
        if not (vector := _reduced(rest.pop(), done)):
            continue
        # Those that the newcomer can lighten must be looked at again.
        again = [other for other in done if _best_step(other, vector)]
        done = [other for other in done if other not in again] + [vector]
        rest += again
    return sorted(done, key=_rank)


def _rank(vector: Terms) -> tuple[int, list[Term]]:
    return len(vector), sorted(vector)


def _reduced(vector: Terms, others: list[Terms]) -> Terms:
    while steps := [(*best, n) for n, o in enumerate(others) if (best := _best_step(vector, o))]:
        _, step, number = max(steps)
        vector ^= moved(others[number], step)
    return vector


def _best_step(vector: Terms, other: Terms) -> tuple[int, tuple[int, ...]] | None:
    """Return the most terms that a translate of the other saves, and its step, if any does."""
    sites = defaultdict(list)
    for place, site in other:
        sites[place].append(site)
    shared = Counter(tuple(map(sub, site, s)) for place, site in vector for s in sites[place])
    best = max(((2 * count - len(other), step) for step, count in shared.items()), default=None)
    return best if best and best[0] > 0 else None
