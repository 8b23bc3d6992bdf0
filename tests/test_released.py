"""Both promises, against each release recorded in tests/released/."""

import json
import shutil
import sys

import pytest
from released import snapshot
from support import RELEASED, run_in

import decoders
import tdn

RELEASES = sorted(path.parent for path in RELEASED.glob("*/face.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
# Inner parts of the decoders of 0.1.0, which its API reference did not list.
NEVER_PUBLIC = {"auto.cascade", "symatch.bp", "symatch.left_right", "symatch.panel"}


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
        pytest.param(example, marks=[pytest.mark.slow] * (".sh" in example.name))
        for release in RELEASES
        for example in sorted((release / "manual").iterdir())
    ],
    ids=lambda path: f"{path.parent.parent.name}-{path.stem}",
)
def test_the_examples_of_its_manual_run(tmp_path, example):
    run_in(tmp_path, [*([sys.executable] if ".py" in example.name else ["bash", "-e"]), example])


@pytest.mark.filterwarnings("error")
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
    with pytest.warns(tdn.ReadingWarning, match="1 of the 8 results have no rate"):
        assert len(decoders.plot_results(after).axes) == 3
