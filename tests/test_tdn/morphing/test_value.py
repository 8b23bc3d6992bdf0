"""Morphing circuits that a user writes, saves and draws."""

import pytest
from matplotlib import pyplot
from support.morphing import FOUR, assert_measures_its_checks, with_a_dead_qubit

import tdn

X_ROUND, Z_ROUND = map(str, FOUR.rounds)


@pytest.mark.parametrize("make", [lambda: FOUR, with_a_dead_qubit])
def test_a_file_gives_it_back(make, tmp_path):
    morphing = make()
    again = tdn.load_schedule(morphing.save(tmp_path / "a.toml"))
    assert again == morphing and (again.dead, again.block.n) == (morphing.dead, morphing.block.n)
    assert_measures_its_checks(again)
    with pytest.raises(tdn.InputError, match="it is a schedule"):
        tdn.load(tmp_path / "a.toml")


@pytest.mark.parametrize(
    ("rounds", "cause"),
    [
        ([X_ROUND], "no round measures the Z check"),
        ([X_ROUND, Z_ROUND.replace("M 3", "M 1")], "lose a logical qubit"),
        ([X_ROUND, Z_ROUND.replace("TICK", "")], "round 1: one layer has two gates"),
        ([X_ROUND, "CX 0 1"], "measures nothing"),
        ([X_ROUND, "H 0\nM 0"], "only CX, CXSWAP, M and MX"),
        ([X_ROUND, "M 4"], "the qubit 4"),
        ([X_ROUND, "M 0\nTICK\nCX 0 1"], "again after measuring"),
        ([X_ROUND, "CX 0"], "not in stim's language"),
        (X_ROUND, "a list of circuits"),
    ],
)
def test_wrong_rounds_are_refused_with_their_cause(rounds, cause):
    with pytest.raises(tdn.InputError, match=cause):
        tdn.Morphing(FOUR.block, rounds)


def test_the_pictures_have_every_gate_and_coupler():
    morphing = with_a_dead_qubit()
    arrows = [each.N for each in tdn.plots.schedule(morphing).collections if hasattr(each, "N")]
    gates = (each for own in morphing.rounds for each in own if each.name == "CX")
    assert sum(arrows) == sum(len(each.target_groups()) for each in gates)
    lines = tdn.plots.couplers(morphing).collections[0]
    assert len(lines.get_segments()) == morphing.couplers.number_of_edges()
    pyplot.close("all")
