"""A Floquet code on the plane: rounds of checks that are measured in turn, for ever."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from tdn import limits
from tdn.codes.code import Code
from tdn.codes.plane_checks import PlaneChecks, commutators, rows_of
from tdn.dynamics.detectors import light_detectors
from tdn.dynamics.groups import SteadyGroups, carried, is_reversible, steady_groups
from tdn.dynamics.relabel import Relabel
from tdn.errors import InputError, LimitError, NotTopologicalError, TdnError
from tdn.ring.gf2 import Bits
from tdn.ring.matrix import LaurentMatrix
from tdn.ring.operators import operator
from tdn.support.arguments import described, whole

if TYPE_CHECKING:
    from tdn.dynamics.floquet_block import FloquetBlock


@dataclass(frozen=True, repr=False)
class FloquetCode(PlaneChecks):
    """A translation-invariant Floquet code on the infinite plane, as `floquet` makes it.

    `matrix` has the checks of all rounds of one period in their order, and `sizes` says how many
    each round has. Rounds are numbered from 0. `relabel` may rename the qubits after the last.
    """

    why_no_stabilizer_code = (
        "this is a Floquet code, whose stabilizers change from round to round; instantaneous(0) "
        "is the stabilizer code after its first round"
    )
    sizes: tuple[int, ...] = field(default=(), kw_only=True)
    relabel: Any = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "relabel", Relabel.of(self.relabel, self.qubits_per_cell))
        object.__setattr__(self, "sizes", tuple(self.sizes or [len(self.matrix)]))
        if sum(whole(size, "the size of a round", 1) for size in self.sizes) != len(self.matrix):
            raise InputError(f"the sizes of the rounds must add up to {len(self.matrix)} checks")
        for number, checks in enumerate(self.rounds):
            _require_commuting(checks, number)

    @cached_property
    def rounds(self) -> tuple[LaurentMatrix, ...]:
        """The checks [X | Z] of each round."""
        ends, width = pairwise(accumulate(self.sizes, initial=0)), self.matrix.width
        return tuple(LaurentMatrix(self.matrix.rows[a:b], width) for a, b in ends)

    @cached_property
    def _steady(self) -> SteadyGroups:
        return steady_groups(self.rounds, self.relabel)

    def instantaneous(self, round: int = 0) -> Code:
        """Return the stabilizer `Code` that the qubits are in after this round of any late period.

        >>> import tdn
        >>> tdn.named("honeycomb").code.instantaneous(0).anyons().toric_copies
        1
        """
        number = whole(round, "the round")
        if not -len(self.sizes) <= number < len(self.sizes):
            raise InputError(f"a period has the rounds 0 to {len(self.sizes) - 1}, not {number}")
        name = self.name and f"{self.name} after round {number % len(self.sizes)}"[:200]
        return Code(self._steady.after[number], name)

    def _steps(self) -> list[tuple[LaurentMatrix, LaurentMatrix]]:
        """The groups before and after each round."""
        after = self._steady.after
        return list(pairwise([self.relabel.applied(after[-1]), *after]))

    @cached_property
    def why_logicals_are_lost(self) -> str | None:
        """In words, the first round that is not locally reversible. It is None if all are.

        Such a round reveals a string, and so measures a logical or makes a stabilizer nonlocal.
        """
        lossy = (number for number, step in enumerate(self._steps()) if not is_reversible(*step))
        rounds = {number: (self._copies(number - 1), self._copies(number)) for number in lossy}
        for number, (before, after) in rounds.items():
            if before is not None and after is not None and after < before:
                return f"round {number} measures logicals, and takes K from {before} to {after}"
        if not rounds:
            return None
        return (
            f"round {min(rounds)} is not locally reversible: only whole strings of its outcomes "
            "commute with the stabilizers before it, and on a torus those are logicals"
        )

    def _copies(self, round: int) -> int | None:
        code = self.instantaneous(round)
        return code.anyons().toric_copies if code.is_topological else None

    @cached_property
    def why_not_topological(self) -> str | None:
        """The reason in words, or None if each round leads reversibly to a topological code."""
        if self.why_logicals_are_lost:
            return self.why_logicals_are_lost
        # A reversible step is a local circuit, so one instantaneous code speaks for all.
        reason = self.instantaneous(0).why_not_topological
        return reason and f"after round 0, {reason}"

    @property
    def is_topological(self) -> bool:
        """Whether every instantaneous code is topological, and no round loses a logical."""
        return self.why_not_topological is None

    @cached_property
    def automorphism(self) -> Bits:
        """The 2K × 2K matrix that takes an anyon's type to its type one period later.

        The types are columns, in the basis of `instantaneous(0).anyons()`.

        >>> import tdn
        >>> cycle = tdn.named("honeycomb").code
        >>> e, m = cycle.instantaneous(0).anyons().decoupled.types
        >>> bool((cycle.automorphism @ e % 2 == m).all())
        True
        """
        if not self.is_topological:
            raise NotTopologicalError(
                f"the schedule has no automorphism of anyons: {self.why_not_topological}. On a "
                "torus it still has k and a logical action"
            )
        anyons, (first, *others) = self.instantaneous(0).anyons(), self._steps()
        syndromes = list(map(anyons.syndrome_of, np.eye(anyons.dimension, dtype=np.uint8)))
        for old, new in (*others, first):
            syndromes = carried(syndromes, old, new)
        types = np.array(list(map(anyons.type_of, syndromes)), np.uint8)
        return operator(types.reshape(anyons.dimension, anyons.dimension).T)

    @cached_property
    def detectors(self) -> tuple[LaurentMatrix, ...]:
        """Light detectors, whose shifts in space and time generate all that are finite.

        Each has a row for each period that it spans, and a column for each row of `matrix`. The
        terms of an entry are the sites at which that check's outcome counts.

        >>> import tdn
        >>> [sum(map(len, sum(each, ()))) for each in tdn.named("honeycomb").code.detectors]
        [12, 12, 12]
        """
        return tuple(light_detectors(self.rounds, self.relabel, self._steady.periods + 1))

    def on(self, torus: Any, *more: Any, name: str | None = None) -> FloquetBlock:
        """Return the `FloquetBlock` on a torus, which is given as to `Code.on`."""
        from tdn.dynamics.floquet_block import FloquetBlock

        return FloquetBlock(self, self.read_torus(torus, *more), name or self.name)

    def definition(self) -> dict[str, Any]:
        """Return the code as a dict of text, with the key `rounds` and perhaps `relabel`."""
        keys: dict[str, Any] = {"rounds": [PlaneChecks(each).definition() for each in self.rounds]}
        return keys if self.relabel.is_trivial else {**keys, "relabel": self.relabel.as_pairs()}

    def __repr__(self) -> str:
        keys = {**self.definition(), **({"name": self.name} if self.name else {})}
        rounds = [(each["x"], each["z"]) for each in keys.pop("rounds")]
        return f"floquet({', '.join([repr(rounds), *(f'{k}={v!r}' for k, v in keys.items())])})"

    def __str__(self) -> str:
        facts = f"{len(self.sizes)} rounds on {self.qubits_per_cell} qubits per cell"
        return f"{self.name + ': ' if self.name else ''}Floquet code of {facts}"


def _require_commuting(checks: LaurentMatrix, round: int) -> None:
    for first, row in enumerate(commutators(checks, checks)):
        for second, offsets in enumerate(row):
            if offsets:
                raise InputError(
                    f"in round {round}, check {first} at (0, 0) does not commute with check "
                    f"{second} at offset {next(iter(offsets))}; put them in different rounds, "
                    "on a larger cell if they are the same check"
                )


def floquet(rounds: Any, relabel: Any = None, *, name: str | None = None) -> FloquetCode:
    """Return the `FloquetCode` that measures these rounds of checks in turn.

    Args:
        rounds: a pair (x, z) for each round, written as for `stabilizer`. The checks of one round
            must commute.
        relabel: a pair (qubit, monomial) for each qubit of the cell. After a period, qubit q at
            the site s is called `relabel[q][0]` at s·`relabel[q][1]`.

    >>> from tdn import floquet
    >>> cycle = floquet([([["1 + x"]], [[0]]), ([[0]], [["1 + y"]])], name="Bacon–Shor")
    >>> cycle.on(3, 3).k
    1
    """
    if not isinstance(rounds, list | tuple) or not rounds:
        raise InputError(f"the rounds are a list of pairs (x, z), not {described(rounds)}")
    if len(rounds) > limits.MAX_CELL:
        raise LimitError(f"a period is over the limit of {limits.MAX_CELL} checks")
    matrices = [_read_round(given, number) for number, given in enumerate(rounds)]
    if len(widths := sorted({each.width // 2 for each in matrices})) > 1:
        raise InputError(f"all rounds need the same number of qubits per cell, not {widths}")
    checks = LaurentMatrix(tuple(row for each in matrices for row in each), 2 * widths[0])
    return FloquetCode(checks, name, sizes=tuple(map(len, matrices)), relabel=relabel)


def _read_round(given: Any, number: int) -> LaurentMatrix:
    if isinstance(given, Code):
        return given.matrix
    if isinstance(given, dict) and given.keys() == {"x", "z"}:
        given = given["x"], given["z"]
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise InputError(f"round {number} must be a pair (x, z), not {described(given)}")
    try:
        checks = rows_of(*given)
    except TdnError as error:
        raise type(error)(f"in round {number}, {error}") from None
    if not any(map(any, checks)):
        raise InputError(f"round {number} measures nothing; leave it out")
    return checks
