import networkx
import numpy as np
import pytest
from support import (
    times,
)

import tdn


@pytest.mark.parametrize("name", ["CC72", "gross", "IBM72", "D180", "LC224"])
def test_d_sigma_is_the_shortest_odd_loop(name):
    finite = tdn.named(name)
    for symmetry in finite.symmetries("Z")[:2]:
        graph = tdn.symmetry_graph(finite, symmetry)
        for length, logical in (pair for pair in graph.logicals if pair[0] > 1):
            assert graph.loop_length(logical) == length
            sums = np.array([logical >> i & 1 for i in range(finite.k)])
            crossing, operator = times(graph.crossings, sums), np.zeros(finite.n, int)
            np.add.at(operator, graph.faults, crossing)
            expected = times(sums, finite.logicals("Z")) + times(
                times(graph.frame, sums), finite.hz
            )
            assert np.array_equal(operator % 2, expected % 2)
            doubled = networkx.Graph(
                ((u, s), (v, s ^ c))
                for (u, v), c in zip(graph.ends.tolist(), crossing, strict=True)
                for s in (0, 1)
            )
            nodes = range(len(graph.checks))
            assert (
                min(networkx.shortest_path_length(doubled, (u, 0), (u, 1)) for u in nodes) == length
            )
