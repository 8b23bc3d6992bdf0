"""Quick upper bounds on the distance of any error model, for choices that need no proof."""

from dataclasses import replace

from decoders.tuning import WINDOWS
from tdn.interface import FaultSystem, WitnessSearch, gf2


def distance_of(system: FaultSystem) -> int | None:
    """Return a distance from the narrowest faults that make a logical. None if no faults do."""
    narrow = _narrowest(system)
    return len(_witness(narrow, 0, WINDOWS.witness_attempts)) if narrow else None


def distances_of(system: FaultSystem) -> list[int]:
    """Return the distance of each logical of a basis, as `distance_of` finds it.

    A search ends at one no heavier than those before.
    """
    distances = list[int]()
    while narrow := _narrowest(system):
        while narrow.has_logicals:
            attempts = WINDOWS.witness_attempts * (4 if distances else 1)
            witness = _witness(narrow, max(distances, default=0), attempts)
            distances.append(len(witness))
            flips = narrow.observables[:, witness].getnnz(axis=1) % 2
            unflipped = gf2.mod2(gf2.left_null_space(flips[:, None]))
            narrow, system = (
                replace(each, observables=gf2.mod2(unflipped @ each.observables))
                for each in (narrow, system)
            )
    return distances


def _narrowest(system: FaultSystem) -> FaultSystem | None:
    faults = system.narrowest if system.observables.nnz else None
    return None if faults is None else system.only(faults)


def _witness(system: FaultSystem, enough: int, attempts: int) -> gf2.Ints:
    search = WitnessSearch(system, 0)
    best = search.attempt()
    for _ in range(attempts - 1):
        if len(best) > enough:
            best = min(best, search.attempt(), key=len)
    return best
