"""The boundaries of a topological code, from its anyons."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tdn.anyons.lagrangians import lagrangian, lagrangian_count, lagrangian_number
from tdn.anyons.theory import AnyonTheory
from tdn.codes.code import Code
from tdn.codes.given import as_code
from tdn.codes.pauli import Pauli
from tdn.errors import InputError, LimitError
from tdn.planar.closing import EdgeChecks, edge_checks
from tdn.planar.numbered import Numbered
from tdn.planar.standard import centring_shifts, standard_form
from tdn.planar.strip import unit_step
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints
from tdn.ring.laurent import Site
from tdn.ring.orders import factored_order, multiplied_out
from tdn.support.arguments import choose, pair
from tdn.support.values import ByValue


def as_theory(value: Any) -> AnyonTheory:
    return as_code(value.code if isinstance(value, AnyonTheory) else value).anyons()


def primitive(direction: Any) -> Site:
    dx, dy = pair(direction, "a direction")
    if not (divisor := math.gcd(dx, dy)):
        raise InputError("a direction cannot be (0, 0)")
    return dx // divisor, dy // divisor


@dataclass(frozen=True, eq=False, repr=False)
class Boundary(ByValue):
    """A gapped boundary of a `code`. The K rows of `anyons` span the types that can end on it.

    They are a Lagrangian subgroup: bosons that braid trivially with each other. Any basis of one
    may be given, and a boundary keeps its echelon form.

    >>> import tdn
    >>> rough = tdn.boundaries("toric")["e"]
    >>> rough.anyons.tolist(), rough.period((1, 0))
    ([[1, 0]], 1)
    """

    code: Code
    anyons: Bits

    def __post_init__(self) -> None:
        theory, rows = as_theory(self.code), gf2.as_matrix(self.anyons, "the anyons")
        if rows.shape[1] != 2 * theory.toric_copies:
            raise InputError(f"an anyon type has 2K = {2 * theory.toric_copies} entries")
        rows = gf2.echelon_form(rows)
        if any(theory.spin(row) < 0 for row in rows):
            raise InputError(
                "these anyons include a fermion, and only bosons can end on a boundary"
            )
        if gf2.matmul(rows, np.asarray(theory.braiding), rows.T).any():
            raise InputError("two of these anyons braid, so they cannot end on one boundary")
        if len(rows) != theory.toric_copies:
            raise InputError(
                f"a boundary takes K = {theory.toric_copies} independent anyons, not {len(rows)}"
            )
        object.__setattr__(self, "code", theory.code)
        object.__setattr__(self, "anyons", rows)

    @property
    def _decoupled(self) -> Bits:
        return gf2.matmul(self.anyons, self.code.anyons().decoupled._coordinates.T)

    @cached_property
    def number(self) -> int:
        """Its place in `tdn.boundaries(code)`."""
        return lagrangian_number(self._decoupled)

    @property
    def name(self) -> str:
        """The letter e or m if all anyons of that kind end on it, and else its `number` as text."""
        names = {lagrangian_count(len(self.anyons)) - 1: "m", 0: "e"}
        return names.get(self.number, str(self.number))

    @property
    def is_css(self) -> bool:
        """Whether the code is CSS, and the checks along this boundary are too."""
        halves = np.split(self.anyons, 2, axis=1)
        return self.code.is_css and not (halves[0].any(axis=1) & halves[1].any(axis=1)).any()

    def period(self, direction: Any) -> int:
        """Return the least n such that n steps in this lattice direction keep its
        anyons, as a set.
        """
        step = np.asarray(self.code.anyons().translation(*primitive(direction)))
        return subgroup_period(self.anyons, step)

    def edge(self, direction: Any) -> Edge:
        """Return its `Edge` on the lattice: along this direction, with the code on the left."""
        dx, dy = primitive(direction)
        standard, normal = standard_form(self.code), (-dy, dx)
        found = side_checks(standard.code, standard.subgroup(self.anyons), normal, 0)
        limits = -centring_shifts(standard.code, normal) - standard.shifts @ normal
        removed, added = (
            {tuple(row[:3]) for row in standard.given_qubits(terms).tolist()}
            for terms in (found.frozen, found.added)
        )
        checks = tuple(map(standard.given_operator, found.checks))
        lists = tuple(sorted(removed - added)), tuple(sorted(added - removed))
        return Edge(self, (dx, dy), found.period, tuple(limits.tolist()), *lists, checks)

    def __repr__(self) -> str:
        return f"boundary {self.name} of {self.code.name or f'({self.code})'}"


def subgroup_period(subgroup: Bits, step: Bits) -> int:
    def is_kept_by(steps: int) -> bool:
        moved = gf2.matmul(subgroup, gf2.power(step, steps).T)
        return not gf2.independent_rows(moved, modulo=subgroup)

    if is_kept_by(1):
        return 1
    try:
        period = multiplied_out(factors := factored_order(step))
    except LimitError as error:
        raise LimitError(f"the period is out of reach: {error}") from None
    for prime in factors.elements():
        period //= prime if is_kept_by(period // prime) else 1
    return period


def side_checks(code: Code, subgroup: Bits, normal: Site, level: int) -> EdgeChecks:
    """Return the checks of the half-plane in which the depth is at least `level`."""
    theory, origin = code.anyons(), np.multiply(unit_step(normal), level)
    seen_from_there = gf2.matmul(subgroup, np.asarray(theory.translation(*-origin)).T)
    anyons = gf2.echelon_form(seen_from_there)
    period = subgroup_period(anyons, np.asarray(theory.translation(normal[1], -normal[0])))
    found = edge_checks(code, normal, period, tuple(gf2.to_ints(anyons)))

    def moved(terms: Ints) -> Ints:
        return np.asarray(terms + np.array([0, *origin, 0]))

    return EdgeChecks(
        period, list(map(moved, found.checks)), moved(found.frozen), moved(found.added)
    )


@dataclass(frozen=True, repr=False)
class Edge:
    """A `boundary` on the lattice. All of it repeats after `period` steps in its `direction`.

    With the direction (a, b), the half-plane has qubit q at the site (i, j) if a·j − b·i is at
    least `limits[q]`. The qubits (q, i, j) in `removed` are then left out, and those in `added`
    join it.

    Its stabilizers are the code's checks within the limits, less their removed qubits, and the
    `checks`, each a `Pauli`.

    >>> import tdn
    >>> tdn.boundaries("toric")["e"].edge((1, 0)).checks
    (X[1, 1 + x^-1],)
    """

    boundary: Boundary
    direction: Site
    period: int
    limits: tuple[int, ...]
    removed: tuple[tuple[int, ...], ...]
    added: tuple[tuple[int, ...], ...]
    checks: tuple[Pauli, ...]

    def __repr__(self) -> str:
        lines = [f"{self.boundary} along {self.direction}, with the period {self.period}"]
        lines.append(f"least depth of each qubit of the cell: {list(self.limits)}")
        for word, qubits in ("removed", self.removed), ("added", self.added):
            lines += [f"{word} qubits (q, i, j): {', '.join(map(str, qubits))}"] * bool(qubits)
        return "\n  ".join([*lines, *map(repr, self.checks)])


class Boundaries(Numbered[Boundary]):
    """All the boundaries of a `code`, as a list that makes each `Boundary` when it is asked for.

    `total` is their number. The first is "e" and the last "m", and those names work as indices too.
    """

    def __init__(self, code: Code) -> None:
        theory = as_theory(code)
        self.code, self._copies = theory.code, theory.toric_copies
        super().__init__(lagrangian_count(self._copies), "boundaries")

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, str):
            name = index if index.strip().isdecimal() else choose(index, "em", "boundary")
            index = {"e": 0, "m": -1}.get(name) if name in "em" else int(name[:4000])
        return super().__getitem__(index)

    def _item(self, number: int) -> Boundary:
        rows = lagrangian(self._copies, number)
        return Boundary(self.code, gf2.matmul(rows, self.code.anyons().decoupled.types))


def boundaries(code: Any) -> Boundaries:
    """Return the `Boundaries` of any topological code. K toric copies have 2·3·5·9···(2^(K−1) + 1).

    >>> from tdn import boundaries
    >>> [boundary.name for boundary in boundaries("colour")]
    ['e', '1', '2', '3', '4', 'm']
    >>> boundaries("gross").total
    1270075950
    """
    return Boundaries(code)
