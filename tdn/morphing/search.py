"""The stages of the search for a morphing circuit, in their order."""

from collections.abc import Iterable
from itertools import chain, tee

from tdn.errors import InputError, LimitError, ScheduleWarning
from tdn.morphing.checks import Checks, operators_of
from tdn.morphing.contest import Contest
from tdn.morphing.damage import blame, left_of
from tdn.morphing.drafts import Draft, Drafter
from tdn.morphing.families import Families, within_checks
from tdn.morphing.judging import Candidate
from tdn.morphing.local_search import better_the_best
from tdn.morphing.plain import plain_rounds, sparse_chip
from tdn.morphing.request import Request
from tdn.morphing.rounds import Rounds, degree_of, depth_of, each_gate, neighbours_of
from tdn.morphing.rules import Rules
from tdn.morphing.symmetric_search import Start, best_symmetric, plane_starts
from tdn.morphing.tuning import MORPHING
from tdn.support.clock import Clock, share_of
from tdn.support.notices import notify


def search(request: Request, clock: Clock) -> tuple[Checks, Rounds]:
    """Return the best rounds that it finds, with the checks that they measure."""
    versions, contest = _versions(request), request.contest()
    _require_room(request, versions[0][0])
    symmetric, is_rigid = _symmetric(request, clock)
    starts = [[each.layers for each in symmetric.rounds]] if symmetric else []
    is_usual = is_rigid and symmetric is not None and len(symmetric.rounds) == 2
    if symmetric and not request.dead and request.allows(symmetric.rounds):
        if is_usual:
            return symmetric.checks, symmetric.rounds
        contest.adopt(symmetric)
        starts = [] if is_rigid else starts
    # Swaps bridge the checks of the intact circuit already, so to split them would be wrong.
    if symmetric and any(gate.swaps for gate in each_gate(symmetric.rounds)):
        versions = versions[-1:]
    with share_of(clock, 1):
        of_plane = plane_starts(request, Clock(clock.left * MORPHING.starts_share))
        starts_anew = chain(starts, [] if is_usual else of_plane)
        _locally(request, versions, starts_anew, contest, clock)
    if best := contest.best:
        return best.checks, best.rounds
    checks, rules = versions[-1]
    plain, drafts = _plain(request, checks, rules), list[Draft]()
    with share_of(clock, 1) as own:
        Drafter(request, request.judge(checks, request.dead), rules, drafts).adopt(plain, own)
        if drafts:
            better_the_best(request, drafts, contest, own)
    return checks, contest.best.rounds if contest.best else plain


def _symmetric(request: Request, clock: Clock) -> tuple[Candidate | None, bool]:
    """Return the best one, and whether it has too many translations to gain by local changes."""
    found, is_rigid = None, False
    with share_of(clock, 1 if request.couplers is None else MORPHING.intact_share) as own:
        families = Families(request, request.block, request.couplers)
        is_rigid = families.sites >= MORPHING.many_translations
        own = own if is_rigid else Clock(own.left * MORPHING.next_share)
        found = best_symmetric(request, families, own)
    return found, is_rigid


def _locally(
    request: Request,
    versions: list[tuple[Checks, Rules]],
    starts: Iterable[Start],
    contest: Contest,
    clock: Clock,
) -> None:
    """Mend the starts. If they give nothing of use, begin anew with ever more rounds."""
    drafts, judges = list[Draft](), [request.judge(checks, request.dead) for checks, _ in versions]
    drafters = [
        Drafter(request, j, rules, drafts) for j, (_, rules) in zip(judges, versions, strict=True)
    ]

    def better(share: float) -> None:
        if drafts:
            with share_of(clock, share) as own:
                better_the_best(request, drafts, contest, own)
        drafts.clear()

    for drafter, own_starts in zip(drafters, tee(starts, len(drafters)), strict=True):
        share = MORPHING.next_share if drafts else MORPHING.drafts_share
        drafter.from_starts(own_starts, Clock(clock.left * share))
    least = MORPHING.useful_distance if drafts else None
    better(1)
    for count in request.periods if request.block.n <= MORPHING.whole_qubits else ():
        if request.is_met(contest.best, judges[-1], least):
            return
        for drafter in drafters:
            drafter.anew(count, Clock(clock.left * MORPHING.anew_share))
        better(1 if count == request.periods[-1] else MORPHING.drafts_share)
    if not contest.best:
        drafters[0].one_by_one(Clock(clock.left * MORPHING.drafts_share))
        better(1)


def _versions(request: Request) -> list[tuple[Checks, Rules]]:
    """A check that the couplers do not join is split, or else bridged across other qubits."""
    block, dead = request.block, request.dead
    if request.couplers is None:
        checks = Checks(operators_of(block.gauges), block.n).without_needless()
        neighbours = neighbours_of(within_checks(checks), block.n)
        return [(checks, Rules(neighbours, request.tried_swaps, request.degree))]
    rules = Rules(neighbours_of(request.couplers, block.n), request.tried_swaps, request.degree)
    bridging = rules._replace(bridges=True)
    split, bridged = (left_of(block, dead, each) for each in (rules, bridging))
    if bridged is None:
        raise InputError(blame(block, dead, bridging))
    if split is None:
        return [(bridged, bridging)]
    if split.operators == bridged.operators:
        return [(split, rules)]
    return [(split, rules), (bridged, bridging)]


def _require_room(request: Request, checks: Checks) -> None:
    if not len(checks):
        raise InputError(f"{request.block.label} has no checks to measure")
    heaviest = max(checks.operators, key=lambda each: len(each.qubits))
    name = f"the {heaviest.basis} check on the qubits {sorted(heaviest.qubits)}"
    if request.most_layers is not None and request.most_layers < checks.least_layers:
        raise InputError(f"no circuit fits: {name} needs {2 * checks.least_layers + 2} steps")
    if request.degree == 1 and len(heaviest.qubits) > 2:
        raise InputError(f"no circuit fits: one coupler on each qubit cannot join {name}")


def _plain(request: Request, checks: Checks, rules: Rules) -> Rounds:
    """Return rounds that need no search. Couplers that it may choose are thinned to the degree."""
    if request.degree and request.couplers is None:
        rules = rules._replace(neighbours=sparse_chip(checks, request.degree))
    rounds = plain_rounds(checks, rules._replace(swaps=request.swaps), request.random)
    if request.allows(rounds):
        notify(
            f"no circuit with a short period was found, so this one has {len(rounds)} rounds. More "
            "seconds, couplers or kinds of gate may give a far better one",
            ScheduleWarning,
        )
        return rounds
    raise LimitError(
        f"no circuit was found within these limits. The plainest one has the degree "
        f"{degree_of(rounds, checks.n)}, and {len(rounds)} rounds of {2 * depth_of(rounds) + 2} "
        "steps; allow those, or give more seconds"
    )
