"""Finite Pauli operators, against stim."""

import numpy as np
import stim
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from support.surgery import prepared

from tdn import paulis

strings = st.lists(st.text("IXYZ", min_size=5, max_size=5).map(stim.PauliString), min_size=1)


def rows_of(operators):
    return np.array([paulis.from_stim(each) for each in operators])


def tableau_of(seed):
    dice, circuit = np.random.default_rng(seed), stim.Circuit("I 4")
    for name in dice.choice(["H", "S", "CX"], 40).tolist():
        circuit.append(name, dice.choice(5, len(name), replace=False).tolist())
    return stim.Tableau.from_circuit(circuit)


@given(strings)
def test_products_weights_and_texts_are_those_of_stim(operators):
    rows = rows_of(operators)
    clashes = [[not a.commutes(b) for b in operators] for a in operators]
    for form in rows, sparse.csr_matrix(rows):
        assert paulis.symplectic_product(form, form).tolist() == clashes
    for operator, row, text in zip(operators, rows, paulis.as_texts(rows, "*"), strict=True):
        assert paulis.to_stim(row) == operator == stim.PauliString(text) * stim.PauliString(5)
        assert paulis.as_text(row, "*") == text and paulis.weight(row) == operator.weight


@given(strings, st.integers(0, 999))
def test_an_encoded_operator_is_its_image_under_the_encoder(operators, seed):
    tableau = tableau_of(seed).to_numpy()
    unsigned = stim.Tableau.from_numpy(
        **dict(zip(["x2x", "x2z", "z2x", "z2z"], tableau, strict=False))
    )
    basis = rows_of([*map(unsigned.x_output, range(5)), *map(unsigned.z_output, range(5))])
    images = [paulis.encoded(operator, basis) for operator in operators]
    assert images == list(map(unsigned, operators))
    assert np.array_equal(paulis.classes_of(rows_of(images), basis), rows_of(operators))


@given(st.integers(0, 999))
def test_a_product_of_checks_has_the_value_that_stim_measures(seed):
    rows = rows_of(map(tableau_of(seed).z_output, range(4)))
    checks = paulis.SignedChecks(sparse.csr_matrix(rows))
    state = prepared(list(checks), 0)
    for chosen in np.ndindex(2, 2, 2, 2):
        product = paulis.to_stim(np.array(chosen) @ rows % 2)
        assert checks.value_of(product) == state.peek_observable_expectation(product)
