"""The failing share f(w) of each number of faults, and from it the failure rate at any p."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from decoders.experiments.rare.cores import EXAMINED, shares_by_cores
from decoders.experiments.rare.distributions import Distribution, log_choose
from decoders.experiments.rare.extrapolation import Shares, extrapolated, gamma_quantile
from decoders.experiments.rare.strata import Stratum, counted_share
from decoders.experiments.results import Result
from decoders.experiments.tuning import ESTIMATE
from tdn.interface import Floats


class Known(NamedTuple):
    """What is known before any shot. No set of up to `safe` faults fails, and `onset` may do.

    If `counts_are_spread` over the sets, an unfinished one serves as a sample.
    Any decoder fails on a share of the sets of `onset` faults, and on a further one of those with
    one more: the `floor`. If it `is_pinned`, this one is expected to fail on hardly more at first.
    """

    distribution: Distribution
    safe: int
    onset: int
    counts_are_spread: bool = False
    floor: tuple[float, float] = 0.0, 0.0
    is_pinned: bool = False


class Rates(NamedTuple):
    """Each has an entry for each p. The last three add up to the first."""

    rate: Floats
    low: Floats
    high: Floats
    counted: Floats
    sampled: Floats
    extrapolated: Floats


def _binomial_limits(failed: Floats, shots: Floats) -> tuple[Floats, Floats]:
    """The 95% interval of Clopper and Pearson."""
    low = betaincinv(failed, shots - failed + 1, 0.025)
    high = betaincinv(failed + 1, shots - failed, 0.975)
    return np.where(failed > 0, low, 0), np.where(failed < shots, high, 1)


class Spectrum:
    """Its arrays have an entry for each weight before `stop`, and a last one for all the others.

    The `anchor` is the lightest stratum with enough failures. The weights below it are
    extrapolated unless they are exact, and so are those above it that have no shots.
    """

    def __init__(self, known: Known, results: Iterable[Result]) -> None:
        self.known, self.distribution = known, known.distribution
        self.rows = {Stratum.of(result): result for result in results if result.shots}
        self.results = self._pooled()
        self.strata = sorted(filter(self._is_used, self.results))
        self.stop = max(
            [
                known.safe + 1,
                known.onset * any(known.floor),
                *(stratum.stop for stratum in self.strata),
            ]
        )
        self.weights = np.arange(self.stop + 1)
        # `of_stratum` is the share of a weight's whole stratum.
        self.shots, self.failed, self.of_stratum = np.zeros((3, self.stop + 1))
        self.is_exact = self.weights <= known.safe
        self.shares = Shares(
            np.zeros(self.stop + 1), np.zeros(self.stop + 1), np.where(self.is_exact, 0.0, 1.0)
        )
        for stratum in self.strata:
            self._enter(stratum, self.results[stratum])
        failing = [stratum for stratum in self.strata if self.results[stratum].failures]
        self.anchor = next(filter(self.has_enough, failing), failing[-1] if failing else None)
        self.is_light = ~self.is_exact & (self.weights < (self.anchor.first if self.anchor else 0))
        self.is_sampled = (self.shots > 0) & ~self.is_exact & ~self.is_light
        self.is_skipped = ~(self.is_exact | self.is_light | self.is_sampled)
        self._interpolate()
        self.fitted = self._fit(self.anchor) if self.anchor and self.is_light.any() else []
        if any(known.floor):
            self._raise_to_the_floor()
        self.examined = {s: row for s, row in self.rows.items() if row.counts[EXAMINED]}
        if self.examined and self.is_light.any():
            self._narrow_by_cores()

    def _pooled(self) -> dict[Stratum, Result]:
        """The rows, with each unfinished count that is a sample added to the samples."""
        results = dict(self.rows)
        for stratum, row in self.rows.items():
            is_unfinished = stratum.is_counted and row.shots < self.distribution.sets(stratum.first)
            if is_unfinished and self.known.counts_are_spread:
                sampled = stratum._replace(is_counted=False)
                row = replace(row, metadata={**row.metadata, "counted": False})
                results[sampled] = results[sampled] + row if sampled in results else row
        return results

    def _is_used(self, stratum: Stratum) -> bool:
        """A count is used once it is complete, and then in place of the samples."""
        count = self.results.get(stratum._replace(is_counted=True))
        is_complete = count is not None and count.shots == self.distribution.sets(stratum.first)
        return stratum.first > self.known.safe and stratum.is_counted == is_complete

    def has_enough(self, stratum: Stratum) -> bool:
        return self.results[stratum].failures >= (
            1 if stratum.is_counted else ESTIMATE.enough_failures
        )

    def _enter(self, stratum: Stratum, result: Result) -> None:
        span, (best, low, high) = stratum.span, self.shares
        if stratum.is_counted:
            share = best[span] = low[span] = high[span] = counted_share(result)
            self.is_exact[span] = True
            self.failed[span] = min(result.failures, ESTIMATE.count_worth)
            self.shots[span], self.of_stratum[span] = self.failed[span] / (share or 1), share
            return
        self.shots[span], self.failed[span] = stratum.by_weight(result)
        best[span], self.of_stratum[span] = self.failed[span] / self.shots[span], result.rate
        # f is taken to grow, so a stratum bounds its last weight from below, its first from above.
        low[stratum.stop - 1], high[stratum.first] = _binomial_limits(
            np.array(result.failures), np.array(result.shots)
        )

    def _interpolate(self) -> None:
        best, low, high = self.shares
        given, open_ = np.flatnonzero(~self.is_skipped), ~self.is_exact
        best[self.is_skipped] = np.interp(self.weights, given, self.of_stratum[given])[
            self.is_skipped
        ]
        low[open_] = np.maximum.accumulate(low)[open_]
        high[open_] = np.minimum.accumulate(high[::-1])[::-1][open_]

    def _fit(self, anchor: Stratum) -> list[Stratum]:
        fitted = [stratum for stratum in self.strata if stratum <= anchor]
        ceiling = min(ESTIMATE.fit_share, ESTIMATE.fit_range * self.of_stratum[anchor.first])
        for stratum in self.strata[len(fitted) :]:
            if self.of_stratum[stratum.first] > ceiling:
                break
            fitted.append(stratum)
        shots, failed = self.shots[: fitted[-1].stop], self.failed[: fitted[-1].stop]
        passed = np.maximum(shots - failed, 0.5 * (shots > 0))
        earliest = int(np.flatnonzero(self.is_light)[0])
        fit = extrapolated(passed, failed, anchor.stop, earliest, self.known.onset)
        light, (best, low, high) = np.flatnonzero(self.is_light), self.shares
        high[light] = np.minimum(
            high[light], np.maximum(fit.high[light], ESTIMATE.leeway * low[light])
        )
        low[light] = np.maximum(
            low[light], np.minimum(fit.low[light], high[light] / ESTIMATE.leeway)
        )
        best[light] = np.clip(fit.best[light], low[light], high[light])
        return fitted

    def _raise_to_the_floor(self) -> None:
        """A set of w faults holds C(w, onset) sets that could each be one that must fail."""
        onset, (best, low, high) = self.known.onset, self.shares
        sizes = onset + np.arange(2)
        odds = np.exp(log_choose(self.weights[:, None], sizes)) @ self.known.floor
        floor, is_guessed = odds / (1 + odds), self.is_light | self.is_skipped
        anchor = self.anchor.first if self.anchor else 0
        if self.known.is_pinned and onset < anchor and not self.failed[:onset].any():
            # The excess over the floor grows by about a constant factor with each fault.
            excess = max(self.of_stratum[anchor] / floor[anchor], 1)
            grown = floor * excess ** np.minimum((self.weights - onset) / (anchor - onset), 1)
            best[self.is_light] = np.clip(grown, low, high)[self.is_light]
        leeway = np.where(self.weights == onset, 1, ESTIMATE.overlap)
        low[is_guessed] = np.maximum(low, np.minimum(floor / leeway, high))[is_guessed]
        best[is_guessed] = np.maximum(best, np.minimum(floor, high))[is_guessed]
        if not self.is_exact[onset]:
            best[onset], high[onset] = (
                max(best[onset], floor[onset]),
                max(high[onset], floor[onset]),
            )

    def _narrow_by_cores(self) -> None:
        light, (best, low, high) = np.flatnonzero(self.is_light), self.shares
        cores = shares_by_cores(self.examined, light, int((high > 0).argmax()))
        high[light] = np.minimum(high[light], np.maximum(cores.high, ESTIMATE.leeway * low[light]))
        low[light] = np.maximum(low[light], np.minimum(cores.low, high[light] / ESTIMATE.leeway))
        # The floor is the better guide to the leading term.
        cores.best[light <= self.known.onset * self.known.is_pinned] = 0
        best[light] = np.clip(np.maximum(best[light], cores.best), low[light], high[light])

    def probabilities(self, rates: Floats) -> Floats:
        return self.distribution.probabilities(rates, self.stop)

    def rates(self, rates: Floats) -> Rates:
        probabilities, (best, low, high) = self.probabilities(rates), self.shares
        guessed = self.is_light | self.is_skipped
        parts = [
            probabilities @ (best * where) for where in (self.is_exact, self.is_sampled, guessed)
        ]
        least, most = self._sampled_limits(probabilities)
        least = parts[0] + least + probabilities @ (low * guessed)
        most = parts[0] + most + probabilities @ (high * guessed)
        rate = np.minimum(sum(parts), 1)
        return Rates(rate, np.minimum(least, rate), np.clip(most, rate, 1), *parts)

    def _sampled_limits(self, probabilities: Floats) -> tuple[Floats, Floats]:
        """The gamma interval of Fay and Feuer (Stat. Med. 16, 791) for a weighted sum of counts."""
        where = self.is_sampled
        worth, failed = probabilities[:, where] / self.shots[where], self.failed[where]
        unit = worth.max(axis=1, initial=np.finfo(float).tiny)
        worth /= unit[:, None]
        mean = worth @ failed
        # Counts are binomial, and so vary less than Poisson's where most shots fail.
        variance = worth**2 @ (failed * np.maximum(1 - self.of_stratum[where], 0.5))
        most = gamma_quantile(mean + 1, variance + 1, 0.975) * worth.any(axis=1)
        return unit * gamma_quantile(mean, variance, 0.025), unit * most
