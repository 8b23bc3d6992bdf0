"""`CodeBlock.distance`: what a code adds to the prover."""

import math
import os
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from tdn.automorphisms.group import automorphisms_of
from tdn.codes.block import CodeBlock, known_witnesses
from tdn.codes.code import opposite
from tdn.codes.finite_checks import Finite, FiniteChecks
from tdn.codes.given import as_block, as_finite
from tdn.distance.sector import Sector
from tdn.distance.value import Distance
from tdn.errors import InputError, LimitError
from tdn.prover.bounds import Bounds
from tdn.prover.cycles import Cycles
from tdn.prover.proof import Proof
from tdn.ring.gf2 import Bits, digest_of
from tdn.support.arguments import whole
from tdn.support.clock import Clock, budgeted, heeding, time_limit
from tdn.support.journal import Journal, open_journal
from tdn.support.progress import progress_bar
from tdn.support.workers import core_count
from tdn.symmetry.cylinder import cylinder_logicals
from tdn.tuning import LOGICALS, WITNESS


def require_logicals(block: Finite, lacking: str) -> None:
    if not block.k:
        mend = "; `tdn sizes` lists other tori" if block.geometry.torus else ""
        raise InputError(
            f"the code has no logical qubits here (k = 0), so it has no {lacking}{mend}"
        )


def bounds_of(
    block: FiniteChecks,
    seed: int,
    enough: int = 0,
    basis: str | None = None,
    work: float = WITNESS.quick_work,
) -> Bounds[Sector]:
    """Return the bounds on d after a quick search, which ends early at a witness that is light
    `enough`.

    With a `basis`, only the logicals of that type count.
    """
    plane = block.geometry.torus and block.geometry.code
    # Inverting the torus exchanges the X and Z checks of a two-block code, so one sector will do.
    bases = block.sectors[:1] if plane and plane.polynomials else block.sectors
    bounds = Bounds(
        [Sector.of(block, each) for each in ([opposite(basis)] if basis else bases)], seed
    )
    for sector in bounds.systems:
        known = list(block.logicals(sector.logical_basis))
        if plane and block.n > LOGICALS.cylinder_qubits:
            known += _cylinder_logicals(block, sector.logical_basis)
        known += known_witnesses(block, sector.logical_basis)
        bounds.offer(sector, min(map(sector.faults_of, heeding(known)), key=len))
    if isinstance(block, CodeBlock) or not _offer_cycles(bounds):
        bounds.search_quickly(enough, work)
    return bounds


def _offer_cycles(bounds: Bounds[Sector]) -> bool:
    """Return whether every sector is a graph, and then offer its shortest cycle.

    Gauge checks make many faults alike, as in the Bacon–Shor code, which slows the usual search.
    """
    graphs = [cycles for cycles in map(Cycles.of, bounds.systems) if cycles and cycles.is_exact]
    if len(graphs) < len(bounds.systems):
        return False
    with suppress(TimeoutError):
        for sector, graph in zip(bounds.systems, graphs, strict=True):
            if (cycle := graph.shortest(bounds.upper, Clock(math.inf))) is not None:
                bounds.offer(sector, cycle)
    return True


def _cylinder_logicals(block: FiniteChecks, basis: str | None) -> list[Bits]:
    with suppress(LimitError, TimeoutError), time_limit(Clock(math.inf).left / 2):
        return [cut.operator for cut in cylinder_logicals(as_finite(block), basis)]
    return []


def quick_bounds(block: FiniteChecks, seconds: float = 0) -> Distance:
    """Return quick bounds on d, for callers that need an answer however long the set-up takes."""
    bounds = bounds_of(block, 0)
    if seconds:
        proof_of(bounds, Clock(seconds), core_count(None, ""), Journal()).run()
    return distance_within(bounds)


def distance_within(bounds: Bounds[Sector]) -> Distance:
    sector = bounds.witness_system
    (witness,) = sector.operators(bounds.witness[None])
    return Distance(bounds.lower, bounds.upper, witness, sector.logical_basis)


def proof_of(
    bounds: Bounds[Sector], clock: Clock, threads: int, journal: Journal, basis: str | None = None
) -> Proof[Sector]:
    """Return a proof that goes on from what the journal has of this code, and keeps its witnesses
    there.
    """
    first = bounds.systems[0]
    has_gauges = not isinstance(first.block, CodeBlock)
    matrices = [first.block.stabilizers, *([first.block.gauges] if has_gauges else [])]
    name = f"distance {digest_of(*matrices)} {basis or ''}".rstrip()
    with journal.reading():
        for record in (record for record in journal.of(name) if "witness" in record):
            sector = Sector.of(first.block, record["basis"])
            operator = np.zeros(len(first.block.error_indices(sector.basis)), np.uint8)
            operator[record["witness"]] = 1
            if not sector.is_logical(faults := sector.faults_of(operator)):
                raise ValueError
            bounds.offer(sector, faults)

    def keep_witness() -> None:
        support = np.flatnonzero(distance_within(bounds).witness).tolist()
        journal.add(name, witness=support, basis=bounds.witness_system.basis)

    bounds.on_witness = keep_witness
    # An automorphism of the stabilizers alone may take a gauge operator to a logical.
    is_sought = not (first.automorphisms or has_gauges)
    finder = partial(_with_automorphisms, bounds.systems) if is_sought else None
    return Proof(bounds, clock, threads, journal, name, with_automorphisms=finder)


def _with_automorphisms(sectors: list[Sector]) -> list[Sector]:
    """A duality takes one sector to the other, which then needs no proof."""
    found = automorphisms_of(as_block(sectors[0].block))
    on_faults = list(map(sectors[0].on_faults, found.generators))
    needed = sectors if found.duality is None else sectors[:1]
    return [replace(sector, automorphisms=on_faults) for sector in needed]


def find_distance(
    block: FiniteChecks,
    basis: str | None,
    seconds: float,
    seed: int,
    threads: int | None,
    out: str | os.PathLike[str] | None,
    progress: bool,
) -> Distance:
    threads, seed, basis = (
        core_count(threads, "threads"),
        whole(seed, "the seed", 0),
        block._basis(basis),
    )
    with budgeted(seconds, "find a first logical of so large a code") as seconds:
        require_logicals(block, "distance")
        bounds = bounds_of(block, seed, basis=basis)
        if not seconds and out is None:
            return distance_within(bounds)
        with open_journal(out) as journal, progress_bar(progress) as bar:
            task = bar.add_task("", total=100)

            def show(share: float) -> None:
                text = str(distance_within(bounds))
                bar.update(task, completed=int(100 * share), description=text)

            proof = proof_of(bounds, Clock(seconds), threads, journal, basis)
            proof.show = show
            proof.run()
    return distance_within(bounds)
