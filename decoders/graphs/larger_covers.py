"""Graphs on further covers, for the logicals that a survey leaves undecided."""

from collections.abc import Iterator

import numpy as np

import tdn
from decoders.graphs.survey import translates
from decoders.graphs.tuning import SURVEY
from decoders.graphs.voters import Source, Trial, Voter
from decoders.model.placement import MatchingProblem
from tdn import GraphMaker, Translations
from tdn.interface import covers_of, cylinder_covers, gf2


def with_larger_covers(problem: MatchingProblem, ranked: list[Voter]) -> list[Voter]:
    """Return the voters of a survey, and one more for each further logical that a cover decides."""
    decided, count = gf2.Span(voter.logical for voter in ranked), len(problem.observables)
    if len(decided) == count or not (problem.finite and problem.torus):
        return ranked
    trial, voters = Trial(problem), list(ranked)
    translations = Translations(problem.torus, problem.checks, problem.observables)
    sites = range(problem.torus.sites) if _is_small(problem) else [0]
    for source in (_sampled if _is_small(problem) else _by_cylinders)(problem):
        if all(logical in decided for logical in trial.candidates(source.surveyed)):
            continue
        found = [voter for voter in trial.voters(source) if voter.logical not in decided]
        for site in sites if found else ():
            moved = translates(found, translations, divmod(site, problem.torus.N))
            voters += [voter for voter in moved if decided.add(voter.logical)]
            if len(decided) == count:
                return voters
    # On a small code such graphs fail more often than OSD, so a part of them would be of no use.
    return ranked if _is_small(problem) else voters


def _is_small(problem: MatchingProblem) -> bool:
    return bool(problem.checks.shape[1] <= SURVEY.covered_faults)


def _by_cylinders(problem: MatchingProblem) -> Iterator[Source]:
    """On a large torus a graph decides just its cuts, which are far cheaper to try than it is."""
    assert problem.finite
    for cover, symmetry in cylinder_covers(*problem.finite):
        maker = GraphMaker(problem.checks, problem.observables, cover=cover)
        yield Source(maker.graph(symmetry), symmetry, ())


def _sampled(problem: MatchingProblem) -> Iterator[Source]:
    """Some symmetries of each cover that has new ones, until a budget of edges is spent."""
    assert problem.finite
    if problem.checks.getnnz(axis=0).max() > SURVEY.widest_covered:
        return
    own, budget = len(tdn.find_symmetries(problem.checks)), SURVEY.cover_edges
    for index in range(3, SURVEY.greatest_index + 1):
        for cover in covers_of(*problem.finite, index):
            if len(basis := tdn.find_symmetries(cover)) == own:
                continue
            maker = GraphMaker(problem.checks, problem.observables, cover=cover)
            light = tdn.light_symmetries(basis, SURVEY.symmetries)
            # One that is the same on every sheet is a symmetry of the torus.
            light = light[np.ptp(light.reshape(len(light), index, -1), axis=1).any(axis=1)]
            for symmetry in light[:: -(-len(light) // SURVEY.symmetries_of_a_cover) or 1]:
                yield Source(graph := maker.graph(symmetry), symmetry, ())
                if (budget := budget - len(graph.ends)) < 0:
                    return
