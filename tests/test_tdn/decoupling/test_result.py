"""Decoupling circuits, judged by stim's tableaux with their signs."""

import random
import warnings

import numpy as np
import pytest
import stim
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    ANCILLA,
    COLOUR,
    COLOUR_488,
    GROSS,
    TORIC,
    WEN,
    XYZ2,
    parametrize_thinly,
    scrambled,
    table,
    topological,
    with_redundant_check,
)

import tdn
from tdn.decoupling import solve

CODES = [TORIC, TORIC.dual(), COLOUR, WEN, XYZ2, COLOUR_488, ANCILLA]


def paulis(matrix):
    rows = matrix.toarray().astype(bool).reshape(-1, 2, matrix.shape[1] // 2)
    return [stim.PauliString.from_numpy(xs=xs, zs=zs) for xs, zs in rows]


def prepared(decoupling, m, n):
    """A simulator after the toric codes' encoders and the inverse circuit."""
    toric = TORIC.on(m, n)
    encoder = stim.Tableau.from_stabilizers(
        paulis(toric.stabilizers), allow_redundant=True, allow_underconstrained=True
    )
    simulator = stim.TableauSimulator()
    for qubits in decoupling.copies(m, n):
        simulator.do_tableau(encoder, qubits.ravel().tolist())
    simulator.do(decoupling.circuit(m, n).inverse())
    return simulator


def check_with_stim(decoupling, m=3, n=2, signed=True):
    """The inverse prepares the code, and the circuit makes toric codes of any state of it."""
    finite, copies = decoupling.code.on(decoupling.torus(m, n)), decoupling.copies(m, n)
    assert copies.shape == (decoupling.code.anyons().toric_copies, 2, m, n)
    assert len(set(copies.ravel())) == copies.size and finite.k == 2 * len(copies)
    simulator = prepared(decoupling, m, n)
    for logical in paulis(tdn.ring.gf2.mod2(finite.logicals()))[0 : finite.k : 2]:
        simulator.measure_observable(logical)
    values = {simulator.peek_observable_expectation(check) for check in paulis(finite.stabilizers)}
    assert values == {1} if signed else 0 not in values
    simulator.do(decoupling.circuit(m, n))
    assert {simulator.peek_z(q) for q in np.setdiff1d(range(finite.n), copies).tolist()} <= {1}
    for qubits in copies.reshape(len(copies), 2 * m * n):
        for check in paulis(TORIC.on(m, n).stabilizers):
            placed = stim.PauliString(finite.n)
            for place in check.pauli_indices():
                placed[int(qubits[place])] = check[place]
            assert simulator.peek_observable_expectation(placed) == 1


def check_whatever_the_signs(code, sides=((3, 2), (4, 4))):
    """Checks with a plus can contradict each other. tdn must then say so, and stim must agree."""
    for m, n in sides:
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            decoupling = code.decouple()
            decoupling.circuit(m, n)
            check_with_stim(decoupling, m, n, signed=not said)
        if said:
            wide = (7, 7) if "redundant" in str(said[0].message) else (m, n)
            with pytest.raises(ValueError, match="contradict"):
                checks = paulis(code.on(decoupling.torus(*wide)).stabilizers)
                stim.Tableau.from_stabilizers(
                    checks, allow_redundant=True, allow_underconstrained=True
                )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 4), (2, 2), (5, 3), (12, 11)])
def test_known_codes_on_tori_of_any_size(code, m, n):
    check_with_stim(code.decouple(), m, n)


def test_the_gross_circuit_is_small():
    decoupling = tdn.named("gross").decouple()
    assert decoupling.cell == tdn.Torus(12, 12) and decoupling.range <= 3
    circuit, torus = decoupling.circuit(8, 8), decoupling.torus(8, 8)
    pairs = np.array(
        [t.value for step in circuit if step.name == "CX" for t in step.targets_copy()]
    )
    assert {step.name for step in circuit} == {"I", "CX", "H", "TICK"}
    assert len(pairs) // 2 == 64 * decoupling.gate_count <= 64 * 1600
    i, j = np.divmod(pairs.reshape(-1, 2) % torus.sites, torus.N)
    steps = np.abs([i[:, 0] - i[:, 1], j[:, 0] - j[:, 1]])
    assert np.minimum(steps, 96 - steps).max() <= 36 and circuit.num_ticks == decoupling.depth
    for layer in str(circuit).split("TICK"):
        used = [
            t.value for step in stim.Circuit(layer) if step.name != "I" for t in step.targets_copy()
        ]
        assert len(set(used)) == len(used)
    check_with_stim(decoupling, 2, 2)


@parametrize_thinly(
    2,
    "row",
    [
        pytest.param(
            row,
            id=f"{i}-area{row['cell_area']}",
            marks=[pytest.mark.slow] * (int(row["cell_area"]) > 63),
        )
        for i, row in enumerate(table("decoupling_times.csv"))
    ],
)
def test_published_codes(row):
    decoupling = tdn.bicycle(row["A"], row["B"]).decouple()
    assert (decoupling.cell.sites, decoupling.toric_copies) == (
        int(row["cell_area"]),
        int(row["toric_copies"]),
    )
    check_with_stim(decoupling, *((2, 3) if decoupling.cell.sites < 400 else (1, 1)))


@pytest.mark.slow
@given(
    st.sampled_from(CODES), st.booleans(), st.booleans(), st.integers(0, 12), st.integers(0, 999)
)
def test_scrambled_codes(code, with_ancilla, redundant, gates, seed):
    draw = random.Random(seed)
    code = scrambled(tdn.direct_sum(code, ANCILLA) if with_ancilla else code, gates, draw)
    check_whatever_the_signs(with_redundant_check(code, draw) if redundant else code)


@settings(max_examples=15)
@given(topological.filter(lambda code: tdn.Torus.from_vectors(*code.anyons().lattice).sites < 32))
def test_random_two_block_codes(code):
    check_with_stim(code.decouple())


@pytest.fixture(scope="class")
def without_greedy_steps():
    """Leaves only the pivots that make the first ancillas."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solve.Work, "peel_greedily", lambda self, total: False)
        patch.setattr(
            solve, "simplify", lambda table, *_: solve.eliminate(table, 0, 3 - len(table.ancillas))
        )
        patch.setattr(solve, "DECOUPLING", solve.DECOUPLING._replace(tries=1))
        yield


@pytest.mark.usefixtures("without_greedy_steps")
class TestTheSureMethodAlone:
    @settings(max_examples=15)
    @given(st.integers(1, 3), st.booleans(), st.integers(1, 8), st.integers(0, 999))
    def test_codes_without_anyons(self, qubits, redundant, gates, seed):
        draw = random.Random(seed)
        code = scrambled(tdn.direct_sum([ANCILLA] * (3 + qubits)), 3 * gates, draw)
        check_whatever_the_signs(with_redundant_check(code, draw) if redundant else code, [(3, 2)])

    @pytest.mark.parametrize("code", [TORIC, WEN, COLOUR, scrambled(TORIC, 5, random.Random(1))])
    def test_codes_with_anyons(self, code):
        check_whatever_the_signs(code, [(2, 2)])


def test_a_minus_on_every_plaquette_doubles_the_cell():
    draws = (scrambled(TORIC, 6, random.Random(seed)) for seed in range(200))
    code = next(code for code in draws if code.decouple().cell.sites > 1)
    assert code.anyons().unit_cell == (1, 1)
    check_whatever_the_signs(code, [(3, 3)])


@pytest.mark.parametrize("code", [COLOUR, WEN, scrambled(XYZ2, 6, random.Random(0))])
def test_the_matrix_is_symplectic_and_is_the_circuit(code):
    decoupling = code.decouple()
    matrix, count = decoupling.matrix, decoupling.matrix.width // 2
    unit = tdn.LaurentMatrix.of(np.eye(2 * count, dtype=int))
    form = tdn.LaurentMatrix.of(np.roll(np.eye(2 * count, dtype=int), count, axis=0))
    assert matrix @ decoupling.inverse == unit and matrix @ form @ matrix.dagger() == form
    assert tdn.Code(decoupling.cell_code @ matrix).anyons().unit_cell == (1, 1)
    finite, circuit = code.on(decoupling.torus(7, 7)), decoupling.circuit(7, 7)
    operator = code.checks[0].shift(1, 0) * tdn.Pauli(
        ["x"] * code.qubits_per_cell, [0] * code.qubits_per_cell
    )
    xs, zs = finite.to_bits(operator).astype(bool).reshape(2, -1)
    image = stim.PauliString.from_numpy(xs=xs, zs=zs).after(circuit)
    assert np.array_equal(np.ravel(image.to_numpy()), finite.to_bits(decoupling.apply(operator)))
    assert decoupling.apply(decoupling.apply(operator), inverse=True) == operator


def test_a_toric_check_comes_from_a_product_of_checks():
    decoupling = GROSS.decouple()
    for check in TORIC.checks:
        assert not any(
            GROSS.syndrome(decoupling.apply(decoupling.copy_operator(7, check), inverse=True))
        )


def test_a_wrong_circuit_is_never_returned(monkeypatch):
    peel = solve.Work.peel_greedily

    def lose_a_gate(self, total):
        done = peel(self, total)
        del self.table.operations[0]
        return done

    monkeypatch.setattr(solve.Work, "peel_greedily", lose_a_gate)
    with pytest.raises(AssertionError, match="please report"):
        COLOUR.decouple()


def test_refusals():
    with pytest.raises(tdn.NotTopologicalError, match="lift"):
        tdn.bicycle("1+x", "1+x^2").decouple()
    with pytest.raises(tdn.LimitError, match=r"area of 16,129 sites.*10,000"):
        tdn.bicycle("1+x+x^7", "1+y+y^7").decouple()
    with pytest.raises(tdn.LimitError, match="at least"):
        tdn.named("IBM756").decouple()
    with pytest.raises(tdn.LimitError, match="gates"):
        COLOUR.decouple().circuit(10**6, 10**6)
