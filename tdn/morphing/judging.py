"""How good a circuit is: first its distance, and then how often it is expected to fail."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from random import Random

import numpy as np
from scipy import sparse

from tdn.distance.circuits.counting import basis_logicals
from tdn.errors import LimitError
from tdn.morphing.checks import Checks, Logicals
from tdn.morphing.faults import Effects, Errors, Hook
from tdn.morphing.rounds import Round, Rounds
from tdn.morphing.tuning import MORPHING
from tdn.prover.bounds import Bounds
from tdn.prover.cycles import Cycles
from tdn.prover.proof import Proof
from tdn.prover.relaxed_search import RelaxedSearch
from tdn.prover.witness import WitnessSearch
from tdn.ring.gf2 import Ints
from tdn.support.clock import Clock, time_limit
from tdn.tuning import DENSE_TREE


class Candidate:
    """Some `rounds` that measure the `checks`, with `bounds` on the distance of their `Errors`.

    failures: the sum of ∏√rate over the lightest logicals, once those are counted.
    """

    def __init__(self, checks: Checks, rounds: Rounds, bounds: Bounds[Errors]) -> None:
        self.checks, self.rounds, self.bounds = checks, rounds, bounds
        self.failures = math.inf
        self._lightest = list[tuple[Errors, Ints]]()

    @property
    def distance(self) -> int:
        """The weight of its lightest known logical."""
        return self.bounds.upper

    @property
    def is_proved(self) -> bool:
        """Whether it has no lighter one."""
        return self.bounds.lower == self.bounds.upper

    @property
    def is_counted(self) -> bool:
        """Whether its `failures` are known."""
        return self.failures < math.inf

    def prove(self, clock: Clock, threads: int, enough: int = 0, beyond: float = math.inf) -> None:
        """Raise the lower bound `beyond` a weight, or until a logical is light `enough`."""
        growth = DENSE_TREE.least_growth
        Proof(self.bounds, clock, threads, search_of=RelaxedSearch, least_growth=growth).run(
            enough, beyond
        )

    def count(self, clock: Clock, threads: int) -> None:
        """Find its `failures`, if its distance is proved and the time allows."""
        if not self.is_proved or self.is_counted:
            return
        with suppress(TimeoutError, LimitError), time_limit(clock.left):
            self.failures = sum(self._of(each, clock, threads) for each in self.bounds.systems)

    def _of(self, errors: Errors, clock: Clock, threads: int) -> float:
        if errors.checks.getnnz(axis=0).max() <= 2:
            return _closed_walks(errors, self.distance)
        rows = basis_logicals(errors, self.distance, clock, threads)
        self._lightest += [(errors, row) for row in rows[: MORPHING.kept_logicals]]
        return float(np.sqrt(errors.rates)[rows].prod(axis=1).sum())

    def hooks(self, random: Random) -> list[Hook]:
        """Return those in one of its lightest logicals."""
        errors, faults = self.bounds.witness_system, self.bounds.witness
        if self._lightest:
            errors, faults = random.choice(self._lightest)
        elif cycle := self._random_cycle(random):
            errors, faults = cycle
        return [hook for fault in faults.tolist() if (hook := errors.hooks[fault])]

    def _random_cycle(self, random: Random) -> tuple[Errors, Ints] | None:
        for errors in random.sample(self.bounds.systems, 2):
            order = np.array(random.sample(range(errors.fault_count), errors.fault_count))
            if not (cycles := Cycles.of(errors.only(order))):
                return None
            if (cycle := cycles.shortest(self.distance + 1, Clock(math.inf))) is not None:
                return errors, order[cycle]
        return None


def _closed_walks(errors: Errors, length: int) -> float:
    """Return that sum for faults that are edges, where logicals are far too many to list.

    A walk that flips an observable ends on the other sheet of a double cover. Such a logical counts
    once for each observable and each root that it meets, which is close enough for a ranking.
    """
    checks, rates = errors.checks, np.sqrt(errors.rates)
    boundary = sparse.csr_matrix(checks.getnnz(axis=0) == 1)
    ends, total = sparse.vstack([checks, boundary], format="csr", dtype=float), 0.0
    for is_flipped in errors.observables.toarray():
        even, odd = (ends.multiply(rates * (is_flipped == bit)) @ ends.T for bit in (0, 1))
        even, odd = (each - sparse.diags(each.diagonal()) for each in (even, odd))
        steps = sparse.bmat([[even, odd], [odd, even]], format="csr")
        roots = np.unique(sparse.tril(odd).nonzero()[0])
        walks = np.zeros((steps.shape[0], len(roots)))
        walks[roots, np.arange(len(roots))] = 1
        for _ in range(length):
            walks = steps @ walks
        total += walks[ends.shape[0] + roots, np.arange(len(roots))].sum()
    return float(total)


class Judge:
    """It bounds the distances of circuits for the same checks, and remembers their logicals."""

    def __init__(self, checks: Checks, logicals: Logicals, seed: int) -> None:
        self.checks, self.effects, self._seed = checks, Effects(checks, logicals), seed
        self._known = {basis: set[frozenset[int]]() for basis in "XZ"}

    @cached_property
    def ceiling(self) -> int:
        """A bound on the distance of any circuit, from the errors on single qubits."""
        return self.candidate([Round([])]).distance

    def candidate(self, rounds: Rounds, moves: Sequence[Ints] = (), enough: int = 0) -> Candidate:
        """Return it after a quick search, which ends at a logical that is light `enough`."""
        systems = [self.effects.errors(rounds, basis, moves) for basis in "XZ"]
        self._seed += 1
        bounds = Bounds(systems, self._seed)
        for basis, errors in zip("XZ", systems, strict=True):
            self._offer_known(bounds, basis, errors)

        def remember() -> None:
            errors = bounds.witness_system
            effects = frozenset(errors.effects[fault] for fault in bounds.witness.tolist())
            self._known["XZ"[errors is systems[1]]].add(effects)

        found = Candidate(self.checks, rounds, bounds)
        if all(errors.checks.getnnz(axis=0).max() <= 2 for errors in systems):
            found.prove(Clock(math.inf), 1)
            if not found.is_proved:
                raise TimeoutError
        else:
            bounds.on_witness = remember
            for work in MORPHING.screens:
                bounds.search_quickly(enough, work)
        if not bounds.has_witness:
            bounds.offer(systems[0], WitnessSearch(systems[0], self._seed).nearest())
        return found

    def _offer_known(self, bounds: Bounds[Errors], basis: str, errors: Errors) -> None:
        numbers = {effect: number for number, effect in enumerate(errors.effects)}
        if present := [each for each in self._known[basis] if each <= numbers.keys()]:
            bounds.offer(errors, np.array([numbers[effect] for effect in min(present, key=len)]))
