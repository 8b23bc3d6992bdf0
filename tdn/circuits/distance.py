"""`circuit_distance`."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import stim

from tdn.circuits.counting import lightest_circuit_logicals
from tdn.circuits.model import BasisSystem, CircuitFaults
from tdn.circuits.places import places_of
from tdn.circuits.proof import bounds_of, proof_of, witness_of
from tdn.distance.value import Distance
from tdn.errors import InputError
from tdn.faults.dem import read_dem
from tdn.faults.stim_models import analyzed, check_size
from tdn.prover.proof import Proof
from tdn.support.arguments import described, whole
from tdn.support.clock import Clock, budgeted
from tdn.support.journal import Journal, open_journal
from tdn.support.progress import progress_bar
from tdn.support.workers import core_count


@dataclass(frozen=True, eq=False, repr=False)
class CircuitDistance(Distance):
    """The `Distance` of a circuit: the fewest faults that flip an observable and no detector.

    `witness` has a 0 or 1 for each error line of the flattened detector error model, and `upper` of
    them are 1. For a circuit that is `detector_error_model(approximate_disjoint_errors=True)`.
    """

    _circuit: stim.Circuit | None = field(compare=False)
    _dem: stim.DetectorErrorModel = field(compare=False)
    _faults: CircuitFaults = field(compare=False)

    def places(self) -> list[str]:
        """A line of text for each fault of the witness: where it happens, and what it flips.

        For a detector error model, which has no places, the lines are its error lines.
        """
        return places_of(self.witness, self._dem, self._circuit)

    def count(
        self, *, one_basis: bool = False, seconds: float = 60.0, threads: int | None = None
    ) -> int:
        """How many logical sets have just d faults. The distance must be proved.

        Errors that flip the same detectors and observables count as one fault. With `one_basis`,
        only sets count whose faults flip detectors of one basis, so that none is a Y error.
        If the time is too short, a `LimitError` says so.
        """
        weight, threads = int(self), core_count(threads, "threads")
        with budgeted(seconds, "count the lightest logical sets") as given:
            return len(
                lightest_circuit_logicals(self._faults, weight, Clock(given), threads, one_basis)
            )


def _model_of(source: Any) -> stim.DetectorErrorModel:
    if not isinstance(source, stim.Circuit | stim.DetectorErrorModel):
        raise InputError(
            f"expected a stim.Circuit or stim.DetectorErrorModel, not {described(source)}; "
            "their from_file reads one, and a code has the method distance()"
        )
    check_size(source)
    dem = analyzed(source) if isinstance(source, stim.Circuit) else source
    check_size(dem)
    return dem.copy()


class CircuitProof:
    """The `bounds` on one circuit's distance. Its proof can go on at any time."""

    def __init__(self, source: Any, seed: int = 0) -> None:
        self._circuit = source.copy() if isinstance(source, stim.Circuit) else None
        self._dem = _model_of(source)
        self._read = read_dem(self._dem)
        self._faults = CircuitFaults(self._read.system, self._read.priors)
        self.bounds = bounds_of(self._faults, seed)
        self._proof: Proof[BasisSystem] | None = None

    def proof(self, clock: Clock, threads: int, journal: Journal) -> Proof[BasisSystem]:
        return proof_of(self._faults, self.bounds, clock, threads, journal)

    def run(self, clock: Clock, threads: int, beyond: float) -> None:
        """With the same clock each time."""
        self._proof = self._proof or self.proof(clock, threads, Journal())
        self._proof.run(beyond=beyond)

    def result(self) -> CircuitDistance:
        bounds, priors = self.bounds, self._read.line_priors
        witness = np.zeros(len(priors), np.uint8)
        for lines in self._read.members[witness_of(bounds)].tolil().rows:
            witness[max(lines, key=priors.__getitem__)] = 1
        known = self._circuit, self._dem, self._faults
        return CircuitDistance(bounds.lower, bounds.upper, witness, None, *known)


def circuit_distance(
    circuit_or_dem: stim.Circuit | stim.DetectorErrorModel,
    seconds: float = 60.0,
    *,
    seed: int = 0,
    threads: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: bool = False,
) -> CircuitDistance:
    """The `CircuitDistance` of any stim circuit or detector error model, exact if time allows.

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
        work = CircuitProof(circuit_or_dem, seed)
        bounds = work.bounds
        with open_journal(out) as journal, progress_bar(progress) as bar:
            task = bar.add_task("", total=100)

            def show(share: float) -> None:
                text = str(Distance(bounds.lower, bounds.upper, np.zeros(0, np.uint8), None))
                bar.update(task, completed=int(100 * share), description=text)

            proof = work.proof(Clock(seconds), threads, journal)
            proof.show = show
            proof.run()
    return work.result()
