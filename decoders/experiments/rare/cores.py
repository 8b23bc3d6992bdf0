"""The *core* of a failing set of faults: a part that still fails, and from which no fault can go.

A heavy set that fails is often a small core amid bystanders. A set of w faults has C(w, c) parts
that could be a core of c, so the cores' sizes say how f(w) falls towards the light weights.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from decoders.decoder import Decoder
from decoders.experiments.fault_sets import FaultSets
from decoders.experiments.rare.distributions import log_choose
from decoders.experiments.rare.extrapolation import Shares, gamma_quantile
from decoders.experiments.rare.strata import Stratum, StratumRun
from decoders.experiments.results import Result
from decoders.experiments.tuning import ESTIMATE
from tdn.interface import Floats, Ints, heed_limit

# In a row's counts: the shots that were examined, those with a core of c, and with a larger one.
EXAMINED, CORE, OVER = "examined", "core", "over"
Fails = Callable[[Ints], bool]


@dataclass(frozen=True)
class CoreFinder:
    """It measures cores of up to `largest` faults."""

    decoder: Decoder
    sets: FaultSets
    largest: int

    def counts(self, run: StratumRun, before: Result, shots: int, failed: Ints) -> Counter[str]:
        """Return the counts of the `shots` after those `before`, of which these numbers failed.

        A shot is examined if failures have been rare up to it, whatever its own outcome.
        """
        numbers = before.shots + np.arange(shots)
        earlier = before.failures + np.searchsorted(failed, numbers)
        is_examined = (earlier + 1) * ESTIMATE.shots_per_core <= numbers
        counts = Counter({EXAMINED: int(is_examined.sum())})
        for number in failed[is_examined[failed - before.shots]].tolist():
            faults, sizes = run.drawn(self.sets, number, number + 1)
            size = self.size(faults[0, : sizes[0]], np.random.default_rng([number, sizes[0]]))
            counts[f"{OVER}{self.largest}" if size > self.largest else f"{CORE}{size}"] += 1
        return +counts

    def fails(self, faults: Ints) -> bool:
        heed_limit()
        syndromes, flips = self.sets.effects(faults[None], np.array([len(faults)]))
        return bool((self.decoder.predict(syndromes) != flips).any())

    def size(self, given: Ints, random: np.random.Generator) -> int:
        """Return the size of the core of these failing faults, or some number above `largest`."""
        faults = given
        while (fewer := _without_a_group(faults, self.fails, self.largest + 1)) is not None:
            faults = fewer
        # A near-tie may be tipped by any fault at all, and such a fault is no part of the core.
        place, bystanders = 0, int(ESTIMATE.refill_share * len(given))
        while place < len(faults) and 1 < len(faults) <= self.largest + ESTIMATE.idle_faults:
            rest, uniforms = np.delete(faults, place), random.random((ESTIMATE.refills, bystanders))
            fresh = self.sets.drawn(uniforms, np.full(len(uniforms), bystanders))
            # One failure is too few, since a fresh fault may complete the core by chance.
            if sum(self.fails(np.append(rest, row)) for row in fresh) > 1:
                faults = rest
            else:
                place += 1
        return len(faults)


def _without_a_group(faults: Ints, fails: Fails, groups: int) -> Ints | None:
    """A core with fewer faults than there are groups leaves some group out."""
    for group in np.array_split(np.arange(len(faults)), min(groups, len(faults))):
        # The groups that were needed go last, so that the next turn tries the others first.
        rest = np.concatenate([faults[group[-1] + 1 :], faults[: group[0]]])
        if len(rest) and fails(rest):
            return rest
    return None


def exposure(stratum: Stratum, result: Result, sizes: Ints | int) -> Floats:
    """Return how many parts of each size the examined shots have."""
    parts = np.exp(log_choose(np.arange(stratum.first, stratum.stop), np.array(sizes)[..., None]))
    return np.asarray(result.counts[EXAMINED] * parts.mean(axis=-1))


def _by_size(result: Result, kind: str, earliest: int) -> Counter[int]:
    counts = Counter[int]()
    for key in (key for key in result.counts if key.startswith(kind)):
        counts[max(int(key.removeprefix(kind)), earliest)] += result.counts[key]
    return counts


def shares_by_cores(rows: dict[Stratum, Result], weights: Ints, earliest: int) -> Shares:
    """Return f at these weights, each from the strata that are no lighter.

    No core is below `earliest`.
    """
    strata = sorted(rows)
    found, over = ([_by_size(rows[s], kind, earliest) for s in strata] for kind in (CORE, OVER))
    sizes = np.arange(
        earliest, max([earliest, *(size for row in found + over for size in row)]) + 1
    )

    def from_each_weight_up(table: list[Any]) -> Floats:
        sums = np.cumsum(np.array([*table, 0 * sizes], float)[::-1], axis=0)[::-1]
        return np.asarray(sums[np.searchsorted([each.first for each in strata], weights)])

    exposures = from_each_weight_up([exposure(each, rows[each], sizes) for each in strata])
    known, larger = (
        from_each_weight_up([[row[size] for size in sizes.tolist()] for row in counts])
        for counts in (found, over)
    )
    # What one core of each size adds to f.
    worth = np.exp(log_choose(weights[:, None], sizes)) / np.where(exposures, exposures, np.inf)
    unit = np.maximum(worth.max(axis=1), np.finfo(float).tiny)
    worth /= unit[:, None]
    mean, variance = ((known * worth**power).sum(axis=1) for power in (1, 2))
    best, low = unit * mean, unit * gamma_quantile(mean, variance, 0.025)
    # The upper limit allows for one more core, of the size that adds most.
    mean, variance = (((known + larger) * worth**power).sum(axis=1) + 1 for power in (1, 2))
    high = np.where(exposures[:, 0] > 0, unit * gamma_quantile(mean, variance, 0.975), 1)
    return Shares(best, low / ESTIMATE.overlap, high * ESTIMATE.overlap)
