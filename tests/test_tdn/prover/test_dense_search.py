"""The list of a dense system's logicals, with all its cuts on, against brute force."""

from itertools import combinations

import numpy as np
import pytest
from support.models import dem_of, lines_of, minimal_logicals

from tdn.faults.dem import read_dem
from tdn.prover import dense_search, weight_search
from tdn.prover.dense_search import DenseSearch
from tdn.support.clock import Clock
from tdn.tuning import DENSE_TREE, PROOF


def code_with_hooks(seed):
    """A few random checks, and hooks on two or three qubits. Some hooks flip the observable too."""
    random = np.random.default_rng(seed)
    count = random.integers(9, 14)
    rows = (random.choice(count, random.integers(2, 5), replace=False) for _ in range(count + 4))
    qubits = [frozenset(f"D{row}" for row in own) for own in rows]
    qubits = [qubit | {"L0"} if random.random() < 0.15 else qubit for qubit in qubits]
    faults = set(qubits)
    for _ in range(8):
        hook = frozenset(["L0"] if random.random() < 0.05 else [])
        for qubit in random.choice(len(qubits), random.integers(2, 4), replace=False):
            hook ^= qubits[qubit]
        faults.add(hook)
    return dem_of(sorted(map(sorted, faults - {frozenset()})))


@pytest.mark.parametrize("nodes", [0, 1_000], ids=["in one task", "in many"])
def test_no_logical_without_an_undetected_part_is_left_out(nodes, monkeypatch):
    monkeypatch.setattr(dense_search, "DENSE_TREE", DENSE_TREE._replace(traded_weight=0))
    monkeypatch.setattr(weight_search, "PROOF", PROOF._replace(task_nodes=300, task_subtrees=10))
    traded = 0
    for seed in range(30):
        faults, lines = read_dem(dem := code_with_hooks(seed)), lines_of(dem)
        names = [lines[members[0]] for members in faults.members[: len(lines)].tolil().rows]
        search, expected = DenseSearch(faults.system), minimal_logicals(dem, 9)
        for weight in range(5, 10):
            tasks = search.tasks(weight, nodes)
            rows = np.vstack([rows for task in tasks for rows, _ in search.listed(task, Clock(60))])
            listed = {frozenset(names[fault] for fault in row if fault >= 0) for row in rows}
            assert listed >= {each for each in expected if len(each) <= weight}
            traded += search.is_trading
    assert 10 < traded < 140


@pytest.mark.parametrize("weight", [7, 8])
def test_a_logical_that_leaves_the_fractional_cover_no_room(weight):
    """Each two of its faults share a check."""
    pairs = list(combinations(range(weight), 2))
    faults = [{f"D{n}" for n, pair in enumerate(pairs) if own in pair} for own in range(weight)]
    search = DenseSearch(read_dem(dem_of([faults[0] | {"L0"}, *faults[1:]])).system)
    (task,) = search.tasks(weight, 0)
    assert sum(len(rows) for rows, _ in search.listed(task, Clock(60))) == 1
