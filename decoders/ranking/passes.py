"""How much work an effort buys in each pass of the cascade, calibrated on a few seeded shots."""

import math
from typing import NamedTuple, Self

import numpy as np

from decoders.model.error_model import ErrorModel
from decoders.ranking.job import Options
from decoders.ranking.ranker import Ranker
from decoders.tuning import CASCADE
from tdn.interface import Bits

_ONE_BASIS = Options(iterations=3, trusted=3, eliminations=0, one_basis=True)


class Calibration(NamedTuple):
    """The `margin` at effort 1, and the options for BP on `one_basis`, if that is safe."""

    margin: float = CASCADE.widest_margin
    one_basis: Options | None = None

    @classmethod
    def of(cls, model: ErrorModel, quick: Ranker, tries_one_basis: bool) -> Self:
        count = min(max(CASCADE.calibration_entries // model.fault_count, 64), 1024)
        syndromes, iterations = model.syndromes_of(model.sample(count, 0)), iterations_for(model)
        margin = _usual_margin(quick, iterations, syndromes)
        safe = min(_safe_iterations(quick, syndromes), iterations) if tries_one_basis else 0
        one_basis = _ONE_BASIS._replace(iterations=safe, trusted=safe)
        return cls(margin, one_basis if safe >= _ONE_BASIS.iterations else None)


class Passes(NamedTuple):
    """A shot whose margin after the `quick` pass is below `margin` gets the `full` one."""

    one_basis: Options | None
    quick: Options
    margin: float
    full: Options

    @classmethod
    def of(cls, effort: float, iterations: int, calibration: Calibration) -> Self:
        trusted = min(int(iterations / effort), iterations)
        quick = Options(iterations, trusted, loops_per_event=CASCADE.quick_loops)
        full = Options(
            iterations,
            eliminations=2,
            loops_per_event=CASCADE.full_loops,
            runs=math.ceil(CASCADE.runs * effort),
            stable=math.ceil(CASCADE.stable_runs * effort),
            halving_gap=CASCADE.halving_gap,
            agreement=math.ceil(2 * math.sqrt(effort)),
            counts_degeneracy=True,
        )
        margin = calibration.margin + CASCADE.margin_per_doubling * math.log2(effort)
        return cls(calibration.one_basis, quick, margin, full)


def iterations_for(model: ErrorModel) -> int:
    expected = np.minimum(model.priors, 1 - model.priors).sum()
    more = int(expected / CASCADE.faults_per_iteration)
    return min(CASCADE.fewest_iterations + more, CASCADE.most_iterations)


def _usual_margin(ranker: Ranker, iterations: int, syndromes: Bits) -> float:
    """The weaker BP is, the less a first gap says.

    So if BP leaves a fifth of the shots, the closest fifth of those get the full pass.
    """
    margins = ranker(Passes.of(1, iterations, Calibration()).quick, syndromes).outcomes["margin"]
    left = margins[margins < np.inf]
    share = len(left) / len(syndromes)
    if share <= CASCADE.full_share:
        return CASCADE.widest_margin
    margin = np.quantile(left, max(share, CASCADE.full_share / share))
    return float(np.clip(margin, CASCADE.narrowest_margin, CASCADE.widest_margin))


def _safe_iterations(ranker: Ranker, syndromes: Bits) -> int:
    """For BP on one basis, by the closest of the shots that it solves. 0 unless those are most."""
    solved = ranker(_ONE_BASIS, syndromes).outcomes["solved"]
    if solved.mean() < 0.5:
        return 0
    options = Options(2, loops_per_event=4, seeks_rivals=True)
    gaps = ranker(options, syndromes[solved]).outcomes["gap"]
    return int(min(gaps.min() / CASCADE.gap_per_iteration, CASCADE.most_iterations))
