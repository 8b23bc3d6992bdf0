"""The routes for large codes against the general ones, and what no cover can give."""

import numpy as np
import pytest
from support import COLOUR, GROSS, TORIC, WEN, parametrize_thinly, quick_first, times
from support.planar import colour_triangle

import tdn
from tdn.ring import gf2
from tdn.symmetry.covers import covers_of, logicals_beyond_cuts

BLOCKS = {
    "gross": lambda: GROSS.on(24, 12),
    "triangle": lambda: colour_triangle(11),
    "not CSS": lambda: WEN.on(10, 12),
    "twisted": lambda: COLOUR.on((9, 12, 3)),
    "patch": lambda: TORIC.patch(8, 9),
    "four checks": lambda: tdn.bicycle("1+x+y+1/y", "1+1/x+1/y+y").on(16, 16),
}


@pytest.mark.parametrize("name", quick_first(list(BLOCKS), 3))
def test_cuts_decide_what_the_general_labels_decide_with_long_loops(name, monkeypatch):
    block = BLOCKS[name]()
    basis = block.sectors[0]
    symmetry = [*block.glued_symmetries(basis), *block.matching_symmetries(basis)][0]
    general = tdn.symmetry_graph(block, symmetry, basis)
    monkeypatch.setattr("tdn.symmetry.graph._MANY_FAULTS", 0)
    monkeypatch.setattr("tdn.symmetry.graph.Edges._fresh", lambda _: 0)
    graph = tdn.symmetry_graph(block, symmetry, basis)
    long = [(length, logical) for length, logical in general.logicals if length > 4]
    assert long and all(graph.loop_length(logical) == length for length, logical in long)
    assert all(general.loop_length(v) >= length for length, v in graph.logicals if length > 1)
    # Each fault flips a decided logical by its edges and by the frame of its checks.
    logicals = gf2.from_ints([logical for _, logical in long], graph.frame.shape[1])
    is_narrow = np.bincount(graph.faults, minlength=block.n)[: block.n] <= graph.edges_per_fault
    faults = gf2.sparse(graph.faults, np.arange(len(graph.faults)), (2 * block.n, len(graph.ends)))
    by_graph = times(faults, graph.crossings)[: block.n]
    by_graph ^= times(block.detector_matrix(basis).T, graph.frame)[: block.n]
    wrong = times(by_graph ^ block.observables(basis).T[: block.n], logicals.T)
    assert not wrong[is_narrow].any()


@pytest.mark.parametrize("step", [(5, 0), (-3, 7), (0, -4)])
def test_composed_translations_act_as_solved_ones(step, monkeypatch):
    block = GROSS.on(12, 6)
    solved = tdn.Translations(block.torus, block.hz, block.observables("Z")).action(step)
    monkeypatch.setattr("tdn.symmetry.orbits._MANY_CHECKS", 0)
    composed = tdn.Translations(block.torus, block.hz, block.observables("Z")).action(step)
    assert np.array_equal(composed[0], solved[0])
    assert not times(composed[1] ^ solved[1], block.hz).any()


@pytest.mark.parametrize("index", [2, 3, 4])
def test_each_cover_folds_to_the_torus(index):
    block = COLOUR.on((6, 3, 3))
    covers = list(covers_of(block, "Z", index))
    assert len(covers) == sum(d for d in range(1, index + 1) if index % d == 0)
    for cover in covers:
        sheets = cover.toarray().reshape(index, block.n // 2, index, block.n)
        assert (sheets.sum(axis=0) % 2 == block.hz.toarray()[:, None]).all()


@parametrize_thinly(9, ("torus", "beyond"), [((6, 6), 2), ((12, 6), 0), ((3, 3), 2)])
def test_no_cover_at_all_gives_a_logical_that_is_said_to_be_beyond_cuts(torus, beyond):
    block, classes = GROSS.on(torus), gf2.Span()
    assert logicals_beyond_cuts(block, "Z") == beyond
    for across, up in np.ndindex(4, 6):
        cover = tdn.Torus((across + 1) * torus[0], (up + 1) * torus[1])
        symmetries = GROSS.on(cover).symmetries("Z")
        for direction in "vertical", "horizontal":
            cuts = tdn.cut_symmetry(block, symmetries, direction, basis="Z", cover=cover)
            for effect in gf2.to_ints(times(cuts, block.logicals("X").T)):
                classes.add(effect)
    assert len(classes) == block.k - beyond
