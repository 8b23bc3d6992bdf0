"""Logical gates, against stim, networkx and published orders."""

import json
import math

import networkx
import numpy as np
import pytest
import stim
from hypothesis import assume, given, settings
from support import (
    COLOUR,
    GROSS,
    TORIC,
    WEN,
    XYZ2,
    bicycles,
    dense,
    known,
    parametrize_thinly,
    rank,
    shuffled,
    times,
    tori,
)

import tdn
from tdn.cli.main import main
from tdn.logical import groups

FIVE = tdn.from_matrices(stabilizers=["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ", "ZZXIX"])
CODES = [
    *map(tdn.named, ["IBM72", "IBM90", "gross", "D36"]),
    COLOUR.on(3, 3),
    TORIC.on(3, 3),
    TORIC.patch(3, 3),
    WEN.on(4, 4),
    XYZ2.on(3, 3),
    shuffled(tdn.named("IBM72")),
    FIVE,
]


def paulis(rows):
    return [
        stim.PauliString.from_numpy(xs=x > 0, zs=z > 0) for x, z in (np.split(r, 2) for r in rows)
    ]


def check_gate(block, gate):
    """A code state with a Bell partner for each logical qubit shows the signs and the action."""
    n, k, checks = block.n, block.k, paulis(dense(block.stabilizers))
    logicals, partners = paulis(block.logicals()), paulis(np.eye(2 * k, dtype=int))
    pairs = [logical + partner for logical, partner in zip(logicals, partners, strict=True)]
    simulator = stim.TableauSimulator()
    padded = [check + stim.PauliString(k) for check in checks]
    simulator.set_state_from_stabilizers(padded + pairs, allow_redundant=True)
    assert gate.circuit().num_qubits == n
    simulator.do_circuit(gate.circuit())
    assert all(simulator.peek_observable_expectation(check) == 1 for check in checks)
    for image, partner in zip(paulis(times(gate.action, block.logicals())), partners, strict=True):
        assert simulator.peek_observable_expectation(image + partner) != 0


# arXiv:2409.18175, arXiv:2506.03094 and arXiv:2609.39395.
@parametrize_thinly(
    3,
    ("name", "order", "logical_order"),
    [
        ("IBM72", 864, 864),
        ("IBM90", 360, 72),
        ("IBM108", 216, 36),
        ("gross", 288, 144),
        ("two-gross", 1_728, 432),
        ("IBM360", 720, 144),
    ],
)
def test_published_orders(name, order, logical_order):
    finite = tdn.named(name)
    for gates in finite.gates(), shuffled(finite).gates():
        assert (gates.order, gates.logical_order) == (order, logical_order)
    for gate in finite.gates():
        check_gate(finite, gate)


@pytest.mark.parametrize("block", CODES, ids=lambda block: block.label)
def test_each_gate_keeps_the_stabilizers_and_acts_as_claimed(block):
    gates = block.gates()
    assert len(gates) and block.is_css == bool(gates.phase_gates)
    for gate in gates:
        check_gate(block, gate)


def test_signs_are_mended_where_a_gate_alone_would_flip_them():
    steane = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
    assert "Z" not in str(tdn.from_matrices(steane, steane).gates().phase_gates[0].circuit())
    # S on each of six qubits takes X⁶ to −X⁶Z⁶.
    block = tdn.from_matrices([[1] * 6], [[1] * 6])
    gate = block.gates().phase_gates[0]
    assert [step.name for step in gate.circuit()] == ["I", "S", "Z"]
    check_gate(block, gate)
    mirrored = tdn.from_matrices(stabilizers=["YXZI"])
    for gate in mirrored.gates():
        check_gate(mirrored, gate)


def tanner(block, swapped):
    graph, rows = networkx.Graph(), np.unique(dense(block.stabilizers), axis=0)
    graph.add_nodes_from(range(block.n), is_qubit=True)
    for number, row in enumerate(rows[rows.any(axis=1)], start=block.n):
        graph.add_node(number, is_qubit=False)
        kinds = np.array([2, 1] if swapped else [1, 2]) @ row.reshape(2, -1)
        graph.add_edges_from(
            (number, q, {"kind": kinds[q]}) for q in np.flatnonzero(kinds).tolist()
        )
    return graph


@pytest.mark.slow
@settings(max_examples=20)
@given(bicycles | known, tori.filter(lambda torus: 2 <= torus.sites <= 5))
def test_the_orders_are_those_of_networkx_and_of_a_closure(code, torus):
    finite = code.on(torus)
    gates = finite.gates()
    assume(finite.n <= 10 and gates.order <= 500)
    alike = {"node_match": dict.__eq__, "edge_match": dict.__eq__}
    matchers = (
        networkx.isomorphism.GraphMatcher(tanner(finite, False), tanner(finite, swapped), **alike)
        for swapped in (False, True)
    )
    assert gates.order == sum(1 for matcher in matchers for _ in matcher.isomorphisms_iter())
    moves = [lambda matrix, gate=gate: times(matrix, gate.action) for gate in gates.generators]
    assert gates.logical_order == len(groups.closure(np.eye(2 * finite.k, dtype=int), moves))


def test_the_generators_make_the_whole_group():
    for block in tdn.named("IBM72"), shuffled(tdn.named("IBM90")):
        gates = block.gates()
        moves = [gate.permutation.__getitem__ for gate in gates.generators]
        assert len(groups.closure(np.arange(block.n), moves)) == gates.order


def test_a_group_too_large_to_list():
    block = tdn.from_matrices([[1] * 12], [[1] * 12])
    gates = block.gates()
    assert gates.order == gates.logical_order == 2 * math.factorial(12) and gates.phase_gates
    for gate in gates:
        check_gate(block, gate)


@pytest.mark.parametrize("name", ["gross", "two-gross"])
def test_shifts_alone_act_with_order_36(name):
    gates = tdn.named(name).gates()
    assert groups.matrix_group_order([gates.shift(1, 0).action, gates.shift(0, 1).action]) == 36


@pytest.mark.parametrize("code", [GROSS, COLOUR, tdn.bicycle("1 + x + x^2/y", "1 + y + x^2*y")])
@pytest.mark.parametrize(("block", "sign"), [(0, -1), (1, 1)])
def test_a_shift_acts_as_on_the_anyons_if_the_torus_has_them_all(code, block, sign):
    """Z logicals are two copies of P's module, and X logicals of P⁻¹'s, so all ranks double."""
    anyons, random = code.anyons(), np.random.default_rng(0)
    gates, px, py = code.on(anyons.unit_cell).gates(), dense(anyons.px), dense(anyons.py)
    own = np.s_[2 * len(px) * block : 2 * len(px) * (block + 1)]
    qx, qy = (gates.shift(*step).action[own, own] for step in ((sign, 0), (0, sign)))
    for _ in range(60):
        terms = random.integers(4, size=(random.integers(2, 5), 2))
        on_anyons, on_logicals = (
            sum(times(np.eye(len(x)), *[x] * a, *[y] * b) for a, b in terms) % 2
            for x, y in ((px, py), (qx, qy))
        )
        assert rank(on_logicals) == 2 * rank(on_anyons)


def test_a_shift_moves_logicals_as_translate_does():
    finite = tdn.named("gross")
    moved = finite.translate(finite.logicals("X"), 2, -1)
    action = finite.gates().shift(2, -1).action
    assert np.array_equal(action[:12, :12], times(moved, finite.logicals("Z").T))


def test_without_time_or_without_symmetry():
    with pytest.raises(tdn.LimitError, match="more seconds"):
        tdn.named("gross").gates(seconds=0)
    gates = tdn.from_matrices(stabilizers=["ZZX", "XIZ"]).gates()
    assert (gates.order, gates.logical_order, list(gates)) == (1, 1, [])


def test_the_command_prints_and_writes_the_generators(tmp_path, capsys):
    assert main(["gates", "gross", "-o", str(tmp_path)]) == 0
    assert "order 288, and its logical action 144" in capsys.readouterr().out
    assert main(["gates", "gross", "--json"]) == 0
    gates = tdn.named("gross").gates()
    for gate, record in zip(gates, json.loads(capsys.readouterr().out)["gates"], strict=True):
        assert record["action"] == gate.action.tolist()
        assert (
            stim.Circuit.from_file(tmp_path / f"{gate.name.replace(' ', '-')}.stim")
            == gate.circuit()
        )


@pytest.mark.parametrize("block", [tdn.named("D36"), WEN.on(4, 4)], ids=["CSS", "not CSS"])
def test_the_command_shows_the_basis_of_its_actions(block, tmp_path, capsys):
    path = str(block.save(tmp_path / "code.toml"))
    assert main(["gates", path, "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    rows = np.array(
        [np.hstack(pauli(text, block.n).to_numpy()) for text in facts["basis"].values()]
    )
    partners = np.roll(np.roll(rows, block.k, axis=0), block.n, axis=1)
    permutations = [gate for gate in facts["gates"] if gate["kind"] == "permutation"]
    assert permutations
    for gate in permutations:
        back = np.argsort(gate["permutation"])
        assert times(rows[:, [*back, *back + block.n]], partners.T).tolist() == gate["action"]
    assert main(["gates", path]) == 0 and "refer to these logicals" in capsys.readouterr().out


def pauli(text, n):
    return stim.PauliString("*".join(text.split())) * stim.PauliString(n)
