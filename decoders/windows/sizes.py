"""How long a window is, and how much of it is committed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from decoders.model.error_model import ErrorModel
from decoders.model.splitting import split_faults
from decoders.tuning import WINDOWS
from decoders.windows.timeline import Timeline
from tdn import InputError
from tdn.interface import FaultSystem, WitnessSearch


class Sizes(NamedTuple):
    """In rounds. A window commits the faults that begin in its first `commit` rounds."""

    window: int
    commit: int

    @classmethod
    def usual(cls, distance: int, reach: int, is_matched: bool) -> Sizes:
        """To mislead a window, faults must hide an error from its committed half up to its end.

        That should take as many as a logical has. In a graph it takes one for each round, and in
        other models two or more.
        """
        quarter = max(-(-distance // (2 if is_matched else 4)), WINDOWS.shortest // 4) * reach
        return cls(4 * quarter, 2 * quarter)

    @classmethod
    def given(
        cls, window: int | None, commit: int | None, usual: Sizes | None, reach: int
    ) -> Sizes:
        """At least one of the two is set."""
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


def middle_of(timeline: Timeline) -> ErrorModel:
    """The faults that lie wholly within a few rounds in the middle."""
    length = 2 * timeline.reach + 1
    start = max((timeline.round_count - length) // 2, 0)
    excerpt = timeline.excerpt(start, min(start + length, timeline.round_count))
    checks, inside = excerpt.checks, excerpt.rounds < length
    is_whole = (checks[~inside].getnnz(axis=0) == 0) & (checks.getnnz(axis=0) > 0)
    kept = np.flatnonzero(is_whole & (excerpt.priors > 0))
    return ErrorModel(checks[inside][:, kept], excerpt.priors[kept], excerpt.observables[:, kept])


def suits_matching(model: ErrorModel) -> bool:
    split = split_faults(model.checks, model.observables, model.priors, {})
    return split is not None and not split.misleads_matching


def distance_of(system: FaultSystem) -> int | None:
    """An upper bound, from the narrowest faults that make a logical. None if no faults do.

    Then the logicals run along the rounds, and no window is as good as the whole.
    """
    widths = system.checks.getnnz(axis=0)
    for widest in np.unique(widths):
        narrow = system.only(widths <= widest)
        if narrow.has_logicals:
            search = WitnessSearch(narrow, 0)
            return min(len(search.attempt()) for _ in range(WINDOWS.witness_attempts))
    return None
