"""How long a window is, and how much of it is committed."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from decoders.model.error_model import ErrorModel
from decoders.model.splitting import split_faults
from decoders.tuning import WINDOWS
from decoders.windows.rounds import ends_of
from decoders.windows.timeline import Timeline
from tdn import InputError
from tdn.interface import Ints, gf2, log_odds_against


class Sizes(NamedTuple):
    """In rounds. A window commits the faults that begin in its first `commit` rounds."""

    window: int
    commit: int

    @classmethod
    def usual(cls, distance: float, reach: int, is_matched: bool) -> Sizes:
        """Return the usual window, which faults mislead only if they hide an error from its
        committed half up to its end.

        That should take as many as a logical has. In a graph it takes one for each round, and in
        other models two or more. `distance` counts in those timelike faults.
        """
        quarter = max(math.ceil(distance / (2 if is_matched else 4)), WINDOWS.shortest // 4) * reach
        return cls(4 * quarter, 2 * quarter)

    @classmethod
    def given(
        cls, window: int | None, commit: int | None, usual: Sizes | None, reach: int
    ) -> Sizes:
        """Return the window that a user gave, who has set at least one of the two."""
        if window is None:
            assert commit is not None
            return cls(commit + (usual.commit if usual else max(commit, reach)), commit)
        commit = commit or max(min(window // 2, window - reach), 1)
        if window < commit + reach:
            raise InputError(
                f"a window of {window} with commit {commit} is too short for this model, whose "
                f"faults span {reach + 1} rounds; set window to at least {commit + reach}"
                + (f", or commit to at most {window - reach}" if window > reach else "")
            )
        return cls(window, commit)

    @property
    def halved(self) -> Sizes:
        return Sizes(self.window // 2, self.commit // 2)


def middle_of(timeline: Timeline) -> tuple[ErrorModel, Ints]:
    """Return the faults that lie wholly within a few rounds in the middle, and each detector's
    round.
    """
    length = 2 * timeline.reach + 1
    start = max((timeline.round_count - length) // 2, 0)
    excerpt = timeline.excerpt(start, min(start + length, timeline.round_count))
    checks, inside = excerpt.checks, excerpt.rounds < length
    is_whole = (checks[~inside].getnnz(axis=0) == 0) & (checks.getnnz(axis=0) > 0)
    kept = np.flatnonzero(is_whole & (excerpt.priors > 0))
    model = ErrorModel(checks[inside][:, kept], excerpt.priors[kept], excerpt.observables[:, kept])
    return model, excerpt.rounds[inside]


def timelike_factor(model: ErrorModel, rounds: Ints) -> float:
    """Return how many more rounds a window needs, since its faults along the rounds are the
    likelier.

    Each kind has the median, over the detectors, of the weight of its likeliest fault there.
    """
    first, last = ends_of(model.checks, rounds)
    likeliest = [
        model.checks.multiply(model.priors * kind).tocsr().max(axis=1).data
        for kind in (first == last, first < last)
    ]
    if not all(priors.any() for priors in likeliest):
        return 1
    spacelike, timelike = (float(log_odds_against(np.median(p[p > 0]))) for p in likeliest)
    return float(max(spacelike / max(timelike, 0.05) / WINDOWS.timelike_allowance, 1))


def has_timelike_logicals(model: ErrorModel, logicals_within: int) -> bool:
    """Return whether it has more logicals than those that faults within a few rounds can make."""
    if logicals_within == np.count_nonzero(model.observables.getnnz(axis=1)):
        return False
    checks, observables = (
        gf2.mod2(m[:, model.priors > 0]) for m in (model.checks, model.observables)
    )
    return len(gf2.independent_rows(observables, modulo=checks)) > logicals_within


def suits_matching(model: ErrorModel) -> bool:
    split = split_faults(model.checks, model.observables, model.priors, {})
    return split is not None and not split.misleads_matching
