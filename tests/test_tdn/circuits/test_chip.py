"""The couplers of a circuit, and what its chip costs."""

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import COLOUR, TORIC, generated, shuffled, tori
from support.planar import SIX

import decoders
import tdn
from tdn.circuits.chip import Chip
from tdn.circuits.layout import the_short_way


def test_stims_surface_code_is_a_square_lattice():
    chip = Chip(tdn.couplers(generated("surface_code:rotated_memory_z", 5, 2, 0.001)))
    assert chip.facts(1, 5) == {
        **{"qubits": 49, "couplers": 80, "degree": 4},
        **{"longest_coupler": 1, "surface_qubits": 49},
    }


def test_pair_measurements_are_couplers_and_their_noise_adds_no_qubit():
    block = tdn.named("honeycomb")
    graph = tdn.couplers(decoders.memory_circuit(block, 0.001, noise="em3", rounds=2))
    assert len(graph) == block.n and {degree for _, degree in graph.degree} == {3}


@pytest.mark.parametrize("block", [tdn.named("IBM72"), shuffled(TORIC.patch(3, 3))])
def test_a_codes_chip_has_the_couplers_of_its_circuit(block):
    graph = tdn.couplers(decoders.memory_circuit(block, 0.001, rounds=2, schedule="best"))
    assert networkx.utils.edges_equal(graph.edges, Chip.with_ancillas(block).graph.edges)


@pytest.mark.parametrize("polynomials", [("1+x", "1+y"), ("1+x*y^3", "x^5+x^7*y^7")])
def test_the_toric_code_is_laid_out_alike_however_it_is_written(polynomials):
    code = tdn.bicycle(*polynomials)
    # Folding doubles each coupler.
    assert Chip.with_ancillas(code.on(60, 60)).longest == 2
    assert Chip.with_ancillas(TORIC.patch(4, 4)).longest == 1
    assert Chip.with_ancillas(shuffled(TORIC.patch(4, 4))).longest is None


@given(st.sampled_from([TORIC, COLOUR, SIX]), tori)
def test_folding_keeps_the_qubits_apart_and_no_coupler_crosses_a_seam(code, torus):
    chip = Chip.with_ancillas(code.on(torus))
    points, ends = np.array(chip.layout.points), np.array(chip.graph.edges, int).reshape(-1, 2)
    steps = the_short_way(points[ends[:, 0]] - points[ends[:, 1]], chip.layout.periods)
    assert len(np.unique(chip.flat.round(6), axis=0)) == len(points)
    # Mirroring one of two periods that are 60° apart stretches by up to √3.
    assert chip.longest <= 2 * 3**0.5 * np.hypot(*steps.T).max(initial=0) + 0.01


def test_the_ancillas_of_a_shrunk_patch_lie_near_their_checks():
    chip = Chip.with_ancillas(tdn.best_patches(6, 6)[0])
    assert len(set(chip.layout.points)) == len(chip.graph) and chip.longest < 8
