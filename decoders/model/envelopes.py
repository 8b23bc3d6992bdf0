"""From the measurements that found an atom missing to the faults that its loss may stand for.

An atom is lost at just one of its marks. The faults that a loss at one mark makes as likely as not
are its *envelope*.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from math import inf
from typing import NamedTuple

import numpy as np

from decoders.model.shots import ShotError
from tdn.interface import Atoms, Bits, Floats, Ints, Life, Spot

_KEPT_ATOMS = 20_000


def chances_of(life: Life) -> Floats:
    """Return for each mark the chance that the atom is lost there, and not before."""
    rates = np.array([rate for _, rate in life.marks])
    return np.asarray(rates * np.cumprod([1, *(1 - rates[:-1])]))


def spots_of(life: Life, step: int) -> list[Spot]:
    """Return those with random errors if the atom is lost at the mark of this step."""
    return [Spot(step, life.qubit), *(spot for spot in life.spots if spot.step > step)]


class LostAtom(NamedTuple):
    """Row t of `envelopes` marks those of its `faults` that a loss at its t-th mark makes random.

    chances: of those marks. They add up to 1.
    """

    faults: Ints
    envelopes: Ints
    chances: Floats

    @property
    def mixed(self) -> Floats:
        """The probability of each fault, taken by itself."""
        return np.asarray(self.chances @ self.envelopes / 2)


class Window(NamedTuple):
    """The atom of a `life` was there at the step `after`, and missing at the step `before`.

    If that is not `certain`, another atom may explain the same results.
    """

    life: int
    after: int
    before: float
    is_certain: bool = True


class Losses:
    """`faults` has those of an X and a Z on each spot, or −1 for one that flips nothing."""

    def __init__(self, atoms: Atoms, faults: dict[Spot, list[int]]) -> None:
        self._lives, self._faults, self.result_count = atoms.lives, faults, atoms.result_count
        self._measured = defaultdict[int, list[tuple[int, int]]](list)
        for number, life in enumerate(self._lives):
            for step, result in life.results:
                self._measured[result].append((number, step))
        self._atom = lru_cache(_KEPT_ATOMS)(self._atom_of)

    def atoms_of(self, lost: Bits, shot: int) -> list[LostAtom]:
        """Return those that a row of lost results speaks of."""
        missing = set(np.flatnonzero(lost).tolist())
        windows, shared = dict[int, Window](), list[list[Window]]()
        for result in sorted(missing):
            suspects = self._suspects(result, missing, shot)
            if len(suspects) == 1:
                windows.setdefault(suspects[0].life, suspects[0])
            else:
                shared.append(suspects)
        for suspects in shared:
            for each in suspects:
                windows.setdefault(each.life, each._replace(before=inf, is_certain=False))
        return list(map(self._atom, windows.values()))

    def _suspects(self, result: int, missing: set[int], shot: int) -> list[Window]:
        """Return the atoms of a measurement that may have been missing at it."""
        found = []
        cause = "its qubits have had no chance of a loss since they were reset or last seen"
        for number, step in self._measured.get(result, ()):
            life = self._lives[number]
            seen, later = max(
                (each for each in life.results if each[1] not in missing), default=(-1, -1)
            )
            if seen > step:
                cause = f"measurement {later} finds it again, without a reset in between"
            elif any(seen < mark < step for mark, _ in life.marks):
                found.append(Window(number, seen, step))
        if not found:
            raise ShotError(shot, f"has an atom missing at measurement {result}, but {cause}")
        return found

    def _atom_of(self, window: Window) -> LostAtom:
        life = self._lives[window.life]
        steps, chances = np.array([step for step, _ in life.marks]), chances_of(life)
        is_open = (window.after < steps) & (steps < min(window.before, life.results[-1][0]))
        envelopes = [self._faults_on(spots_of(life, step)) for step in steps[is_open].tolist()]
        # After a mark with the rate 1, no chance is left.
        chances = np.maximum(chances[is_open], 1e-300)
        if not window.is_certain:
            envelopes, chances = [*envelopes, set()], np.append(chances, chances.sum())
        faults = np.array(sorted(set().union(*envelopes)), np.int64)
        rows = np.array([np.isin(faults, list(each)) for each in envelopes])
        return LostAtom(faults, rows, chances / chances.sum())

    def _faults_on(self, spots: Iterable[Spot]) -> set[int]:
        return {fault for spot in spots for fault in self._faults[spot]} - {-1}


def add_faults(priors: Floats, shots: Ints, faults: Ints, chances: Floats) -> None:
    """Let these faults of these shots also happen by another cause. A pair may be listed twice."""
    places, numbers = np.unique(shots * priors.shape[1] + faults, return_inverse=True)
    biases = 1 - 2 * priors.take(places)
    np.multiply.at(biases, numbers, 1 - 2 * chances)
    np.put(priors, places, (1 - biases) / 2)
