import numpy as np
import pytest
from support import (
    GROSS,
    PUBLISHED,
    WEN,
    errors_of_weight,
    failures,
    finite_of,
    parametrize_thinly,
    quick_first,
)

import decoders
import tdn
from decoders.cli.main import main


def test_a_lift_decides_more_logicals(monkeypatch):
    block = finite_of(PUBLISHED[300])
    decoder = decoders.build(block, "symatch")
    assert decoder.undecided == 0
    assert failures(block, decoder, errors_of_weight(block.n, 1)) == 0
    monkeypatch.setattr("decoders.model.part.Part.on_the_lift", lambda *_: [])
    with pytest.warns(decoders.UndecidedLogicalsWarning):
        assert decoders.build(block, "symatch").undecided == 2


pytestmark = pytest.mark.filterwarnings("ignore::decoders.UndecidedLogicalsWarning")


def test_faults_on_four_checks_keep_their_crossings():
    finite = tdn.bicycle("1+x+y+1/y", "1+1/x+1/y+y").on((16, 16))
    graph = tdn.symmetry_graph(finite, np.ones(256))
    assert set(graph.faults) == set(range(finite.n)) and graph.edges_per_fault == 2
    decoder = decoders.build(finite, "symatch")
    errors = (np.random.default_rng(0).random((500, finite.n)) < 0.004).astype(np.uint8)
    assert decoder.undecided == 0 == failures(finite, decoder, errors[errors.sum(axis=1) <= 1])
    assert failures(finite, decoder, errors_of_weight(finite.n, 1)) == 0


@pytest.mark.parametrize("name", ["IBM72", "IBM108"])
def test_graphs_decide_the_logicals_that_covers_miss(name):
    decoder = decoders.build(tdn.named(name), "symatch")
    assert decoder.undecided == 0
    assert all(graph.number_of_edges() > graph.number_of_nodes() for graph in decoder.graphs())


def test_graphs_without_split_faults_are_preferred():
    finite = WEN.on((6, 6))
    assert decoders.exhaust(finite, 2, "symatch", noise="depolarizing", workers=1).failures == 0


def test_the_user_is_told_of_logicals_that_no_graph_decides():
    with pytest.warns(decoders.UndecidedLogicalsWarning, match="low-weight solve"):
        decoders.build(tdn.bicycle("1+x^4", "1+x+x^2+x^4").on(5), "symatch")


@pytest.mark.parametrize("number", quick_first([273, 8, 12, 248]))
def test_a_larger_cover_decides_what_double_covers_leave(number, monkeypatch):
    block = finite_of(PUBLISHED[number])
    decoder = decoders.build(block, "symatch")
    assert decoder.undecided == 0 == failures(block, decoder, errors_of_weight(block.n, 1))
    monkeypatch.setattr("decoders.graphs.ensemble.with_larger_covers", lambda _, voters: voters)
    assert decoders.build(block, "symatch").undecided


@parametrize_thinly(
    9,
    ("block", "reason"),
    [
        (finite_of(PUBLISHED[274]), "No cover has another symmetry"),
        (GROSS.on(42, 42), "No symmetry of any cover of the torus can be cut into 2 of"),
        (finite_of(PUBLISHED[287]), "others are not ruled out"),
    ],
)
def test_describe_says_why_a_logical_is_undecided(block, reason, tmp_path, capsys):
    assert main(["describe", str(block.save(tmp_path / "code.toml"))]) == 0
    assert reason in capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.parametrize("noise", ["bit-flip", "depolarizing"])
@pytest.mark.parametrize("torus", [(72, 72), (72, 42)])
def test_a_large_code_needs_no_osd_of_the_whole_for_its_corrections(torus, noise, monkeypatch):
    decoder = decoders.build(GROSS.on(torus), "symatch", p=0.02, noise=noise)
    monkeypatch.delattr("decoders.stages.osd.Osd.__call__")
    model, errors = decoder.model, decoder.model.sample(20, 0)
    faults = decoder.decode_with_detail(model.syndromes_of(errors)).faults
    assert decoder.undecided == 0 and not model.syndromes_of(faults ^ errors).any()
    assert np.array_equal(decoder.predict(model.syndromes_of(errors)), model.flips_of(faults))
    assert not model.flips_of(faults ^ errors).any()
