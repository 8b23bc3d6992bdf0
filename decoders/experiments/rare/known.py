"""What can be said of a run before any shot: its distribution, and where failures may begin."""

import math

import numpy as np

from decoders.decoder import Decoder
from decoders.experiments.rare.distributions import Binomial, Poisson
from decoders.experiments.rare.spectrum import Known
from decoders.experiments.sampled_runs import CircuitRun, SampledRun
from decoders.model.code_noise import CodeModel
from decoders.model.distances import distance_of
from decoders.model.error_model import ErrorModel
from tdn import InputError
from tdn.interface import Clock, quick_bounds

_PROOF_SECONDS = 2
# The search for a light logical is skipped on models with more entries.
_SEARCHED_ENTRIES = 1 << 29


def known_of(base: SampledRun, decoder: Decoder) -> Known:
    model = decoder.model
    if isinstance(model, CodeModel):
        distribution = Binomial(*model.faults_by_place().shape)
        onset = math.ceil(model.distance / 2)
        return Known(distribution, _safe_weight(decoder, model), onset, counts_are_spread=True)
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
    return Known(poisson, 0, math.ceil(_circuit_distance(model) / 2))


def _safe_weight(decoder: Decoder, model: CodeModel) -> int:
    """The guarantee bounds a correction's cost. With the error it must be too light a logical."""
    guaranteed = decoder.guaranteed_weight
    if guaranteed == 0:
        return 0
    distance = quick_bounds(model.block, min(_PROOF_SECONDS, Clock(math.inf).left / 4))
    ratio = model.weights.max() / model.weights.min()
    weights = range(distance.lower if guaranteed is None else guaranteed + 1)
    return max(w for w in weights if w + math.floor(w * ratio + 1e-3) < distance.lower)


def _circuit_distance(model: ErrorModel) -> int:
    """A guess from above. Without one, the fit lowers the onset as far as the samples ask."""
    short = model._shortened[0]
    is_small = short.detector_count * short.fault_count <= _SEARCHED_ENTRIES
    return (distance_of(short._system) if is_small else None) or 64
