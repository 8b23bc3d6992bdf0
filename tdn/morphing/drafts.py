"""First circuits for a block with edges or dead parts, mended from symmetric ones or made anew."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from itertools import combinations, product
from typing import NamedTuple

from tdn.morphing.families import empty
from tdn.morphing.judging import Candidate, Judge
from tdn.morphing.mending import Mender, padded
from tdn.morphing.request import Request
from tdn.morphing.rounds import Round, Rounds, depth_of, each_gate, neighbours_in, neighbours_of
from tdn.morphing.rules import Rules
from tdn.morphing.symmetric_search import Start
from tdn.morphing.tuning import MORPHING
from tdn.support.clock import Clock, share_of


class Draft(NamedTuple):
    """A `candidate`, with what changes it. Rounds after the `usual` ones are for a few checks."""

    candidate: Candidate
    usual: int
    mender: Mender
    judge: Judge


def examined(
    request: Request, judge: Judge, rounds: Rounds, enough: int, clock: Clock
) -> Candidate:
    """Return a candidate with its failures counted, if that is quick and it is above `enough`."""
    candidate = judge.candidate(rounds, (), enough)
    brief = Clock(min(clock.left, request.seconds * MORPHING.examination_share))
    candidate.prove(brief, request.threads, enough)
    if candidate.distance > enough:
        candidate.count(brief, request.threads)
    return candidate


class Drafter:
    """It adds `drafts` for the judge's checks, which keep to the rules."""

    def __init__(self, request: Request, judge: Judge, rules: Rules, drafts: list[Draft]) -> None:
        self._request, self._judge, self._rules, self._drafts = request, judge, rules, drafts

    def from_starts(self, starts: Iterable[Start], clock: Clock) -> None:
        """Mend the most promising ones."""
        ranked = list[tuple[tuple[float, ...], Start]]()
        with share_of(clock, MORPHING.starts_share):
            self._rank(starts, ranked)
        ranked.sort(key=lambda pair: pair[0])
        chosen, count = [start for _, start in ranked[: MORPHING.starts]], len(self._drafts)
        best = [start for cost, start in ranked if cost[0] == ranked[0][0][0]]
        for rules in self._thinned(best) if chosen else ():
            # Thinned couplers that fail one start mostly fail the others too.
            tried = chosen if rules is self._rules else chosen[:1]
            self._mend(tried, rules, clock)
            if len(self._drafts) > count:
                return self._mend(chosen[len(tried) :], rules, clock, in_place=False)

    def _mend(self, starts: list[Start], rules: Rules, clock: Clock, in_place: bool = True) -> None:
        """Spare rounds come first, as they are the quickest to find and keep the most distance."""
        for start in starts:
            with self._turn(clock) as own:
                mender = self._mender(start, rules)
                if not self._is_met():
                    self._with_spare_rounds(mender.begun(start), mender, own)
        for start in starts[: 1 if self._drafts else None] if in_place else ():
            with self._turn(clock) as own:
                self._in_place(start, self._mender(start, rules), own)

    def _thinned(self, starts: list[Start]) -> Iterator[Rules]:
        """Yield the rules to try. The couplers of the best starts are known to make good hooks."""
        if self._request.couplers is None:
            checks = self._judge.checks
            own = {g.coupler for start in starts for g in each_gate(list(map(Round, start)))}
            thin = self._rules._replace(neighbours=neighbours_of(own, checks.n))
            for qubits in (each.qubits for each in checks.operators):
                if len(list(thin.parts(qubits, qubits))) > 1:
                    own.update(combinations(sorted(qubits), 2))
            yield thin._replace(neighbours=neighbours_of(own, checks.n))
        yield self._rules

    def anew(self, count: int, clock: Clock) -> None:
        """Solve one formula for all checks, with so many rounds and the fewest layers that do."""
        checks, mender = self._judge.checks, self._mender([], self._rules)
        with self._turn(clock) as own:
            for layers in self._request.depths(checks.least_layers):
                if rounds := mender.anew(empty((count, layers)), own):
                    return self._keep(rounds, count, mender, own)

    def one_by_one(self, clock: Clock) -> None:
        """Fit in one check after another, where one formula for all is too hard."""
        mender, nothing = self._mender([], self._rules), empty((2, self._judge.checks.least_layers))
        with self._turn(clock) as own:
            rounds = mender.mended(nothing, 0, own, persists=True)
            if not mender.missing(rounds):
                self._keep(rounds, len(rounds), mender, own)
            self._with_spare_rounds(rounds, mender, own)

    def adopt(self, rounds: Rounds, clock: Clock) -> None:
        """Take some rounds that measure every check as they are."""
        mender = self._mender([each.layers for each in rounds], self._rules)
        self._keep(padded(rounds, depth_of(rounds)), len(rounds), mender, clock)

    def _turn(self, clock: Clock) -> AbstractContextManager[Clock]:
        return share_of(clock, MORPHING.next_share if self._drafts else MORPHING.first_share)

    def _is_met(self) -> bool:
        return any(self._request.is_met(draft.candidate, self._judge) for draft in self._drafts)

    def _keep(self, rounds: Rounds, usual: int, mender: Mender, clock: Clock) -> None:
        if self._request.has_room_for(rounds):
            candidate = examined(self._request, self._judge, rounds, 0, clock)
            self._drafts.append(Draft(candidate, usual, mender, self._judge))

    def _mender(self, start: Start, rules: Rules) -> Mender:
        """Swaps make the formulas larger, so at first they are used only if the start has some."""
        request, rounds = self._request, list(map(Round, start))
        has_swaps = any(gate.swaps for gate in each_gate(rounds))
        rules = rules._replace(swaps=request.tried_swaps if has_swaps else request.swaps[:1])
        if request.couplers is None:
            own = zip(rules.neighbours, neighbours_in(rounds, request.block.n), strict=True)
            rules = rules._replace(neighbours=[{*one, *other} for one, other in own])
        elif rules.bridges and not has_swaps:
            rules = rules._replace(swaps=request.swaps)
        return Mender(self._judge.checks, rules, request.random)

    def _rank(self, starts: Iterable[Start], ranked: list[tuple[tuple[float, ...], Start]]) -> None:
        """Each is judged by its gates that work, before any repair. The least cost is the best."""
        best = 1
        for start in starts:
            ranked.append(((0,), start))
            rounds = (mender := self._mender(start, self._rules)).begun(start)
            candidate = examined(self._request, self._judge, rounds, best - 1, Clock(0))
            best = max(best, candidate.distance)
            ranked[-1] = (
                (-candidate.distance, len(mender.missing(rounds)), candidate.failures),
                start,
            )

    def _with_spare_rounds(self, rounds: Rounds, mender: Mender, clock: Clock) -> None:
        """Give the checks that some rounds leave out further rounds of their own."""
        usual, depths = len(rounds), self._request.depths(depth_of(rounds), MORPHING.spare_layers)
        counts = (n for n in (2 * usual, 3 * usual) if n <= (self._request.most_rounds or n))
        for count, layers in product(counts, depths) if mender.missing(rounds) else ():
            spare = [*rounds[usual:], *empty((count - len(rounds), 0))]
            rounds = mender.mended([*rounds[:usual], *padded(spare, layers)], usual, clock)
            if not mender.missing(rounds):
                return self._keep(rounds, usual, mender, clock)

    def _in_place(self, start: Start, mender: Mender, clock: Clock) -> None:
        """Fit those checks into the start's own rounds, with more layers if they need them."""
        rounds = mender.begun(start)
        for layers in self._request.depths(depth_of(rounds)):
            if not mender.missing(rounds := mender.mended(padded(rounds, layers), 0, clock)):
                return self._keep(rounds, len(rounds), mender, clock)
