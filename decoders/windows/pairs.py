"""Where an X and a Z projection are likelier as one Y fault, a correction has that fault."""

from typing import NamedTuple, Self

import numpy as np

from decoders.model.error_model import ErrorModel
from decoders.model.projections import Projections
from decoders.windows.timeline import Excerpt, Round, Timeline
from decoders.windows.window import likeliest_of
from tdn.interface import Bits, Ints


class _Pairs(NamedTuple):
    """Fault `joint[i]` is `first[i]` and `second[i]` together. The greatest gains come first."""

    joint: Ints
    first: Ints
    second: Ints

    @classmethod
    def of(cls, excerpt: Excerpt) -> Self:
        """Make a table of the hooks whose joint fault begins in the excerpt's first round."""
        model = ErrorModel(excerpt.checks, excerpt.priors, excerpt.observables)
        projections = Projections.across(model, excerpt.bases == 0)
        joint = projections.joint[projections.joint < excerpt.starts[1]]
        joint = joint[model.priors[joint] > 0]
        own = np.zeros(projections.count, np.int64)
        own[projections.pure.getnnz(axis=1) > 0] = likeliest_of(projections.pure, model.priors)
        first, second = own[projections.of_faults[:, joint]]
        gains = model.weights[first] + model.weights[second] - model.weights[joint]
        order = np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 0)]
        return cls(joint[order], first[order], second[order])


class Pairing:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline, self._known = timeline, dict[tuple[Round, ...], _Pairs]()

    def __call__(self, faults: Bits) -> None:
        """Changes rows of faults, in order of time, and keeps their syndromes and flips."""
        timeline, reach = self._timeline, self._timeline.reach
        for number in range(timeline.round_count):
            key = timeline.rounds(number, number + 2 * reach + 1)
            if key not in self._known:
                self._known[key] = _Pairs.of(timeline.excerpt(number, number + reach + 1))
            pairs, here = self._known[key], faults[:, timeline.first_fault(number) :]
            shots, places = np.nonzero(here[:, pairs.first] & here[:, pairs.second])
            for shot, joint, first, second in zip(
                shots, *(own[places] for own in pairs), strict=True
            ):
                if here[shot, first] and here[shot, second]:
                    here[shot, [joint, first, second]] ^= 1
