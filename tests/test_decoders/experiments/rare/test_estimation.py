"""Estimates of rare failures, against counts, formulas and direct sampling."""

import itertools
import math

import numpy as np
import pytest
import stim
from matplotlib import pyplot
from support import parametrize_thinly
from support.decoding import TORIC, estimated, surface

import decoders
import tdn
from decoders.experiments.rare import budget


def holds(estimate, value):
    return estimate.interval[0] * (1 - 1e-9) <= value <= estimate.interval[1] * (1 + 1e-9)


def counts(estimates):
    return [(r.metadata["weight"], r.shots, r.failures, r.counts) for r in estimates[0].strata]


def every_error(decoder):
    model = decoder.model
    errors = np.array(list(itertools.product([0, 1], repeat=model.fault_count)), np.uint8)
    predicted = decoder.predict(model.syndromes_of(errors))
    return errors[(predicted != model.flips_of(errors)).any(axis=1)]


@pytest.mark.parametrize("method", ["auto", "symatch"])
def test_a_small_code_gets_the_rate_of_all_its_errors(method):
    finite = TORIC.on(2, 4)
    weights = every_error(decoders.build(finite, method, p=0.1)).sum(axis=1).astype(int)
    for estimate in estimated(finite, method, p=[1e-6, 0.01, 0.1], shots=20_000):
        exact = (estimate.p**weights * (1 - estimate.p) ** (16 - weights)).sum()
        assert holds(estimate, exact) and estimate.rate == pytest.approx(exact, rel=0.03)
        parts = estimate.counted + estimate.sampled + estimate.extrapolated
        assert parts == pytest.approx(estimate.rate)


def test_a_small_circuit_gets_the_rate_of_all_its_errors():
    def chain(p):
        return stim.Circuit(f"""
            X_ERROR({p}) 0 1 2 3
            X_ERROR({3 * p}) 4
            M 0 1 2 3 4
            DETECTOR rec[-1] rec[-2]
            DETECTOR rec[-2] rec[-3]
            DETECTOR rec[-3] rec[-4]
            DETECTOR rec[-4] rec[-5]
            OBSERVABLE_INCLUDE(0) rec[-1]
        """)

    failing = every_error(decoders.from_dem(chain(1e-3)))
    for estimate in estimated(chain(1e-3), p=[1e-5, 1e-3], shots=10_000):
        priors = decoders.from_dem(chain(estimate.p)).model.priors
        exact = np.where(failing, priors, 1 - priors).prod(axis=1).sum()
        assert estimate.rate == pytest.approx(exact, rel=0.01) and 3 in estimate.weights["counted"]


@parametrize_thinly(
    3,
    ("source", "options"),
    [
        (surface(0.004), {}),
        (TORIC.on(3, 3), {"p": 0.004, "noise": "si1000"}),
        (TORIC.on(4, 4), {"p": 0.02, "noise": "phenomenological"}),
        (TORIC.on(4, 4), {"p": 0.03, "noise": "depolarizing", "rounds": 2}),
        ("IBM72", {"p": 0.06, "noise": "depolarizing"}),
    ],
)
def test_estimates_agree_with_direct_sampling(source, options):
    (direct,) = decoders.simulate(source, shots=10**6, max_failures=300, workers=1, **options)
    (estimate,) = estimated(source, shots=8_000, **options)
    assert estimate.interval[0] < direct.interval[1] and direct.interval[0] < estimate.interval[1]
    assert estimate.rate == pytest.approx(direct.rate, rel=0.35)


@pytest.mark.parametrize(("finite", "safe"), [(TORIC.on(5, 5), 2), ("IBM72", 2), ("D36", 1)])
def test_weights_called_safe_never_fail(finite, safe):
    (estimate,) = estimated(finite, p=0.01, shots=100)
    assert estimate.weights["proved"] == list(range(safe + 1))
    assert not decoders.exhaust(finite, safe, p=0.01, workers=1).failures
    assert estimated(finite, "symatch", p=0.01, shots=100)[0].weights["proved"] == [0]


@pytest.mark.slow
def test_intervals_hold_the_toric_codes_leading_term_when_it_is_extrapolated():
    # Any 5 of the 9 qubits of the 18 straight strings.
    known = 18 * math.comb(9, 5) * 1e-30
    runs = [estimated(TORIC.on(9, 9), p=1e-6, shots=3_000, seed=seed)[0] for seed in range(8)]
    assert all(run.extrapolated > 0.99 * run.rate and holds(run, known) for run in runs)
    assert 1 / 5 < np.median([run.rate for run in runs]) / known < 5


@pytest.mark.slow
def test_the_seed_alone_fixes_the_counts_however_the_run_is_cut(tmp_path, monkeypatch):
    given = {"codes": surface(0.002), "p": [1e-4, 0.01]}
    whole = estimated(**given, shots=30_000)
    for shots in (700, 5_555, 30_000, 30_000):
        resumed = estimated(**given, shots=shots, out=tmp_path / "rare.csv")
    assert counts(resumed) == counts(whole) and resumed == whole
    assert counts(estimated(**given, shots=30_000, seed=1)) != counts(whole)
    monkeypatch.setattr(budget, "_SHORT_STEP", 0)
    monkeypatch.setattr(budget, "_START_SECONDS", 0)
    assert counts(estimated(**given, shots=30_000, workers=2)) == counts(whole)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_counts(monkeypatch):
    from distributed import LocalCluster

    given = {"codes": surface(0.002), "methods": ["auto", "bposd"], "p": 1e-3, "shots": 5_000}
    monkeypatch.setattr(budget, "_SHORT_STEP", 0)
    monkeypatch.setattr(budget, "_START_SECONDS", 0)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        assert estimated(**given, scheduler=cluster.scheduler_address) == estimated(**given)


def test_a_file_cut_at_any_byte_resumes_to_the_same_estimate(tmp_path):
    path, given = tmp_path / "rare.csv", {"codes": "D36", "p": 0.03, "shots": 900}
    whole, data = estimated(**given, out=path), path.read_bytes()
    before_counts = data.rindex(b',"{""w') + 1
    for length in [*range(0, len(data), len(data) // 7), before_counts]:
        path.write_bytes(data[:length])
        assert estimated(**given, out=path) == whole


def test_a_time_budget_counts_what_the_file_has_spent(tmp_path):
    given = {"codes": "gross", "p": 1e-3, "seconds": 0.3, "out": tmp_path / "rare.csv"}
    assert counts(estimated(**given)) == counts(estimated(**given))


def test_without_a_failure_there_is_only_an_upper_limit():
    (estimate,) = estimated("gross", p=1e-3, shots=32)
    assert estimate.rate == 0 < 8.5e-13 < estimate.interval[1]
    assert "no failure seen" in repr(estimate)
    assert estimate.at(0).interval == (0, 0)


def test_a_circuit_that_cannot_fail_ends():
    circuit = stim.Circuit(
        "X_ERROR(0.01) 0\nM 0 1\nDETECTOR rec[-2]\nOBSERVABLE_INCLUDE(0) rec[-1]"
    )
    (estimate,) = estimated(circuit, shots=5_000)
    assert estimate.rate == 0 and estimate.interval[1] < 1e-20


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ("D36", {}, "give an error rate"),
        ("D36", {"p": 0.5}, "below 0.5"),
        ("D36", {"p": 0}, "above 0"),
        ("D36", {"p": 0.01, "seconds": 0}, "seconds must be"),
        ("D36", {"p": 0.01, "noise": []}, "kind of noise"),
        ("D36", {"p": 0.01, "q": 0.1}, "'q'"),
        (surface(0), {}, "has no noise"),
        (surface(0.01) + stim.Circuit("X_ERROR(0.5) 99\nM 99\nDETECTOR rec[-1]"), {}, "½ or more"),
        (surface(0.01) + stim.Circuit("X_ERROR(0.3) 99"), {"prior": 0.1}, "no probability"),
    ],
)
def test_bad_requests_name_their_cause(source, options, cause):
    with pytest.raises(tdn.InputError, match=cause):
        estimated(source, **options)


def test_estimates_are_drawn_beside_sampled_points_from_a_file(tmp_path):
    path = tmp_path / "both.csv"
    decoders.simulate("IBM72", p=[0.03, 0.05], shots=500, out=path, workers=1)
    low, high = estimated("IBM72", p=[1e-4, 0.05], shots=2_000, out=path)
    figure = decoders.plot_results(path)
    (ax,) = figure.axes
    drawn = {line.get_label(): line.get_ydata() for line in ax.lines}
    assert list(drawn["auto, estimated"]) == [low.rate, high.rate] and len(drawn["auto"]) == 2
    pyplot.close(figure)
    path.write_text(path.read_text().replace('""places""', '""spots""'))
    with pytest.raises(tdn.InputError, match="altered"):
        decoders.plot_results(path)
