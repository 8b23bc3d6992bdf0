"""The distance of a schedule: the least of its memory experiments in the two bases."""

from dataclasses import replace

from tdn.circuits.hardware import hardware_of
from tdn.codes.block import CodeBlock
from tdn.distance.circuits.distance import CircuitDistance, CircuitProof
from tdn.distance.finding import quick_bounds, require_logicals
from tdn.schedules.gates import Timetable
from tdn.schedules.memory import memory_experiment
from tdn.support.clock import Clock
from tdn.tuning import SCHEDULES


def usual_rounds(block: CodeBlock) -> int:
    """Return the code's distance, or a bound on it from above."""
    require_logicals(block, "circuit distance")
    return block.published_distance or quick_bounds(block).upper


def set_up_seconds(block: CodeBlock, rounds: int) -> float:
    """Return about how long `proofs_of` takes."""
    return SCHEDULES.set_up_seconds * int(block.stabilizers.nnz) * rounds


def proofs_of(block: CodeBlock, timetable: Timetable, rounds: int) -> dict[str, CircuitProof]:
    """Return the proofs of both bases, under any noise model, as all have the same faults."""
    noise = hardware_of("uniform", 0.001)
    return {b: CircuitProof.of(memory_experiment(block, timetable, noise, rounds, b)) for b in "ZX"}


def distance_within(proofs: dict[str, CircuitProof], clock: Clock, threads: int) -> CircuitDistance:
    """Bound the distance with the bases in turn, weight by weight, so that the bound holds for both
    at any time.
    """
    bounds = [proof.bounds for proof in proofs.values()]
    while clock.left > 0 and min(b.lower for b in bounds) < min(b.upper for b in bounds):
        behind = min(proofs.values(), key=lambda proof: (proof.bounds.lower, proof.bounds.upper))
        behind.run(clock, threads, beyond=behind.bounds.lower)
    basis = min(proofs, key=lambda basis: proofs[basis].bounds.upper)
    return replace(
        proofs[basis].result(clock, threads), lower=min(b.lower for b in bounds), basis=basis
    )


def joined(found: CircuitDistance, earlier: CircuitDistance | None) -> CircuitDistance:
    """Return the better bounds of two proofs for the same circuits."""
    both = found, found if earlier is None else earlier
    return replace(min(both, key=lambda each: each.upper), lower=max(each.lower for each in both))
