"""The groups of translations that a circuit may keep."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from tdn.automorphisms.graph import tanner_graph
from tdn.automorphisms.translations import Action, largest_action
from tdn.codes.finite_checks import FiniteChecks
from tdn.codes.geometry import Geometry
from tdn.codes.torus import Torus, tori_with
from tdn.morphing.checks import Checks
from tdn.morphing.rounds import Gate, Layer
from tdn.morphing.tuning import MORPHING
from tdn.paulis import letter_numbers
from tdn.ring.gf2 import Ints


def own_action(block: FiniteChecks) -> Action:
    """Return the translations of the qubits of a block on its torus."""
    torus = block.geometry.translations
    return torus, np.arange(block.n).reshape(-1, torus.sites)


def action_of(block: FiniteChecks, checks: Checks, seconds: float) -> Action:
    """Return the translations of the qubits. Without a torus they are sought for so long."""
    if block.geometry.torus:
        return own_action(block)
    torus, orbits = largest_action(tanner_graph(letter_numbers(checks.rows)), seconds)
    return torus, orbits[orbits[:, 0] < block.n]


class Translations:
    """Those of a torus by the periods of a `cell`. An orbit's first qubit is its *leader*."""

    def __init__(self, action: Action, cell: Torus) -> None:
        (self.torus, self._orbits), self.cell = action, cell
        i, j = np.divmod(np.arange(self.torus.sites), self.torus.N)
        is_period = cell.index(i, j) == 0
        self._steps = i[is_period], j[is_period]
        # A table of all translates would grow with the square of the number of qubits.
        orbit, site = np.divmod(np.argsort(self._orbits.ravel()), self.torus.sites)
        self._places = list(zip(orbit.tolist(), i[site].tolist(), j[site].tolist(), strict=True))
        kinds = orbit * cell.sites + cell.index(i[site], j[site])
        _, leaders, kind = np.unique(kinds, return_index=True, return_inverse=True)
        self._leader_of = leaders[kind].tolist()
        self.leaders = frozenset(leaders.tolist())

    @classmethod
    def none(cls, n: int) -> "Translations":
        """Return the group that moves nothing."""
        return cls((Torus(1, 1), np.arange(n)[:, None]), Torus(1, 1))

    def __len__(self) -> int:
        return len(self._steps[0])

    def _shifts(self, dx: Ints, dy: Ints) -> Ints:
        qubits = self._orbits.ravel()
        places = Geometry(torus=self.torus).shifted(np.argsort(qubits), dx[:, None], dy[:, None])
        return np.asarray(qubits[places])

    @cached_property
    def generators(self) -> list[Ints]:
        """Permutations of the qubits that generate the group."""
        return list(self._shifts(*np.transpose(self.cell.periods))) if len(self) > 1 else []

    @cached_property
    def others(self) -> Ints:
        """A translation to each site of the cell. It takes a circuit to another that is as good."""
        return self._shifts(*np.divmod(np.arange(self.cell.sites), self.cell.N))

    def pair(self, first: int, second: int) -> tuple[int, int]:
        """Return the translate of two qubits that begins with a leader."""
        leader = self._leader_of[first]
        (_, x, y), (_, i, j) = self._places[leader], self._places[first]
        orbit, other_i, other_j = self._places[second]
        return leader, self._orbits.item(orbit, self.torus.index(other_i + x - i, other_j + y - j))

    def coupler(self, one: int, other: int) -> tuple[int, int]:
        """Return one pair for all translates of a coupler."""
        return min(self.pair(one, other), self.pair(other, one))

    def leads(self, qubits: Iterable[int]) -> bool:
        """Return whether no translate of a set of qubits comes before it."""
        own = sorted(qubits)
        if own[0] not in self.leaders:
            return False
        return all(own <= sorted(self.pair(first, each)[1] for each in own) for first in own)

    def orbit(self, gate: Gate) -> list[Gate]:
        """Return all translates of a gate."""
        pairs = zip(self._translates(gate.control), self._translates(gate.target), strict=True)
        return [Gate(control, target, gate.swaps) for control, target in pairs]

    def _translates(self, qubit: int) -> list[int]:
        (orbit, i, j), (dx, dy) = self._places[qubit], self._steps
        return list(self._orbits[orbit, self.torus.index(i + dx, j + dy)].tolist())

    def keeps(self, layer: Layer) -> bool:
        """Return whether a layer has all translates of its gates."""
        moved = (
            Gate(m.item(c), m.item(t), s) for m in self.generators for c, t, s in layer.values()
        )
        return all(layer.get(gate.control) == gate for gate in moved)

    def usual(self, couplers: Iterable[tuple[int, int]]) -> Iterator[tuple[int, int]]:
        """Yield all translates of the couplers that have nearly as many as the most usual one."""
        counts = Counter(self.coupler(*each) for each in couplers)
        for pair, count in counts.items():
            if count >= MORPHING.usual_share * max(counts.values()):
                yield from (gate.coupler for gate in self.orbit(Gate(*pair)))


def groups_of(action: Action, sites: int) -> list[Translations]:
    """Return those whose cell has so many sites."""
    return [Translations(action, cell) for cell in tori_with(sites) if action[0].covers(cell)]
