"""What has broken other tools."""

import multiprocessing
import pickle
import tracemalloc
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from scipy import sparse
from support import GROSS, TORIC, WEN, generated, quick_first, times

import decoders
import tdn

pytestmark = pytest.mark.filterwarnings("ignore::decoders.UndecidedLogicalsWarning")
every_method = pytest.mark.parametrize("method", decoders.METHODS)


def assert_valid(finite, decoder, errors):
    syndromes = times(errors, finite.hz.T)
    assert np.array_equal(times(decoder.decode_batch(syndromes), finite.hz.T), syndromes)


@every_method
def test_the_error_that_gives_nan_posteriors_elsewhere(method):
    finite, error = tdn.named("IBM144"), np.zeros((1, 144), int)
    error[0, [0, 3, 6, 12]] = 1
    assert_valid(finite, decoders.build(finite, method, p=0.001), error)


@every_method
@pytest.mark.parametrize("finite", [TORIC.on((2, 2)), TORIC.on((1, 1)), GROSS.on((5, 5))])
@pytest.mark.parametrize("p", [1e-300, 0.1, 0.5, 0.9])
def test_tiny_codes_k_zero_and_extreme_priors(method, finite, p):
    assert_valid(
        finite,
        decoders.build(finite, method, p=p),
        np.random.default_rng(0).integers(2, size=(10, finite.n)),
    )


@pytest.mark.parametrize("method", quick_first(["auto", "symatch", "simplex"]))
def test_72_logicals(method):
    finite = tdn.bicycle("1+x^6", "1+y^6").on((12, 12))
    decoder, last = decoders.build(finite, method), finite.logicals("X")[-1:]
    assert_valid(finite, decoder, np.eye(finite.n))
    assert np.flatnonzero(decoder.model.flips_of(last)).tolist() == [71]
    result = decoders.exhaust(finite, 1, method, workers=1)
    assert result.failures == finite.n // 2


def test_nothing_to_protect_is_said():
    with pytest.raises(ValueError, match="nothing to protect"):
        decoders.simulate(GROSS.on((5, 5)), p=0.01)


@every_method
def test_bad_shots_are_named(method):
    decoder, shots = decoders.build(tdn.named("gross"), method), np.zeros((5, 72), int)
    for value, message in (
        (1, "no error can produce"),
        (2, "other than 0 and 1"),
        (256, "other than"),
    ):
        shots[3, 0] = value
        with pytest.raises(ValueError, match=f"shot 3 .*{message}"):
            decoder.decode_batch(shots)
    with pytest.raises(ValueError, match=r"shot 0 has length 36.*72"):
        decoder.decode(np.zeros(36))
    with pytest.raises(ValueError, match="shot 1 has the wrong length"):
        decoder.decode_batch([[0] * 72, [0] * 71])
    for junk in [np.nan] * 72, ["0"] * 72, [None] * 72, "text", None:
        with pytest.raises(tdn.InputError):
            decoder.decode(junk)
    assert decoder.decode_batch(np.zeros((0, 72))).shape == (0, 144)


@pytest.mark.parametrize("p", [1.01, -0.1, np.nan, "0.1", None, [0.1, 0.2], True])
def test_bad_probabilities(p):
    with pytest.raises(tdn.InputError, match="probability"):
        decoders.build(tdn.named("D36"), p=p)


@pytest.mark.parametrize(
    ("finite", "options", "message"),
    [
        (GROSS, {}, "finite code"),
        (WEN.on((4, 4)), {"noise": "bit-flip"}, "depolarizing"),
        (TORIC.on((3, 3)), {"method": "simplx"}, "did you mean 'simplex'"),
        (TORIC.on((3, 3)), {"efort": 2}, "no setting 'efort'"),
        (TORIC.on((3, 3)), {"effort": 0}, "positive"),
        (TORIC.on((3, 3)), {"q": 0.1}, "rounds"),
    ],
)
def test_bad_options(finite, options, message):
    with pytest.raises(tdn.InputError, match=message):
        decoders.build(finite, **options)


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        lambda a: a.astype(bool),
        lambda a: a.astype(np.float32),
        np.asfortranarray,
        sparse.coo_array,
        sparse.csc_matrix,
        sparse.dok_array,
    ],
)
def test_array_types(convert):
    finite = tdn.named("CC72")
    decoder, syndromes = decoders.build(finite, p=np.float32(0.01)), finite.hz.T.toarray()
    assert np.array_equal(decoder.decode_batch(convert(syndromes)), np.eye(72))
    assert np.array_equal(decoder.decode(convert(syndromes[5])), np.eye(72)[5])


@every_method
def test_per_qubit_priors_steer_the_correction(method):
    finite = TORIC.on((4, 4))
    loop = np.flatnonzero(finite.distance().witness)
    for likely in loop[:2], loop[2:]:
        error = np.isin(np.arange(finite.n), likely)
        decoder = decoders.build(finite, method, p=np.where(error, 0.2, 0.01))
        assert np.array_equal(decoder.decode(times(finite.hz, error)), error)


def test_sampling_has_the_stated_rates():
    model = decoders.build(TORIC.on((3, 3)), p=0.3, noise="depolarizing", rounds=2, q=0.05).model
    faults = model.sample(20_000, np.random.default_rng(0))
    assert np.allclose(faults.mean(axis=0), [0.1] * 108 + [0.05] * 18, atol=0.01)
    assert faults[:, :54].reshape(-1, 3, 18).sum(axis=1).max() == 1


@pytest.mark.slow
def test_pickled_decoders_agree_in_a_spawned_worker():
    finite = tdn.named("IBM72")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for method in ("auto", "bp-lr-simplex", "bposd"):
            decoder = decoders.build(finite, method, p=0.07)
            syndromes = decoder.model.syndromes_of(
                decoder.model.sample(40, np.random.default_rng(0))
            )
            here = decoder.decode_batch(syndromes)
            assert np.array_equal(pool.submit(decoder.decode_batch, syndromes).result(), here)
    assert pickle.loads(pickle.dumps(finite.code.anyons())).unit_cell == (12, 12)


@pytest.mark.slow
def test_a_long_graph_takes_memory_in_proportion_to_its_length():
    def peak(rounds):
        circuit = generated("repetition_code:memory", 5, rounds, 0.01)
        events = circuit.compile_detector_sampler(seed=1).sample(2)
        tracemalloc.start()
        decoders.from_dem(circuit).predict(events)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    _, short, long = map(peak, (10, 500, 2_000))
    assert long < 5 * short
