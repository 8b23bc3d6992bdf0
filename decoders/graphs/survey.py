"""Find the (symmetry, logical) pairs of a problem and rank them: by d_Σ, then by a trial."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

import tdn
from decoders.graphs.tuning import SURVEY
from decoders.graphs.voters import Source, Trial, Voter
from decoders.model.placement import MatchingProblem
from tdn import GraphMaker, Translations, double_cover
from tdn.interface import Bits, Site, Sparse, gf2

# The torus itself, then its three double covers by the seams that join their sheets.
_SHEETS = ((), (0,), (1,), (0, 1))
REMEMBERED: dict[tuple[str, tdn.Torus | None], list[Voter]] = {}
_REMEMBERED_SURVEYS, _REMEMBERED_FAULTS = 12, 8_000


def _seam(problem: MatchingProblem, seams: tuple[int, ...]) -> Sparse:
    return gf2.mod2(sum(problem.seams[seam] for seam in seams)) if seams else None


def _sources(
    problem: MatchingProblem, translations: Translations | None
) -> Iterator[tuple[Source, list[Site]]]:
    """One graph for each orbit of symmetries, with the steps to the others of its orbit."""
    faults = problem.checks.shape[1]
    for seams in _SHEETS if problem.seams and faults <= SURVEY.covered_faults else _SHEETS[:1]:
        seam, basis = _seam(problem, seams), problem.symmetries
        if seams:
            basis = tdn.find_symmetries(double_cover(problem.checks, seam))
            if len(basis) == len(tdn.find_symmetries(problem.checks)):
                continue
        maker = GraphMaker(problem.checks, problem.observables, seam)
        budget = min(SURVEY.graphs, SURVEY.surveyed_faults // faults) // (4 if seams else 1)
        seen, covered = set[bytes](), gf2.Span()
        for symmetry in tdn.light_symmetries(basis, SURVEY.symmetries):
            from_below = bool(seams) and not np.ptp(symmetry.reshape(2, -1), axis=0).any()
            # Past the budget, only symmetries that the others do not span are still taken.
            new = covered.add(gf2.to_ints(symmetry[None])[0]) and not seams
            if (
                from_below
                or Translations.key(symmetry, bool(seams)) in seen
                or (budget <= 0 and not new)
            ):
                continue
            budget -= 1
            orbit = translations.orbit(symmetry, seams, SURVEY.symmetries) if translations else {}
            seen |= orbit.keys()
            yield Source(maker.graph(symmetry), symmetry, seams), list(orbit.values())[1:]
        for rows in () if seams else _glued_sets(problem):
            yield Source(maker.graph(rows), rows, seams), []


def _glued_sets(problem: MatchingProblem) -> Iterator[Bits]:
    """Those that the boundaries call for, and then any two light symmetries with their sum."""
    yield from problem.glued
    if len(problem.symmetries) < 2 or not gf2.matmul(problem.symmetries, problem.checks).any():
        return
    light = tdn.light_symmetries(problem.symmetries, SURVEY.symmetries)
    light = light[gf2.independent_rows(light)]
    # The first pairs have each symmetry once.
    pairs = sorted(combinations(range(len(light)), 2), key=lambda p: (p[1] - p[0], p[0] % 2))
    budget = min(SURVEY.graphs, SURVEY.surveyed_faults // problem.checks.shape[1]) // 3
    for one, other in pairs[: max(budget, len(light) // 2)]:
        yield np.array([light[one], light[other], light[one] ^ light[other]])


def survey(problem: MatchingProblem) -> list[Voter]:
    """Return, for each logical that some graph can decide, its best voter; best first."""
    if problem.priors is not None or problem.checks.shape[1] > _REMEMBERED_FAULTS:
        return _survey(problem)
    # A code's survey does not depend on the rate, and an experiment has a decoder for each.
    dense = map(gf2.mod2, (problem.observables, problem.symmetries, *problem.glued))
    key = gf2.digest_of(*map(gf2.mod2, (problem.checks, *problem.seams)), *dense), problem.torus
    if key not in REMEMBERED and len(REMEMBERED) >= _REMEMBERED_SURVEYS:
        REMEMBERED.clear()
    return list(REMEMBERED.get(key) or REMEMBERED.setdefault(key, _survey(problem)))


def _survey(problem: MatchingProblem) -> list[Voter]:
    if not len(problem.observables):
        return []
    trial, voters = Trial(problem), []
    if problem.lattice:
        # Covers of a circuit are large, so only those that serve its code best are made.
        lattice, checks = problem.lattice
        covers = dict.fromkeys(voter.source for voter in survey(lattice) if voter.source.seams)
        for source in list(covers)[: len(problem.symmetries)]:
            symmetry = source.moved_symmetry.reshape(2, -1)[:, checks].ravel()
            maker = GraphMaker(problem.checks, problem.observables, _seam(problem, source.seams))
            voters += trial.voters(Source(maker.graph(symmetry), symmetry, source.seams))
    translations = (
        Translations(problem.torus, problem.checks, problem.observables) if problem.torus else None
    )
    for source, steps in _sources(problem, translations):
        found = trial.voters(source)
        voters += found
        if len(problem.observables) > SURVEY.few_logicals:
            found, steps = found[: 2 * SURVEY.logicals_per_graph], steps[: len(problem.observables)]
        if found and translations:
            voters += [moved for step in steps for moved in translates(found, translations, step)]
    return _ranked(voters, problem)


def translates(voters: list[Voter], translations: Translations, step: Site) -> list[Voter]:
    """Return the translates of the voters of one surveyed graph."""
    source = replace(voters[0].source, translations=translations, step=step)
    logicals = translations.move_logicals([voter.logical for voter in voters], step)
    return [
        replace(voter, source=source, logical=logical)
        for voter, logical in zip(voters, logicals, strict=True)
    ]


def _ranked(voters: list[Voter], problem: MatchingProblem) -> list[Voter]:
    """First make the basis's shortest d_Σ as long as it can be; above that, go by the trial."""
    longest = best_basis(sorted(voters, key=lambda voter: -voter.distance))
    least = min((voter.distance for voter in longest), default=0)
    vertical = gf2.Span(gf2.to_ints(problem.vertical_logicals))

    def rank(voter: Voter) -> tuple[float, float, float]:
        # Where the trial cannot tell them apart, the paper's cylinder logicals go first.
        failure = voter.failure * (1 - SURVEY.trial_noise * (voter.logical in vertical))
        return -min(voter.reach, least), failure, -voter.reach

    best: dict[int, Voter] = {}
    for voter in sorted(voters, key=rank):
        best.setdefault(voter.logical, voter)
    return list(best.values())


def best_basis(ranked: list[Voter]) -> list[Voter]:
    """Return the first independent voters: for independent sets, the greedy choice is optimal."""
    span = gf2.Span()
    return [voter for voter in ranked if span.add(voter.logical)]
