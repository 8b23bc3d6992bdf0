"""How many faults a shot has at each p. Given their number, which they are does not depend on p."""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.special import bdtrc, gammaln, pdtrc, xlog1py, xlogy

from tdn.interface import Floats, Ints


def log_choose(n: Ints | int, k: Ints | int) -> Floats:
    """Return ln C(n, k), which is −∞ where k > n."""
    return np.asarray(gammaln(n + 1) - gammaln(k + 1) - gammaln(np.maximum(n - k + 1, 0)))


class Binomial(NamedTuple):
    """Each of a code's `places` fails with probability p, in one of so many `kinds`."""

    places: int
    kinds: int

    @property
    def heaviest(self) -> int:
        return self.places

    def sets(self, weight: int) -> int:
        return int(math.comb(self.places, weight) * self.kinds**weight)

    def probabilities(self, rates: Floats, stop: int) -> Floats:
        """Return for each rate the probability of each weight before `stop`, and last of all the
        others.
        """
        weights, p = np.arange(stop), rates[:, None]
        logs = log_choose(self.places, weights) + xlogy(weights, p)
        logs += xlog1py(self.places - weights, -p)
        return np.hstack([np.exp(logs), bdtrc(stop - 1, self.places, p)])


class Poisson(NamedTuple):
    """A circuit's `faults` are hit `mean` times in all at p = `prior`.

    The mean is not quite proportional to p, and `bend` is its first correction.
    """

    faults: int
    prior: float
    mean: float
    bend: float

    @classmethod
    def through(cls, prior: float, means: Floats, halved: Floats) -> Self:
        """Fit the scaling from the faults' mean hits at p = `prior` and at half of that."""
        mean = float(means.sum())
        return cls(len(means), prior, mean, 2 * math.log(mean / 2 / halved.sum()))

    @property
    def heaviest(self) -> int:
        return 2 * self.faults + 64

    def sets(self, weight: int) -> int:
        return math.comb(self.faults + weight - 1, weight)

    def probabilities(self, rates: Floats, stop: int) -> Floats:
        weights, scales = np.arange(stop), rates[:, None] / self.prior
        means = self.mean * scales * np.exp(self.bend * (scales - 1))
        logs = xlogy(weights, means) - means - gammaln(weights + 1)
        return np.hstack([np.exp(logs), pdtrc(stop - 1, means)])


Distribution = Binomial | Poisson
