"""`add_detectors`."""

from typing import NamedTuple

import stim

from tdn import limits
from tdn.circuits.composer import Detector, written
from tdn.circuits.detectors.choosing import further_ones, nonlocal_ones, without_observables
from tdn.circuits.detectors.events import Events
from tdn.circuits.detectors.lightening import Region, SparseSpan, lightest_basis, regions_of
from tdn.circuits.operations import operations_of, unrolled, without_rotations
from tdn.errors import DetectorWarning, InputError, LimitError
from tdn.faults import stim_models
from tdn.support.notices import notify


class Annotated(NamedTuple):
    """The `circuit` with so many `added` detectors, and the results of each that is `left_out`."""

    circuit: stim.Circuit
    added: int
    left_out: list[list[int]]


def add_detectors(circuit: stim.Circuit, *, nonlocal_too: bool = False) -> stim.Circuit:
    """Return any Clifford circuit, noisy or not, with light and local detectors added.

    Its own detectors, observables, noise and repeat blocks stay. No sum of new detectors is an
    observable, so declare those first. A `DetectorWarning` tells of the deterministic parities that
    are left out as nonlocal, such as the product of all checks on a torus, or a logical that is no
    observable. With `nonlocal_too` they are detectors as well.

    >>> import stim
    >>> from tdn import add_detectors
    >>> rounds = "MZZ 0 1 1 2\\nTICK\\nMZZ 0 1 1 2\\nTICK\\nM 0 1 2\\nOBSERVABLE_INCLUDE(0) rec[-1]"
    >>> add_detectors(stim.Circuit(rounds)).num_detectors
    6
    """
    found = annotated(circuit, bool(nonlocal_too))
    if found.left_out:
        notify(left_out_text(found.left_out), DetectorWarning)
    return found.circuit


def left_out_text(left_out: list[list[int]]) -> str:
    """Return what a user is told of the parities that became no detectors."""
    fewest, most = min(map(len, left_out)), max(map(len, left_out))
    count = (
        "1 deterministic parity"
        if len(left_out) == 1
        else f"{len(left_out)} deterministic parities"
    )
    sizes = f"{fewest} to {most}" if fewest < most else str(most)
    return (
        f"left out as nonlocal: {count} of {sizes} results, such as products of many checks or "
        "logicals that are no observables; nonlocal_too=True (--nonlocal-too) adds them"
    )


def annotated(circuit: stim.Circuit, nonlocal_too: bool) -> Annotated:
    """Return the circuit with its new detectors, and what was left out."""
    operations = operations_of(circuit)
    if (
        circuit.num_measurements > limits.MAX_DETECTORS
        or stim_models.unrolled(circuit) > limits.MAX_ERROR_LINES
    ):
        raise LimitError(
            f"detectors are found for up to {limits.MAX_DETECTORS:,} results; take fewer rounds, "
            "and raise the count of the repeat block afterwards"
        )
    events = Events(list(unrolled(without_rotations(operations))))
    if any(min(own, default=0) < 0 for own in (*events.detectors, *events.observables.values())):
        raise InputError("the circuit names a result from before its first measurement")
    basis, spare = lightest_basis(without_observables(events, regions_of(events)))
    far = set[Region]() if nonlocal_too else nonlocal_ones(basis)
    near = [region for region in basis if region not in far]
    span = SparseSpan(events.detectors)
    extra = [own for own in map(events.records_of, further_ones(near, spare)) if own not in span]
    added = [{herald} for herald in events.heralds if span.insert([herald]) is None]
    added += [
        own
        for own in map(events.records_of, (r.variables for r in near))
        if span.insert(own) is None
    ]
    added += extra
    for records in extra:
        span.insert(records)
    left = (events.records_of(region.variables) for region in basis if region in far)
    left_out = [sorted(own) for own in left if span.insert(own) is None]
    places = circuit.get_final_qubit_coordinates()
    detectors = [
        _placed(own, events, places) for own in sorted(sorted(own, reverse=True) for own in added)
    ]
    return Annotated(written(operations, detectors), len(added), left_out)


def _placed(records: list[int], events: Events, places: dict[int | None, list[float]]) -> Detector:
    """A detector sits at the qubit of its last result, if that has coordinates."""
    place = places.get(events.qubits[records[0]])
    return Detector(records, (*place[:2], 0) if place else ())
