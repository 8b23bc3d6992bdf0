from collections import Counter

import pytest
import stim
from hypothesis import given
from hypothesis import strategies as st
from support import CIRCUITS, COLOUR_488, TORIC, bicycles, known, tori
from support.decoding import needs_circuits

import decoders
import tdn
from decoders.circuits.plain_schedule import edge_colours, plain_gates
from decoders.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::decoders.UndecidedLogicalsWarning")


@given(
    bicycles | known.filter(lambda code: code.is_css),
    tori,
    st.sampled_from("XZ"),
    st.sampled_from(["uniform", "si1000"]),
    st.integers(1, 3),
)
def test_detectors_are_deterministic(code, torus, basis, noise, rounds):
    finite = code.on(torus)
    circuit = decoders.memory_circuit(finite, 0.001, rounds=rounds, basis=basis, noise=noise)
    dem = circuit.detector_error_model()  # stim raises if a detector or observable is random.
    own, other = (len(finite.check_indices(b)) for b in (basis, "XZ".replace(basis, "")))
    assert (dem.num_detectors, dem.num_observables) == (
        (rounds + 1) * own + (rounds - 1) * other,
        finite.k,
    )
    assert (
        len({tuple(site) for site in dem.get_detector_coordinates().values()}) == dem.num_detectors
    )


@pytest.mark.parametrize("finite", [tdn.named("IBM72"), COLOUR_488.on(2, 2), TORIC.on(3, 3)])
@pytest.mark.parametrize("basis", "XZ")
def test_si1000_layer_by_layer_as_defined(finite, basis):
    """Table 2 of arXiv:2108.10457, in units of p."""
    circuit = decoders.memory_circuit(finite, 0.001, rounds=2, basis=basis, noise="si1000")
    for text in str(circuit.flattened()).split("TICK"):
        acts, noise = {}, {qubit: [] for qubit in range(circuit.num_qubits)}
        for step in stim.Circuit(text):
            for qubit in (t.value for t in step.targets_copy() if t.is_qubit_target):
                if step.name[0] in "CMR":
                    acts[qubit] = acts.get(qubit, "") + step.name[0]
                noise[qubit] += [round(1000 * rate, 6) for rate in step.gate_args_copy()]
        waiting = [2] if set("".join(acts.values())) & set("MR") else []
        expected = {"": [0.1, *waiting], "C": [1, *waiting], "M": [5], "R": [2], "MR": [5, 2]}
        assert noise == {qubit: expected[acts.get(qubit, "")] for qubit in noise}


def test_a_written_circuit_keeps_every_digit(tmp_path):
    p = 0.0012345678901234
    assert main(["circuit", "D36", "-p", repr(p), "-o", str(tmp_path / "c.stim")]) == 0
    assert stim.Circuit.from_file(tmp_path / "c.stim") == decoders.memory_circuit("D36", p)


def test_weight_six_codes_get_ibms_schedule():
    gates = plain_gates(tdn.named("IBM144").dual())
    a, b = [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)]
    assert [(g.moment, (a + b).index(g.offset)) for g in gates if g.basis == "X"] == list(
        enumerate([1, 4, 3, 5, 0, 2], 1)
    )
    assert [(b + a).index((-g.offset[0], -g.offset[1])) for g in gates if g.basis == "Z"] == [
        3,
        5,
        0,
        1,
        2,
        4,
    ]


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 4)), min_size=1, max_size=25))
def test_edge_colouring_is_proper_and_optimal(edges):
    colours = edge_colours(edges)
    ends = [
        (side, edge[side], colour)
        for edge, colour in zip(edges, colours, strict=True)
        for side in (0, 1)
    ]
    assert len(set(ends)) == len(ends)
    assert max(colours) + 1 == max(Counter(end[:2] for end in ends).values())


@needs_circuits
@pytest.mark.slow
def test_our_circuit_fails_as_often_as_ibms():
    ours = decoders.memory_circuit(tdn.named("IBM72").dual(), 0.003)
    mine, theirs = decoders.simulate([ours, CIRCUITS / "bb72_uniform_p0.003_z.stim"], shots=30_000)
    assert 0.5 < mine.rate / theirs.rate < 2
