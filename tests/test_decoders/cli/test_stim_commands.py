import numpy as np
import pytest
import stim
from support import parametrize_thinly
from support.decoding import CHAIN, FINE

import decoders
from decoders.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::decoders.UndecidedLogicalsWarning")


@pytest.fixture
def files(tmp_path):
    dem = stim.Circuit.generated(
        "repetition_code:memory", distance=5, rounds=70, before_round_data_depolarization=0.1
    ).detector_error_model()
    dem.to_file(tmp_path / "m.dem")
    events, flips, _ = dem.compile_sampler(seed=0).sample(4160)

    def write(format, appended=False):
        data = np.hstack([events, flips]) if appended else events
        stim.write_shot_data_file(
            data=data,
            path=tmp_path / "in",
            format=format,
            num_detectors=dem.num_detectors,
            num_observables=int(appended),
        )
        names = [
            "--dem",
            tmp_path / "m.dem",
            "--in",
            tmp_path / "in",
            "--out",
            tmp_path / "out",
            "--in_format",
            format,
            "--out_format",
            format,
        ]
        return ["predict", *map(str, names), *["--in_includes_appended_observables"] * appended]

    return write, decoders.from_dem(dem).predict(events)


@parametrize_thinly(2, "format", ["01", "b8", "r8", "ptb64", "hits", "dets"])
def test_predict_reads_every_format_and_leaves_nothing_half_written(
    tmp_path, capsys, files, format
):
    write, expected = files
    for appended in True, False:
        arguments = write(format, appended)
        assert main(arguments) == 0
        assert np.array_equal(
            stim.read_shot_data_file(path=tmp_path / "out", format=format, num_observables=1),
            expected,
        )
    before, data = (tmp_path / "out").read_bytes(), (tmp_path / "in").read_bytes()
    (tmp_path / "in").write_bytes(data[: -2 if format == "01" else -1])
    assert (
        main(arguments) == 2 and f"{tmp_path / 'in'} does not hold whole" in capsys.readouterr().err
    )
    assert (tmp_path / "out").read_bytes() == before and len(list(tmp_path.iterdir())) == 3


def test_predict_names_the_file_at_fault(tmp_path, capsys, files):
    arguments = files[0]("01")
    for model, culprit in (
        ("error(0.1) D0 D1 L0", "in does not hold whole 01 shots of 2 detectors"),
        ("nonsense[", "m.dem is not a stim"),
    ):
        (tmp_path / "m.dem").write_text(model)
        assert main(arguments) == 2 and culprit in capsys.readouterr().err
    (tmp_path / "m.dem").write_text("error(0.1) D0 D1 L0")
    (tmp_path / "in").write_text("11\r\n" * 5000 + "10")
    assert (
        main(arguments) == 2
        and "in: shot 5000 has a syndrome that no error" in capsys.readouterr().err
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("dets", "shot D0 \r\n\r\n shot\tD1  \r\nshot\r\n"),
        ("hits", "0 \r\n 1\r\n\r\n"),
        ("01", "10 \r\n01\r\n\r\n00"),
    ],
)
def test_predict_reads_shots_as_people_type_them(tmp_path, capfd, encoding, format, text):
    (tmp_path / "m.dem").write_text("error(0.1) D0 L0\nerror(0.1) D0 D1\nerror(0.1) D1\n")
    (tmp_path / "in").write_bytes(text.encode(encoding))
    files = ["--dem", str(tmp_path / "m.dem"), "--in", str(tmp_path / "in")]
    assert main(["predict", *files, "--in_format", format, "--enable_correlations"]) == 0
    assert capfd.readouterr().out.split() == ["1", "0", "0"]


def test_the_predict_command_writes_gaps_and_reads_priors(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    CHAIN.to_file("m.dem")
    (tmp_path / "in").write_text("101\n000\n")
    rows = np.array([[0.1, 0.5, 0.1, 0.1, 0.2], FINE])
    np.save("p.npy", rows)
    np.save("long.npy", np.vstack([rows, rows]))
    command = ["predict", "--dem", "m.dem", "--in", "in", "--in_format", "01", "--effort", "2"]
    assert main([*command, "--out", "out", "--out_gaps", "gaps", "--in_priors", "p.npy"]) == 0
    flips, gaps = decoders.from_dem(CHAIN).predict_with_gap([[1, 0, 1], [0, 0, 0]], priors=rows)
    assert np.array_equal(np.loadtxt("out"), flips.ravel())
    assert np.allclose(np.loadtxt("gaps"), gaps, atol=1e-3)
    for name, message in ("long.npy", "has 4 rows"), ("m.dem", "numpy.save"):
        assert main([*command, "--out_gaps", "other", "--in_priors", name]) == 2
        assert message in capfd.readouterr().err and not (tmp_path / "other").exists()
