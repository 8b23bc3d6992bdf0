"""`add_detectors` finds all deterministic parities, and those that authors write by hand."""

import warnings

import numpy as np
import pytest
import stim
from support import generated, quick_first, rank
from support.circuits import faults, published_circuit, random_circuit, without_detectors

import decoders
import tdn


def quietly(circuit, **options):
    with warnings.catch_warnings(action="ignore", category=tdn.DetectorWarning):
        return tdn.add_detectors(circuit, **options)


def degrees(circuit):
    """How many detectors each fault flips, which is what makes a decoder's work hard."""
    return sorted(key.count("D") for key in faults(circuit))


def test_the_detectors_of_a_random_circuit_span_its_deterministic_parities():
    for seed in range(60):
        given = random_circuit(4, seed, 30)
        found = tdn.add_detectors(given, nonlocal_too=True)
        assert without_detectors(found).flattened() == given.flattened()
        found.detector_error_model()
        results = given.compile_sampler(seed=1).sample(200).astype(np.uint8)
        count = given.num_measurements
        units = np.eye(count, dtype=bool)
        converter = found.compile_m2d_converter(skip_reference_sample=True)
        rows = converter.convert(measurements=units, append_observables=False)
        constants = sum(len(s.targets_copy()) for s in given.flattened() if s.name == "MPAD")
        assert rank(rows) == count - rank(results ^ results[0]) - constants, seed


@pytest.mark.parametrize(
    ("kind", "distance"),
    [
        ("surface_code:rotated_memory_x", 5),
        ("surface_code:unrotated_memory_z", 3),
        ("color_code:memory_xyz", 5),
        ("repetition_code:memory", 9),
    ],
)
def test_stims_circuits_get_detectors_as_light_as_their_own(kind, distance):
    theirs = generated(kind, distance, 4, 0.001)
    ours = tdn.add_detectors(without_detectors(theirs))
    assert ours.num_detectors == theirs.num_detectors
    assert sum(degrees(ours)) <= sum(degrees(theirs))
    assert max(degrees(ours)) <= max(degrees(theirs))
    assert tdn.circuit_distance(ours).upper == tdn.circuit_distance(theirs).upper


@pytest.mark.parametrize(
    "name",
    quick_first(
        [
            "colour5_si1000_p0.002_z",
            "surface7_si1000_p0.002_z",
            "bb72_si1000_p0.002_z",
            "honeycomb_6x9_em3v2_p0.002",
            "honeycomb_8x12_em3v1_p0.002",
            "morphing_bb72_p0.003",
            "tqec_logical_cnot",
        ]
    ),
)
def test_published_circuits_keep_their_distance(name):
    theirs = published_circuit(name)
    ours = quietly(without_detectors(theirs))
    assert max(degrees(ours)) <= max(degrees(theirs))
    assert tdn.circuit_distance(ours) == tdn.circuit_distance(theirs).upper


def test_a_torus_gets_every_check_although_their_product_is_one():
    theirs = decoders.memory_circuit(tdn.named("toric").on(4, 4), 0.001, rounds=3)
    assert degrees(quietly(without_detectors(theirs))) == degrees(theirs)


def test_its_own_detectors_stay_and_only_the_missing_are_added():
    whole = generated("surface_code:rotated_memory_z", 3, 3, 0.001).flattened()
    assert tdn.add_detectors(whole) == whole
    lines = str(whole).splitlines()
    some = [line for n, line in enumerate(lines) if "DETECTOR" not in line or n % 2]
    found = tdn.add_detectors(stim.Circuit("\n".join(some)))
    assert found.num_detectors == whole.num_detectors
    assert all(line in str(found) for line in some if "DETECTOR" in line)


def test_a_logical_that_is_no_observable_is_left_out_with_a_warning():
    given = generated("surface_code:rotated_memory_z", 5, 5, 0.001)
    bare = stim.Circuit("\n".join(str(without_detectors(given)).splitlines()[:-1]))
    with pytest.warns(tdn.DetectorWarning, match="nonlocal: 1 deterministic parity"):
        assert tdn.add_detectors(bare).num_detectors == given.num_detectors
    assert tdn.add_detectors(bare, nonlocal_too=True).num_detectors == given.num_detectors + 1


def test_a_block_stays_a_block():
    given = without_detectors(generated("repetition_code:memory", 3, 200, 0.001))
    assert len(str(tdn.add_detectors(given))) < 3 * len(str(given))
