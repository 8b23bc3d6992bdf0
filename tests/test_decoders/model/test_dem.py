import numpy as np
import pymatching
import pytest
import stim
from support import COLOUR_488, TORIC, quick_first
from support.decoding import SURFACE

import decoders
import tdn

pytestmark = pytest.mark.filterwarnings("ignore::decoders.UndecidedLogicalsWarning")
DEM_METHODS = [name.removeprefix("tdn-") for name in decoders.sinter_decoders()]


def shots_of(circuit, count):
    return circuit.compile_detector_sampler(seed=0).sample(count, separate_observables=True)


@pytest.mark.parametrize("method", DEM_METHODS)
def test_every_fault_is_used_whatever_the_form_of_the_model(method):
    forms = [
        SURFACE.detector_error_model(decompose_errors=True),
        SURFACE.detector_error_model(flatten_loops=True),
    ]
    assert "^" in str(forms[0]) and "repeat" in str(forms[0])
    split, plain = (decoders.from_dem(dem, method) for dem in forms)
    assert split.model.fault_count == plain.model.fault_count == forms[1].num_errors
    assert np.allclose(split.model.priors, plain.model.priors, rtol=1e-4)
    faults = np.arange(0, split.model.fault_count, 1 if method in ("auto", "symatch") else 40)
    for decoder in split, plain:
        model = decoder.model
        assert np.array_equal(
            decoder.predict(model.checks.T[faults]), model.observables.T[faults].toarray()
        )


@pytest.mark.parametrize("method", DEM_METHODS)
@pytest.mark.parametrize("other", [0.01, 0.1, 0.2])
def test_the_order_of_two_parallel_faults_does_not_matter(method, other):
    lines = ["error(0.1) D0 D1 L0", f"error({other}) D0 D1"]
    predictions = {
        int(decoders.from_dem(stim.DetectorErrorModel("\n".join(order)), method).predict([1, 1])[0])
        for order in (lines, lines[::-1])
    }
    assert len(predictions) == 1 and (other == 0.1 or predictions == {int(other < 0.1)})


@pytest.mark.parametrize("method", DEM_METHODS)
@pytest.mark.parametrize(
    "text",
    [
        "detector D1\nlogical_observable L0",
        "error(0.1) L0\nerror(0) D0\nerror(0.1) D1",
        "error[a#b](1) D0 D0 D1",
    ],
)
def test_degenerate_models(method, text):
    dem = stim.DetectorErrorModel(text)
    if method in ("auto", "bposd") or dem.num_errors:
        events = [[0, "(1)" in text]] * 3
        assert (
            decoders.from_dem(dem, method).predict(events).tolist()
            == [[0] * dem.num_observables] * 3
        )


def test_without_a_symmetry_auto_decodes_and_matching_says_why():
    dem = stim.DetectorErrorModel("error(0.1) D0 D1 D2 L0\nerror(0.1) D0\nerror(0.1) D1 D2")
    dem += stim.DetectorErrorModel("error(0.1) D1")
    assert decoders.from_dem(dem).predict([[1, 1, 1], [1, 0, 0]]).tolist() == [[1], [0]]
    with pytest.raises(ValueError, match="needs a symmetry"):
        decoders.from_dem(dem, "symatch")


def test_on_the_surface_code_auto_is_no_worse_than_pymatching():
    events, flips = shots_of(SURFACE, 10_000)
    dem = SURFACE.detector_error_model(decompose_errors=True)
    theirs = (
        pymatching.Matching.from_detector_error_model(dem).decode_batch(events) != flips
    ).sum()
    assert (decoders.from_dem(dem).predict(events) != flips).sum() <= theirs
    assert (decoders.from_dem(dem, "symatch").predict(events) != flips).sum() <= 1.1 * theirs


@pytest.mark.parametrize("finite", quick_first([COLOUR_488.on((4, 4)), tdn.named("gross")]))
def test_matching_on_our_circuits_with_and_without_the_code(finite):
    circuit = decoders.memory_circuit(finite, 0.0005, rounds=3)
    events, flips = shots_of(circuit, 400)
    for code in None, finite:
        decoder = decoders.from_dem(circuit, "simplex", code=code)
        assert len(decoder.model.symmetries) == finite.k // 2
        assert (decoder.predict(events) != flips).any(axis=1).sum() < flips.any(axis=1).sum() / 10
    assert any(graph.graph["on_cover"] for graph in decoder.graphs()) == (finite.name == "BB144")


@pytest.mark.parametrize("code", [tdn.named("IBM72"), TORIC.on((12, 6))])
def test_a_model_of_another_code_is_refused(code):
    with pytest.raises(ValueError, match="code="):
        decoders.from_dem(decoders.memory_circuit(tdn.named("gross"), 0.001, rounds=2), code=code)
