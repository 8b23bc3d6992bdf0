"""Schedules as users write, name, save and draw them."""

import json

import numpy as np
import pytest
from support import WEN, shuffled, table
from support.codes import STEANE
from support.schedules import published_schedule, random_schedule

import decoders
import tdn
from decoders.cli.main import main as decode
from tdn.cli.main import main
from tdn.schedules.cells import term_numbers
from tdn.schedules.gates import Gates
from tdn.schedules.named import schedule_of, stored_rows
from tdn.schedules.text import lines_of, times_of

TORIC = tdn.named("toric").on(3, 3)
X, Z = "X1[1]@0 X0[y^-1]@1 X0[1]@2 X1[x^-1]@3", "Z0[x]@0 Z1[y]@1 Z1[1]@2 Z0[1]@3"
GOOD = tdn.Schedule(TORIC, [X, Z])


@pytest.mark.parametrize(
    ("lines", "steps", "message"),
    [
        (
            [X.replace("@1", "@0"), Z],
            6,
            r"gate X\d+ of check 0 at time 0 and the gate X\d+ of check 0 at time 0 clash",
        ),
        ([X, "Z1[1]@0 Z1[y]@1 Z0[x]@2 Z0[1]@3"], 6, "clash: they use one qubit"),
        (
            [X, "Z0[x]@0 Z1[y]@5 Z1[1]@2 Z0[1]@3"],
            8,
            r"not measured.*the gate X\d+ .* and the gate Z\d+",
        ),
        ([X, Z], 5, "no time to be measured and reset in 5 steps; that takes 6"),
        ([X], None, "check 9 has no line; it is Z0 Z3 Z9 Z10"),
        ([X, Z, Z], None, "has a line already"),
        ([X, Z.replace("[x]", "[x^2]")], None, r"those of the cell are .*Z0\[x\]"),
        ([X, Z, "Z0@0 Z3@1 Z9@2"], None, "the nearest is Z0 Z3 Z9 Z10"),
        ([X, "Z0[x]@0.5"], None, "cannot read a gate"),
        ([X, "Z0[1+x]@0"], None, "one monomial"),
        ([X, f"{Z} Z0[x]@4"], None, "twice in one line"),
        (np.zeros((3, 3), int), None, "18 checks by 18 qubits"),
    ],
)
def test_a_wrong_schedule_is_refused_with_the_cause(lines, steps, message):
    with pytest.raises(tdn.InputError, match=message):
        tdn.Schedule(TORIC, lines, steps)


def test_the_ways_to_write_one_schedule_agree():
    explicit = [
        " ".join(f"{'XZ'[check >= 9]}{q}@{row[q] + 7}" for q in np.flatnonzero(row >= 0))
        for check, row in enumerate(GOOD.times)
    ]
    wrapped = ["X1[1]@4 X0[y^-1]@5 X0[1]@0 X1[x^2]@1", "z0[x] @ 4, Z1[y]@5, Z1[1]@0, Z0[1]@1"]
    ways = GOOD.times, explicit[::-1], "\n".join([Z, X]), wrapped
    assert {tdn.Schedule(TORIC, way, 6) for way in ways} == {GOOD}
    assert str(GOOD).splitlines()[1:] == [X, Z] and "6 steps (the least possible)" in repr(GOOD)


@pytest.mark.parametrize(
    "block", [TORIC, STEANE, WEN.on(2, 4), tdn.named("colour").patch(4, 4)], ids=str
)
@pytest.mark.filterwarnings("ignore:this patch")
def test_a_saved_schedule_loads_and_is_drawn(block, tmp_path):
    schedule = random_schedule(block, 0, more_steps=1)
    loaded = tdn.load_schedule(path := schedule.save(tmp_path / "schedule.toml"))
    assert loaded == schedule and loaded.block == block
    assert tdn.load_schedule(path, shuffled(block)).steps == schedule.steps
    labels = [text.get_text() for text in tdn.plots.schedule(loaded).texts]
    assert 0 < labels.count("reset") == labels.count("measure") <= block.stabilizers.shape[0]
    with pytest.raises(tdn.InputError, match="whose checks are not those of"):
        tdn.load_schedule(path, "IBM72")
    with pytest.raises(tdn.InputError, match="it is a schedule"):
        tdn.load(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2\ntimes = []", "format 2"),
        ("steps = 6", "no key times"),
        ("times = []", "no table"),
        ("times = [", "TOML"),
    ],
)
def test_a_wrong_file_is_named(text, message, tmp_path):
    (path := tmp_path / "mine.toml").write_text(text)
    with pytest.raises(tdn.InputError, match=f"mine.toml.*{message}"):
        tdn.load_schedule(path)


@pytest.mark.slow
@pytest.mark.parametrize("row", table("schedules.csv")[::-1])
def test_a_published_schedule_has_its_distance(row):
    assert published_schedule(row).find_distance(seconds=600) == int(row["circuit_distance"])


@pytest.mark.slow
def test_ibms_schedule_does_not_depend_on_how_the_code_is_written():
    def count(block, basis):
        circuit = decoders.memory_circuit(block, 0.001, rounds=2, basis=basis, schedule="ibm")
        return tdn.circuit_distance(circuit).count(one_basis=True)

    code = tdn.named("IBM72")
    shifted = tdn.bicycle("x^4 + x*y + x*y^2", "y^3 + x + x^2").on(6, 6)
    ways = code, code.dual(), shuffled(code), shifted
    assert len({(count(way, "X"), count(way, "Z")) for way in ways}) == 1


@pytest.mark.slow
def test_ibms_gross_circuit_has_the_published_counts():
    """arXiv:2611.08247, for ten rounds."""
    found = tdn.circuit_distance(decoders.memory_circuit("gross", 0.001, rounds=10, schedule="IBM"))
    assert found == 10 and found.count(one_basis=True) == 1_440


def test_ibms_schedule_needs_three_terms_in_each_block():
    with pytest.raises(tdn.InputError, match="three terms in each block"):
        tdn.named_schedule(TORIC, "IBM")


@pytest.mark.parametrize(
    ("name", "message"), [("toric", "takes 10 steps"), ("IBM144", "distance 8 or less")]
)
def test_a_plain_circuit_says_when_the_best_is_better(name, message):
    with pytest.warns(tdn.ScheduleWarning, match=f'{message}.*schedule="best"'):
        decoders.memory_circuit(name, 0.001, rounds=1)


@pytest.mark.filterwarnings("error")
def test_it_says_nothing_if_it_has_the_codes_distance_or_was_chosen():
    assert decoders.memory_circuit("IBM72", 0.001) and decoders.memory_circuit(
        TORIC, 0.1, schedule=GOOD
    )


def test_the_commands_find_check_and_use_a_schedule(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = ["toric", "--torus", "3x3"]
    assert main(["schedule", *code, "--seconds", "1", "-o", "s.toml", "--plot", "s.png"]) == 0
    assert "6 steps (the least possible), circuit distance 3 (proved)" in capsys.readouterr().out
    assert main(["schedule", *code, "--given", "s.toml", "--json"]) == 0
    times = json.loads(capsys.readouterr().out)["times"]
    options = ["-p", "0.01", "--shots", "50", "--workers", "1", "-o", "runs.csv"]
    assert decode(["simulate", *code, "--schedule", "s.toml", *options]) == 0
    (result,) = decoders.read_results("runs.csv")
    assert result.metadata["times"].split(" | ") == times and result.metadata["noise"] == "circuit"
    assert decode(["simulate", *code, "--schedule", "best", "--noise", "bit-flip", *options]) == 2
    assert "a schedule is for a memory circuit" in capsys.readouterr().err


def test_the_best_codes_are_listed_with_their_circuits(capsys):
    assert main(["best", "144", "--json"]) == 0
    circuits = {code["k"]: code["circuit"] for code in json.loads(capsys.readouterr().out)["codes"]}
    assert circuits[12] == {"steps": 8, "lower": 11, "upper": 11}
    assert main(["best", "144", "200"]) == 0
    cells = {line.split()[0]: line.split()[3:5] for line in capsys.readouterr().out.splitlines()}
    assert cells["[[144,12,12]]"] == ["8", "11"] and ["-", "-"] in cells.values()


@pytest.mark.parametrize("stride", [61, pytest.param(1, marks=pytest.mark.slow)])
def test_stored_schedules_are_valid_and_light_ones_have_their_distance(stride):
    for row in stored_rows()[::stride]:
        schedule = schedule_of(row)
        if int(row["upper"]) <= 6:
            assert int(row["lower"]) <= int(schedule.distance) <= int(row["upper"])


@pytest.mark.slow
def test_a_shorter_proof_keeps_the_bounds_of_a_longer_one():
    schedule = tdn.named_schedule("IBM72", "IBM")
    assert schedule.find_distance() == 6 and schedule.find_distance(seconds=0).proved


def test_a_file_may_have_its_numbers_in_quotes(tmp_path):
    schedule = tdn.named_schedule("IBM72", "IBM")
    path = schedule.save(tmp_path / "s.toml")
    path.write_text(path.read_text().replace("= 1\n", '= "1"\n').replace("= 8\n", '= "8"\n'))
    assert 'steps = "8"' in path.read_text() and tdn.load_schedule(path) == schedule


def test_the_copies_of_a_repeated_check_keep_their_own_times():
    # Each check is there twice, and only the second copy of one leaves the pattern.
    block = tdn.bicycle("1 + x^2", "x + x^3").on(4, 1)
    gates = Gates(block)
    times = term_numbers(gates)
    times[gates.of_check(2)] += 20
    assert np.array_equal(times_of(gates, lines_of(gates, times)), times)
