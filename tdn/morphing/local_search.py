"""The stage of the search that betters a circuit by small changes."""

from tdn.morphing.contest import Contest
from tdn.morphing.drafts import Draft, examined
from tdn.morphing.mending import Mender, filled, padded
from tdn.morphing.request import Request
from tdn.morphing.rounds import depth_of
from tdn.morphing.tuning import MORPHING
from tdn.support.clock import Clock, share_of


def better_the_best(request: Request, drafts: list[Draft], contest: Contest, clock: Clock) -> None:
    """Offer the best draft, and what changes make of it and of one with another period."""

    def merit(draft: Draft) -> tuple[int, int, float]:
        candidate = draft.candidate
        return candidate.distance, -request.length(candidate.rounds), -candidate.failures

    def offer(draft: Draft) -> None:
        rounds = filled(draft.candidate.rounds, draft.usual, draft.candidate.checks)
        if request.has_room_for(rounds):
            contest.offer(draft.judge, rounds, (), clock)

    def go_on(draft: Draft, share: float) -> Draft:
        if request.is_met(contest.best, draft.judge):
            return draft
        if (found := _bettered(request, draft, share, clock)) is not draft or draft is not best:
            offer(found)
        return found

    best, *others = sorted(drafts, key=merit, reverse=True)
    offer(best)
    finalists = [go_on(best, MORPHING.plain_share)]
    finalists += [d for d in others if len(d.candidate.rounds) != len(best.candidate.rounds)][:1]
    # With more rounds there is more to gain, unless the draft is far behind.
    finalists.sort(key=lambda d: d.candidate.distance + len(d.candidate.rounds) / 2, reverse=True)
    for draft in finalists:
        go_on(_with_room(request, draft, clock), MORPHING.roomy_share)


def _with_room(request: Request, draft: Draft, clock: Clock) -> Draft:
    """Return it with a further layer, and with swaps, which can turn a hook aside."""
    candidate, usual, mender, judge = draft
    rules = mender.rules._replace(swaps=request.tried_swaps)
    rounds = padded(candidate.rounds, max(request.depths(depth_of(candidate.rounds), 1), default=0))
    roomy = examined(request, judge, rounds, 0, clock)
    return Draft(roomy, usual, Mender(mender.checks, rules, request.random), judge)


def _bettered(request: Request, draft: Draft, share: float, clock: Clock) -> Draft:
    """Take away one hook of a lightest logical at a time. The walk may go a little uphill."""
    (best, _, mender, judge), random = draft, request.random
    present, idle = best, 0.0
    with share_of(clock, share) as own:
        while idle < request.patience and not request.is_met(best, judge):
            if not (hooks := present.hooks(random)):
                break
            margin = random.choice(MORPHING.change_margins)
            rounds = mender.without(
                random.choice(hooks), present.rounds, margin, judge.effects, own
            )
            if not rounds or not request.has_room_for(rounds):
                idle += MORPHING.refusal_cost
                continue
            idle += 1
            rival = examined(request, judge, rounds, present.distance - 1, own)
            if own.left < 0:
                break
            allowed = present.failures * random.paretovariate(1 / MORPHING.temperature)
            if (rival.distance, -rival.failures) >= (present.distance, -allowed):
                present = rival
            if (present.distance, -present.failures) > (best.distance, -best.failures):
                best, idle = present, 0
    return draft if best is draft.candidate else draft._replace(candidate=best)
