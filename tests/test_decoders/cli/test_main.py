import pytest
from support import dense, generated
from support.codes import STEANE
from support.writing import joined

import tdn
from decoders.cli.main import main


def test_commands(tmp_path, capsys):
    results = str(tmp_path / "r.csv")
    assert (
        main(
            [
                "simulate",
                "D36",
                "-p",
                "0.02,0.04",
                "--noise",
                "phenomenological",
                "--workers",
                "1",
                "--seed",
                "7",
                "-o",
                results,
            ]
        )
        == 0
    )
    text = capsys.readouterr().out
    assert all(
        word in text
        for word in (
            "phenomenological",
            "rounds",
            "per shot",
            "per round",
            "10000",
            "95%",
            "effort 1.0",
            "Seed 7",
        )
    )
    assert (
        main(["plot", results, "-o", str(tmp_path / "r.png")]) == 0
        and (tmp_path / "r.png").stat().st_size > 5000
    )
    assert (
        main(["describe", "CC72"]) == 0
        and "≤ 3, which keeps the distance" in capsys.readouterr().out
    )
    assert (
        main(["exhaust", "gross", "-w", "2", "--workers", "1"]) == 0
        and "10,296" in capsys.readouterr().out
    )


@pytest.mark.parametrize(
    "args",
    [
        "simulate gross",
        "simulate gross -p 1.5",
        "simulate gross -p x",
        "simulate gros -p 0.1",
        "simulate gross -p 0.1 -m osd",
        "simulate gross -p 0.1 --shots 0",
        "simulate gross -p 0.1 --osd-order 2",
        "simulate none.stim",
        "simulate gross -p 0.1 --workers 0",
        "simulate gross -p 0.1 -o /none/r.csv",
        "exhaust gross -w 40",
        "exhaust gross -w 0",
        "plot none.csv",
        "circuit gross -p 0.3 --noise si1000",
        "describe -A 1+x -B 1+y",
        "predict --dem none.dem",
    ],
)
def test_bad_input_is_one_message_and_status_2(capsys, args):
    assert main(args.split()) == 2
    out, err = capsys.readouterr()
    assert not out and err.startswith("tdn-decode: ") and err.count("\n") == 1


@pytest.mark.parametrize("name", ["a.npz", "a.alist", "a.mtx", "a.json", "a.csv", "a", "a.circuit"])
def test_simulate_takes_every_file(tmp_path, capsys, name):
    path, rate = tmp_path / name, ["-p", "0.01"]
    if path.suffix == ".circuit":
        path.write_text(str(generated("repetition_code:memory", 3, 2, 0.01)))
        rate = []
    elif path.suffix in (".csv", ""):
        path.write_text(joined(dense(STEANE.stabilizers), ",", zero=""))
    else:
        tdn.export(STEANE, path)
    assert main(["simulate", str(path), *rate, "--shots", "10", "--workers", "1", "--json"]) == 0
    assert '"shots": 10' in capsys.readouterr().out
