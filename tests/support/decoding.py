"""What several tests of decoding share."""

import numpy as np
import pytest
import stim
from support import CIRCUITS

import decoders
import tdn
from decoders.model.normal_form import NormalForm


def largest_part(finite, p):
    return NormalForm(decoders.build(finite, p=p).model).parts[-1]


needs_circuits = pytest.mark.skipif(not CIRCUITS.is_dir(), reason="set TDN_CIRCUITS to run")
NOISE = (
    "after_clifford_depolarization",
    "before_measure_flip_probability",
    "after_reset_flip_probability",
)
SURFACE = stim.Circuit.generated(
    "surface_code:rotated_memory_z", distance=5, rounds=8, **dict.fromkeys(NOISE, 0.006)
)
TORIC = tdn.named("toric")
KNOBS = "after_clifford_depolarization", "before_measure_flip_probability"


def surface(p, distance=3):
    shape = {"distance": distance, "rounds": distance}
    return stim.Circuit.generated(
        "surface_code:rotated_memory_z", **shape, **dict.fromkeys(KNOBS, p)
    )


def estimated(*given, **options):
    return decoders.estimate(*given, **{"workers": 1, **options})


CHAIN = stim.DetectorErrorModel("""
    error(0.1) D0 L0
    error(0) D0 D2
    repeat 2 {
        error(0.1) D0 D1
        shift_detectors 1
    }
    error(0.2) D0
""")
FINE = [0.1] * 5


def sampled(decoder, shots, seed=0):
    faults = decoder.model.sample(shots, np.random.default_rng(seed))
    return faults, decoder.model.syndromes_of(faults)


def shots_of(model, count):
    faults = model.sample(count, 0)
    return model.syndromes_of(faults), model.flips_of(faults)
