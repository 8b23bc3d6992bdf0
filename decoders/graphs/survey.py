"""Find the (symmetry, logical) pairs of a problem and rank them: by d_Σ, then by a trial."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

import tdn
from decoders.graphs.matcher import edge_weights, incidence, matcher
from decoders.graphs.vote import MAX_BLOCK, walsh_hadamard
from decoders.model.parity import Parity
from decoders.model.placement import MatchingProblem
from decoders.tuning import SURVEY
from tdn import GraphMaker, Translations, double_cover
from tdn.interface import Bits, Ints, Site, Sparse, gf2

# The torus itself, then its three double covers by the seams that join their sheets.
_SHEETS = ((), (0,), (1,), (0, 1))


@dataclass(frozen=True, eq=False)
class Source:
    """A symmetry graph, made on demand as a translate of a surveyed one."""

    surveyed: tdn.SymmetryGraph
    symmetry: Bits
    seams: tuple[int, ...]
    translations: Translations | None = None
    step: Site = (0, 0)

    @cached_property
    def graph(self) -> tdn.SymmetryGraph:
        if self.translations is None:
            return self.surveyed
        return self.translations.move_graph(self.surveyed, self.step)

    @property
    def moved_symmetry(self) -> Bits:
        if self.translations is None:
            return self.symmetry
        return self.translations.move_symmetry(self.symmetry, self.seams, self.step)


@dataclass(frozen=True)
class Voter:
    """Matching on `source` estimates the sum of the observables at the bits of `logical`."""

    source: Source
    logical: int
    loop: float
    failure: float
    singles_tried: bool

    @property
    def distance(self) -> float:
        """d_Σ in faults. A fault is several edges on a cover, or if it flips many checks."""
        return float(np.ceil(self.loop / self.source.surveyed.edges_per_fault))

    @property
    def corrects(self) -> float:
        """With equal weights, the vote is right for every error of at most this many faults."""
        return max(float(np.ceil(self.distance / 2)) - 1, self.singles_tried)


class _Trial:
    """Seeded errors that tell apart graphs of equal d_Σ. For a code, every single fault too."""

    def __init__(self, problem: MatchingProblem) -> None:
        count, self.problem = problem.checks.shape[1], problem
        rates = np.full(count, SURVEY.trial_rate)
        degrees = np.diff(problem.checks.tocsc().indptr).astype(np.int64)
        shots = min(
            SURVEY.trial_shots,
            max(SURVEY.trial_edges // int(degrees @ (degrees - 1) // 2 + 1), 100),
        )
        if problem.priors is not None:
            rates = problem.priors * min(1, SURVEY.trial_faults / problem.priors.sum())
            shots = min(SURVEY.circuit_shots, 10_000_000 // count + 1)
        drawn = np.random.default_rng(0).random((shots, count), np.float32) < rates
        self.singles = count if problem.priors is None and count <= SURVEY.trial_shots else 0
        errors = np.vstack([np.eye(self.singles, count, dtype=np.uint8), drawn])
        self.syndromes = Parity(problem.checks)(errors)
        self.flips = Parity(problem.observables)(errors)

    def mistakes(self, graph: tdn.SymmetryGraph) -> Bits:
        priors = self.problem.priors
        weights = np.ones(len(graph.ends)) if priors is None else edge_weights(priors[graph.faults])
        matching = matcher(incidence(graph.ends, len(graph.checks)), weights, graph.crossings)
        estimate = matching.decode_batch(self.syndromes[:, graph.checks])
        return np.asarray(estimate ^ Parity(graph.frame.T)(self.syndromes) ^ self.flips)

    def voters(self, source: Source) -> list[Voter]:
        """The best logicals of a graph, and a basis of all that it can decide.

        With d_Σ ≤ 2 a single fault can mislead matching. In a circuit a rare fault may make
        such a loop while the likelier one still wins, so there only d_Σ = 1 is ruled out.
        """
        graph = source.surveyed
        shortest = 2 if self.problem.priors is not None else 3
        usable = [(length, logical) for length, logical in graph.logicals if length >= shortest]
        if not usable or not len(graph.ends):
            return []
        mistakes, found = self.mistakes(graph), []
        for start in range(0, len(usable), MAX_BLOCK):
            lengths, logicals = zip(*usable[start : start + MAX_BLOCK], strict=True)
            basis = gf2.from_ints(logicals, mistakes.shape[1])
            words = gf2.matmul(mistakes, basis.T) @ (1 << np.arange(len(basis)))
            failures = _odd_counts(words[self.singles :], len(basis))
            sums = np.flatnonzero(_odd_counts(words[: self.singles], len(basis)) == 0)[1:]
            loops = np.array(lengths)[np.log2(sums).astype(int)]
            order = np.lexsort((failures[sums], -loops))
            span = gf2.Span()
            for place, (word, loop) in enumerate(
                zip(sums[order].tolist(), loops[order].tolist(), strict=True)
            ):
                if span.add(word) or place < SURVEY.logicals_per_graph:
                    logical = 0
                    for bit in range(len(basis)):
                        logical ^= logicals[bit] * (word >> bit & 1)
                    failure = float(failures[word] + 1) / (len(words) - self.singles + 2)
                    found.append(Voter(source, logical, loop, failure, self.singles > 0))
                elif len(span) == math.log2(len(sums) + 1):
                    break
        return found


def _odd_counts(words: Ints, bits: int) -> Ints:
    """For each v < 2^bits, how many of the words share an odd number of bits with it."""
    scores = np.bincount(words, minlength=1 << bits).astype(np.float64)
    walsh_hadamard(scores)
    return (len(words) - scores) / 2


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


def survey(problem: MatchingProblem) -> list[Voter]:
    """For each logical that some graph can decide, its best voter; best first."""
    if not len(problem.observables):
        return []
    trial, voters = _Trial(problem), []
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
        for step in steps if found else ():
            assert translations
            moved = Source(source.surveyed, source.symmetry, source.seams, translations, step)
            logicals = translations.move_logicals([voter.logical for voter in found], step)
            voters += [
                replace(v, source=moved, logical=new)
                for new, v in zip(logicals, found, strict=True)
            ]
    return _ranked(voters, problem)


def _ranked(voters: list[Voter], problem: MatchingProblem) -> list[Voter]:
    """First make the basis's shortest d_Σ as long as it can be; above that, go by the trial."""
    least = min(
        (v.distance for v in best_basis(sorted(voters, key=lambda v: -v.distance))), default=0
    )
    vertical = gf2.Span(gf2.to_ints(problem.vertical_logicals))

    def rank(voter: Voter) -> tuple[float, float, float]:
        # Where the trial cannot tell them apart, the paper's cylinder logicals go first.
        failure = voter.failure * (1 - SURVEY.trial_noise * (voter.logical in vertical))
        return -min(voter.distance, least), failure, -voter.distance

    best: dict[int, Voter] = {}
    for voter in sorted(voters, key=rank):
        best.setdefault(voter.logical, voter)
    return list(best.values())


def best_basis(ranked: list[Voter]) -> list[Voter]:
    """The first independent voters: for independent sets, the greedy choice is optimal."""
    span = gf2.Span()
    return [voter for voter in ranked if span.add(voter.logical)]
