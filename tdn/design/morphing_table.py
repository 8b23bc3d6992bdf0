"""The smallest morphing circuits that long searches found, which come with the package."""

import csv
from importlib.resources import files

from tdn.design.morphing_finds import MorphingFind
from tdn.errors import InputError
from tdn.morphing.value import Morphing
from tdn.support.arguments import optional_limit


def stored_finds(
    k: int | None = None, d: int | None = None, degree: int | None = None
) -> list[MorphingFind]:
    """Return the rows with at least this k and distance and at most this degree, smallest first."""
    k, d = optional_limit(k, "k"), optional_limit(d, "d")
    degree = optional_limit(degree, "the degree")
    text = files("tdn.design").joinpath("best_morphings.csv").read_text(encoding="utf-8")
    finds = [
        find
        for find in map(MorphingFind.read, csv.DictReader(text.splitlines()))
        if find.k >= (k or 0) and find.distance >= (d or 0)
        if degree is None or find.degree <= degree
    ]
    if not finds:
        raise InputError("the table has no such morphing circuit; use search_morphing")
    return sorted(finds, key=lambda find: (find.qubits, find.degree, -find.k, -find.distance))


def stored_morphing(k: int, distance: int, degree: int | None = None) -> Morphing:
    """Return the smallest `Morphing` of a stored table that has at least this k and distance.

    It has at most `degree` couplers on a qubit, and may need both CX and CXSWAP. The table holds
    what searches like `search_morphing` found, for k from 6 and distances up to 12. Each distance
    was proved then, and `find_distance` proves it again.

    >>> from tdn import stored_morphing
    >>> found = stored_morphing(12, 12, degree=4)
    >>> found.qubits, found.block.k, found.degree
    (288, 12, 4)
    """
    return stored_finds(k, distance, degree)[0].morphing
