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


def _measured(circuit, operator):
    """Appends its measurement, and gives that result's number."""
    if operator.weight:
        circuit.append("MPP", stim.target_combined_paulis(operator))
    else:
        circuit.append("MPAD", [0])
    return circuit.num_measurements - 1


def _compared(circuit, name, results, *index):
    circuit.append(name, [stim.target_rec(r - circuit.num_measurements) for r in results], *index)


def _with_references(pairs, first):
    """Each logical qubit is entangled with a qubit of its own, so that any flip of it shows."""
    k, blank = len(pairs) // 2, stim.PauliString(first)
    return [
        pauli(row) * blank * stim.PauliString(f"{'XZ'[number // k]}{first + number % k}")
        for number, row in enumerate(pairs)
    ]


def noisy_memory(block):
    """One layer of errors between perfect measurements."""
    circuit, checks = stim.Circuit(), list(map(pauli, block.stabilizers.toarray()))
    watched = checks + _with_references(block.logicals(), block.n)
    before = [_measured(circuit, operator) for operator in watched]
    circuit.append("DEPOLARIZE1", range(block.n), 0.01)
    for number, operator in enumerate(watched):
        index = number - len(checks)
        results = before[number], _measured(circuit, operator)
        _compared(
            circuit,
            *(["DETECTOR", results] if index < 0 else ["OBSERVABLE_INCLUDE", results, index]),
        )
    return circuit.detector_error_model()


def noisy_merge(found):
    """One layer of errors just before a perfect merge and split. Observable 0 is the outcome."""
    circuit, n, total = stim.Circuit(), found.block.n, found.code.n
    before = [_measured(circuit, pauli(row)) for row in found.block.stabilizers.toarray()]
    outcome = [_measured(circuit, pauli(found.operator))]
    survivors = _with_references(found.survivors, total)
    prepared = [_measured(circuit, survivor) for survivor in survivors]
    circuit.append(f"R{found.edge_basis}", range(n, total))
    circuit.append("DEPOLARIZE1", range(total), 0.01)
    for number, row in enumerate(found.code.stabilizers.toarray()):
        result = _measured(circuit, pauli(row))
        if 0 <= number - len(before) < len(found.vertices):
            outcome.append(result)
        else:
            _compared(circuit, "DETECTOR", [result, *before[number : number + 1]])
    _compared(circuit, "OBSERVABLE_INCLUDE", outcome, 0)
    for edge, correction in enumerate(map(pauli, found.corrections), start=n):
        circuit.append(f"M{found.edge_basis}", [edge])
        for qubit in correction.pauli_indices():
            circuit.append(f"C{'_XYZ'[correction[qubit]]}", [stim.target_rec(-1), qubit])
    for index, (survivor, first) in enumerate(zip(survivors, prepared, strict=True), start=1):
        _compared(circuit, "OBSERVABLE_INCLUDE", [first, _measured(circuit, survivor)], index)
    return circuit.detector_error_model()
