"""A Floquet code on a torus."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np

from tdn.circuits.hardware import Hardware
from tdn.circuits.noise_model import NoiseModel
from tdn.codes.block import check_qubit_count
from tdn.codes.finite import placed, sites_of
from tdn.codes.finite_checks import Finite, basis_part
from tdn.codes.geometry import Geometry
from tdn.codes.matrix_code import MatrixCode
from tdn.codes.plane_checks import css_basis
from tdn.codes.torus import Torus
from tdn.distance.circuits.distance import CircuitDistance, circuit_distance
from tdn.distance.finding import require_logicals
from tdn.dynamics.floquet_code import FloquetCode
from tdn.dynamics.memory import periodic_memory
from tdn.dynamics.period import Period
from tdn.dynamics.torus_detectors import TorusDetectors
from tdn.dynamics.tracking import Tracker
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.ring.operators import operator
from tdn.schedules.stages import LOW_P
from tdn.support.arguments import code_name, instance, optional_limit, whole
from tdn.support.clock import Clock, budgeted

# The distance is that of at least so many noisy rounds.
_LEAST_ROUNDS = 12


class FloquetBlock(Finite):
    """A Floquet `code` on a `torus` with `n` qubits, as `FloquetCode.on` makes it.

    Qubits and the checks of each round are numbered as in a `FiniteCode`.

    >>> import tdn
    >>> tdn.named("honeycomb")
    Floquet code honeycomb [[54,2]] on the torus 3×3, with 3 rounds
    """

    why_no_stabilizer_code = FloquetCode.why_no_stabilizer_code
    code: FloquetCode
    torus: Torus

    def __init__(self, code: FloquetCode, torus: Torus, name: str | None = None) -> None:
        code, torus = instance(code, FloquetCode, "the code"), Torus.of(torus)
        n = code.qubits_per_cell * torus.sites
        check_qubit_count(max(n, code.checks_per_cell * torus.sites), f"the torus {torus}")
        fields = {"n": n, "name": code_name(name), "geometry": Geometry(torus=torus)}
        vars(self).update(fields, code=code, torus=torus)

    @property
    def rounds(self) -> list[Sparse]:
        """The checks of each round, as sparse 0/1 matrices [X | Z]."""
        return [placed(checks, self.torus) for checks in self.code.rounds]

    @property
    def relabel(self) -> Ints:
        """For each qubit, its number in the next period."""
        return np.asarray(self.code.relabel.on(self.torus))

    @property
    def is_css(self) -> bool:
        """Whether each check is made of X alone or of Z alone."""
        return self.code.is_css

    @property
    def qubit_sites(self) -> Ints:
        """One row (q, i, j) per qubit: its place in the cell, and its site."""
        return sites_of(self.code.qubits_per_cell, self.torus)

    @cached_property
    def _tracker(self) -> Tracker:
        return Tracker(self.rounds, self.relabel)

    @property
    def k(self) -> int:
        """The number of logical qubits that last for ever."""
        return self.n - len(self._tracker.groups[0])

    def instantaneous(self, round: int = 0) -> MatrixCode:
        """Return the stabilizer code after a round, with its nonlocal stabilizers too."""
        local = placed(self.code.instantaneous(round).matrix, self.torus).toarray()
        group = self._tracker.groups[whole(round, "the round")]
        rows = np.vstack([local, group[gf2.independent_rows(group, modulo=local)]])
        return MatrixCode(gf2.mod2(rows), self.code.with_name(self.name).instantaneous(round).name)

    def logicals(self, basis: str | None = None) -> Bits:
        """Return the logicals between two periods, which are also those of `instantaneous(0)`.

        They are k rows of n bits for "X" or "Z", and for None the 2k rows [X | Z] of X̄₀ … Z̄₀ …
        """
        return basis_part(self._tracker.logicals.basis, basis and css_basis(basis, self.is_css))

    @property
    def action(self) -> Bits:
        """The 2k × 2k matrix with the images of the rows of `logicals()` after one period.

        Rows and columns are X̄₀ … and then Z̄₀ …. Signs are left out, as they depend on outcomes.
        """
        return operator(self._tracker.logicals.action)

    @cached_property
    def losses(self) -> tuple[tuple[int, int, int], ...]:
        """A triple (round, k before, k after) for each time that a round measures logicals.

        The schedule starts in that instantaneous code of the plane which has the most logicals
        here. A good schedule loses none.
        """
        count = len(self.code.rounds)
        groups = [placed(self.code.instantaneous(r).matrix, self.torus) for r in range(count)]
        groups = [group[gf2.independent_rows(group)].toarray() for group in groups]
        last = min(reversed(range(count)), key=lambda number: len(groups[number]))
        start = self._tracker.relabelled(groups[last]) if last == count - 1 else groups[last]
        found, k = [], self.n - len(start)
        for number, group in self._tracker.groups_from(start, (last + 1) % count):
            if self.n - len(group) < k:
                found.append((number, k, k := self.n - len(group)))
        return tuple(found)

    @cached_property
    def _detectors(self) -> TorusDetectors:
        return TorusDetectors(self._tracker, self.torus, self.code.detectors)

    @property
    def nonlocal_detectors(self) -> int:
        """How many independent detectors a whole run has beyond those of its circuit.

        Each is a product of checks over the whole torus, which would make the decoder's matrix
        dense. A nonlocal detector that is new in each period does not count, as it is used.
        """
        return self._detectors.left_out

    def distance(
        self,
        *,
        periods: int | None = None,
        seconds: float = 60.0,
        seed: int = 0,
        threads: int | None = None,
        out: str | PathLike[str] | None = None,
        progress: bool = False,
    ) -> CircuitDistance:
        """Return the `CircuitDistance` of its memory under em3, in the basis where that is less.

        A fault is any Pauli error or wrong outcome, or both, on the measurement of one pair. By
        default there are at least 12 noisy rounds, and as many as its longest detector spans.
        The other arguments are those of `circuit_distance`.

        >>> import tdn
        >>> tdn.named("honeycomb").distance()
        d = 3
        """
        return least_of(memory_distances(self, periods, seconds, seed, threads, out, progress))

    def on(self, torus: Any, *more: Any, name: str | None = None) -> FloquetBlock:
        """Return the code on the plane on another torus."""
        return self.code.on(torus, *more, name=name)

    def definition(self) -> dict[str, Any]:
        """Return `code.definition()`, with the key `torus` as well."""
        return {**self.code.definition(), "torus": [self.torus.M, self.torus.N, self.torus.twist]}

    def _identity(self) -> Any:
        return self.code, self.torus

    @property
    def label(self) -> str:
        return f"{self._parameters()} on the torus {self.torus}"

    def __repr__(self) -> str:
        count = len(self.code.rounds)
        return f"Floquet code {self.label}, with {count} round{'s' * (count > 1)}"


def period_of(block: FloquetBlock) -> Period:
    """Return what its circuits are made from."""
    tracker, tori = block._tracker, [block.torus] * len(block.code.rounds)
    return Period(tracker.rounds, tracker.relabel, block._detectors.used(), tracker.logicals, tori)


def tracker_of(block: FloquetBlock) -> Tracker:
    """Return what follows its stabilizers and logicals through a period."""
    return block._tracker


def memory_distances(
    block: FloquetBlock,
    periods: int | None,
    seconds: float,
    seed: int,
    threads: int | None,
    out: str | PathLike[str] | None,
    progress: bool,
) -> list[CircuitDistance]:
    """Return the distances of its memory under em3, in the bases Z and X."""
    periods = optional_limit(periods, "the number of periods")
    with budgeted(seconds, "find a first logical of so large a code") as seconds:
        clock, found = Clock(seconds), list[CircuitDistance]()
        require_logicals(block, "distance")
        period = period_of(block)
        options: dict[str, Any] = {"threads": threads, "out": out, "progress": progress}
        usual = max(-(-_LEAST_ROUNDS // len(period.rounds)), len(period.detectors.chunks))
        hardware = Hardware(NoiseModel(measure=LOW_P, pair_measure=LOW_P, two_qubit=LOW_P))
        for number, basis in enumerate("ZX"):
            circuit = periodic_memory(block, period, hardware, periods or usual, basis, False)
            share = max(clock.left, 0) / (2 - number)
            found.append(circuit_distance(circuit, share, seed=seed, **options))
    return found


def least_of(found: list[CircuitDistance]) -> CircuitDistance:
    """Return the distance with the lightest witness, and the lower bound that holds for all."""
    least = min(found, key=lambda each: each.upper)
    return replace(least, lower=min(each.lower for each in found))
