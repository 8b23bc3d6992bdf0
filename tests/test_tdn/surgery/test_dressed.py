"""That the distance is kept means that no fewer errors spoil the measurement, as stim runs it."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import TORIC, WEN, quick_first, times
from support.codes import FIVE, STEANE
from support.models import fewest_faults
from support.proofs import without_witness_search
from support.surgery import codes_with_operators, noisy_memory, noisy_merge

import decoders
import tdn
from tdn.support.clock import Clock
from tdn.surgery import gauging, proof
from tdn.surgery.search import GraphSearch

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
# Random codes seldom have a distance to lose.
STRONG = [STEANE, tdn.from_matrices(stabilizers=FIVE), TORIC.on(3, 3), TORIC.patch(3, 4)]
STRONG += [WEN.on(4, 4), tdn.named("colour").on(3, 3), [STEANE, STEANE]]


@st.composite
def strong_codes_with_operators(draw):
    blocks = draw(st.sampled_from(STRONG))
    k = 2 if isinstance(blocks, list) else blocks.k
    letters = draw(st.text("IXYZ", min_size=k, max_size=k).filter(lambda text: text.strip("I")))
    return blocks, " ".join(f"{letter}{qubit}" for qubit, letter in enumerate(letters))


cases = strong_codes_with_operators() | codes_with_operators()


def check_against_stim(found):
    d = fewest_faults(noisy_memory(found.block), 6)
    fewest, dressed = fewest_faults(noisy_merge(found), d) or d + 1, found.dressed_distance
    assert min(dressed.lower, d + 1) <= fewest <= dressed.upper
    return fewest >= d


def keep_the_first_graph(patch):
    """It is proved or refuted, with no time to mend it."""
    proved = gauging.dressed_distance
    patch.setattr(GraphSearch, "improve", lambda *_: None)
    patch.setattr(
        gauging,
        "dressed_distance",
        lambda search, lower, _, *rest: proved(search, lower, Clock(0), *rest),
    )


@given(cases)
def test_a_brute_force_in_stim_agrees_that_the_distance_is_kept(case):
    found = tdn.measure_logical(*case, 20, threads=1)
    assert found.keeps_distance == check_against_stim(found)
    assert found.keeps_distance


@settings(max_examples=2 * settings().max_examples)
@given(cases, st.integers(0, 99))
@example((STEANE.with_logicals(["X" * 7, "Z" * 7]), "X0"), 0)
@example((tdn.named("colour").on(3, 3), "X0 Z1"), 0)
def test_the_proof_alone_judges_a_graph_that_was_never_mended(case, seed):
    with without_witness_search() as patch:
        keep_the_first_graph(patch)
        found = tdn.measure_logical(*case, 20, seed=seed, threads=1)
    assert found.keeps_distance == check_against_stim(found)
    if found.distance:
        assert fewest_faults(noisy_memory(found.code), found.distance.lower - 1) is None


@pytest.mark.parametrize("operator", ["X0", "Y0*Z1"])
def test_the_stabilizers_that_cut_the_proof_flip_nothing(operator, monkeypatch):
    systems, made = [], proof.dressed_system
    monkeypatch.setattr(proof, "dressed_system", lambda *a: systems.append(made(*a)) or systems[-1])
    tdn.measure_logical(TORIC.on(3, 3), operator)
    flips = [times(m, s.stabilizers.T) for s in systems for m in (s.checks, s.observables)]
    assert flips and not any(each.any() for each in flips)


def test_a_first_graph_for_y_is_refuted_with_a_witness(monkeypatch):
    keep_the_first_graph(monkeypatch)
    with pytest.warns(tdn.MeasurementWarning, match=r"of 5 is not kept: .* for the outcome"):
        found = tdn.measure_logical(TORIC.patch(5, 5), "Y0")
    witness, old = found.dressed_distance.witness, found.block.stabilizers.shape[0]
    flips = times(found.code.detector_matrix(), witness)
    assert flips[old : old + len(found.vertices)].sum() % 2 and not flips[:old].any()
    assert not found.keeps_distance and fewest_faults(noisy_merge(found), 4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("block", "d"),
    [
        (tdn.named("IBM72"), 6),
        (TORIC.patch(5, 5), 5),
        *((TORIC.patch(d, d), d) for d in (6, 7, 8, 9)),
        (tdn.named("gross"), 12),
    ],
)
def test_y_keeps_the_distance(block, d):
    found = tdn.measure_logical(block, "Y0")
    assert found.keeps_distance and found.dressed_distance == d
    assert tdn.circuit_distance(noisy_merge(found), 600) == d


@pytest.mark.parametrize("block", quick_first([TORIC.patch(3, 3), TORIC.on(5, 5), WEN.on(5, 5)]))
def test_no_two_faults_of_the_whole_circuit_flip_the_outcome_of_y(block):
    found = tdn.measure_logical(block, "Y0")
    dem = decoders.measurement_circuit(found, 0.001, code_rounds=1).detector_error_model()
    assert found.keeps_distance and fewest_faults(dem, 2) is None


def test_checks_get_heavier_than_usual_before_distance_is_given_up(monkeypatch):
    monkeypatch.setattr("tdn.surgery.gauging._ALLOWANCE", -1)
    with pytest.warns(tdn.MeasurementWarning, match="needed max_"):
        found = tdn.measure_logical([STEANE] * 2, "Y0*Y1")
    assert found.keeps_distance and check_against_stim(found)
