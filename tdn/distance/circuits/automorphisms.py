"""The automorphisms of a circuit's faults, such as the translations of its code.

They need not keep the circuit's observables. Those are joined by all their images, which keeps the
distance: a set that flips an image has an image that flips the observable.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np
from scipy import sparse

from tdn.automorphisms.group import automorphisms
from tdn.automorphisms.translations import on_columns, overlap_graph
from tdn.prover.relaxation import GroupedSystem
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse

System = TypeVar("System", bound=GroupedSystem)


def with_automorphisms(system: System) -> System:
    """Return the system with the automorphisms that a search on the graph of overlapping detectors
    finds, if they keep the groups.
    """
    checks, groups = system.checks, system.groups
    if len(np.unique(np.append(gf2.column_hashes(checks), np.uint64(0)))) <= system.fault_count:
        return system
    moves = []
    for rows in automorphisms(overlap_graph(checks, np.bincount(groups)[groups]))[0]:
        keeps_groups = len(np.unique(groups << 32 | groups[rows])) == groups.max() + 1
        if keeps_groups and (columns := on_columns(checks, rows)) is not None:
            moves.append(columns)
    return replace(system, automorphisms=moves, observables=_with_images(system, moves))


def _with_images(system: GroupedSystem, moves: list[Ints]) -> Sparse:
    """Add the images of the groups, up to sums of whole groups, so that the moves act on the
    relaxation too.
    """
    count = len(system.groups)
    sums = gf2.sparse(system.groups, np.arange(count), (count, count)) @ system.checks
    span = gf2.Span(gf2.to_ints(gf2.mod2(sparse.vstack([sums, system.observables]))))
    blocks = [system.observables]
    for block in blocks:
        for images in (gf2.mod2(block[:, move]) for move in moves):
            if new := [row for row, bits in enumerate(gf2.to_ints(images)) if span.add(bits)]:
                blocks.append(images[new])
    return gf2.mod2(sparse.vstack(blocks))
