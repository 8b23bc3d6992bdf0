import json
import math
import subprocess
import threading
import time

import numpy as np
import pytest
import sinter
from scipy.stats import binomtest
from support import BIN, RELEASED, TORIC, WEN, errors_of_weight, failures

import decoders
import tdn

D36 = tdn.named("D36")
SIMULATE = [BIN / "tdn-decode", "simulate", "D36", "-p", "0.05"]


def counts(results):
    return [(result.shots, result.failures) for result in results]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.slow
def test_counts_depend_on_the_seed_alone(tmp_path):
    options = {"p": [0.02, 0.05], "shots": 5000, "max_failures": 300}
    alone = decoders.simulate(D36, ["auto", "symatch"], workers=1, **options)
    assert counts(decoders.simulate(D36, ["auto", "symatch"], workers=2, **options)) == counts(
        alone
    )
    assert (alone[0].shots, alone[-1].failures) == (5000, 300)
    assert counts(
        decoders.simulate(D36, ["auto", "symatch"], workers=1, seed=1, **options)
    ) != counts(alone)
    for shots in (777, 5000, 5000):
        resumed = decoders.simulate(
            D36,
            ["auto", "symatch"],
            workers=1,
            out=tmp_path / "r.csv",
            **options | {"shots": shots},
        )
    assert counts(resumed) == counts(alone)
    assert sorted(
        (s.shots, s.errors) for s in sinter.read_stats_from_csv_files(tmp_path / "r.csv")
    ) == sorted(counts(alone))


@pytest.mark.slow
def test_a_killed_simulation_resumes(tmp_path):
    path = tmp_path / "r.csv"
    command = [*SIMULATE, "--shots", "3e6", "--out", path, "--json"]
    with subprocess.Popen([*command, "--workers", "2"]) as process:
        wait_until(lambda: path.exists() and path.read_text().count("\n") > 4)
        process.kill()
    with path.open("a") as file:
        file.write(path.read_text().splitlines()[-1][:150])
    with pytest.warns(tdn.ReadingWarning, match="cut short"):
        assert 0 < decoders.read_results(path)[0].shots < 3_000_000
    (resumed,) = json.loads(subprocess.check_output(command))
    expected = counts(decoders.simulate(D36, p=0.05, shots=3_000_000, workers=1))
    assert (
        [(resumed["shots"], resumed["failures"])] == counts(decoders.read_results(path)) == expected
    )


@pytest.mark.slow
def test_a_lost_dask_worker_loses_no_shots(tmp_path):
    from distributed import LocalCluster

    path, options, results = tmp_path / "r.csv", {"p": 0.05, "shots": 3_000_000}, []
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        address = cluster.scheduler_address
        run = threading.Thread(
            target=lambda: results.extend(
                decoders.simulate(D36, scheduler=address, out=path, **options)
            )
        )
        run.start()
        wait_until(lambda: path.exists() and path.read_text().count("\n") > 8)
        wait_until(lambda: cluster.scheduler.workers[cluster.workers[0].worker_address].processing)
        cluster.workers[0].process.process._process.kill()
        assert run.is_alive()
        run.join(200)
        exhausted = decoders.exhaust(D36, 2, scheduler=address)
    assert counts(results) == counts(decoders.simulate(D36, workers=1, **options))
    assert counts([exhausted]) == counts([decoders.exhaust(D36, 2, workers=1)])


@pytest.mark.slow
def test_a_lost_dask_scheduler_is_one_message(tmp_path):
    from distributed import LocalCluster

    path, local = tmp_path / "r.csv", {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, processes=False, protocol="tcp://", **local) as cluster:
        command = [*SIMULATE, "--shots", "1e9", "-o", path]
        command += ["--scheduler", cluster.scheduler_address]
        run = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        wait_until(lambda: path.exists() and path.read_text().count("\n") > 2)
    errors = run.communicate(timeout=100)[1]
    assert (run.returncode, len(errors.strip().splitlines())) == (
        2,
        1,
    ) and "lost the Dask scheduler" in errors
    assert decoders.read_results(path)[0].shots


def test_other_settings_are_never_merged(tmp_path):
    for options in (
        {},
        {"seed": 1},
        {"effort": 2},
        {"noise": "phase-flip"},
        {"rounds": 2},
        {"rounds": 2, "q": 0.1},
    ):
        decoders.simulate(D36, p=0.05, shots=100, workers=1, out=tmp_path / "r.csv", **options)
    assert [result.shots for result in decoders.read_results(tmp_path / "r.csv")] == [100] * 6


@pytest.mark.parametrize("text", ["my notes\nare not results", "one line", "a,b\n1,2\n"])
def test_a_foreign_file_is_left_alone(tmp_path, text):
    (tmp_path / "r.csv").write_text(text)
    with pytest.raises(tdn.InputError, match=r"r\.csv"):
        decoders.simulate(D36, p=0.05, workers=1, out=tmp_path / "r.csv")
    assert (tmp_path / "r.csv").read_text() == text


def test_format_1_opens_and_its_interval_is_wilsons():
    (result,) = decoders.read_results(RELEASED / "0.1.0" / "files" / "first_results.csv")
    assert (result.method, result.shots, result.metadata["p"]) == ("symatch", 100, 0.05)
    assert np.allclose(
        result.interval, binomtest(result.failures, 100).proportion_ci(method="wilson")
    )


def test_exhaust_counts_every_error_once_and_resumes(tmp_path):
    path = tmp_path / "r.csv"
    whole = decoders.exhaust(D36, 3, workers=1, out=path)
    assert (whole.shots, whole.failures) == (
        7140,
        failures(D36, decoders.build(D36, p=3 / 36), errors_of_weight(36, 3)),
    )
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:3]))
    resumed = decoders.exhaust(D36, 3, workers=1, out=path)
    assert (counts([resumed]), resumed.counts) == (counts([whole]), whole.counts)
    paulis = decoders.exhaust(WEN.on(((2, 3), (-3, 2))), 2, noise="depolarizing", workers=1)
    assert (paulis.shots, paulis.failures) == (math.comb(13, 2) * 9, 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("noise", "below", "above", "sides"),
    [("bit-flip", 0.093, 0.113, (8, 16)), ("phenomenological", 0.025, 0.034, (5, 9))],
)
def test_toric_curves_cross_near_the_known_threshold(noise, below, above, sides):
    codes = [TORIC.on((side, side)) for side in sides]
    small_low, small_high, large_low, large_high = decoders.simulate(
        codes, "symatch", p=[below, above], noise=noise, shots=6000, workers=1
    )
    assert large_low.rate < small_low.rate and large_high.rate > small_high.rate
