"""Floquet codes: reference values, and what stim finds when it runs their rounds."""

import numpy as np
import pytest
import stim
from hypothesis import given
from support import TORIC, dense, parametrize_thinly, rank, times
from support.gauges import BAD_SCHEDULE, FLOQUET, floquet_of, order_of

import decoders
import tdn
from tdn import strategies
from tdn.paulis import as_texts, classes_of, to_stim
from tdn.ring import gf2

ON_TORI = [
    pytest.param(row, torus, id=f"{row['name']}-{torus['n']}")
    for row in FLOQUET
    for torus in row["tori"]
]


@parametrize_thinly(2, ("row", "torus"), ON_TORI)
def test_the_reference_values(row, torus):
    code = floquet_of(row)
    block = code.on(*torus["periods"])
    assert (block.n, block.k, order_of(block.action)) == (torus["n"], torus["k"], torus["order"])
    for round in range(len(code.rounds)) if "toric_copies" in row else ():
        now = code.instantaneous(round)
        assert (now.anyons().toric_copies if now.is_topological else None) == row["toric_copies"]
    if "detector_weights" in torus:
        weights = [sum(len(entry) for line in each for entry in line) for each in code.detectors]
        assert weights == torus["detector_weights"]
        assert block.nonlocal_detectors == torus["nonlocal_detectors"]


@parametrize_thinly(100, ("row", "torus"), [c for c in ON_TORI if "em3_distance" in c.values[1]])
def test_the_reference_distances_under_em3(row, torus):
    block = floquet_of(row).on(*torus["periods"])
    periods = (24 if "relabel" in row else 12) // len(row["rounds"])
    for basis in "XZ":
        circuit = decoders.memory_circuit(block, 0.001, noise="em3", rounds=periods, basis=basis)
        assert tdn.circuit_distance(circuit, 120) >= torus["em3_distance"]
    assert block.distance(seconds=120) == torus["em3_distance"]


def from_round_0_to_round_0(block):
    """One period as a stim circuit, in which swaps relabel the qubits."""
    rounds = [
        stim.Circuit("MPP " + " ".join(as_texts(r[r.getnnz(axis=1) > 0], "*")))
        for r in block.rounds
    ]
    where, swaps = list(range(block.n)), stim.Circuit()
    for target, source in enumerate(np.argsort(block.relabel).tolist()):
        if (now := where.index(source)) != target:
            swaps.append("SWAP", [now, target])
            where[now], where[target] = where[target], where[now]
    return sum(rounds[1:], stim.Circuit()) + swaps + rounds[0]


def goes_to(block, before, after):
    """Whether stim takes logicals of `instantaneous(0)` to others, times outcomes on the way.

    Each qubit starts in a Bell pair, whose other half keeps the logicals as they were before.
    """
    n, checks = block.n, block.instantaneous(0).stabilizers
    code = stim.Circuit("MPP " + " ".join(as_texts(checks[checks.getnnz(axis=1) > 0], "*")))
    circuit = stim.Circuit("\n".join(f"H {q}\nCX {q} {n + q}" for q in range(n)))
    circuit += code + from_round_0_to_round_0(block) + code
    for old, new in zip(before, after, strict=True):
        circuit.append("MPP", stim.target_combined_paulis(to_stim(new) + to_stim(old)))
    shots = circuit.compile_sampler(seed=1).sample(circuit.num_measurements + 64)
    changes = (shots ^ shots[0]).astype(np.uint8)
    return gf2.rank(changes) == gf2.rank(changes[:, : -len(before)])


@parametrize_thinly(3, "row", FLOQUET[:6], ids=lambda row: row["name"])
def test_stim_finds_the_logical_action_and_no_other(row):
    block = floquet_of(row).on(*row["tori"][0]["periods"])
    basis = block.logicals()
    images = times(block.action, basis)
    assert goes_to(block, basis, images)
    assert not goes_to(block, basis[:1], images[:1] ^ basis[-1:])


def loops(block, anyon):
    """Its strings along both periods of a torus that fixes it."""
    code = block.code.instantaneous(0)
    anyons, finite = code.anyons(), code.on(block.torus)
    strings = (
        anyons.string_operator(anyons.syndrome_of(anyon), step) for step in block.torus.periods
    )
    return np.array(list(map(finite.to_bits, strings)))


def check_the_automorphism(code):
    anyons = code.instantaneous(0).anyons()
    block = code.on(*(tuple(2 * x for x in step) for step in anyons.lattice))
    types = np.eye(anyons.dimension, dtype=np.uint8)
    before = np.vstack([loops(block, anyon) for anyon in types])
    after = np.vstack([loops(block, anyon) for anyon in np.asarray(code.automorphism).T])
    assert rank(classes_of(before, block.logicals())) == 2 * block.k
    assert goes_to(block, before, after)
    classes = (classes_of(rows, block.logicals()) for rows in (before, after))
    assert (times(next(classes), block.action) == next(classes)).all()


@pytest.mark.parametrize("row", [FLOQUET[0], FLOQUET[1], FLOQUET[3]], ids=lambda row: row["name"])
def test_the_automorphism_takes_each_loop_of_anyons_where_stim_does(row):
    check_the_automorphism(floquet_of(row))


def test_so_it_does_if_the_qubits_are_relabelled():
    """A step of the colour code permutes its anyons, and so a period that is just that step."""
    colour = tdn.named("colour").code
    code = tdn.floquet([colour], [[0, "x"], [1, "x"]])
    assert order_of(code.automorphism) == 3
    check_the_automorphism(code)


@pytest.mark.slow
@given(strategies.scramblings(strategies.floquet_codes(), 3), strategies.tori(2))
def test_the_plane_predicts_k_and_keeps_spins(code, torus):
    anyons, action = code.instantaneous(0).anyons(), np.asarray(code.automorphism)
    block = code.on(torus)
    assert block.k == anyons.logical_qubits(torus) and not block.losses
    assert (times(action.T, anyons.braiding, action) == anyons.braiding).all()
    assert [anyons.spin(column) for column in action.T] == anyons.spins.tolist()


def test_the_honeycomb_code_exchanges_e_and_m():
    code = tdn.named("honeycomb").code
    pairs = code.instantaneous(0).anyons().decoupled.types
    assert (pairs[::-1] == times(code.automorphism, pairs.T).T).all()


def test_a_sum_runs_both_codes():
    code = tdn.direct_sum("honeycomb", "toric", "honeycomb")
    assert rank(dense(code.automorphism) ^ np.eye(6, dtype=int)) == 2
    assert code.on(2, 2).k == 6


def test_a_schedule_says_in_which_round_it_loses_logicals():
    bad = floquet_of(BAD_SCHEDULE)
    assert bad.why_logicals_are_lost.startswith("round 0 is not locally reversible")
    assert bad.on(4, 4).losses == ((0, 16, 12), (1, 12, 9), (2, 9, 6))
    with pytest.raises(tdn.NotTopologicalError, match="round 0"):
        _ = bad.automorphism
    read_out = tdn.floquet([TORIC, TORIC, ([[0, 0]] * 2, [[1, 0], [0, 1]])])
    assert read_out.why_logicals_are_lost == "round 2 measures logicals, and takes K from 1 to 0"
    assert (read_out.on(3, 3).k, read_out.on(3, 3).losses) == (0, ((2, 2, 0),))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([[]], "list of pairs"),
        ([[([["1+x"], [0]], [[0], ["1+y"]])]], "in round 0, check 0 at .* does not commute"),
        ([[([[1]], [[0]]), ([[1, 1]], [[0, 0]])]], "same number of qubits"),
        ([[([[1]], [[0]]), ([["1+"]], [[0]])]], "in round 1"),
        ([[([[0]], [[0]])]], "measures nothing"),
        ([[([[1, 1]], [[0, 0]])], [[0, "x"], [0, 1]]], "no qubit becomes qubit 1"),
        ([[([[1]], [[0]])], [[0, "1+x"]]], "one monomial"),
    ],
)
def test_a_wrong_schedule_is_refused(arguments, message):
    with pytest.raises(tdn.InputError, match=message):
        tdn.floquet(*arguments)
