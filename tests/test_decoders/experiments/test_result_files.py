"""Results are never lost or mixed."""

import csv
import io
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
import sinter
import stim
from support import BIN, TORIC

import decoders
import tdn
from decoders.cli.main import main
from decoders.experiments.ledger import open_ledger

OPTIONS = {"p": 0.05, "workers": 1}


def counts(results):
    return [(result.shots, result.failures, +result.counts) for result in results]


@pytest.mark.slow
@pytest.mark.parametrize("per_logical", [False, True])
def test_a_file_cut_at_any_byte_holds_just_its_whole_rows(tmp_path, per_logical):
    path = tmp_path / "r.csv"
    options = {**OPTIONS, "shots": 100, "out": path, "per_logical": per_logical}
    (whole,) = decoders.simulate("D36", **options)
    data, blank = path.read_bytes(), decoders.Result(whole.method, whole.metadata)
    ends = [place for place, byte in enumerate(data) if byte == ord("\n")]
    assert len(ends) == 3
    for cut in range(len(data) + 1):
        path.write_bytes(data[:cut] + b"\0" * (cut % 7 == 0 and cut > 4) * 9)
        with open_ledger(path) as ledger:
            kept = ledger.total(blank)
        rows = sum(end <= cut for end in ends[1:])
        assert path.read_bytes() == data[: ends[rows] + 1] and kept.shots == (0, 32, 100)[rows]
        if cut % 40 == 0:
            assert counts(decoders.simulate("D36", **options)) == counts([whole])
            assert counts(decoders.read_results(path)) == counts([whole])


def test_reading_a_cut_file_says_so(tmp_path):
    path = tmp_path / "r.csv"
    decoders.simulate("D36", shots=100, out=path, **OPTIONS)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.warns(tdn.ReadingWarning, match="cut short"):
        assert decoders.read_results(path)[0].shots == 32


@pytest.mark.filterwarnings("ignore::tdn.ReadingWarning")
@pytest.mark.parametrize(
    ("separator", "encoding"), [(";", "cp1252"), ("\t", "utf-8-sig"), (",", "utf-8")]
)
def test_a_file_saved_by_a_spreadsheet_is_read_and_resumed(tmp_path, separator, encoding):
    path, text = tmp_path / "r.csv", io.StringIO()
    first = decoders.simulate("D36", shots=100, out=path, **OPTIONS)
    rows = [[cell.strip() for cell in row] for row in csv.reader(path.read_text().splitlines())]
    for row in rows[1:]:
        row[3], row[4] = row[3].replace(".", ","), "décodeur"
    csv.writer(text, delimiter=separator).writerows([*rows, [""] * 8])
    path.write_bytes(text.getvalue().encode(encoding))
    assert counts(decoders.read_results(path)) == counts(first)
    resumed = decoders.simulate("D36", shots=300, out=path, **OPTIONS)
    assert counts(resumed) == counts(decoders.simulate("D36", shots=300, **OPTIONS))
    (read,) = decoders.read_results(path)
    assert (read.method, resumed[0].method, counts([read])) == ("décodeur", "auto", counts(resumed))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("10,11,0,1,a,b,{},", "more than 10 shots"),
        ("1e3,1,0,1,a,b,{},", "shots must be a whole number"),
        ("10,1,0,soon,a,b,{},", "seconds"),
        ("10,1,0,1,a,b,{oops},", "json_metadata is not JSON"),
        ("10,1,0,1,a", "cut short"),
        ("10,1,0,1,other,same,{},", "same strong_id"),
    ],
)
def test_a_rejected_row_is_named(tmp_path, row, cause):
    (tmp_path / "r.csv").write_text(f"{sinter.CSV_HEADER}\n10,1,0,1,a,same,{{}},\n\n{row}\n")
    with pytest.raises(tdn.InputError, match=rf"r\.csv, line 4: .*{cause}"):
        decoders.read_results(tmp_path / "r.csv")


def test_sinters_files_are_summed_as_sinter_does_and_ours_are_not(tmp_path):
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for path, shots in zip(paths, (1000, 900), strict=True):
        rows = [
            sinter.TaskStats(
                strong_id=key,
                decoder="x",
                json_metadata={"p": 0.01},
                shots=shots,
                errors=9,
                discards=3,
            )
            for key in ("one", "other", "one")
        ]
        path.write_text("\n".join([sinter.CSV_HEADER, *(row.to_csv_line() for row in rows), ""]))
    theirs = [
        (s.shots - s.discards, s.errors, {}) for s in sinter.read_stats_from_csv_files(*paths)
    ]
    for path, shots in zip(paths, (100, 200), strict=True):
        ours = decoders.simulate("D36", shots=shots, out=path, **OPTIONS)
    assert counts(decoders.read_results(*paths, paths[0])) == theirs + counts(ours)


@pytest.mark.slow
def test_a_full_disk_is_an_error_and_leaves_whole_rows(tmp_path):
    resource = pytest.importorskip("resource")
    path = tmp_path / "r.csv"
    decoders.simulate("D36", shots=32, out=path, **OPTIONS)
    before = path.read_bytes()
    done = subprocess.run(
        [BIN / "tdn-decode", "simulate", "D36", "-p", "0.05", "--workers", "1", "-o", path],
        capture_output=True,
        text=True,
        # Python would leave its own cached modules cut short by the limit.
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) + 50,) * 2),
    )
    assert done.returncode == 2 and "r.csv" in done.stderr and path.read_bytes() == before


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="Windows has no such signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_leaves_no_scratch_file(tmp_path, name):
    number = getattr(signal, name)
    (tmp_path / "m.dem").write_text("error(0.1) D0 L0\n")
    script = (
        "import signal, sys; from decoders.cli.main import main\n"
        "signal.signal(signal.SIGHUP, signal.SIG_DFL)\n"
        "sys.exit(main('predict --dem m.dem --out o.01'.split()))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=tmp_path, stdin=subprocess.PIPE
    ) as run:
        while len(os.listdir(tmp_path)) < 2 and run.poll() is None:
            time.sleep(0.02)
        run.send_signal(number)
        assert run.wait(60) == 128 + number
    assert os.listdir(tmp_path) == ["m.dem"]


@pytest.mark.slow
def test_the_rate_of_each_logical(tmp_path, capsys):
    options = {"p": 0.05, "shots": 3000, "max_failures": 200, "per_logical": True}
    (alone,), (shared,) = (decoders.simulate("D36", workers=w, **options) for w in (1, 2))
    each = [one.failures for one in alone.by_logical()]
    assert counts([alone]) == counts([shared]) and len(each) == 4
    assert max(each) <= alone.failures == 200 <= sum(each)
    assert decoders.simulate("D36", shots=3000, max_failures=200, **OPTIONS)[0].shots == alone.shots
    circuit = stim.Circuit("X_ERROR(1) 1\nX_ERROR(0.2) 0\nM 0 1 2\n")
    for qubit in range(3):
        circuit.append("OBSERVABLE_INCLUDE", [stim.target_rec(qubit - 3)], qubit)
    (result,) = decoders.simulate(circuit, shots=5000, per_logical=True, workers=1)
    assert np.allclose([one.rate for one in result.by_logical()], [0.2, 0, 0], atol=0.02)
    assert (
        main(
            [
                "simulate",
                "toric",
                "-l",
                "4",
                "-m",
                "4",
                "-p",
                "0.1",
                "--workers",
                "1",
                "--per-logical",
            ]
        )
        == 0
    )
    assert "logical 1" in (text := capsys.readouterr().out) and "[[32,2]]" in text


@pytest.mark.slow
def test_workers_meet_the_same_circuit_whatever_the_digits_of_p():
    options = {"p": float(np.geomspace(1e-3, 1e-2, 4)[2]), "noise": "circuit", "shots": 100_000}
    assert counts(decoders.simulate(TORIC.on(3, 3), workers=1, **options)) == counts(
        decoders.simulate(TORIC.on(3, 3), workers=2, **options)
    )


def test_heralds_are_no_rounds():
    circuit = stim.Circuit(
        "REPEAT 3 {\nHERALDED_ERASE(0.01) 0 1 0 1\nMPAD 0 0\nCX 0 1\nMR 1\nDETECTOR rec[-1]\n}\n"
        "M 0\nOBSERVABLE_INCLUDE(0) rec[-1]"
    )
    assert decoders.simulate(circuit, shots=32, workers=1)[0].metadata["rounds"] == 3
