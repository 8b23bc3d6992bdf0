"""The commands for morphing circuits and couplers."""

import json

import pytest
from support.morphing import FOUR

import tdn
from tdn.cli.main import main
from tdn.files.coupler_file import read_couplers


def run(capsys, line):
    assert main([*line.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.fixture(autouse=True)
def in_a_folder_with_a_circuit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    FOUR.save("four.toml")
    FOUR.block.save("code.toml")


def test_from_a_code_to_a_chip_with_a_dead_coupler(capsys):
    found = run(capsys, "morph toric --torus 4x4 --degree 3 --distance 4 -o a.toml")
    assert [found[key] for key in ("qubits", "degree", "lower", "surface_qubits")] == [32, 3, 4, 62]
    assert run(capsys, "schedule --given a.toml")["upper"] == 4
    one, other = run(capsys, "couplers a.toml -o chip.csv")["pairs"][0]
    dead = f"--couplers chip.csv --dead {one}-{other} --distance 3 --seconds 9"
    assert run(capsys, f"morph toric --torus 4x4 {dead} -o b.toml")["lower"] >= 3
    left = run(capsys, "couplers b.toml")["pairs"]
    assert [one, other] not in left and all(read_couplers("chip.csv").has_edge(*p) for p in left)


def test_the_table_gives_files(capsys):
    (row,) = run(capsys, "best 288 --morphing -k 12 -d 12 --degree 4 --save best")["circuits"]
    found = run(capsys, "couplers best/morphing-n288-k12-d12-degree4-steps8.toml")
    assert (found["degree"], found["longest_coupler"]) == (4, row["longest_coupler"])


@pytest.mark.parametrize(
    "text",
    [
        "0 1\n1 2\n5",
        "\ufeffMy chip\r\nQubit;Partner;\r\n0;1;\r\n\r\n2;1;\r\n5;;",
        '# format 1\n"0","1" # long\n(1, 2)\nq5',
        "0 1 {}\n1-2\n5.0\n",
    ],
)
def test_a_list_of_couplers_may_be_written_in_many_ways(text, tmp_path):
    (tmp_path / "a.txt").write_text(text, encoding="utf-8")
    graph = read_couplers(tmp_path / "a.txt")
    assert (sorted(graph), sorted(map(sorted, graph.edges))) == ([0, 1, 2, 5], [[0, 1], [1, 2]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,1\n1,2,dead", "line 2: cannot read"),
        ("0,1\n-1,2", "line 2: cannot read"),
        ("0,1\n#REF!,2", "line 2: cannot read"),
        (",1\n1,2", "partner of qubit 1 is missing"),
        ("3,3", "both ends"),
        ("# format 2\n0,1", "format 2"),
        ("qubit,partner", "no couplers"),
    ],
)
def test_a_wrong_list_is_refused(text, cause, tmp_path):
    (tmp_path / "a.txt").write_text(text)
    with pytest.raises(tdn.InputError, match=cause):
        read_couplers(tmp_path / "a.txt")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("morph code.toml --couplers four.toml --dead 0-3", "qubit 0 has them to 1, 2"),
        ("morph code.toml --couplers four.toml --dead 9", "the qubit 9"),
        ("morph code.toml --couplers four.toml --dead 0,1", "by the dead qubits 0, 1"),
        ("morph code.toml --dead one", "write a qubit as 5"),
        ("morph code.toml --couplers four.toml -o four.toml", "is an input"),
        ("search --morphing -k 12", "give -k, -d and --degree"),
        ("search 72 --degree 4", "add --morphing"),
        ("search", "numbers of qubits"),
    ],
)
def test_a_mistake_is_named(capsys, line, cause):
    assert main(line.split()) == 2 and cause in capsys.readouterr().err
