"""Both promises, against each release recorded in tests/released/."""

import hashlib
import json
import shutil
import sys

import pytest
from released import snapshot
from support import RELEASED, XYZ2, parametrize_thinly, run_in

import decoders
import tdn
from decoders.experiments.rare.estimates import estimates_in

RELEASES = sorted(path.parent for path in RELEASED.glob("*/face.json"))
QUICK_EXAMPLE = "manual/readme.py.txt"
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
SECOND, THIRD = RELEASED / "0.2.0", RELEASED / "0.3.0"
# Inner parts of the decoders of 0.1.0, which its API reference did not list.
NEVER_PUBLIC = {"auto.cascade", "symatch.bp", "symatch.left_right", "symatch.panel"}


def recorded(name):
    """The entries of this table in all releases that have one."""
    tables = (json.loads(path.read_text()) for path in sorted(RELEASED.glob(f"*/{name}")))
    return [entry for table in tables for entry in table.items()]


def digest_of(value):
    return hashlib.sha256(str(value).encode()).hexdigest()[:16]


def accepts_every_old_call(old, new):
    """The old parameters are still there, in their places, and the new ones are optional."""
    if old is None:
        return True
    positional = [entry for entry in old if entry.startswith("POSITIONAL")]
    kept = [
        entry if entry in old else entry.partition("=")[0] for entry in new
    ]  # A parameter may gain a default.
    added = [entry for entry, was in zip(new, kept, strict=True) if was not in old]
    optional = all("=" in entry or entry.startswith("VAR_") for entry in added)
    return set(old) <= set(kept) and kept[: len(positional)] == positional and optional


@each_release
def test_its_names_and_arguments_remain(release):
    then, now = json.loads((release / "face.json").read_text()), snapshot.names()
    names = {name: old for name, old in then.items() if " " not in name}
    assert names.keys() - now.keys() == NEVER_PUBLIC & names.keys()
    kept = names.keys() & now.keys()
    assert [name for name in kept if not accepts_every_old_call(names[name], now[name])] == []


@each_release
def test_its_flags_remain(release):
    then, now = json.loads((release / "face.json").read_text()), snapshot.flags()
    commands = {command: set(flags) for command, flags in then.items() if " " in command}
    assert len(commands) >= 12
    assert {command: flags & set(now[command]) for command, flags in commands.items()} == commands


@pytest.mark.parametrize(
    "example",
    [
        pytest.param(example, marks=[pytest.mark.slow] * (example != RELEASES[-1] / QUICK_EXAMPLE))
        for release in RELEASES
        for example in sorted((release / "manual").iterdir())
    ],
    ids=lambda path: f"{path.parent.parent.name}-{path.stem}",
)
def test_the_examples_of_its_manual_run(tmp_path, example):
    run_in(tmp_path, [*([sys.executable] if ".py" in example.name else ["bash", "-e"]), example])


@pytest.mark.filterwarnings("error", "ignore:.*idle_qubit.toml, no check touches")
@each_release
def test_its_files_open_whole(release):
    contents = json.loads((release / "contents.json").read_text())
    assert contents.keys() == {path.name for path in (release / "files").iterdir()}
    for name, expected in contents.items():
        path = release / "files" / name
        if path.suffix == ".csv":
            found = [
                [r.method, r.shots, r.failures, r.counts, r.strong_id, len(r.metadata)]
                for r in decoders.read_results(path)
            ]
        else:
            code = tdn.load(path)
            periods = [list(period) for period in code.torus.periods] if expected["torus"] else None
            found = {**code.definition(), "torus": periods}
            more = expected.keys() & {"label", "published_distance"}
            found |= {key: getattr(code, key) for key in more}
        assert found == expected


@each_release
def test_new_runs_never_merge_with_its_results(release, tmp_path):
    path = shutil.copy(release / "files" / "results.csv", tmp_path)
    before = decoders.read_results(path)
    new = decoders.simulate("D36", p=0.03, shots=100, workers=1, out=path)
    after = decoders.read_results(path)
    assert after[:-1] == before and after[-1].strong_id == new[0].strong_id
    # The same seed still gives the same shots.
    assert (new[0].shots, new[0].failures) == (before[0].shots, before[0].failures)
    with pytest.warns(tdn.ReadingWarning, match=f"1 of the {len(after)} results have no rate"):
        assert len(decoders.plot_results(after).axes) == 3


def test_stored_estimates_give_their_rates():
    found = estimates_in(decoders.read_results(SECOND / "files" / "estimates.csv"))
    assert [estimate.p for estimate in found] == [1e-4, 1e-2, 1e-3]
    rates = [estimate.rate for estimate in found]
    assert rates == pytest.approx([5.403251e-07, 5.673480e-03, 8.055191e-04])


def journal_copy(name, folder):
    return shutil.copy(SECOND / "journals" / name, folder / name)


def test_finished_proofs_are_read_with_their_witnesses(tmp_path):
    path, ibm = journal_copy("witnesses.jsonl", tmp_path), tdn.named("IBM90")
    before = path.read_bytes()
    blocks = tdn.named("GT98"), XYZ2.on((3, 4), (-4, 3)), tdn.from_matrices(ibm.hz, ibm.hx)
    assert [block.distance(seconds=0, out=path) for block in blocks] == [12, 8, 10]
    assert path.read_bytes() == before


def test_an_interrupted_proof_goes_on_from_its_last_part(tmp_path):
    path = journal_copy("parts.jsonl", tmp_path)
    finite = tdn.bicycle("1+x^27*y+x^6*y^2", "x^24+x^15+y^2").on(31, 5)
    assert finite.distance(out=path) == 20
    records = map(json.loads, path.read_text().splitlines())
    assert [record["part"][-3:] for record in records if "part" in record] == ["0/2", "1/2"]


def test_a_finished_search_is_read_without_more_work(tmp_path):
    front = tdn.search([30, 36], seconds=0, workers=1, out=journal_copy("search.jsonl", tmp_path))
    assert front.complete
    assert [(c.n, c.k, c.d) for c in front] == [(30, 4, 6), (30, 8, 4), (36, 4, 6), (36, 8, 4)]


@pytest.mark.parametrize(("call", "digest"), recorded("built.json"))
def test_its_circuits_and_patches_stay_as_they_were(call, digest):
    function, name, options = call.split(" ", 2)
    if function == "patch":
        built = tdn.named(name).patch(**json.loads(options)).stabilizers.tolil().rows.tolist()
    else:
        built = decoders.memory_circuit(name, 0.001, **json.loads(options))
    assert digest_of(built) == digest


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "expected"), recorded("schedules.json"))
def test_its_schedule_files_give_the_same_circuits(name, expected):
    schedule = tdn.load_schedule(THIRD / "schedules" / name)
    circuits = [
        decoders.memory_circuit(schedule.block, 0.001, rounds=3, basis=basis, schedule=schedule)
        for basis in "XZ"
    ]
    assert [schedule.block.label, schedule.steps, *map(digest_of, circuits)] == expected


@parametrize_thinly(2, ("name", "expected"), recorded("bases.json")[::-1])
def test_both_of_its_logical_bases_stay_as_they_were(name, expected):
    block = tdn.load(THIRD / "files" / name) if "." in name else tdn.named(name)
    actions = [gate.action.tolist() for gate in block.gates()]
    found = block.logicals().tolist(), block.lightest_logicals().pairs.tolist(), actions
    assert list(map(digest_of, found)) == expected
