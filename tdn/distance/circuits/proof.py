"""Bounds on a circuit's distance: what a circuit adds to the prover."""

import numpy as np

from tdn.distance.circuits.model import BasisSystem, CircuitFaults
from tdn.distance.circuits.old_journals import adopt_old_records
from tdn.errors import InputError
from tdn.prover.bounds import Bounds
from tdn.prover.cycles import Cycles
from tdn.prover.proof import Proof
from tdn.prover.relaxed_search import RelaxedSearch, RelaxedWitnessSearch
from tdn.prover.witness import WitnessSearch
from tdn.ring.gf2 import Ints
from tdn.support.clock import Clock
from tdn.support.journal import Journal
from tdn.tuning import DENSE_TREE, WITNESS

NO_LOGICAL = (
    "no set of faults flips an observable without a detector, so there is no distance; "
    "check that the circuit has noise and an OBSERVABLE_INCLUDE"
)


def bounds_of(faults: CircuitFaults, seed: int) -> Bounds[BasisSystem]:
    """Return the bounds on a circuit's distance, with a first witness.

    The proof looks for lighter ones as it gets long.
    """
    if not faults.systems:
        raise InputError(NO_LOGICAL)
    bounds = Bounds(faults.proof_systems, seed, search_of=RelaxedWitnessSearch)
    if not all(map(Cycles.of, faults.systems)):
        bounds.search_quickly(most_work=WITNESS.lead / 2)
        if any(
            isinstance(each, RelaxedWitnessSearch) and each.is_loose for each in bounds.searches
        ):
            bounds.search_quickly()
    if not bounds.has_witness:
        bounds.offer(faults.systems[0], _any_logical(faults.systems[0], seed))
    return bounds


def _any_logical(system: BasisSystem, seed: int) -> Ints:
    if cycles := Cycles.of(system):
        return cycles.first()
    return WitnessSearch(system, seed).nearest()


def witness_of(bounds: Bounds[BasisSystem]) -> Ints:
    """Return faults of the whole model."""
    system = bounds.witness_system
    return np.asarray(system.basis.faults[system.true_logical(bounds.witness)])


def proof_of(
    faults: CircuitFaults, bounds: Bounds[BasisSystem], clock: Clock, threads: int, journal: Journal
) -> Proof[BasisSystem]:
    """Return a proof that goes on from what the journal has of this model, and keeps its witnesses
    there.
    """
    name = f"circuit proof {faults.digest}"
    adopt_old_records(faults, journal, name)
    with journal.reading():
        for record in (record for record in journal.of(name) if "witness" in record):
            _offer(bounds, np.array(record["witness"], np.int64))
    if journal.is_kept:
        bounds.on_witness = lambda: journal.add(name, witness=witness_of(bounds).tolist())
    return Proof(
        bounds,
        clock,
        threads,
        journal,
        name,
        with_automorphisms=faults.symmetric_proof_systems,
        search_of=RelaxedSearch,
        least_growth=DENSE_TREE.least_growth,
    )


def circuit_bounds(faults: CircuitFaults, clock: Clock) -> Bounds[BasisSystem]:
    """Return the bounds on a circuit's distance that a proof on one thread reaches."""
    bounds = bounds_of(faults, 0)
    proof_of(faults, bounds, clock, 1, Journal()).run()
    return bounds


def _offer(bounds: Bounds[BasisSystem], witness: Ints) -> None:
    for system in bounds.systems:
        faults = np.flatnonzero(np.isin(system.basis.faults, witness))
        if len(faults) == len(witness) and system.own.is_logical(faults):
            return bounds.offer(system, faults)
    raise ValueError
