"""Models of a realistic size in unusual but legal forms."""

import numpy as np
import pymatching
import pytest
import stim
from support import TORIC, WEN, generated, parametrize_thinly, quick_first, times

import decoders
import tdn
from decoders.model.normal_form import NormalForm

pytestmark = pytest.mark.filterwarnings("ignore::decoders.UndecidedLogicalsWarning")


def surface(distance, p=0.007):
    circuit = generated("surface_code:rotated_memory_z", distance, distance, p)
    return circuit.detector_error_model(decompose_errors=True).flattened()


def shots_of(dem, count):
    return dem.compile_sampler(seed=1).sample(count)[:2]


def failed(predict, events, flips):
    return (predict(events) != flips).any(axis=1)


def assert_no_worse(ours, theirs):
    """Within three standard deviations, on the shots that only one of the two fails."""
    assert ours.sum() - theirs.sum() <= 3 * (ours ^ theirs).sum() ** 0.5, (ours.sum(), theirs.sum())


TASKS = [
    "color_code:memory_xyz",
    "repetition_code:memory",
    *(
        f"surface_code:{layout}_memory_{basis}"
        for layout in ("rotated", "unrotated")
        for basis in "xz"
    ),
]


@parametrize_thinly(
    2,
    ("task", "distance", "rounds"),
    [
        pytest.param(task, d, r, marks=[pytest.mark.slow] * ((d, r) != (3, 3)))
        for task in TASKS
        for d in (3, 5)
        for r in range(2, 7)
    ],
)
def test_on_stims_own_circuits_auto_is_no_worse_than_its_peers(task, distance, rounds):
    circuit = generated(task, distance, rounds, 0.03 if "repetition" in task else 0.006)
    events, flips = shots_of(circuit.detector_error_model(), 20_000)
    ours = failed(decoders.from_dem(circuit).predict, events, flips)
    baseline = decoders.from_dem(circuit, "bposd", iterations=100)
    assert_no_worse(ours[:1500], failed(baseline.predict, events[:1500], flips[:1500]))
    split = circuit.detector_error_model(decompose_errors=True, ignore_decomposition_failures=True)
    if "color" not in task or (distance == 3 and rounds < 4):
        assert_no_worse(ours, failed(pymatching.Matching(split).decode_batch, events, flips))
    assert_no_worse(failed(decoders.from_dem(split).predict, events, flips), ours)


@pytest.mark.parametrize(
    ("text", "syndrome", "flips"),
    [
        (
            "error(0.001) D0 D1\nerror(0.1) D0 D1 L0\nerror(0.01) D2 D3\n"
            "error(0.001) D0 D1 L0 ^ D2 D3",
            [1, 1, 0, 0],
            1,
        ),
        ("error(0.9) L0\nerror(0.1) D0", [0], 1),
        ("error(0.9) D0 L0\nerror(0.4) D0", [0], 1),
        ("error(1e-300) D0\nerror(1e-30) D0 L0", [1], 1),
        ("error(0.002) D0 D1 D2 D3\nerror(0.0003) D0 D2 D3 L0", [1, 0, 1, 1], 1),
        ("error(0.5) D0 D1\nerror(0.1) D0 L0", [0, 1], 1),
    ],
)
@pytest.mark.parametrize("method", ["auto", "symatch", "bposd"])
def test_the_likeliest_fault_wins(method, text, syndrome, flips):
    assert decoders.from_dem(stim.DetectorErrorModel(text), method).predict(syndrome) == [flips]


@pytest.mark.parametrize("task", ["color_code:memory_xyz", "surface_code:rotated_memory_z"])
def test_on_a_small_circuit_with_noise_only_between_rounds_too(task):
    circuit = stim.Circuit.generated(
        task,
        distance=3,
        rounds=2,
        **dict.fromkeys(
            ["before_measure_flip_probability", "before_round_data_depolarization"], 0.015
        ),
    )
    events, flips = shots_of(circuit.detector_error_model(), 40_000)
    ours, theirs = (
        failed(decoders.from_dem(circuit, m).predict, events, flips) for m in ("auto", "bposd")
    )
    assert_no_worse(ours, theirs)


def test_priors_near_one_half_do_not_drown_the_others():
    chain = [f"error(0.49) D{3 + i} D{4 + i} D{5 + i}" for i in range(30)]
    text = "\n".join(
        ["error(1e-12) D0 D1 D2 L0", "error(0.1) D0 D1 D3", "error(0.1) D2 D3", *chain]
    )
    decoder = decoders.from_dem(stim.DetectorErrorModel(text))
    assert decoder.guaranteed_weight >= 2 and decoder.predict([1, 1, 1] + [0] * 32) == [0]


def test_likely_faults_only_shift_the_syndrome():
    dem, flipped = surface(5), stim.DetectorErrorModel()
    shift = np.zeros(dem.num_detectors + 1, bool)
    for number, line in enumerate(dem):
        if line.type == "error" and number % 5 == 0:
            for target in (t for t in line.targets_copy() if not t.is_separator()):
                shift[target.val if target.is_relative_detector_id() else -1] ^= True
            line = stim.DemInstruction("error", [1 - line.args_copy()[0]], line.targets_copy())
        flipped.append(line)
    events, _ = shots_of(dem, 2000)
    shifted = decoders.from_dem(flipped).predict(events ^ shift[:-1]) ^ shift[-1]
    assert np.array_equal(shifted, decoders.from_dem(dem).predict(events))


@pytest.mark.slow
@pytest.mark.parametrize("distance", [5, 7])
@pytest.mark.parametrize(
    "extra",
    [
        "error(0.5) D999",
        "error(0.5) D10 D11",
        "error(1e-9) D1 D20 ^ D7 D15",
        "error(0.2) D1 D12 D20 L0",
        "error(0.1) D990 D991 D992\nerror(0.1) D990\nerror(0.1) D991 D992 L0",
    ],
)
def test_one_hyperedge_leaves_a_surface_code_on_matching(distance, extra):
    dem = surface(distance) + stim.DetectorErrorModel(extra)
    (events, flips), decoder = shots_of(dem, 1000), decoders.from_dem(dem, effort=0.25)
    detail = decoder.decode_with_detail(events)
    assert np.array_equal(decoder.model.syndromes_of(detail.faults), events)
    assert set(detail.stages[events[:, :24].any(axis=1)]) == {"matching"}
    usual = surface(distance)
    without = failed(decoders.from_dem(usual).predict, *shots_of(usual, 1000))
    for each in decoder, decoders.from_dem(dem):
        assert failed(each.predict, events, flips).sum() <= 2 * without.sum() + 15


def test_a_given_split_changes_no_answer_even_where_its_edges_are_no_faults():
    finite, lines = TORIC.on(24, 24), []
    rows = np.vstack([finite.hz.toarray(), finite.hx.toarray()])
    for qubit in range(finite.n):
        a, b, c, d = np.flatnonzero(rows[:, qubit])
        lines.append(f"error(0.01) D{a} D{b} ^ D{c} D{d}")
    dem = stim.DetectorErrorModel("\n".join(lines))
    events, _ = shots_of(dem, 300)
    detail = (decoder := decoders.from_dem(dem)).decode_with_detail(events)
    assert np.array_equal(decoder.model.syndromes_of(detail.faults), events)
    unsplit = decoders.from_dem(stim.DetectorErrorModel(str(dem).replace("^", "")))
    assert np.array_equal(detail.faults, unsplit.decode_batch(events))


def erased(finite, erasure, flip):
    n, circuit = finite.n, stim.Circuit()
    circuit.append("HERALDED_ERASE", range(n), erasure)
    for qubit in range(n):
        circuit.append("DETECTOR", [stim.target_rec(qubit - n)])
    circuit.append("X_ERROR", range(n), flip)
    circuit.append("M", range(n))
    for row in finite.hz.toarray():
        circuit.append("DETECTOR", [stim.target_rec(q - n) for q in np.flatnonzero(row)])
    for i, row in enumerate(finite.logicals("Z")):
        circuit.append(
            "OBSERVABLE_INCLUDE", [stim.target_rec(q - n) for q in np.flatnonzero(row)], i
        )
    return circuit


@pytest.mark.slow
@pytest.mark.parametrize("name", ["gross", "toric"])
@pytest.mark.parametrize(("erasure", "flip"), [(0.35, 0), (0.2, 0.02)])
def test_with_heralded_erasure_auto_is_no_worse_than_bposd(name, erasure, flip):
    circuit = erased(tdn.named(name), erasure, flip)
    events, flips = circuit.compile_detector_sampler(seed=2).sample(2000, separate_observables=True)
    ours, theirs = (
        failed(decoders.from_dem(circuit, method).predict, events, flips)
        for method in ("auto", "bposd")
    )
    assert_no_worse(ours, theirs)


def test_gauge_detectors_of_a_circuit_are_taken_and_said_so():
    circuit = stim.Circuit(
        "H 0\nCX 0 1\nX_ERROR(0.1) 0\nM 0 1\nDETECTOR rec[-1]\nDETECTOR rec[-2]\n"
        "OBSERVABLE_INCLUDE(0) rec[-1] rec[-2]"
    )
    with pytest.warns(tdn.ReadingWarning, match="allow_gauge_detectors"):
        assert decoders.from_dem(circuit).predict([[1, 1], [0, 1]]).tolist() == [[0], [1]]


@pytest.mark.parametrize("kind", [stim.DetectorErrorModel, stim.Circuit])
def test_a_huge_empty_repeat_block_is_refused_at_once(kind):
    with pytest.raises(tdn.LimitError):
        decoders.from_dem(kind("repeat 1000000000000 {\n}"))


@parametrize_thinly(
    3,
    ("finite", "method", "p"),
    [
        ("gross", "symatch", 0.04),
        ("CC72", "simplex", 0.08),
        ("CC72", "correlated", 0.08),
        (TORIC.on(8, 8), "auto", 0.09),
        (TORIC.on(8, 8), "symatch", 0.09),
        (WEN.on(8, 8), "auto", 0.15),
    ],
)
def test_predict_is_the_flips_of_the_correction(finite, method, p):
    decoder = decoders.build(finite, method, p=p)
    syndromes = decoder.model.syndromes_of(decoder.model.sample(2000, 0))
    faults = decoder.decode_with_detail(syndromes).faults
    assert np.array_equal(decoder.predict(syndromes), times(faults, decoder.model.observables.T))


@pytest.mark.parametrize("method", ["auto", "symatch", "bp-lr-simplex", "bposd"])
def test_perfect_measurements_make_independent_rounds(method):
    once, repeated = (
        decoders.build("CC72", method, p=0.04, **o) for o in ({}, {"rounds": 3, "q": 0})
    )
    rounds = [once.model.syndromes_of(once.model.sample(100, seed)) for seed in range(3)]
    expected = np.bitwise_xor.reduce([once.decode_batch(syndromes) for syndromes in rounds])
    assert np.array_equal(repeated.decode_batch(np.hstack(rounds)), expected)


@pytest.mark.parametrize("method", quick_first(["auto", "symatch", "bp-simplex", "bposd"]))
def test_a_noiseless_qubit_is_never_corrected(method):
    rates = np.where(np.arange(144) == 3, 0, 0.02)
    decoder = decoders.build("gross", method, p=rates)
    corrections = decoder.decode_batch(tdn.named("gross").hz.T)
    assert not corrections[:, 3].any() and decoder.undecided == 0
    assert np.array_equal(np.delete(corrections, 3, axis=0), np.delete(np.eye(144), 3, axis=0))


def test_no_noise_no_failures():
    for noise in ("bit-flip", "phenomenological", "si1000"):
        assert decoders.simulate("D36", p=0, noise=noise, shots=50, workers=1)[0].failures == 0


def test_many_small_graphs_are_matched_as_one():
    decoder = decoders.build(TORIC.on(4, 4), p=0.05, rounds=40, q=0)
    assert [len(NormalForm(decoder.model, join).parts) for join in (False, True)] == [40, 1]
    syndromes = decoder.model.syndromes_of(decoder.model.sample(20, 0))
    direct = pymatching.Matching(TORIC.on(4, 4).hz).decode_batch(syndromes.reshape(-1, 16))
    assert decoder.decode_with_detail(syndromes).weights.sum() == direct.sum()


def test_an_unexplainable_shot_names_its_detectors():
    decoder = decoders.from_dem(
        stim.DetectorErrorModel("error(0.1) D0 D1 L0\nerror(1) D2\ndetector D4")
    )
    for shot, message in (
        ([0, 0, 1, 0, 1], "D4 fired, which no possible fault"),
        ([0, 0, 0, 0, 0], "D2 did not fire"),
        ([0, 1, 1, 0, 0], "an even number of the detectors D0 D1, but of those D1 fired"),
    ):
        with pytest.raises(tdn.InputError, match=f"shot 1 .*{message}"):
            decoder.predict([[0, 0, 1, 0, 0], shot])
