"""`circuit_distance`."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import stim

from tdn.circuits.counting import lightest_logicals
from tdn.circuits.model import CircuitFaults
from tdn.circuits.places import places_of
from tdn.circuits.proof import bounds_of, proof_of, witness_of
from tdn.distance.value import Distance
from tdn.errors import InputError
from tdn.faults.dem import read_dem
from tdn.faults.stim_models import analyzed, check_size
from tdn.support.arguments import described, whole
from tdn.support.clock import Clock, budgeted
from tdn.support.journal import open_journal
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
            return len(lightest_logicals(self._faults, weight, Clock(given), threads, one_basis))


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
        read = read_dem(dem := _model_of(circuit_or_dem))
        faults = CircuitFaults(read.system, read.priors)
        bounds = bounds_of(faults, seed)
        with open_journal(out) as journal, progress_bar(progress) as bar:
            task = bar.add_task("", total=100)

            def show(share: float) -> None:
                text = str(Distance(bounds.lower, bounds.upper, np.zeros(0, np.uint8), None))
                bar.update(task, completed=int(100 * share), description=text)

            proof = proof_of(faults, bounds, Clock(seconds), threads, journal)
            proof.show = show
            proof.run()
    witness = np.zeros(len(read.line_priors), np.uint8)
    for lines in read.members[witness_of(bounds)].tolil().rows:
        witness[max(lines, key=read.line_priors.__getitem__)] = 1
    circuit = circuit_or_dem.copy() if isinstance(circuit_or_dem, stim.Circuit) else None
    return CircuitDistance(bounds.lower, bounds.upper, witness, None, circuit, dem, faults)
