"""String operators of a table, by linear algebra in a window.

In a cell that every anyon is fixed by, an anyon σ has a string along x and one along y, with the
syndromes (1 + x)σ and (1 + y)σ.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from itertools import combinations, product
from typing import Generic, NamedTuple, TypeVar

from tdn.decoupling.cell import X_STEP, Y_STEP, Term, packed, reach, unpacked
from tdn.decoupling.tableau import Tableau
from tdn.ring import gf2
from tdn.ring.terms import odd_items

Unknown = TypeVar("Unknown")
Operator = frozenset[Term]
STEPS = X_STEP, Y_STEP


class Strings(NamedTuple):
    along_x: Operator
    along_y: Operator

    @property
    def weight(self) -> int:
        return len(self.along_x) + len(self.along_y)


class System(Generic[Unknown]):
    """Equations over F2 with any names. Each unknown lists the equations that it is in."""

    def __init__(self, unknowns: Iterable[tuple[Unknown, Iterable[Hashable]]]) -> None:
        self._bits: dict[Hashable, int] = {}
        self.unknowns: list[Unknown] = []
        vectors = []
        for unknown, equations in unknowns:
            self.unknowns.append(unknown)
            vectors.append(self._vector(equations))
        self._span, self.kernel = gf2.relations(vectors)

    def _vector(self, equations: Iterable[Hashable]) -> int:
        vector = 0
        for equation in equations:
            vector ^= 1 << self._bits.setdefault(equation, len(self._bits))
        return vector

    def chosen(self, mask: int) -> list[Unknown]:
        return [self.unknowns[i] for i, bit in enumerate(f"{mask:b}"[::-1]) if bit == "1"]

    def solve(self, equations: Iterable[Hashable]) -> list[Unknown] | None:
        """Return unknowns that sum to these equations, from as early in the list as possible."""
        rest, mask = self._span.reduce(self._vector(equations))
        return None if rest else self.chosen(mask)


def window(radius: int) -> list[int]:
    """Return the steps within a square, nearest first."""
    steps = product(range(-radius, radius + 1), repeat=2)
    return [packed(*step) for step in sorted(steps, key=lambda s: s[0] ** 2 + s[1] ** 2)]


def _violated(table: Tableau, column: int, step: int) -> list[tuple[int, int]]:
    return [(row, step - own) for row, steps in table.columns[column ^ 1].items() for own in steps]


def _paulis(table: Tableau, radius: int) -> list[Term]:
    columns = [2 * qubit + kind for qubit in table.qubits() for kind in (0, 1)]
    return [(column, step) for step in window(radius) for column in columns]


def symmetries(table: Tableau) -> list[set[int]]:
    """Return a basis of the sets of checks whose translates all multiply to 1."""
    system = System((row, (column for column, _ in table.terms(row))) for row in table.checks())
    return [set(system.chosen(mask)) for mask in system.kernel]


def strings_of_checks(table: Tableau, radius: int) -> Iterator[tuple[int, Strings]]:
    """Yield, for the anyons that are one violated check, that check, and its strings."""
    system = System((term, _violated(table, *term)) for term in _paulis(table, radius))
    for row in sorted(set[int]().union(*symmetries(table))):
        x, y = (system.solve([(row, 0), (row, step)]) for step in STEPS)
        if x is not None and y is not None:
            yield row, Strings(lightened(table, x), lightened(table, y))


def strings_of_anyons(table: Tableau, radius: int) -> Iterator[Strings]:
    """Yield strings of nontrivial anyons.

    If the window holds all types, a boson's are among them.
    """
    counters = symmetries(table)

    def kind(strings: Strings) -> int:
        # (1 + x)σ has as many odd exponents of x, mod 2, as σ has terms.
        violated = (check for term in strings.along_x for check in _violated(table, *term))
        odd = odd_items(row for row, step in violated if unpacked(step)[0] % 2)
        return sum(len(odd & counter) % 2 << i for i, counter in enumerate(counters))

    def both_ends(axis: int, term: Term) -> list[tuple[int, int]]:
        violated = _violated(table, *term)
        return violated + [(row, step + STEPS[1 - axis]) for row, step in violated]

    system = System(
        ((axis, t), both_ends(axis, t)) for t in _paulis(table, radius) for axis in (0, 1)
    )
    kinds, basis = gf2.Span(), []
    for mask in system.kernel:
        chosen = system.chosen(mask)
        strings = Strings(*(frozenset(t for a, t in chosen if a == axis) for axis in (0, 1)))
        if kinds.add(kind(strings)):
            basis.append(strings)
    # Every space of three dimensions holds a boson.
    for group in (group for size in (1, 2, 3) for group in combinations(basis[:6], size)):
        parts = (odd_items(term for strings in group for term in strings[axis]) for axis in (0, 1))
        yield Strings(*(lightened(table, part) for part in parts))


def lightened(table: Tableau, terms: Iterable[Term]) -> Operator:
    """Return the operator times those checks that make it lighter."""
    operator = set(terms)
    sizes = {row: len(table.terms(row)) for row in table.checks()}
    while operator:
        shared = Counter(
            (row, step - own)
            for column, step in operator
            for row, steps in table.columns[column].items()
            for own in steps
        )
        gain, row, shift = max(
            ((2 * n - sizes[r], r, s) for (r, s), n in shared.items()), default=(0, 0, 0)
        )
        if gain <= 0:
            break
        operator ^= {(column, step + shift) for column, step in table.terms(row)}
    return frozenset(operator)


def clashes(first: Iterable[Term], second: Iterable[Term]) -> frozenset[int]:
    """Return the steps by which the second can move so that it anticommutes with the first."""
    steps: dict[int, list[int]] = {}
    for column, step in second:
        steps.setdefault(column ^ 1, []).append(step)
    return odd_items(own - other for column, own in first for other in steps.get(column, ()))


def commuting(strings: Strings, check: list[Term]) -> Strings | None:
    """Return the strings times translates of a check that they violate at the origin and one step
    on.

    All translates of the results commute. That is possible just for a boson; else None.
    """
    pairs = product((0, 1), repeat=2)
    defects = [(a, b, step) for a, b in pairs for step in clashes(strings[a], strings[b])]

    def effect(axis: int, at: int) -> list[tuple[int, int, int]]:
        own = [(axis, other, at - end) for other in (0, 1) for end in (0, STEPS[other])]
        return own + [(b, a, -step) for a, b, step in own]

    places = window(max((reach(step) for *_, step in defects), default=0) + 1)
    found = System(((axis, at), effect(axis, at)) for at in places for axis in (0, 1)).solve(
        defects
    )
    if found is None:
        return None
    added = [[(c, s + at) for a, at in found if a == axis for c, s in check] for axis in (0, 1)]
    return Strings(*(odd_items([*own, *more]) for own, more in zip(strings, added, strict=True)))
