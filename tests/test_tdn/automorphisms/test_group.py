"""The group of a graph whose nodes all look alike."""

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag

from tdn.automorphisms.graph import tanner_graph
from tdn.automorphisms.group import automorphisms


def test_rings_of_several_lengths_turn_flip_and_change_places():
    rings = [np.eye(n, dtype=int) + np.roll(np.eye(n, dtype=int), 1, 1) for n in (3, 4, 5, 3, 4)]
    graph = tanner_graph(sparse.csr_matrix(block_diag(*rings)))
    assert automorphisms(graph)[1] == 2 * 6**2 * 2 * 8**2 * 10
