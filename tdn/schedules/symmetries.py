"""The ways to ask that gates have equal times, from the most symmetric to none at all."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tdn.automorphisms.graph import tanner_graph
from tdn.automorphisms.translations import Action, largest_action
from tdn.codes.geometry import Geometry
from tdn.codes.torus import tori_with
from tdn.faults.system import orbit_labels
from tdn.paulis import letter_numbers
from tdn.ring.gf2 import Ints
from tdn.ring.laurent import Site
from tdn.schedules.cells import term_numbers
from tdn.schedules.gates import Gates
from tdn.tuning import SCHEDULES


class Symmetry(NamedTuple):
    """Gates of one of the `classes` have one time.

    check_moves: permutations of the checks that keep every such schedule.
    gate_moves: permutations of the gates that take one such schedule to another, as good.
    start: times to try first, with −1 for gates that have none. If it `is_fixed`, they stay.
    """

    name: str
    classes: Ints
    check_moves: list[Ints]
    gate_moves: list[Ints]
    start: Ints | None = None
    is_fixed: bool = False


def symmetries_of(gates: Gates, seconds: float, start: Ints | None = None) -> list[Symmetry]:
    """Return a code's translations, and seek for so many seconds those that it does not know of."""
    identity = np.arange(len(gates))
    if start is not None:
        return _from_a_start(gates, start)
    if gates.block.geometry.has_boundary:
        numbers = term_numbers(gates)
        classes = np.unique(np.where(numbers < 0, -1 - identity, numbers), return_inverse=True)[1]
        found = [Symmetry("all sites alike", classes, [], [identity])]
    else:
        found = list(_of_a_torus(gates, _translations(gates, seconds)))
    if found and found[-1].classes.max(initial=-1) + 1 == len(gates):
        return found
    return [*found, Symmetry("every check its own", identity, [], [identity])]


def _from_a_start(gates: Gates, start: Ints) -> list[Symmetry]:
    """The old gates keep their times, or else those of one step stay together, or all are free."""
    identity = np.arange(len(gates))
    steps = np.where(start < 0, -1 - identity, 4 * start + gates.paulis)
    steps = np.unique(steps, return_inverse=True)[1]
    # A check's new gates may come before its old ones.
    start = np.where(start < 0, -1, start + 1)
    return [
        Symmetry("the old times", steps.copy(), [], [identity], start, is_fixed=True),
        Symmetry("the old steps", steps, [], [identity], start),
        Symmetry("every check its own", identity, [], [identity], start),
    ]


def _translations(gates: Gates, seconds: float) -> Action:
    """The nodes are the qubits and then the checks."""
    block = gates.block
    if torus := block.geometry.torus:
        return torus, np.arange(block.n + gates.check_count).reshape(-1, torus.sites)
    return largest_action(tanner_graph(letter_numbers(block.stabilizers)), seconds)


def _of_a_torus(gates: Gates, action: Action) -> Iterator[Symmetry]:
    (torus, orbits), n = action, gates.block.n
    places = np.argsort(orbits.ravel())

    def moves(step: Site) -> tuple[Ints, Ints]:
        nodes = orbits.ravel()[Geometry(torus=torus).shifted(places, *step)]
        return nodes[n:] - n, gates.joining(nodes[n + gates.checks] - n, nodes[gates.qubits])

    for sites in range(1, SCHEDULES.largest_cell + 1):
        for cell in filter(torus.covers, tori_with(sites)):
            of_checks, of_gates = zip(*map(moves, cell.periods), strict=True)
            others = [moves(divmod(site, cell.N))[1] for site in range(sites)]
            name = f"a cell of {cell}" if sites > 1 else "all sites alike"
            yield Symmetry(name, orbit_labels(of_gates, len(gates)), list(of_checks), others)
