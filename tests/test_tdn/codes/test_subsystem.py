"""Subsystem codes: reference values, identities under hypothesis, brute force and qldpc."""

import itertools

import numpy as np
import pytest
import stim
from hypothesis import given
from hypothesis import strategies as st
from support import TORIC, WEN, dense, parametrize_thinly, rank, times
from support.gauges import SUBSYSTEM, subsystem_of

import tdn
from tdn import strategies
from tdn.paulis import conjugate, from_stim, letter_numbers

CODES = strategies.subsystem_codes(1) | st.sampled_from(SUBSYSTEM[3:5]).map(subsystem_of)
ON_TORI = [
    pytest.param(row, torus, id=f"{row['name']}-{torus['n']}")
    for row in SUBSYSTEM
    for torus in row["tori"]
]
FIVE = np.array(
    [from_stim(stim.PauliString(s + "II")) for s in ("XZZXI", "IXZZX", "XIXZZ", "ZXIXZ")]
)


def invariants(anyons):
    return anyons.dimension, anyons.transparent_dimension, anyons.fermions, anyons.unit_cell


@pytest.mark.parametrize("row", SUBSYSTEM, ids=lambda row: row["name"])
def test_the_reference_values_of_the_plane(row):
    code = subsystem_of(row)
    assert code.is_topological == row["topological"]
    if not code.is_topological:
        with pytest.raises(tdn.NotTopologicalError, match="no product of gauge checks"):
            code.anyons()
        return
    found = invariants(code.anyons())
    assert found[:2] == (row["anyon_dimension"], row["transparent_dimension"])
    assert found[2] == row.get("fermions", found[2])


@parametrize_thinly(3, ("row", "torus"), ON_TORI)
def test_the_reference_values_of_a_torus(row, torus):
    block = subsystem_of(row).on(*torus["periods"])
    for name in "n", "k", "gauge_qubits", "nonlocal_stabilizers":
        assert getattr(block, name) == torus[name]
    for name in torus.keys() & {"d", "bare_d"}:
        assert block.distance(bare=name == "bare_d") == torus[name]


@given(CODES, st.randoms())
def test_a_scrambling_keeps_the_anyons(code, random):
    scrambled = strategies.scrambled(code, 4, random)
    assert invariants(scrambled.anyons()) == invariants(code.anyons())


@given(CODES, CODES | st.sampled_from([TORIC, WEN]), strategies.tori(5), st.randoms())
def test_the_anyons_of_a_sum_give_the_k_that_ranks_give(first, second, torus, random):
    code = strategies.scrambled(tdn.direct_sum(first, second), 3, random)
    anyons, gauges = code.anyons(), dense(code.on(torus).gauges)
    assert anyons.dimension == first.anyons().dimension + second.anyons().dimension
    by_ranks = gauges.shape[1] // 2 - rank(gauges) + rank(times(gauges, conjugate(gauges).T)) // 2
    assert anyons.logical_qubits(torus) == code.on(torus).k == by_ranks


def test_k_is_right_where_translations_permute_transparent_anyons():
    """With every Z a gauge check, the colour code keeps half of its anyons, which do not braid."""
    colour = tdn.named("colour").code
    gauged = tdn.subsystem(x=[colour.checks[0].x, [0, 0], [0, 0]], z=[[0, 0], [1, 0], [0, 1]])
    code = tdn.direct_sum(gauged, colour)
    assert (code.anyons().dimension, code.anyons().transparent_dimension) == (6, 2)
    for torus in itertools.product((2, 3), (1, 3), (0, 1)):
        assert code.anyons().logical_qubits(torus) == code.on(torus).k == colour.on(torus).k
        assert code.on(torus).nonlocal_stabilizers == colour.on(torus).k


@given(CODES)
def test_the_count_of_fermions_is_that_of_the_spins(code):
    anyons = code.anyons()
    if anyons.dimension <= 8:
        types = itertools.product((0, 1), repeat=anyons.dimension)
        assert anyons.fermions == sum(anyons.spin(each) < 0 for each in types)


def test_two_sets_of_three_fermions_are_two_toric_codes():
    def kinds(*names):
        anyons = tdn.direct_sum(*names).anyons()
        return anyons.toric_copies, anyons.has_three_fermions, anyons.transparent_dimension

    assert kinds("Bombin", "toric") == (1, True, 0)
    assert kinds("Bombin", "Bombin") == (2, False, 0)
    assert kinds("Bombin", "Kitaev") == (1, False, 1)


@given(strategies.topological_codes(), strategies.tori(4))
def test_a_stabilizer_code_is_the_case_without_gauge(code, torus):
    same = tdn.SubsystemCode(code.matrix)
    assert invariants(same.anyons()) == invariants(code.anyons())
    assert (same.on(torus).k, same.on(torus).gauge_qubits) == (code.on(torus).k, 0)


def brute_distances(gauges):
    """The dressed and the bare distance, from all 4^n operators."""
    n = gauges.shape[1] // 2
    every = (np.arange(4**n)[:, None] >> np.arange(2 * n) & 1).astype(np.uint8)
    choices = np.arange(2 ** len(gauges))[:, None] >> np.arange(len(gauges)) & 1
    group = times(choices, gauges)
    centre = group[~times(group, conjugate(gauges).T).any(axis=1)]
    is_gauge = np.isin(np.arange(4**n), group @ (1 << np.arange(2 * n)))
    weights = (letter_numbers(every) > 0).sum(axis=1)
    return [
        weights[~is_gauge & ~(every @ conjugate(rows).T.astype(np.uint8) % 2).any(axis=1)].min()
        for rows in (centre, gauges)
    ]


def test_both_distances_are_those_of_brute_force():
    random, seen = np.random.default_rng(1), set()
    while len(seen) < 3 or random.random() < 0.97:
        good = FIVE[: random.integers(3, 5)]
        rows = np.vstack([good, random.integers(2, size=(random.integers(2, 6), 14))])
        if random.random() < 0.5:
            rows = (
                rows
                * np.repeat(np.eye(2, dtype=int), 7, axis=1)[random.integers(2, size=len(rows))]
            )
        block = tdn.from_gauges(rows)
        if block.k:
            found = [block.distance(threads=1), block.distance(bare=True, threads=1)]
            assert found == brute_distances(rows)
            seen.add(tuple(map(int, found)))


@given(CODES, st.sampled_from([(2, 1, 0), (2, 1, 1), (1, 2, 0), (3, 1, 1)]), st.randoms())
def test_so_they_are_on_small_tori_after_a_scrambling(code, torus, random):
    block = strategies.scrambled(code, 4, random).on(torus)
    if block.k and block.n <= 9:
        assert [block.distance(), block.distance(bare=True)] == brute_distances(dense(block.gauges))


@pytest.mark.parametrize("name", tdn.names("subsystem"))
def test_matrices_alone_give_the_same_code_with_stabilizers_as_light(name):
    block = tdn.named(name)
    order = np.random.default_rng(0).permutation(block.gauges.shape[0])
    bare = tdn.from_gauges(block.gauges[order])
    assert (bare.k, bare.gauge_qubits) == (block.k, block.gauge_qubits)
    weights = [letter_numbers(each.stabilizers).getnnz(axis=1).max() for each in (bare, block)]
    assert weights[0] <= weights[1]
    for each in block, bare:
        assert not times(
            np.vstack([dense(each.stabilizers), each.logicals()]), conjugate(each.gauges).T
        ).any()
        assert rank(each.stabilizers) == each.n - each.k - each.gauge_qubits
        assert (
            times(each.logicals(), conjugate(each.logicals()).T) == conjugate(np.eye(2 * each.k))
        ).all()


def test_a_journal_keeps_codes_with_the_same_stabilizers_apart(tmp_path):
    """An idle qubit is a logical of weight 1 in one code, and a gauge qubit in the other."""
    five = ["XZZXII", "IXZZXI", "XIXZZI", "ZXIXZI"]
    idle, gauged = tdn.from_gauges(five), tdn.from_gauges([*five, "IIIIIX", "IIIIIZ"])
    assert (idle.stabilizers != gauged.stabilizers).nnz == 0
    assert [block.distance(out=tmp_path / "a") for block in (gauged, idle, gauged)] == [3, 1, 3]


@pytest.mark.slow
def test_qldpc_agrees_on_its_own_subsystem_codes():
    codes = pytest.importorskip("qldpc").codes
    try:
        codes.BaconShorCode(2, 2)
    except TypeError:
        pytest.skip("qldpc 0.4.1 cannot make its product codes with galois 0.4.13; 0.4.11 works")
    own = (
        codes.BaconShorCode(3, 4),
        codes.SHYPSCode(2),
        codes.SHYPSCode(3),
        codes.SHPCode(codes.HammingCode(3)),
    )
    for theirs in own:
        ours = tdn.from_qldpc(theirs)
        back = tdn.to_qldpc(ours)
        assert (ours.n, ours.k, ours.gauge_qubits) == (
            len(theirs),
            theirs.dimension,
            theirs.gauge_dimension,
        )
        assert ours.distance() == theirs.get_distance()
        assert (back.dimension, back.gauge_dimension) == (ours.k, ours.gauge_qubits)
    assert tdn.from_qldpc(tdn.to_qldpc("Bombin")).distance() == 4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tdn.stabilizer(x=[["1+x"], [0]], z=[[0], ["1+y"]]), "use tdn.subsystem"),
        (lambda: tdn.from_matrices(stabilizers=["XXI", "IZZ"]), "use tdn.from_gauges"),
        (lambda: tdn.measure_logical("Bombin", "X0"), "this is a subsystem code"),
        (lambda: tdn.best_schedule("honeycomb"), "this is a Floquet code"),
        (lambda: tdn.boundaries(tdn.named("Bombin").anyons()), "this is a subsystem code"),
        (lambda: tdn.named("Bombin").anyons().decoupled, "for stabilizer codes"),
        (lambda: tdn.named("Kitaev").distance(), "k = 0"),
        (lambda: tdn.from_gauges(["XX", "ZI"]).anyons(), "has no lattice"),
        (lambda: tdn.from_gauges([[1, 0, 1]]), "two per qubit"),
    ],
)
def test_what_does_not_apply_is_refused_with_the_reason(call, message):
    with pytest.raises(tdn.InputError, match=message):
        call()
