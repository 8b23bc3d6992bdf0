"""Which stratum to work on next. The choice depends on the counts alone, never on the clock."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from decoders.experiments.rare.cores import exposure
from decoders.experiments.rare.spectrum import Spectrum
from decoders.experiments.rare.strata import WIDEST, Stratum
from decoders.experiments.tuning import ESTIMATE
from tdn.interface import Floats

FIRST_SHOTS, PRECISION = WIDEST, 0.02


class Step(NamedTuple):
    """Bring this stratum up to so many shots."""

    stratum: Stratum
    shots: int


def next_step(spectrum: Spectrum, rates: Floats) -> Step | None:
    """Return the next work to do, or None once all the rates are known to within `PRECISION`."""
    if unfinished := _unfinished(spectrum):
        return unfinished
    now = spectrum.rates(rates)
    is_vague = now.high - now.low > 2 * PRECISION * now.rate
    if not is_vague.any():
        return None
    if step := _pilot(spectrum) or _cheap_count(spectrum):
        return step
    gains = dict[Stratum, float]()
    for stratum, gain in _gains(spectrum, spectrum.probabilities(rates)[is_vague]):
        gains[stratum] = gains.get(stratum, 0) + gain / _cost_of_doubling(spectrum, stratum)
    best = max(gains, key=gains.__getitem__, default=None)
    return _doubled(spectrum, best) if best and gains[best] else None


def _shots(spectrum: Spectrum, stratum: Stratum) -> int:
    return spectrum.results[stratum].shots if stratum in spectrum.results else 0


def _unfinished(spectrum: Spectrum) -> Step | None:
    for stratum, result in spectrum.rows.items():
        doubled = 1 << (result.shots - 1).bit_length()
        target = spectrum.distribution.sets(stratum.first) if stratum.is_counted else doubled
        if result.shots < target:
            return Step(stratum, target)
    return None


def _doubled(spectrum: Spectrum, stratum: Stratum) -> Step:
    shots = max(2 * _shots(spectrum, stratum), FIRST_SHOTS)
    most = ESTIMATE.count_factor * shots
    if not spectrum.known.counts_are_spread:
        # The budget may end within the count, whose shots would then be lost.
        most = min(most, sum(row.shots for row in spectrum.rows.values()) / 2)
    if stratum.width == 1 and (sets := spectrum.distribution.sets(stratum.first)) <= max(
        most, shots
    ):
        return Step(stratum._replace(is_counted=True), sets)
    return Step(stratum, shots)


def _pilot(spectrum: Spectrum) -> Step | None:
    """Climbs until shots fail, and samples there until enough have."""
    if anchor := spectrum.anchor:
        return None if spectrum.has_enough(anchor) else _doubled(spectrum, anchor)
    distribution = spectrum.distribution
    weight = max(
        spectrum.stop, min(int(ESTIMATE.climb * (spectrum.stop - 1)), distribution.heaviest)
    )
    return (
        _doubled(spectrum, Stratum.around(weight, distribution))
        if weight <= distribution.heaviest
        else None
    )


def _cost_of_shot(spectrum: Spectrum, stratum: Stratum) -> float:
    """Decode slow down with the faults, and much more as they come to fail."""
    return (1 + stratum.first) * (1 + 100 * math.sqrt(spectrum.shares.best[stratum.first]))


def _cost_of_doubling(spectrum: Spectrum, stratum: Stratum) -> float:
    return max(_shots(spectrum, stratum), FIRST_SHOTS) * _cost_of_shot(spectrum, stratum)


def _cheap_count(spectrum: Spectrum) -> Step | None:
    """Return a cheap count of the lightest open weight, which sets how high an extrapolation may
    be.
    """
    if not spectrum.is_light.any():
        return None
    stratum = Stratum.around(int(spectrum.is_light.argmax()), spectrum.distribution)
    spent = sum(_shots(spectrum, each) * _cost_of_shot(spectrum, each) for each in spectrum.strata)
    sets = spectrum.distribution.sets(stratum.first)
    if stratum.width > 1 or sets > ESTIMATE.count_share * spent / _cost_of_shot(spectrum, stratum):
        return None
    return Step(stratum._replace(is_counted=True), sets)


def _open_strata(spectrum: Spectrum) -> Iterator[Stratum]:
    """Those that are neither exact nor light, up to the first beyond all that have shots."""
    weight = 1
    while weight <= min(spectrum.stop, spectrum.distribution.heaviest):
        stratum = Stratum.around(weight, spectrum.distribution)
        if not (spectrum.is_exact[stratum.first] or spectrum.is_light[stratum.first]):
            yield stratum
        weight = stratum.stop


def _gains(spectrum: Spectrum, probabilities: Floats) -> Iterator[tuple[Stratum, float]]:
    """The shares of the rates' variances that doubling a stratum would remove, summed."""
    _, low, high = spectrum.shares
    # An interval is about four standard errors wide.
    brackets = probabilities * (high - low) / 4
    errors = {}
    for stratum in _open_strata(spectrum):
        if result := spectrum.results.get(stratum):
            noise = math.sqrt(result.failures + 1) / result.shots
            errors[stratum] = probabilities[:, stratum.span].sum(axis=1) * noise
        else:
            errors[stratum] = brackets[:, stratum.span].sum(axis=1)
    table = np.array([*errors.values(), brackets @ spectrum.is_light])
    table = (table / np.maximum(table.max(axis=0), np.finfo(float).tiny)) ** 2
    *shares, of_fit = (table / np.maximum(table.sum(axis=0), 1)).sum(axis=1)
    yield from ((stratum, share / 2) for stratum, share in zip(errors, shares, strict=True))
    if not spectrum.fitted:
        return
    for stratum in spectrum.fitted:
        if stratum in errors:
            yield stratum, of_fit / 2 / (spectrum.results[stratum].failures + 1)
    yield from ((stratum, of_fit * gain) for stratum, gain in _core_gains(spectrum))
    below = Stratum.around(int(np.flatnonzero(spectrum.is_light)[-1]), spectrum.distribution)
    hoped = max(_shots(spectrum, below), FIRST_SHOTS) * high[below.first]
    yield below, of_fit * ESTIMATE.step_down * min(hoped / ESTIMATE.enough_failures, 1)


def _core_gains(spectrum: Spectrum) -> Iterator[tuple[Stratum, float]]:
    """The upper limit falls with the number of parts that could have been the smallest core."""
    earliest = int(spectrum.is_light.argmax())
    parts = {s: float(exposure(s, row, earliest)) for s, row in spectrum.examined.items()}
    for stratum in (each for each in parts if spectrum.is_sampled[each.first]):
        slowing = 1 + 2 * ESTIMATE.shots_per_core * spectrum.results[stratum].rate
        yield stratum, ESTIMATE.core_gain * parts[stratum] / sum(parts.values()) / slowing
