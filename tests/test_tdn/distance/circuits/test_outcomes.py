"""A circuit's distance is that of faults which can happen, as stim's sampler makes them."""

import itertools
import re

import pytest
import stim
from hypothesis import given, settings
from hypothesis import strategies as st
from support.models import check_witness
from support.proofs import without_witness_search

import tdn

FIVE = "MPP X0*Z1*Z2*X3 X1*Z2*Z3*X4 X0*X2*Z3*Z4 Z0*X1*X3*Z4 X0*X1*X2*X3*X4"
REPETITION = "MPP Z0*Z1 Z1*Z2 Z2*Z3 Z3*Z4 Z0"


def around(checks, noise):
    """The last of five products is the observable. Each herald is a detector."""
    circuit = stim.Circuit(f"{checks}\n{noise}")
    for back in range(5 - circuit.num_measurements, 0):
        circuit.append("DETECTOR", [stim.target_rec(back)])
    gap = circuit.num_measurements
    circuit += stim.Circuit(checks)
    for back in range(-5, 0):
        records = [stim.target_rec(back), stim.target_rec(back - gap)]
        circuit.append(
            *(["DETECTOR", records] if back < -1 else ["OBSERVABLE_INCLUDE", records, 0])
        )
    return circuit


@st.composite
def channels(draw):
    """The text of a channel, and the Pauli product of each outcome that it has."""
    a, b = draw(st.permutations(range(5)))[:2]
    letters = draw(st.sets(st.sampled_from("XYZ"), min_size=1))
    rates = ", ".join(str(draw(st.sampled_from([0.01, 1e-9])) * (p in letters)) for p in "XYZ")
    pairs = sorted(draw(st.sets(st.integers(1, 15), min_size=1, max_size=3)))
    products = [f"{'IXYZ'[n // 4]}{a} {'IXYZ'[n % 4]}{b}" for n in pairs]
    products = [re.sub(r"I\d", "", product) for product in products]
    singles = [f"{letter}{a}" for letter in sorted(letters)]
    chain = (f"{'ELSE_CORRELATED_ERROR' if i else 'E'}(0.1) {p}" for i, p in enumerate(products))
    of_pair = ", ".join(str(0.01 * (n in pairs)) for n in range(1, 16))
    kinds = [
        (f"PAULI_CHANNEL_1({rates}) {a}", singles),
        (f"HERALDED_PAULI_CHANNEL_1(0.01, {rates}) {a}", singles),
        (f"PAULI_CHANNEL_2({of_pair}) {a} {b}", products),
        ("\n".join(chain), products),
        (f"X_ERROR(0.01) {a}", [f"X{a}"]),
    ]
    return draw(st.sampled_from(kinds))


def fewest_outcomes(checks, noise):
    """At most one of each channel."""

    def flips(product):
        sampler = around(checks, f"E(1) {product}").compile_detector_sampler()
        return int(sampler.sample(1, append_observables=True, bit_packed=True)[0, 0])

    fewest = {0: 0}
    for _, products in noise:
        for (total, count), own in list(itertools.product(fewest.items(), map(flips, products))):
            fewest[total ^ own] = min(fewest.get(total ^ own, 99), count + 1)
    return fewest.get(1 << 4)


@settings(max_examples=5 * settings().max_examples)
@given(st.sampled_from([FIVE, REPETITION]), st.lists(channels(), min_size=3, max_size=8))
def test_it_is_the_fewest_outcomes_of_different_channels(checks, noise):
    text = "\n".join(re.sub(r"\(", f"[c{n}](", own) for n, (own, _) in enumerate(noise))
    circuit = around(checks, text)
    if (expected := fewest_outcomes(checks, noise)) is None:
        with pytest.raises(tdn.InputError, match="no set of faults"):
            tdn.circuit_distance(circuit, threads=1)
        return
    found = tdn.circuit_distance(circuit, threads=1)
    assert found == expected == found.witness.sum() and found.count(threads=1)
    sets = found.logical_sets(expected + 1, threads=1)
    assert min(sets.counts) == expected
    for places in found.places(), sets.places(-1):
        assert len({re.search(r"\[c\d\]", place)[0] for place in places}) == len(places)
        errors = (re.search("makes (.*) and", place)[1] for place in places)
        replayed = around(checks, "\n".join(f"E(1) {error}" for error in errors))
        (shot,) = replayed.compile_detector_sampler().sample(1, append_observables=True)
        assert shot.tolist() == [False] * 4 + [True]


def test_two_outcomes_of_a_channel_do_not_add_up_to_a_lighter_logical():
    both = "E(0.1) X0 X1\nELSE_CORRELATED_ERROR(0.1) X2 X3 X4"
    found = tdn.circuit_distance(around(REPETITION, f"{both}\nX_ERROR(0.1) 0 1 2 3 4"))
    assert found == 3 and found.count() == 1 and found.logical_sets(9).counts == {3: 1, 4: 1, 5: 1}
    early = tdn.circuit_distance(around(REPETITION, f"{both}\nX_ERROR(0.1) 0 1 2 3 4"), 0)
    assert early.lower <= 3 <= early.upper
    with pytest.raises(tdn.InputError, match="no set of faults"):
        tdn.circuit_distance(around(REPETITION, both))


def test_the_only_set_that_can_happen_may_have_more_faults_than_there_are_detectors():
    noise = "E(0.1) X0\nELSE_CORRELATED_ERROR(0.1) X1 X2 X3 X4\nX_ERROR(0.1) 1 2 3 4"
    with without_witness_search():
        assert tdn.circuit_distance(around(REPETITION, noise)) == 5


def test_five_erasures_are_five_faults_and_not_ten():
    found = tdn.circuit_distance(around(REPETITION, "HERALDED_ERASE(0.1) 0 1 2 3 4"))
    assert found == 5 and all(re.search("makes [XY]", place) for place in found.places())
    mixed = around(REPETITION, "HERALDED_ERASE(0.1) 0 1 2 3 4\nX_ERROR(0.001) 0 1 2 3 4")
    dem = mixed.detector_error_model(approximate_disjoint_errors=True)
    check_witness(dem, tdn.circuit_distance(mixed))


@pytest.mark.parametrize(
    ("noise", "d"),
    [
        ("PAULI_CHANNEL_1(1e-9, 0, 1e-9) 0", None),
        ("PAULI_CHANNEL_1(0.1, 1e-20, 0.1) 0", 1),
        ("DEPOLARIZE1(1e-17) 0", 1),
        ("DEPOLARIZE2(1e-17) 0 1", 1),
    ],
)
def test_rounding_neither_adds_an_outcome_nor_drops_one(noise, d):
    ends = "MPP Y0*Y2 Z0*Z2"
    checks = "DETECTOR rec[-2] rec[-4]\nOBSERVABLE_INCLUDE(0) rec[-1] rec[-3]"
    circuit = stim.Circuit(f"{ends}\n{noise}\n{ends}\n{checks}")
    if d is None:
        with pytest.raises(tdn.InputError, match="no set of faults"):
            tdn.circuit_distance(circuit)
    else:
        found = tdn.circuit_distance(circuit)
        assert found == d and "makes Y0" in found.places()[0]


def test_a_gauge_is_no_fault_and_hides_what_it_flips():
    checks = [f"DETECTOR rec[-{a}] rec[-{b}]" for a, b in [(5, 1), (4, 1), (4, 3), (3, 2)]]
    lines = [
        "RX 4",
        "X_ERROR(0.01) 0 1 2 3",
        "M 0 1 2 3 4",
        *checks,
        "OBSERVABLE_INCLUDE(0) rec[-2]",
    ]
    circuit = stim.Circuit("\n".join(lines))
    for source in circuit, circuit.detector_error_model(allow_gauge_detectors=True):
        with pytest.warns(tdn.ReadingWarning, match="gauges"):
            found = tdn.circuit_distance(source)
        assert found == 4 == len(found.places()) and found.count() == 1
    assert tdn.circuit_distance(stim.DetectorErrorModel("error(0.5) D0\nerror(0.5) D0 L0")) == 2


@pytest.mark.parametrize("noise", ["M(0.01) 0", "X_ERROR(0.01) 0\nM 0"])
def test_a_noisy_padding_has_a_place_and_its_neighbour_is_not_blamed(noise):
    checks = "DETECTOR rec[-1] rec[-3]\nOBSERVABLE_INCLUDE(0) rec[-3]"
    found = tdn.circuit_distance(stim.Circuit(f"{noise}\nTICK\nMPAD 1\nMPAD[p](0.01) 1\n{checks}"))
    first, second = found.places()
    assert first.startswith(f"after tick 0, {noise.partition('(')[0]} 0 makes")
    assert second == "after tick 1, MPAD[p] makes a wrong result and flips D0"


def test_places_have_tags_and_coordinates_and_the_right_pauli():
    only_iz = ", ".join("0.1" if term == 2 else "0" for term in range(15))
    circuit = stim.Circuit(f"""
        QUBIT_COORDS(2, 3.5) 1
        RX 0 1
        PAULI_CHANNEL_2[a\\nb]({only_iz}) 0 1
        TICK
        MX 1
        MX(0.1) 1
        SHIFT_COORDS(0, 1)
        DETECTOR[last](7, 1) rec[-1]
        OBSERVABLE_INCLUDE(0) rec[-2]
    """)
    assert tdn.circuit_distance(circuit).places() == [
        r"after tick 0, PAULI_CHANNEL_2[a\nb] 0 1(2,3.5) makes Z1 and flips D0[last](7,2) L0",
        "after tick 1, MX 1(2,3.5) makes a wrong result and flips D0[last](7,2)",
    ]
    dem = stim.DetectorErrorModel("error[t](0.1) D0 L0\nerror(0.2) D0\ndetector(1, 2) D0")
    assert tdn.circuit_distance(dem).places() == [
        "error line 0: error[t](0.1) D0(1,2) L0",
        "error line 1: error(0.2) D0(1,2)",
    ]
