"""A voter is a graph with a logical that it decides. A seeded trial tells how well."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

import tdn
from decoders.graphs.matcher import edge_weights, incidence, matcher
from decoders.graphs.tuning import SURVEY
from decoders.graphs.vote import MAX_BLOCK, walsh_hadamard
from decoders.model.parity import Parity
from decoders.model.placement import MatchingProblem
from tdn import Translations
from tdn.interface import Bits, Ints, Site, gf2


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
    def reach(self) -> float:
        """The same, but for a glued graph in edges: its bound is too loose to be judged by."""
        return self.distance if self.source.surveyed.sheets is None else self.loop

    @property
    def corrects(self) -> float:
        """With equal weights, the vote is right for every error of at most this many faults."""
        return max(float(np.ceil(self.distance / 2)) - 1, float(self.singles_tried))


class Trial:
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

    def mistakes(self, graph: tdn.SymmetryGraph, shots: int | None = None) -> Bits:
        """Return the observables that matching gets wrong, for the first so many shots."""
        priors = self.problem.priors
        weights = np.ones(len(graph.ends)) if priors is None else edge_weights(priors[graph.faults])
        weights = weights if graph.weights is None else weights * graph.weights
        matching = matcher(incidence(graph.ends, len(graph.checks)), weights, graph.crossings)
        syndromes, flips = self.syndromes[:shots], self.flips[:shots]
        estimate = matching.decode_batch(syndromes[:, graph.checks])
        return np.asarray(estimate ^ Parity(graph.frame.T)(syndromes) ^ flips)

    def candidates(self, graph: tdn.SymmetryGraph) -> list[int]:
        """Return a basis of the logicals with d_Σ ≥ 3 on which no single fault misleads it."""
        logicals = [logical for length, logical in graph.logicals if length >= 3]
        if not logicals or not len(graph.ends):
            return []
        rows = gf2.from_ints(logicals, self.flips.shape[1])
        wrong = gf2.matmul(rows, self.mistakes(graph, self.singles).T)
        return gf2.to_ints(gf2.matmul(gf2.left_null_space(wrong), rows))

    def voters(self, source: Source) -> list[Voter]:
        """Return the best logicals of a graph, and a basis of all that it can decide.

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
    """Return, for each v < 2^bits, how many of the words share an odd number of bits with it."""
    scores = np.bincount(words, minlength=1 << bits).astype(np.float64)
    walsh_hadamard(scores)
    return (len(words) - scores) / 2
