"""The codes that a search has kept, and those that no other beats."""

from collections.abc import Iterable
from typing import NamedTuple

from tdn.codes.finite import FiniteCode
from tdn.codes.makers import bicycle
from tdn.codes.torus import Torus


class Find(NamedTuple):
    """It is candidate `place` of its `task`, and has lower ≤ d ≤ upper."""

    task: int
    place: int
    a: str
    b: str
    torus: tuple[int, int, int]
    k: int
    lower: int
    upper: int

    @property
    def finite(self) -> FiniteCode:
        return FiniteCode(bicycle(self.a, self.b), Torus(*self.torus))

    @property
    def is_proved(self) -> bool:
        return self.lower == self.upper


def front_of(finds: Iterable[Find]) -> list[Find]:
    """Return the codes that no other beats, by rising k.

    Of equals the first in the order of the tasks counts.
    """
    front: list[Find] = []
    for find in sorted(finds, key=lambda f: (-f.k, -f.upper, f.task, f.place)):
        if not front or find.upper > front[-1].upper:
            front.append(find)
    return front[::-1]


def records_of(finds: Iterable[Find]) -> list[tuple[int, int]]:
    return [(find.k, find.upper) for find in front_of(finds)]


def are_matched(records: Iterable[tuple[int, int]], by: list[tuple[int, int]]) -> bool:
    return all(any(k <= other_k and d <= other_d for other_k, other_d in by) for k, d in records)
