"""The circuits that keep some translations, on a code's own torus or on the plane."""

from collections.abc import Collection, Iterator
from itertools import combinations
from typing import Any

from tdn.codes.finite_checks import FiniteChecks
from tdn.morphing.checks import Checks, operators_of
from tdn.morphing.formula import Formula, Region
from tdn.morphing.request import Request
from tdn.morphing.rounds import (
    Coupler,
    Gate,
    Layer,
    Round,
    Rounds,
    gates_of,
    layer_of,
    neighbours_of,
)
from tdn.morphing.rules import Rules
from tdn.morphing.swaps import with_swaps
from tdn.morphing.translations import Translations, action_of, groups_of
from tdn.morphing.tuning import MORPHING
from tdn.support.clock import Clock

# The rounds of a period, and the layers of each.
Shape = tuple[int, int]
# The sides of the torus that stands for the plane are multiples of every cell's.
_SIDE = 12


def within_checks(checks: Checks) -> set[Coupler]:
    """Return the pairs of qubits that share a check."""
    return {pair for each in checks.operators for pair in combinations(sorted(each.qubits), 2)}


def empty(shape: Shape) -> Rounds:
    """Return rounds without gates."""
    return [Round([{}] * shape[1])] * shape[0]


class Families:
    """The symmetric circuits of a block's `checks`, on the usual ones of some couplers or any."""

    def __init__(
        self, request: Request, block: FiniteChecks, couplers: Collection[Coupler] | None
    ) -> None:
        self.checks = Checks(operators_of(block.gauges), block.n).without_needless()
        seconds = request.seconds * MORPHING.translations_share
        self._action = action_of(block, self.checks, seconds)
        self._request, self._couplers = request, couplers

    @property
    def sites(self) -> int:
        """The number of the block's translations."""
        return self._action[0].sites

    def groups(self, rounds: int) -> list[Translations]:
        """Return those that suit a period, the largest first. Each moves something."""
        largest = min(MORPHING.largest_cell, self.sites // 2)
        cells = (n for n in range(1, largest + 1) if n % rounds == 0 or rounds % n == 0)
        return [group for sites in cells for group in groups_of(self._action, sites)]

    def circuits(
        self, group: Translations, shape: Shape, swaps: tuple[bool, ...], clock: Clock
    ) -> Iterator[Rounds | None]:
        """Yield those with different hooks, and None for each that is beyond the limits."""
        n, request = self.checks.n, self._request
        rules = Rules(neighbours_of(within_checks(self.checks), n), degree=request.degree)
        if self._couplers is not None:
            neighbours = neighbours_of(group.usual(self._couplers), n)
            rules = Rules(neighbours, swaps, request.degree, MORPHING.reach * any(swaps))
        elif any(swaps):
            # The degree is known only once the swaps are chosen.
            rules = rules._replace(degree=None)
        for rounds in self._solutions(rules, group, shape, clock):
            found = (
                rounds
                if rules.swaps == swaps
                else with_swaps(rounds, group, swaps, request.degree or n)
            )
            yield found if found and request.has_room_for(found) else None

    def _solutions(
        self, rules: Rules, group: Translations, shape: Shape, clock: Clock
    ) -> Iterator[Rounds]:
        checks, region = self.checks, Region(range(self.checks.n), range(shape[0]))
        formula = Formula(
            checks, rules, empty(shape), region, range(len(checks)), group, self._request.random
        )
        while formula.solve([], MORPHING.conflicts, clock):
            yield formula.solution
            formula.exclude_last()
            formula.prefer_others()


class Plane:
    """A torus so large that it stands for the plane, whose circuits are laid on a block."""

    def __init__(self, block: Any) -> None:
        self._side = -(-(4 * block.span + 1) // _SIDE) * _SIDE
        self.block = block.geometry.code.on(self._side, self._side)
        self._torus, self._sites = block.geometry.torus, block.qubit_sites.tolist()
        self._numbers = {tuple(site): qubit for qubit, site in enumerate(self._sites)}

    @classmethod
    def of(cls, block: Any) -> "Plane | None":
        """Return that of a block whose checks are short on a lattice, and None for any other."""
        return cls(block) if block.geometry.code and block.span <= MORPHING.plane_span else None

    def _own(self, kind: int, i: int, j: int) -> int:
        side: int = self._side
        return (kind * side + i % side) * side + j % side

    def couplers(self, given: Collection[Coupler]) -> set[Coupler]:
        """Return the block's couplers as its own. Those across the seam of a torus are strays."""
        pairs = ([self._own(*self._sites[qubit]) for qubit in pair] for pair in given)
        return {(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]}

    def laid(self, layer: Layer) -> Layer:
        """Return the gates of one of its layers that both of their qubits have on the block."""
        gates, side = dict[int, Gate](), self._side
        for qubit, (kind, i, j) in enumerate(self._sites):
            if (gate := layer.get(own := self._own(kind, i, j))) is None:
                continue
            other, site = divmod(gate.control + gate.target - own, side * side)
            x = i + (site // side - i + side // 2) % side - side // 2
            y = j + (site % side - j + side // 2) % side - side // 2
            if self._torus:
                x, y = divmod(self._torus.index(x, y), self._torus.N)
            if (partner := self._numbers.get((other, x, y), qubit)) != qubit:
                pair = (qubit, partner) if own == gate.control else (partner, qubit)
                gates[qubit] = Gate(*pair, gate.swaps)
        return layer_of(g for g in gates_of(gates) if gates.get(g.target) == g)
