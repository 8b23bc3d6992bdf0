"""`search_morphing`."""

import math
import os
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from tdn.design.morphing_finds import MorphingFind
from tdn.design.morphing_scan import Aim, scan
from tdn.design.request import MAX_N, splits_of
from tdn.design.tuning import MORPHING_SEARCH
from tdn.errors import InputError, LimitError, ScheduleWarning
from tdn.morphing.best import swaps_of
from tdn.morphing.value import Morphing
from tdn.support.arguments import shorten, whole
from tdn.support.clock import Clock, budgeted, share_of
from tdn.support.journal import Journal, open_journal
from tdn.support.notices import notify
from tdn.support.progress import progress_bar
from tdn.support.workers import core_count

# Both blocks have a qubit on each site, and the sites are split into even and odd ones.
_SIZE_STEP = 4
_MOST_WEIGHT, _MOST_LAYERS = 8, 4


def search_morphing(
    k: int,
    distance: int,
    degree: int,
    seconds: float = 600.0,
    *,
    weight: int = 6,
    terms: Any = None,
    gates: Iterable[str] = ("CX", "CXSWAP"),
    seed: int = 0,
    threads: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: bool = False,
) -> Morphing:
    """Return the `Morphing` with the fewest qubits that it finds with at least this k and distance.

    It has at most `degree` couplers on a qubit. The search goes through two-block codes on tori by
    rising size, with circuits of two rounds that one translation exchanges. Other circuits may be
    smaller. A `ScheduleWarning` names any size for which the time was too short.

    Args:
        weight, terms: as for `search`, up to a weight of 8.
        gates: as for `best_morphing`.
        out: a file to resume from.

    >>> from tdn import search_morphing
    >>> found = search_morphing(6, 4, 4)
    >>> found.qubits, found.block.k, found.distance, found.degree
    (56, 6, d = 4, 4)
    """
    k, distance = whole(k, "k", 1), whole(distance, "the distance", 1)
    degree, splits = whole(degree, "the degree", 2), splits_of(weight, terms)
    if (weight := sum(splits[0])) > _MOST_WEIGHT:
        raise InputError(f"it searches checks up to weight {_MOST_WEIGHT}; use best_morphing")
    # No qubit has more couplers than there are qubits.
    degree = min(degree, MAX_N)
    aim = Aim(
        needed=lambda own_k, _: distance if own_k >= k else math.inf,
        degrees=range(degree, degree + 1),
        most=distance,
        layers=_layers_for(weight),
        swaps=swaps_of(gates),
        seed=whole(seed, "the seed", 0),
        threads=core_count(threads, "threads"),
    )
    name = f"morphing {k} {distance} {degree} {splits} {aim.swaps} {aim.seed}"
    task = f"find a circuit with k = {k} and a distance of {distance} at degree {degree}"
    with budgeted(seconds, task) as given, open_journal(out) as journal:
        clock = Clock(given)
        sizes = (n for n in range(max(k + 1, distance), MAX_N) if n % _SIZE_STEP == 0)
        find, unfinished = None, list[int]()
        with progress_bar(progress) as bar:
            shown = bar.add_task("", total=given)
            while find is None:
                if (n := next(sizes, MAX_N)) == MAX_N or clock.left <= 0:
                    raise LimitError(
                        f"{given:g} s were too few to {task}. None was found below {n} qubits; "
                        "give more seconds, or allow a higher degree"
                    )
                bar.update(shown, completed=given - clock.left, description=f"{n} qubits")
                find, is_done = _of_size(n, splits, aim, clock, journal, f"{name} {n}")
                unfinished += [] if is_done else [n]
        found = find.most_local().morphing
        with suppress(LimitError):
            found.find_distance(seconds=max(clock.left, 1), threads=aim.threads)
    if unfinished:
        listed = shorten(", ".join(map(str, unfinished)), 200)
        notify(f"the time was too short to finish the codes of {listed} qubits", ScheduleWarning)
    return found


def _layers_for(weight: int) -> int:
    """Checks of weight 7 or 8 have no circuit of this kind in three layers."""
    return 2 if weight <= 4 else 3 if weight <= 6 else _MOST_LAYERS


def _of_size(
    n: int, splits: Iterable[tuple[int, int]], aim: Aim, clock: Clock, journal: Journal, name: str
) -> tuple[MorphingFind | None, bool]:
    """Return the first find, and whether it went through all that it had to."""
    with journal.reading():
        for record in journal.of(name):
            return record["find"] and MorphingFind.read(record["find"]), True
    with share_of(clock, MORPHING_SEARCH.size_share) as own:
        find = next((each for split in splits for each in scan(n, split, aim, own)), None)
        journal.add(name, find=find and find._asdict())
        return find, True
    return None, False
