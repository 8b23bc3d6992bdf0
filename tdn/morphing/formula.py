"""The circuits that contract some checks, as a formula for a SAT solver.

There is a variable for each gate that a layer may have, and one for each check and round, which
says that it is measured then. From there a *live* literal for each qubit follows the check through
the layers. At most one qubit is live at the end.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import combinations, product
from random import Random
from typing import NamedTuple

from tdn.morphing.checks import Checks
from tdn.morphing.rounds import Gate, Operator, Round, Rounds, layer_of, track
from tdn.morphing.rules import Rules
from tdn.morphing.translations import Translations
from tdn.support.clock import heeding
from tdn.support.sat import FALSE, TRUE, Sat

Live = dict[int, int]
# Up to so many literals exclude each other pair by pair. More need a counter.
_MOST_PAIRED = 6


class Region(NamedTuple):
    """The gates that may change: those between some `qubits`, in some `rounds`."""

    qubits: Collection[int]
    rounds: Collection[int]


class Formula(Sat):
    """The rounds that measure the `wanted` checks, and differ from these only in a region.

    They keep the `translations`. With any, the region must be everything, and all checks wanted.
    """

    def __init__(
        self,
        checks: Checks,
        rules: Rules,
        rounds: Rounds,
        region: Region,
        wanted: Collection[int],
        translations: Translations,
        random: Random,
    ) -> None:
        super().__init__()
        self._checks, self._rules, self._rounds = checks, rules, rounds
        self._region, self._translations, self._random = region, translations, random
        self._gates = dict[tuple[int, int, Gate], int]()
        self._choices_at = dict[tuple[int, int, int], list[tuple[int, Gate]]]()
        self._uses, self._measured = defaultdict[int, list[int]](list), dict[int, list[int]]()
        self._times = [(r, t) for r, each in enumerate(rounds) for t in range(len(each.layers))]
        leaders = sorted(translations.leaders.intersection(region.qubits))
        for qubit, (r, t) in heeding(product(leaders, self._times)):
            self._at_most(1, [literal for literal, _ in self._choices(r, t, qubit)])
        for check in heeding(self._involved(wanted)):
            self._require_measured(check)
        for literal in self._gates.values():
            self.add([-literal, *self._uses[literal]])
        self._keep_gauges_apart()
        if rules.degree is not None:
            self._limit_degree(leaders, rules.degree)

    def _at_most(self, most: int, literals: Sequence[int]) -> None:
        """Sinz's counter: `reached[j]` says that more than j of the literals so far hold."""
        if most < 0:
            return self.add([FALSE])
        if len(literals) <= max(most, _MOST_PAIRED):
            for some in combinations(literals, most + 1):
                self.add([-literal for literal in some])
            return
        reached = [FALSE] * most
        for literal in literals:
            before, reached = [TRUE, *reached], [self.new_variable() for _ in range(most)]
            self.add([-literal, -before[-1]])
            for fewer, same, now in zip(before, before[1:], reached, strict=False):
                self.add([-same, now])
                self.add([-literal, -fewer, now])

    def _is_open(self, r: int, t: int, qubit: int) -> bool:
        gate = self._rounds[r].layers[t].get(qubit)
        qubits = gate[:2] if gate else [qubit]
        return r in self._region.rounds and all(each in self._region.qubits for each in qubits)

    def _choices(self, r: int, t: int, qubit: int) -> list[tuple[int, Gate]]:
        """Return the gates that a qubit may have in a layer, each after its literal."""
        if (found := self._choices_at.get((r, t, qubit))) is not None:
            return found
        if self._is_open(r, t, qubit):
            others = [q for q in sorted(self._rules.neighbours[qubit]) if self._is_open(r, t, q)]
            pairs = [pair for q in others for pair in ((qubit, q), (q, qubit))]
            gates = [Gate(*pair, swaps) for pair in pairs for swaps in self._rules.swaps]
            self._random.shuffle(gates)
            found = [(self._literal(r, t, gate), gate) for gate in gates]
        else:
            found = [(TRUE, gate)] if (gate := self._rounds[r].layers[t].get(qubit)) else []
        self._choices_at[r, t, qubit] = found
        return found

    def _literal(self, r: int, t: int, gate: Gate) -> int:
        key = r, t, Gate(*self._translations.pair(gate.control, gate.target), gate.swaps)
        if key not in self._gates:
            self._gates[key] = self.new_variable()
        return self._gates[key]

    def _involved(self, wanted: Collection[int]) -> list[int]:
        """Return the checks that rely on the region, with all of their clusters."""
        operators = self._checks.operators
        if len(self._translations) > 1:
            return [c for c in wanted if self._translations.leads(operators[c].qubits)]
        measured = frozenset[int]().union(*(each.measured for each in self._rounds))
        found = {
            c for c in wanted if c not in measured or (c in self._near and not self._is_safe(c))
        }
        clusters = (each for each in self._checks.clusters if not found.isdisjoint(each))
        return sorted(found.union(*clusters))

    @cached_property
    def _near(self) -> set[int]:
        """The checks that may get into the region."""
        cone = set(self._region.qubits)
        for layer in (x for r in self._region.rounds for x in reversed(self._rounds[r].layers)):
            cone.update(q for qubit in list(cone) if qubit in layer for q in layer[qubit][:2])
        operators = enumerate(self._checks.operators)
        return {check for check, each in operators if not cone.isdisjoint(each.qubits)}

    def _is_safe(self, check: int) -> bool:
        """Return whether the region cannot spoil it. A gauge check needs all its turns."""
        verdicts = [
            r not in self._region.rounds or met.isdisjoint(self._region.qubits)
            for r, met in self._tracks(check).items()
        ]
        return any(verdicts) and (check not in self._checks.gauges or all(verdicts))

    def _tracks(self, check: int) -> dict[int, set[int]]:
        """Return all qubits that it passes, in each of the given rounds that measures it."""
        return {
            r: set().union(*track(self._checks.operators[check], layers))
            for r, (layers, measured) in enumerate(self._rounds)
            if check in measured
        }

    def _require_measured(self, check: int) -> None:
        operator, tracks = self._checks.operators[check], self._tracks(check)
        window = self._rules.window(operator.qubits, self._random).union(*tracks.values())
        measured = [TRUE if r in tracks else FALSE for r in range(len(self._rounds))]
        for r in self._region.rounds:
            measured[r] = self.new_variable()
            live = dict.fromkeys(sorted(operator.qubits), measured[r])
            for t in range(len(self._rounds[r].layers)):
                live = self._after(live, operator, r, t, window)
            self._at_most(1, list(live.values()))
        self._measured[check] = measured
        self.add(measured)

    def _after(self, live: Live, operator: Operator, r: int, t: int, window: set[int]) -> Live:
        """Return the live literals after a layer. A qubit without one is not live."""
        # For each qubit: a gate's literal, and the two literals whose sum it then has.
        changes = defaultdict[int, list[tuple[int, int, int]]](list)
        for literal, gate in dict.fromkeys(c for q in live for c in self._choices(r, t, q)):
            source, sink = gate.ends(operator.basis)
            spreading, met = live.get(source, FALSE), live.get(sink, FALSE)
            if gate.swaps:
                changes[source].append((literal, spreading, met))
                changes[sink].append((literal, spreading, FALSE))
            elif spreading != FALSE:
                changes[sink].append((literal, spreading, met))
            self._uses[literal].append(spreading)
            if gate.swaps and self._rules.bridges:
                self._uses[literal].append(met)
            if literal != TRUE and spreading != FALSE and not self._rules.bridges:
                self.add([-literal, -spreading, met])
        after = dict(live)
        for qubit, ways in changes.items():
            after[qubit] = self._changed(live.get(qubit, FALSE), ways, qubit in window)
        return {qubit: literal for qubit, literal in after.items() if literal != FALSE}

    def _changed(self, before: int, ways: list[tuple[int, int, int]], may_live: bool) -> int:
        """Return the literal that is a sum with one of these gates, and else as before."""
        literal, one, other = ways[0]
        if literal == TRUE and (one == other or FALSE in (one, other)):
            return FALSE if one == other else one + other - FALSE
        after = self.new_variable() if may_live or literal == TRUE else FALSE
        gates = [literal for literal, _, _ in ways]
        clauses = [[*gates, -before, after], [*gates, before, -after]]
        for literal, one, other in ways:
            clauses += [[-literal, -one, -other, -after], [-literal, one, other, -after]]
            clauses += [[-literal, -one, other, after], [-literal, one, -other, after]]
        for clause in clauses:
            if TRUE not in clause:
                self.add(clause)
        return after

    def _keep_gauges_apart(self) -> None:
        """A round has X checks of a cluster or Z checks. Each run of either has them all."""
        is_symmetric, count = len(self._translations) > 1, len(self._rounds)
        for cluster in [sorted(self._checks.gauges)] if is_symmetric else self._checks.clusters:
            is_x = [self.new_variable() for _ in range(count)]
            for check in (check for check in cluster if check in self._measured):
                sign = 1 if self._checks.operators[check].basis == "X" else -1
                turns, measured = [sign * each for each in is_x] * 3, self._measured[check] * 3
                for r in range(count):
                    self.add([-measured[r], turns[r]])
                for start, length in product(range(1, count + 1), range(1, count)):
                    run = slice(start, start + length)
                    ends = [turns[start - 1], turns[run.stop]]
                    self.add([*ends, *(-each for each in turns[run]), *measured[run]])

    def _limit_degree(self, leaders: list[int], degree: int) -> None:
        used = defaultdict[tuple[int, int], int](self.new_variable)
        for (_, _, gate), literal in self._gates.items():
            self.add([-literal, used[self._translations.coupler(*gate[:2])]])
        for qubit in leaders:
            choices = (each for r, t in self._times for each in self._choices(r, t, qubit))
            fixed, optional = set[tuple[int, int]](), set[tuple[int, int]]()
            for literal, gate in choices:
                (fixed if literal == TRUE else optional).add(gate.coupler)
            literals = [used[self._translations.coupler(*c)] for c in sorted(optional - fixed)]
            self._at_most(degree - len(fixed), literals)

    def forbid(self, r: int, t: int, gate: Gate, rounds: Rounds) -> None:
        """Allow no solution in which a gate of some rounds has the same gates leading up to it."""
        cone, clause = set(gate[:2]), []
        for time in range(t, -1, -1):
            for qubit in sorted(cone):
                present, choices = rounds[r].layers[time].get(qubit), self._choices(r, time, qubit)
                cone.update(present[:2] if present else ())
                clause += [
                    -v if own == present else v for v, own in choices if present in (own, None)
                ]
        self.add(clause)

    def prefer_present(self) -> None:
        """Have the solver try the given rounds first, and no further gates."""
        self.try_first(
            literal if self._rounds[r].layers[t].get(gate.control) == gate else -literal
            for (r, t, gate), literal in self._gates.items()
        )

    def prefer_others(self) -> None:
        """Have the solver try a random few of the gates first."""
        share = len(self._times) * len(self._translations.leaders) / (len(self._gates) or 1)
        self.try_first(v if self._random.random() < share else -v for v in self._gates.values())

    def _chosen(self) -> Iterator[tuple[int, int, Gate]]:
        return (key for key, literal in self._gates.items() if self.model[literal - 1] > 0)

    def exclude_last(self) -> None:
        """Allow no later solution with the last one's hooks, even shifted or begun a round later.

        The earlier layers fix those of the last layer, whichever way its gates point.
        """
        count = len(self._rounds)
        chosen = [(r, t, g) for r, t, g in self._chosen() if t + 1 < len(self._rounds[r].layers)]
        for move, lag in product(self._translations.others.tolist(), range(count)):
            moved = (
                ((r + lag) % count, t, Gate(move[gate.control], move[gate.target], gate.swaps))
                for r, t, gate in chosen
            )
            self.add([-self._literal(*each) for each in moved])

    @property
    def solution(self) -> Rounds:
        """The last one. A round measures every check that it contracts, unless that is a gauge."""
        chosen = defaultdict[tuple[int, int], list[Gate]](list)
        for r, t, gate in self._chosen():
            chosen[r, t] += self._translations.orbit(gate)
        found = list(self._rounds)
        for r in self._region.rounds:
            layers = [
                {q: gate for q, gate in layer.items() if not self._is_open(r, t, q)}
                | dict(layer_of(chosen[r, t]))
                for t, layer in enumerate(found[r].layers)
            ]
            near = (c for c in self._near if len(track(self._checks.operators[c], layers)[-1]) == 1)
            ready = (found[r].measured - self._near).union(near)
            gauges = self._gauges_in(r, found[r].measured, ready)
            found[r] = Round(layers, ready - self._checks.gauges | gauges)
        return found

    def _gauges_in(self, r: int, before: frozenset[int], ready: frozenset[int]) -> set[int]:
        gauges, operators = self._checks.gauges, self._checks.operators
        now = {
            c for c in gauges & self._measured.keys() if self.model[self._measured[c][r] - 1] > 0
        }
        if len(self._translations) > 1:
            bases = {operators[check].basis for check in now}
            return {check for check in gauges & ready if operators[check].basis in bases}
        return now | (gauges & before & ready).difference(self._measured)
