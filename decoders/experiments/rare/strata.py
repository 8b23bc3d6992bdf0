"""A stratum is the shots with so many faults. Each is a run of its own, and a row of the file."""

import math
from collections import Counter
from typing import Any, NamedTuple, Self

import numpy as np

from decoders.experiments.fault_sets import FaultSets, Hits
from decoders.experiments.rare.distributions import Distribution
from decoders.experiments.results import Result
from decoders.experiments.runner import Experiment
from decoders.experiments.sampled_runs import SampledRun
from decoders.model.error_model import ErrorModel
from tdn.interface import Bits, Ints

WIDEST = 32
STRATUM_KEYS = "weight", "weights", "counted"
# Probabilities are summed as whole numbers, so that the sum does not depend on the batches.
_MASS, _UNIT = "mass", 2.0**-100


class Stratum(NamedTuple):
    """The weights from `first` to before `stop`, sampled in turn. A counted one has one weight."""

    first: int
    stop: int
    is_counted: bool = False

    @classmethod
    def around(cls, weight: int, distribution: Distribution) -> Self:
        """It spans at most √w/2 weights, which is little against their spread at one p."""
        width = min(1 << max(math.isqrt(weight).bit_length() - 2, 0), WIDEST)
        first = weight - weight % width
        return cls(first, min(first + width, distribution.heaviest + 1))

    @classmethod
    def of(cls, result: Result) -> Self:
        first, width, is_counted = (result.metadata[key] for key in STRATUM_KEYS)
        return cls(first, first + width, is_counted)

    @property
    def width(self) -> int:
        return self.stop - self.first

    @property
    def span(self) -> slice:
        return slice(self.first, self.stop)

    def weights_of(self, shots: Ints) -> Ints:
        return np.asarray(self.first + shots % self.width)

    def by_weight(self, result: Result) -> tuple[list[int], list[int]]:
        """Return the shots and the failures."""
        shots = [len(range(offset, result.shots, self.width)) for offset in range(self.width)]
        return shots, [result.counts[f"w{weight}"] for weight in range(self.first, self.stop)]


def counted_share(result: Result) -> float:
    """Return the probability that a set fails, once all are counted."""
    return result.counts[_MASS] * _UNIT or result.rate


def shared_terms(base: SampledRun) -> dict[str, Any]:
    """Return the metadata that all the strata of one curve have."""
    return {"prior" if key == "p" else key: value for key, value in base.blank.metadata.items()}


class StratumRun(Experiment):
    """The decoder is that of `base`, whose p is only its prior."""

    def __init__(self, base: SampledRun, stratum: Stratum) -> None:
        own = dict(zip(STRATUM_KEYS, (stratum.first, stratum.width, stratum[2]), strict=True))
        super().__init__(base.method, base.settings, {**shared_terms(base), **own})
        self._base, self.stratum = base, stratum

    @property
    def decoder_id(self) -> str:
        return self._base.decoder_id

    def model(self) -> ErrorModel:
        return self._base.model()

    def errors(self, model: ErrorModel, start: int, stop: int) -> tuple[Bits, Bits]:
        sets, weight = self._base.fault_sets(model), self.stratum.first
        if not self.stratum.is_counted:
            return sets.effects(*self.drawn(sets, start, stop))
        faults = sets.numbered(sets.spread(start, stop, weight), weight)
        return sets.effects(faults, np.full(stop - start, weight))

    def drawn(self, sets: FaultSets, start: int, stop: int) -> tuple[Ints, Ints]:
        """Return the rows of faults of these sampled shots, and their sizes."""
        sizes, each = self.stratum.weights_of(np.arange(start, stop)), self.stratum.stop - 1
        bits = np.random.PCG64([self._base.entropy, self.stratum.first]).advance(start * each)
        return sets.drawn(np.random.Generator(bits).random((stop - start, each)), sizes), sizes

    def counts_of(self, model: ErrorModel, failed: Ints) -> Counter[str]:
        """Return what the file keeps of the failed shots with these numbers."""
        weights, times = np.unique(self.stratum.weights_of(failed), return_counts=True)
        counts = Counter({f"w{w}": int(n) for w, n in zip(weights, times, strict=True)})
        if self.stratum.is_counted and isinstance(sets := self._base.fault_sets(model), Hits):
            probabilities = sets.probabilities(sets.numbered(failed, self.stratum.first))
            counts[_MASS] = sum(map(math.ceil, (probabilities / _UNIT).tolist()))
        return +counts
