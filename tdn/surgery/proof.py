"""The proof that a measurement keeps the distance. A light error that it finds mends the graph."""

from collections.abc import Callable

from tdn import paulis
from tdn.codes.code import opposite
from tdn.codes.matrix_code import MatrixCode
from tdn.distance.finding import bounds_of, distance_within
from tdn.distance.value import Distance
from tdn.prover.bounds import Bounds
from tdn.prover.proof import Proof
from tdn.support.clock import Clock, heeding
from tdn.surgery.dressed import DressedSystem, dressed_system, sector_of
from tdn.surgery.graph import Graph
from tdn.surgery.search import GraphSearch
from tdn.tuning import SURGERY

# Seconds that a proof gets even if its set-up was late, as far as the call's limit allows.
_LEAST_PROOF = 1.0


def dressed_distance(
    search: GraphSearch,
    lower: int,
    clock: Clock,
    threads: int,
    seed: int,
    show: Callable[[str], None],
) -> Distance:
    """Return that of the search's best graph, given a `lower` bound on the block's distance."""
    support, found = search.support, list[Distance]()
    if support.is_at_risk:
        found.append(_distance(_proved(search, clock, threads, seed, show)))
    if support.letter:
        # An error of the other letter is a logical of the block itself, so it needs no proof.
        sector = sector_of(support.block, opposite(support.letter))
        found.append(_distance(_bounds(dressed_system(search.best, sector), seed, lower, lower)))
    lightest = min(found, key=lambda each: each.upper)
    return Distance(min(each.lower for each in found), lightest.upper, lightest.witness, None)


def merged_distance(graph: Graph, lower: int, seed: int) -> Distance | None:
    """Return that of the merged code, given a `lower` bound on the dressed distance."""
    if graph.support.block.k == 1:
        return None
    bounds = bounds_of(MatrixCode(graph.stabilizers()), seed, lower)
    bounds.lower = lower
    return distance_within(bounds)


def _proved(
    search: GraphSearch, clock: Clock, threads: int, seed: int, show: Callable[[str], None]
) -> Bounds[DressedSystem]:
    while True:
        search.make_room(clock)
        graph = search.best
        show(f"{graph.added_qubits} added qubits, proving")
        target = search.distance - search.rank(graph).lack
        bounds = _bounds(dressed_system(graph, search.sector), seed, 1, target - 1)
        proof = Proof(bounds, Clock(max(clock.left, _LEAST_PROOF)), threads)
        proof.run(enough=target - 1, beyond=target - 1)
        if bounds.upper >= target or clock.left <= 0:
            return bounds
        search.learn(graph, bounds.witness_system, bounds.witness)
        search.improve(SURGERY.trial_patience, Clock(clock.left * SURGERY.search_share))


def _bounds(system: DressedSystem, seed: int, lower: int, enough: int) -> Bounds[DressedSystem]:
    """Return the bounds after a quick search.

    It starts from the block's logicals, which need no edge.
    """
    sector, bounds = system.sector, Bounds([system], seed, lower)
    known = map(sector.faults_of, heeding(sector.block.logicals(sector.logical_basis)))
    bounds.offer(system, min(filter(system.is_logical, known), key=len))
    bounds.search_quickly(enough)
    return bounds


def _distance(bounds: Bounds[DressedSystem]) -> Distance:
    witness = bounds.witness_system.operator(bounds.witness)
    return Distance(bounds.lower, paulis.weight(witness), witness, None)
