import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import (
    bicycles,
    every_logical,
    known,
    tori,
)

import tdn
from tdn.automorphisms.group import automorphisms_of
from tdn.distance.sector import Sector
from tdn.prover.pruning import tree_of
from tdn.prover.weight_search import WeightSearch
from tdn.support.clock import Clock


def least_weight(sector, nodes=0):
    """By the tree alone, with no witness to stop it."""
    search = WeightSearch(sector)
    for weight in range(1, 19):
        for task in search.tasks(weight, nodes):
            if (found := search.find(task, Clock(60))[0]) is not None:
                assert sector.is_logical(found) and len(sector.reduced(found)) == weight
                return weight
    return None


def with_all_automorphisms(sector):
    generators = automorphisms_of(sector.block).generators
    return replace(sector, automorphisms=list(map(sector.on_faults, generators)))


@given(bicycles | known, tori.filter(lambda torus: torus.sites <= 10), st.booleans())
def test_the_proof_alone_agrees_with_brute_force(code, torus, as_paulis):
    finite = code.on(torus)
    basis = None if as_paulis or not finite.is_css else "Z"
    assume(finite.k and finite.n + finite.k <= (18 if basis is None else 32))
    sector = Sector.of(finite, basis)
    least = every_logical(finite, sector.logical_basis)[1].min()
    for each in sector, replace(sector, automorphisms=[]), with_all_automorphisms(sector):
        assert least_weight(each) == least


@pytest.mark.parametrize("terms", [(3, 3), (2, 4), (3, 4), (4, 4), (5, 5)])
def test_the_cuts_lose_no_lightest_logical(terms):
    """The search that lists has none of the cuts by stabilizers and by finished pairs."""
    random, tried = np.random.default_rng(terms), 0
    while tried < 8:
        torus = tdn.Torus(*random.choice([(6, 3), (7, 3), (12, 2), (15, 1), (21, 1)]).tolist())
        sites = (random.choice(torus.sites, count, replace=False).tolist() for count in terms)
        finite = tdn.bicycle(*(tdn.Laurent(divmod(s, torus.N) for s in own) for own in sites)).on(
            torus
        )
        if finite.k:
            least = next(w for w in itertools.count(1) if finite.count_logicals(w, "X"))
            sector, tried = Sector.of(finite, "Z"), tried + 1
            for each in sector, replace(sector, automorphisms=[]), with_all_automorphisms(sector):
                assert least_weight(each) == least


@pytest.mark.parametrize(("name", "d"), [("IBM90", 10), ("IBM108", 10), ("two-gross", 18)])
def test_the_proof_finds_a_deep_witness_unaided_and_in_tasks(name, d):
    sector = Sector.of(tdn.named(name), "Z")
    assert least_weight(sector) == least_weight(with_all_automorphisms(sector), nodes=2e6) == d


def test_the_tasks_of_a_proof_have_each_node_below_the_split_once():
    search = WeightSearch(Sector.of(tdn.named("two-gross"), "Z"))
    tasks = search.tasks(14, 1e6)
    whole, top = search.tasks(14, 0)[0], tasks[0]._replace(number=-1)
    all_nodes, shared, *own = (search.find(task, Clock(60))[1] for task in (whole, top, *tasks))
    assert len(tasks) == 5 and sum(own) - 4 * shared == all_nodes


def test_an_automorphism_keeps_the_half_of_each_stabilizer_that_may_be_taken():
    """Else the image of a logical that starts from a leader could be cut."""
    sector = with_all_automorphisms(Sector.of(tdn.named("IBM90"), "Z"))
    weights = tree_of(sector, lists=False).weights
    assert all(np.array_equal(weights[move], weights) for move in sector.automorphisms)
