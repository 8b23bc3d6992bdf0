"""The cascade that ranks classes, and how much work an effort buys in it.

docs/decoders.md describes the stages, and docs/benchmarks.md has the figures behind the numbers.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from decoders.methods.settings import AutoSettings
from decoders.model.error_model import ErrorModel
from decoders.model.part import Part
from decoders.ranking.job import Rules
from decoders.ranking.ranker import Ranker
from decoders.stages.batch import Stage
from decoders.stages.classes import Completion, KeepMinimal, RankClasses, SettleClearShots
from decoders.stages.search import Search, sure_radius
from tdn.interface import Bits

# Up to this many faults, a plain BP or a single solve seldom misses the likeliest correction.
SMALL_CODE = 600
_MOST_ITERATIONS = 10
_GLANCE = Rules(iterations=3, trusted=3, solves=0, alone=True)
# The longer one side takes alone, the likelier it errs. So each iteration needs a wider gap.
_GLANCED_SHARE, _GAP_PER_ITERATION = 0.5, 10
# A probe takes about as long whatever the model's size.
_PROBE_ENTRIES, _FEWEST_PROBES, _MOST_PROBES = 1 << 23, 64, 1024
_NARROWEST_MARGIN, _WIDEST_MARGIN = 4.5, 12.0
# Searching this share of all shots costs little, and where failures are rare it holds most of them.
_SEARCHED_SHARE = 0.015


class Budget(NamedTuple):
    """All shots get the `first` rules. With a lead below `margin` they get the `full` ones."""

    first: Rules
    margin: float
    full: Rules

    @classmethod
    def of(cls, effort: float, iterations: int, usual_margin: float) -> Budget:
        first = Rules(iterations, trusted=min(int(iterations / effort), iterations), breadth=6)
        full = Rules(
            iterations,
            solves=2,
            breadth=10,
            runs=math.ceil(30 * effort),
            calm=math.ceil(5 * effort),
            patience=2.5,
            agreement=math.ceil(2 * math.sqrt(effort)),
            weighs=True,
        )
        return cls(first, usual_margin + 1.5 * math.log2(effort), full)


class Tuning(NamedTuple):
    """What a few seeded shots say: the usual `margin`, and rules for one side alone, if safe."""

    margin: float = _WIDEST_MARGIN
    glance: Rules | None = None

    @classmethod
    def of(cls, model: ErrorModel, quick: Ranker, may_glance: bool) -> Tuning:
        count = min(max(_PROBE_ENTRIES // model.fault_count, _FEWEST_PROBES), _MOST_PROBES)
        probes, iterations = model.syndromes_of(model.sample(count, 0)), iterations_for(model)
        margin = _usual_margin(quick, iterations, probes)
        safe = min(_safe_iterations(quick, probes), iterations) if may_glance else 0
        glance = _GLANCE._replace(iterations=safe, trusted=safe)
        return cls(margin, glance if safe >= _GLANCE.iterations else None)


def iterations_for(model: ErrorModel) -> int:
    """BP needs longer to settle among many faults. On few, it only grows overconfident."""
    return min(4 + int(np.minimum(model.priors, 1 - model.priors).sum() / 16), _MOST_ITERATIONS)


def review(part: Part, settings: AutoSettings, radius: int, is_alone: bool = False) -> list[Stage]:
    """The stages for the shots beyond the guarantee. If it `is_alone`, no other BP has run."""
    factors, seed, iterations = part.factors, settings.seed, iterations_for(part)
    quick = exact = Ranker.of_faults(factors, seed)
    if factors.has_two_sides and factors.deciding:
        quick = Ranker.of_pieces(factors, seed)
    one_side_decides = quick.is_of_pieces and quick.flips_of.width == factors.first_pieces
    tuning = Tuning.of(part, quick, is_alone and settings.effort <= 1 and one_side_decides)
    budget = Budget.of(settings.effort, iterations, tuning.margin)
    completion = Completion(factors, Rules(iterations, breadth=4), seed)
    stages: list[Stage] = [KeepMinimal(radius if settings.effort > 1 else part.fault_count)]
    if tuning.glance:
        stages.append(SettleClearShots(part, quick, tuning.glance, np.inf, completion))
    return [
        *stages,
        SettleClearShots(part, quick, budget.first, budget.margin, completion),
        RankClasses(part, exact, budget.full, Search(part, sure_radius(part, radius))),
    ]


def _usual_margin(ranker: Ranker, iterations: int, probes: Bits) -> float:
    """The weaker BP is, the less a first gap says.

    So if BP leaves a fifth of the shots, the closest fifth of those get the full search.
    """
    margins = ranker(Budget.of(1, iterations, 0).first, probes).outcomes["margin"]
    left = margins[margins < np.inf]
    share = len(left) / len(probes)
    if share <= _SEARCHED_SHARE:
        return _WIDEST_MARGIN
    margin = np.quantile(left, max(share, _SEARCHED_SHARE / share))
    return float(np.clip(margin, _NARROWEST_MARGIN, _WIDEST_MARGIN))


def _safe_iterations(ranker: Ranker, probes: Bits) -> int:
    """For one side alone, by the closest of the shots that it solves. 0 unless those are most."""
    solved = ranker(_GLANCE, probes).outcomes["solved"]
    if solved.mean() < _GLANCED_SHARE:
        return 0
    gaps = ranker(Rules(2, breadth=4, seeks_rivals=True), probes[solved]).outcomes["gap"]
    return int(min(gaps.min() / _GAP_PER_ITERATION, _MOST_ITERATIONS))
