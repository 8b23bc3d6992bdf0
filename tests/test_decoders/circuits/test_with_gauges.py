"""Subsystem and Floquet codes have decoders, memory circuits and experiments."""

from random import Random

import numpy as np
import pytest
from support import errors_of_weight, parametrize_thinly, rank, times
from support.circuits import assert_one_operation_a_step, without_detectors
from support.gauges import BAD_SCHEDULE, FLOQUET, floquet_of

import decoders
import tdn
from decoders.cli.main import main
from tdn.strategies import scrambled

BACON_SHOR = tdn.named("Bacon-Shor").code
IN_TURN = tdn.floquet([([["1 + x"]], [[0]]), ([[0]], [["1 + y"]])])
# The circuit distance with ancillas, and with native measurements. A fault on a measured pair can
# do the work of two, which halves the distance of a code with checks of weight 2.
CIRCUITS = {
    "subsystem toric": (lambda: tdn.named("subsystem-toric"), 3, 3),
    "honeycomb": (lambda: tdn.named("honeycomb"), 6, 3),
    "Bacon-Shor": (lambda: BACON_SHOR.on(3, 3), 3, 2),
    "Bacon-Shor as a schedule": (lambda: IN_TURN.on(3, 3), 3, 2),
    "Bombin": (lambda: tdn.named("Bombin"), 4, 2),
    "Floquet colour": (lambda: tdn.named("Floquet-colour"), 6, 3),
    "stairway": (lambda: tdn.named("stairway"), 5, 4),
    "matrices": (lambda: tdn.from_gauges(BACON_SHOR.on(3, 4).gauges[::-1]), 3, 2),
}


@parametrize_thinly(4, "name", list(CIRCUITS))
def test_a_memory_has_its_distance_in_the_worse_basis(name):
    make, *distances = CIRCUITS[name]
    for schedule, distance in zip(("ancillas", "native"), distances, strict=True):
        circuits = [
            decoders.memory_circuit(make(), 0.001, rounds=4, basis=b, schedule=schedule)
            for b in "XZ"
        ]
        assert min(int(tdn.circuit_distance(each)) for each in circuits) == distance
        assert_one_operation_a_step(circuits[0])
        assert (
            len(set(map(tuple, circuits[0].get_final_qubit_coordinates().values())))
            == circuits[0].num_qubits
        )


ODD_ONES = {
    "scrambled": lambda: scrambled(tdn.named("subsystem-toric").code, 6, Random(3)).on(3, 3),
    "order 3": lambda: floquet_of(FLOQUET[3]).on(2, 2),
    "no order gives its plaquettes": lambda: tdn.direct_sum("Kitaev", "toric").on(3, 3),
    "bad schedule": lambda: floquet_of(BAD_SCHEDULE).on(4, 4),
    "checks that cancel": lambda: tdn.named("subsystem-bicycle").code.on(2, 1),
    "relabelled": lambda: tdn.named("stairway").code.on(2, 1, 1),
    "no stabilizer": lambda: tdn.from_gauges(["XXI", "ZII"]),
    "Bombin from matrices": lambda: tdn.from_gauges(tdn.named("Bombin").gauges),
}


@pytest.mark.parametrize("schedule", ["ancillas", "native"])
@pytest.mark.parametrize("name", ODD_ONES)
def test_stim_accepts_the_detectors_and_observables_of_any_code(name, schedule):
    block = ODD_ONES[name]()
    for periods, basis in (1, "X"), (2, "Z"), (9, "X"):
        circuit = decoders.memory_circuit(block, rounds=periods, basis=basis, schedule=schedule)
        assert circuit.detector_error_model().num_observables == block.k > 0


def test_a_long_memory_is_a_block_whatever_the_order_of_its_action():
    circuit = decoders.memory_circuit("honeycomb", 0.001, rounds=10**6 + 1)
    assert len(str(circuit)) < 200_000
    assert circuit.detector_error_model().num_detectors > 27 * 10**6


def test_the_detectors_are_as_good_as_those_that_are_found_from_the_circuit_alone():
    ours = decoders.memory_circuit("honeycomb", 0.001, rounds=4, schedule="native")
    found = tdn.add_detectors(without_detectors(ours), nonlocal_too=True)
    assert tdn.circuit_distance(found) == int(tdn.circuit_distance(ours))


@pytest.mark.parametrize("method", ["auto", "symatch"])
@pytest.mark.parametrize("block", [tdn.named("subsystem-toric").code.on(5, 5), BACON_SHOR.on(5, 5)])
def test_a_decoder_leaves_only_gauge_checks_of_any_error_below_half_the_distance(block, method):
    errors = errors_of_weight(block.n, 2)
    rests = errors ^ decoders.build(block, method).decode_batch(times(errors, block.hz.T))
    gauges = block.gauges[:, : block.n].toarray()
    assert rank(np.vstack([gauges, np.unique(rests, axis=0)])) == rank(gauges)


def test_one_that_is_not_css_corrects_every_single_error():
    assert decoders.exhaust("Bombin", 1, workers=1).failures == 0


def test_simulate_and_a_stream_take_a_floquet_code(tmp_path):
    run = {
        "p": 0.01,
        "noise": "em3",
        "rounds": 4,
        "shots": 200,
        "workers": 1,
        "out": tmp_path / "a.csv",
    }
    (result,) = decoders.simulate("honeycomb", "symatch", **run)
    assert 0 < result.failures < 100 and result.metadata["schedule"] == "native"
    assert decoders.read_results(tmp_path / "a.csv")[0].shots == 200
    circuit = decoders.memory_circuit("honeycomb", 0.001, noise="em3", rounds=30)
    (events,), (flips,) = circuit.compile_detector_sampler(seed=1).sample(
        1, separate_observables=True
    )
    stream = decoders.from_dem(circuit).stream()
    for part in np.array_split(events, 7):
        stream.push(part)
    assert events.any() and (stream.finish() == flips).all()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["honeycomb", "subsystem-toric"])
def test_an_estimate_agrees_with_sampling(name):
    terms = {"p": 0.008, "noise": "em3", "rounds": 3, "workers": 1}
    (found,) = decoders.estimate(name, shots=20_000, **terms)
    (sampled,) = decoders.simulate(name, shots=30_000, **terms)
    assert found.rate == pytest.approx(sampled.rate, rel=0.35)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("simulate honeycomb -p 0.01 --noise bit-flip", "no fixed checks"),
        ("circuit Bombin --schedule IBM", '"ancillas" or "native"'),
        ("circuit Bombin --measure X0", "this is a subsystem code"),
        ("describe honeycomb", "no fixed checks"),
    ],
)
def test_what_does_not_apply_is_refused(command, message, capsys):
    assert main(command.split()) == 2
    assert message in capsys.readouterr().err
