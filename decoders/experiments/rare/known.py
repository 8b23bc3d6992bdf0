"""What can be said of a run before any shot: its distribution, and where failures may begin."""

import math

import numpy as np

from decoders.decoder import Decoder
from decoders.experiments.rare.distributions import Binomial, Poisson
from decoders.experiments.rare.leading_term import Lightest, lightest_of
from decoders.experiments.rare.spectrum import Known
from decoders.experiments.sampled_runs import CircuitRun, SampledRun
from decoders.experiments.tuning import ESTIMATE
from decoders.model.code_noise import CodeModel
from decoders.model.distances import distance_of
from decoders.model.error_model import ErrorModel
from tdn import InputError
from tdn.interface import Clock, quick_bounds

_PROOF_SECONDS = 2
# The lightest logicals are not sought in a circuit with more faults.
_COUNTED_FAULTS = 400_000
# The search for a light logical is skipped on models with more entries.
_SEARCHED_ENTRIES = 1 << 29


def known_of(base: SampledRun, decoder: Decoder) -> Known:
    model = decoder.model
    if isinstance(model, CodeModel):
        distribution = Binomial(*model.faults_by_place().shape)
        onset = math.ceil(model.distance / 2)
        seconds = min(_PROOF_SECONDS, Clock(math.inf).left / 4)
        lower = quick_bounds(model.block, seconds).lower if decoder.guaranteed_weight != 0 else 1
        return Known(distribution, _safe_weight(decoder, lower), onset, counts_are_spread=True)
    assert isinstance(base, CircuitRun)
    about = base.blank.metadata
    if not model.fault_count:
        raise InputError(f"{about['code']} has no noise that flips a detector or an observable")
    if model.priors.max() >= 0.5:
        raise InputError(
            f"{about['code']} has a fault of probability ½ or more, such as a random detector, "
            "which does not get rarer with p; use simulate"
        )
    halved = base.at(about["p"] / 2)
    halved_means, means = halved.fault_sets(halved.model()).means, base.fault_sets(model).means
    if not np.isfinite(means).all():
        raise InputError(f"{about['code']} has a noise channel that always acts; use simulate")
    poisson = Poisson.through(about["p"], means, halved_means)
    # The outcomes of a disjoint channel are not the model's independent faults.
    is_counted = model.fault_count <= _COUNTED_FAULTS and not base.has_disjoint_channels
    lightest = lightest_of(model, *_counting_seconds()) if is_counted else Lightest(1, None)
    onset = math.ceil((lightest.upper or _circuit_distance(model)) / 2)
    floor = _share(lightest.mass, onset, poisson), _share(lightest.next_mass, onset + 1, poisson)
    # A decoder that is exact on lighter sets is taken to be nearly so on these.
    guaranteed = decoder.guaranteed_weight
    is_pinned = lightest.is_leading and (guaranteed is None or guaranteed >= max(onset - 2, 1))
    safe = _safe_weight(decoder, lightest.lower, lightest.outweighed)
    return Known(poisson, safe, onset, floor=floor, is_pinned=is_pinned)


def _counting_seconds() -> tuple[float, float]:
    """Return the seconds of counting for the lightest logicals, and for heavier ones."""
    left = Clock(math.inf).left
    heavier = left * ESTIMATE.heavier_share if left < math.inf else ESTIMATE.usual_heavier_seconds
    return (
        min(ESTIMATE.counting_seconds, left * ESTIMATE.counting_share),
        min(ESTIMATE.heavier_seconds, heavier),
    )


def _share(mass: float, weight: int, poisson: Poisson) -> float:
    """Return the share of all sets of this weight."""
    return mass and math.exp(
        math.log(mass) + math.lgamma(weight + 1) - weight * math.log(poisson.mean)
    )


def _safe_weight(decoder: Decoder, distance: int, outweighed: int = 0) -> int:
    """The guarantee bounds a correction's cost, and so the faults that it and the error have.

    They must be too few for a logical, or make a lightest one in which the error is `outweighed`.
    """
    model, guaranteed = decoder.model, decoder.guaranteed_weight
    ratio = model.weights.max() / model.weights.min()
    weights = range(distance if guaranteed is None else guaranteed + 1)
    both = {w: w + math.floor(w * ratio + 1e-3) for w in weights}
    return max(w for w in weights if both[w] < distance + (0 < w <= outweighed))


def _circuit_distance(model: ErrorModel) -> int:
    """A guess from above. Without one, the fit lowers the onset as far as the samples ask."""
    short = model._shortened[0]
    is_small = short.detector_count * short.fault_count <= _SEARCHED_ENTRIES
    return (distance_of(short._system) if is_small else None) or 64
