"""`circuit_distance`."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import stim

from tdn.distance.circuits.counting import circuit_logicals
from tdn.distance.circuits.exclusion import possible_bounds
from tdn.distance.circuits.listing import LogicalSets
from tdn.distance.circuits.model import BasisSystem, CircuitFaults
from tdn.distance.circuits.outcomes import Outcomes
from tdn.distance.circuits.places import places_of
from tdn.distance.circuits.possible import PossibleFaults
from tdn.distance.circuits.proof import NO_LOGICAL, bounds_of, proof_of, witness_of
from tdn.distance.value import Distance
from tdn.errors import InputError
from tdn.prover.proof import Proof
from tdn.ring.gf2 import Ints
from tdn.support.arguments import whole
from tdn.support.clock import Clock, budgeted
from tdn.support.journal import Journal, open_journal
from tdn.support.progress import progress_bar
from tdn.support.workers import core_count


@dataclass(frozen=True, eq=False, repr=False)
class CircuitDistance(Distance):
    """The `Distance` of a circuit: the fewest faults that flip an observable and no detector.

    A fault is one outcome of a noise channel, and no two are of the same channel. A herald, or a
    detector that is random without noise, does not count as a detector.

    `witness` has a 0 or 1 for each error line of the flattened detector error model, and `upper` of
    them are 1. For a circuit that is `detector_error_model(approximate_disjoint_errors=True)`.
    """

    _circuit: Outcomes = field(compare=False)
    _dem: PossibleFaults = field(compare=False)
    _faults: CircuitFaults = field(compare=False)
    # The outcomes that the witness stands for.
    _chosen: Ints = field(default_factory=lambda: np.zeros(0, np.int64), compare=False)

    def places(self) -> list[str]:
        """Return a line of text for each fault of the witness: where it is, and what it flips.

        Instructions and detectors have their tags, and qubits and detectors their coordinates. For
        a detector error model, which has no places, the lines are its error lines.
        """
        return places_of(self._circuit, self._chosen)

    def count(
        self, *, one_basis: bool = False, seconds: float = 60.0, threads: int | None = None
    ) -> int:
        """Return how many logical sets have just d faults. The distance must be proved.

        Errors that flip the same detectors and observables count as one fault. With `one_basis`,
        only sets count whose faults flip detectors of one basis, so that none is a Y error.
        If the time is too short, a `LimitError` says so.
        """
        weight, threads = int(self), core_count(threads, "threads")
        with budgeted(seconds, "count the lightest logical sets") as given:
            rows = circuit_logicals(self._faults, weight, Clock(given), threads, one_basis)
            return int(self._dem.can_happen(rows).sum())

    def logical_sets(
        self, weight: int | None = None, *, seconds: float = 60.0, threads: int | None = None
    ) -> LogicalSets:
        """Return the `LogicalSets` of at most `weight` faults, with their summed probability.

        The weight is by default d. If the time is too short, a `LimitError` says so.

        >>> import stim, tdn
        >>> lines = "error(0.1) D0", "error(0.1) D0 L0", "error(0.1) D0 D1", "error(0.2) D1 L0"
        >>> sets = tdn.circuit_distance(stim.DetectorErrorModel("\\n".join(lines))).logical_sets(3)
        >>> list(sets), sets.counts, round(sets.probability, 6)
        ([[0, 1], [0, 2, 3]], {2: 1, 3: 1}, 0.012)
        """
        weight = int(self) if weight is None else whole(weight, "the weight", 1)
        threads, system = core_count(threads, "threads"), self._faults.whole
        most = min(weight, system.fault_count, system.checks.shape[0] + 1)
        with budgeted(seconds, f"list the logical sets of up to {weight} faults") as given:
            rows = circuit_logicals(self._faults, most, Clock(given), threads)
            return LogicalSets(self._dem, rows[self._dem.can_happen(rows)], weight)

    def by_observable(
        self, *, seconds: float = 60.0, threads: int | None = None
    ) -> list[CircuitDistance | None]:
        """Return the distance of each observable, whatever its faults do to the others.

        It is None for one that no undetected set flips. The observables share the `seconds`.

        >>> import stim, tdn
        >>> model = stim.DetectorErrorModel("error(0.1) L0\\nerror(0.1) D0 L2\\nerror(0.1) D0")
        >>> tdn.circuit_distance(model).by_observable()
        [d = 1, None, d = 2]
        """
        outcomes, threads = self._circuit, core_count(threads, "threads")
        # The bound of one observable says nothing of another.
        lower = self.lower if self._dem.observable is None else 1
        count, found = outcomes.dem.num_observables, list[CircuitDistance | None]()
        with budgeted(seconds, "find a first logical for each observable") as given:
            clock = Clock(given)
            for observable in range(count):
                possible = PossibleFaults(outcomes, observable)
                lightest = (each._chosen for each in [self, *found] if each and each.upper == lower)
                known = next((each for each in lightest if possible.is_flipped_by(each)), None)
                share = Clock(clock.left / (count - observable))
                found.append(_of_one_observable(possible, lower, known, share, threads))
        return found


def faults_and_witness(found: CircuitDistance) -> tuple[CircuitFaults, Ints]:
    """Return the merged faults that a distance is of, and those of its witness."""
    return found._faults, np.asarray(found._dem.members[:, found._chosen].nonzero()[0])


class _NoLogicalError(InputError):
    """No set of faults that can happen flips an observable without a detector."""


def _no_logical(outcomes: Outcomes) -> _NoLogicalError:
    hint = ", and that its non-deterministic detectors are meant" if outcomes.has_gauges else ""
    return _NoLogicalError(NO_LOGICAL + hint)


def _result(
    possible: PossibleFaults, faults: CircuitFaults, lower: int, chosen: Ints
) -> CircuitDistance:
    """Make the result from the outcomes of a witness."""
    witness = np.zeros(possible.outcomes.line_count, np.uint8)
    witness[possible.outcomes.lines[chosen]] = 1
    return CircuitDistance(
        lower, len(chosen), witness, None, possible.outcomes, possible, faults, chosen
    )


def _of_one_observable(
    possible: PossibleFaults, lower: int, known: Ints | None, clock: Clock, threads: int
) -> CircuitDistance | None:
    """A `known` witness of the least weight of all saves the proof."""
    if known is not None:
        return _result(possible, CircuitFaults(possible.system, possible.priors), lower, known)
    try:
        work = CircuitProof(possible)
        work.bounds.lower = min(lower, work.bounds.upper)
        work.run(clock, threads)
        return work.result(clock, threads, lower)
    except _NoLogicalError:
        return None


class CircuitProof:
    """The `bounds` on one circuit's distance. Its proof can go on at any time.

    They take all faults for independent, which only its `result` makes up for.
    """

    def __init__(self, possible: PossibleFaults, seed: int = 0) -> None:
        self._possible, self._faults = possible, CircuitFaults(possible.system, possible.priors)
        if not self._faults.systems:
            raise _no_logical(possible.outcomes)
        self.bounds = bounds_of(self._faults, seed)
        self._proof: Proof[BasisSystem] | None = None

    @classmethod
    def of(cls, source: Any, seed: int = 0) -> CircuitProof:
        """Return the proof for a stim circuit or a detector error model."""
        return cls(PossibleFaults(Outcomes(source)), seed)

    def proof(self, clock: Clock, threads: int, journal: Journal) -> Proof[BasisSystem]:
        return proof_of(self._faults, self.bounds, clock, threads, journal)

    def run(self, clock: Clock, threads: int, beyond: float = math.inf) -> None:
        """Run the proof on, with the same clock each time."""
        self._proof = self._proof or self.proof(clock, threads, Journal())
        self._proof.run(beyond=beyond)

    def result(self, clock: Clock, threads: int, lower: int = 1) -> CircuitDistance:
        """Return the distance of the sets that can happen, of which none is below `lower`."""
        possible, faults, bounds = self._possible, self._faults, self.bounds
        lower = max(lower, bounds.lower)
        lower, witness = possible_bounds(
            possible, faults, lower, witness_of(bounds), clock, threads
        )
        if witness is None:
            raise _no_logical(possible.outcomes)
        return _result(possible, faults, lower, possible.outcomes_of(witness))


def circuit_distance(
    circuit_or_dem: stim.Circuit | stim.DetectorErrorModel,
    seconds: float = 60.0,
    *,
    seed: int = 0,
    threads: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: bool = False,
) -> CircuitDistance:
    """Return the `CircuitDistance` of any stim circuit or detector error model, exact if time
    allows.

    It needs no coordinates. The proof runs for up to `seconds`, on all cores unless `threads` is
    given, and resumes from the file `out`. If the time runs out, the result has both bounds.

    >>> import stim, tdn
    >>> circuit = stim.Circuit.generated(
    ...     "color_code:memory_xyz", distance=5, rounds=5, after_clifford_depolarization=0.001
    ... )
    >>> found = tdn.circuit_distance(circuit)
    >>> found, int(found.witness.sum())
    (d = 3, 3)
    """
    threads, seed = core_count(threads, "threads"), whole(seed, "the seed", 0)
    with budgeted(seconds, "find a first logical of so large a circuit") as seconds:
        work = CircuitProof.of(circuit_or_dem, seed)
        bounds = work.bounds
        with open_journal(out) as journal, progress_bar(progress) as bar:
            task = bar.add_task("", total=100)

            def show(share: float) -> None:
                text = str(Distance(bounds.lower, bounds.upper, np.zeros(0, np.uint8), None))
                bar.update(task, completed=int(100 * share), description=text)

            proof = work.proof(clock := Clock(seconds), threads, journal)
            proof.show = show
            proof.run()
        return work.result(clock, threads)
