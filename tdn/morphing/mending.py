"""Changes to a circuit in one region at a time, while all other gates stay."""

from collections.abc import Collection, Iterable, Sequence
from itertools import zip_longest
from random import Random

from tdn.morphing.checks import Checks
from tdn.morphing.faults import Effects, Hook
from tdn.morphing.formula import Formula, Region
from tdn.morphing.rounds import Layer, Round, Rounds, contracted, layer_of, pruned, track
from tdn.morphing.rules import Rules
from tdn.morphing.translations import Translations
from tdn.morphing.tuning import MORPHING
from tdn.support.clock import Clock


def padded(rounds: Rounds, layers: int) -> Rounds:
    """Return them with empty layers up to so many, in turn before and after their own."""
    found = []
    for own, measured in rounds:
        more = max(layers - len(own), 0)
        before = (more + len(own) % 2) // 2
        found.append(Round([*[{}] * before, *own, *[{}] * (more - before)], measured))
    return found


def filled(rounds: Rounds, usual: int, checks: Checks) -> Rounds:
    """Return them with the gates of the first `usual` rounds in the later ones, where those fit."""
    found = list(rounds[:usual])
    for r, (layers, measured) in enumerate(rounds[usual:]):
        busy = set[int]().union(*layers, *(checks.operators[check].qubits for check in measured))
        others = (
            {qubit: gate for qubit, gate in layer.items() if busy.isdisjoint(gate[:2])}
            for layer in rounds[r % usual].layers
        )
        both = [
            {**one, **other} for one, other in zip_longest(layers, others, fillvalue=layer_of([]))
        ]
        found.append(Round(both, measured | contracted(checks.operators, both) - checks.gauges))
    return pruned(found, checks.operators)


class Mender:
    """It keeps to the `rules`."""

    def __init__(self, checks: Checks, rules: Rules, random: Random) -> None:
        self.checks, self.rules, self._random = checks, rules, random
        self._unmoved = Translations.none(checks.n)

    def begun(self, gates: Iterable[Sequence[Layer]]) -> Rounds:
        """Return rounds with the gates that work, which measure what they can, but no gauge."""
        checks, found = self.checks, []
        for layers in gates:
            own = [
                {q: g for q, g in layer.items() if g.target in self.rules.neighbours[g.control]}
                for layer in layers
            ]
            found.append(Round(own, contracted(checks.operators, own) - checks.gauges))
        return pruned(found, checks.operators)

    def missing(self, rounds: Rounds) -> set[int]:
        """Return the checks that no round measures."""
        return set(range(len(self.checks))).difference(*(each.measured for each in rounds))

    def anew(self, rounds: Rounds, clock: Clock) -> Rounds | None:
        """Return rounds of this shape that measure every check, from one formula for them all."""
        region = Region(range(self.checks.n), range(len(rounds)))
        return self._solved(self._formula(rounds, region, range(len(self.checks))), clock)

    def mended(self, rounds: Rounds, first: int, clock: Clock, persists: bool = False) -> Rounds:
        """Return rounds that measure more checks, and are changed from the `first` on.

        It stops at a check that it cannot fit in, unless it `persists` with the others.
        """
        checks, hopeless = self.checks, set[int]()
        while (left := (missing := self.missing(rounds)) - hopeless) and (persists or not hopeless):
            targets = self._near(self._random.choice(sorted(left)), left)
            wanted = set(range(len(checks))) - missing | targets
            qubits = {qubit for check in targets for qubit in checks.operators[check].qubits}
            for size in sorted({min(len(qubits) + more, checks.n) for more in MORPHING.margins}):
                near = self.rules.nearest(qubits, size, self._random)
                formula = self._formula(rounds, Region(near, range(first, len(rounds))), wanted)
                if solution := self._solved(formula, clock):
                    rounds = solution
                    break
            else:
                hopeless |= targets
        return rounds

    def without(
        self, hook: Hook, rounds: Rounds, margin: int, effects: Effects, clock: Clock
    ) -> Rounds | None:
        """Return rounds that lack a hook, or None if this try finds none.

        The checks that its gate serves are contracted anew. With a `margin` of further qubits, they
        may also move to another round.
        """
        random, (layers, measured) = self._random, rounds[hook.round]
        tracks = (track(self.checks.operators[check], layers) for check in measured)
        served = [own for own in tracks if not own[hook.layer].isdisjoint(hook.gate[:2])]
        qubits = set(hook.gate[:2]).union(*(each for own in served for each in own))
        others = [r for r in range(len(rounds)) if r != hook.round and margin]
        changing = [hook.round, *random.sample(others, min(len(others), 1))]
        near = self.rules.nearest(qubits, len(qubits) + margin, random)
        formula = self._formula(rounds, Region(near, changing), range(len(self.checks)))
        if not margin:
            formula.prefer_others()
        culprits, effect = [hook], effects.of(hook, rounds)
        for _ in range(MORPHING.change_tries):
            for culprit in culprits:
                formula.forbid(culprit.round, culprit.layer, culprit.gate, rounds)
            if not formula.solve([], MORPHING.change_conflicts, clock):
                return None
            rounds = formula.solution
            own = (
                Hook(r, t, gate, hook.basis)
                for r in changing
                for t, layer in enumerate(rounds[r].layers)
                for gate in {layer[qubit] for qubit in near if qubit in layer}
            )
            if not (culprits := [each for each in own if effects.of(each, rounds) == effect]):
                return pruned(rounds, self.checks.operators)
        return None

    def _formula(self, rounds: Rounds, region: Region, wanted: Collection[int]) -> Formula:
        found = Formula(
            self.checks, self.rules, rounds, region, wanted, self._unmoved, self._random
        )
        found.prefer_present()
        return found

    def _solved(
        self, formula: Formula, clock: Clock, conflicts: int = MORPHING.conflicts
    ) -> Rounds | None:
        if not formula.solve([], conflicts, clock):
            return None
        return pruned(formula.solution, self.checks.operators)

    def _near(self, check: int, missing: set[int]) -> set[int]:
        """Return the missing checks that share a qubit with this one, and their clusters."""
        operators = self.checks.operators
        near = {c for c in missing if not operators[c].qubits.isdisjoint(operators[check].qubits)}
        return near.union(*(each for each in self.checks.clusters if not near.isdisjoint(each)))
