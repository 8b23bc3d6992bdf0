"""Random small codes with a logical operator, and what stim's simulator makes of a measurement."""

import random

import numpy as np
import stim
from hypothesis import strategies as st
from support import rank
from support.codes import small_codes

import tdn


def pauli(row):
    return stim.PauliString.from_numpy(xs=row[: len(row) // 2] > 0, zs=row[len(row) // 2 :] > 0)


def _random_code(seed):
    dice = random.Random(seed)
    n, k, circuit = dice.randint(4, 8), dice.randint(1, 3), stim.Circuit()
    circuit.append("I", range(n))
    for _ in range(4 * n):
        name = dice.choice(["H", "S", "CX", "CZ"])
        circuit.append(name, dice.sample(range(n), len(name)))
    tableau = stim.Tableau.from_circuit(circuit)
    return tdn.MatrixCode([np.concatenate(tableau.z_output(q).to_numpy()) for q in range(n - k)])


@st.composite
def codes_with_operators(draw):
    """The operator is a signed logical, often times stabilizers."""
    block = draw(small_codes().map(lambda case: case[0]) | st.integers(0, 999).map(_random_code))
    dice = np.random.default_rng(draw(st.integers(0, 999)))
    logicals, checks = block.logicals(), block.stabilizers.toarray()
    kind = draw(st.sampled_from(["X", "Z", None])) if block.is_css else None
    if kind:
        logicals, checks = (
            np.split(logicals, 2)["XZ".index(kind)],
            checks[block.check_indices(kind)],
        )
    chosen = dice.integers(2, size=len(logicals))
    chosen[dice.integers(len(logicals))] = 1
    row = (chosen @ logicals + dice.integers(2, size=len(checks)) @ checks) % 2
    return block, pauli(row) * draw(st.sampled_from([1, -1]))


def code_checks(block):
    """The first independent ones, which the code has at +1."""
    rows = block.stabilizers.toarray()
    return [pauli(row) for n, row in enumerate(rows) if rank(rows[: n + 1]) > rank(rows[:n])]


def prepared(operators, seed):
    """A simulator in a state with all these operators at +1."""
    simulator = stim.TableauSimulator(seed=seed)
    state = stim.Tableau.from_stabilizers(operators, allow_underconstrained=True)
    simulator.do_tableau(state, range(len(state)))
    return simulator


def run(simulator, circuit):
    """The parity of each observable's results themselves, with no reference sample."""
    parities = {}
    for step in circuit.flattened():
        simulator.do(step)
        if step.name == "OBSERVABLE_INCLUDE":
            record, index = simulator.current_measurement_record(), int(step.gate_args_copy()[0])
            parities[index] = (
                parities.get(index, 0) + sum(record[t.value] for t in step.targets_copy())
            ) % 2
    return parities
