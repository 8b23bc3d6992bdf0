"""What `encode` measures, reports and refuses, and the distance that it keeps."""

import numpy as np
import pytest
import stim
from support import parametrize_thinly
from support.circuits import observed_values

import tdn

TORIC = tdn.named("toric")
PATCH = TORIC.patch(2, 2)
# Each ends with the results whose parity is fixed.
PROGRAMS = {
    "teleport X": ("RX 0; MXX 0 1; M 0; MX 1", [1, 3]),
    "teleport Z": ("MXX 0 1; M 0 1", [1, 2]),
    "CNOT": ("RX 0; MXX 1 2; MZZ 0 1; MX 1; MX 0 2", [1, 2, 3, 5]),
    "X twice": ("MPP X0; MPP X0", [1, 2]),
    "Y twice": ("MY 0; MY 0", [1, 2]),
    "YY and a readout": ("MYY 0 1; M 0 1", [1, 2]),
    "after gates": ("H 0; CX 0 1; S 1; MPP X0*Y1; MZZ 0 1", [1]),
}


def program(text, lookbacks=()):
    observable = "OBSERVABLE_INCLUDE(0) " + " ".join(f"rec[-{back}]" for back in lookbacks)
    return stim.Circuit("\n".join([*text.split(";"), observable]))


@parametrize_thinly(100, ("d", "name"), [(d, name) for d in (3, 5) for name in PROGRAMS])
def test_surface_patches_keep_their_distance(d, name):
    logical = program(*PROGRAMS[name])
    physical = tdn.encode(logical, [TORIC.patch(d, d)] * logical.num_qubits, threads=1)
    assert tdn.circuit_distance(tdn.NoiseModel.uniform(0.001).apply(physical)) == d


def test_the_report_counts_what_the_circuit_has():
    found = tdn.encoding(program("H 0; CX 0 1; MZZ 0 1; MXX 0 1; MXX 0 1; MX 2", [2]), [PATCH] * 3)
    assert [(m.operator, m.graph, m.rounds, m.distance) for m in found.measurements] == [
        ("Z1", 0, 2, 2),
        ("X0", 1, 2, 2),
        ("X0", 1, 2, 2),
    ]
    assert found.read_out == ("X2",)
    assert found.qubits == 3 * 9 + max(graph.added_qubits for graph in found.graphs)
    places = found.circuit.get_final_qubit_coordinates()
    assert len(set(map(tuple, places.values()))) == found.qubits
    assert str(found.circuit.flattened()).count("TICK") == found.steps - 1
    assert found.circuit == found.circuit.without_noise()


def test_equal_blocks_share_a_graph():
    found = tdn.encoding("MZZ 0 1 1 2 0 2", [PATCH] * 3)
    assert (len(found.measurements), len(found.graphs)) == (3, 1)


def test_a_reset_costs_a_measurement_only_if_the_state_is_unknown_and_used_again():
    def count(text):
        return len(tdn.encoding(program(text), [PATCH] * 2).measurements)

    assert count("RX 0; R 0; RY 1; R 1; M 0 1") == 0
    assert count("CX 0 1; R 0") == 0
    assert count("MR 0; RX 0; MX 0") == 1
    assert count("CX 0 1; R 1; M 1") == 1


def test_the_detectors_and_tags_of_the_logical_circuit_are_carried_over():
    logical = stim.Circuit("""
        X 1
        MXX 0 1
        REPEAT 2 {
            MXX 0 1
            DETECTOR rec[-1] rec[-2]
        }
        M 0 1
        DETECTOR rec[-1] rec[-2]
        OBSERVABLE_INCLUDE[parity](2) rec[-1] rec[-2]
    """)
    physical = tdn.encode(logical, [PATCH] * 2)
    assert str(physical.flattened()).count("DETECTOR[logical]") == 3
    assert "OBSERVABLE_INCLUDE[parity](2)" in str(physical)
    assert (observed_values(physical) == np.array([0, 0, 1])).all()
    physical.detector_error_model()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("H 0\nT 0", "T is not a Clifford gate"),
        ("CCZ 0 1 2", "CCZ is not a Clifford gate"),
        (stim.Circuit("S[T] 0"), r"T, which is written S\[T\], is not a Clifford gate"),
        (stim.Circuit("I[R_Z(theta=0.1*pi)] 0"), "R_Z, which is written"),
        ("\n", "is empty"),
        ("HH 0", "not in stim's language: Gate not found: 'HH'"),
        ("M 1", "needs logical qubit 1, but the blocks have k = 1"),
        ("X_ERROR(0.1) 0", "already has noise"),
        ("CX sweep[0] 0", "sweep bit"),
        ("OBSERVABLE_INCLUDE(0) X0", "names a Pauli"),
        ("OBSERVABLE_INCLUDE(0) rec[-1]", "before its first measurement"),
        ("MPP X0*Z0", "not Hermitian"),
        ("REPEAT 1000000000 {\nM 0\n}", "may have 10,000 results"),
        ("REPEAT 1000000000 {\nH 0\n}", "instructions"),
    ],
)
def test_what_cannot_be_encoded_is_refused_by_name(text, message):
    with pytest.raises(tdn.TdnError, match=message):
        tdn.encode(text, PATCH)
