"""The usual windows follow from the priors and from every observable."""

import itertools

import numpy as np
import pytest
import stim
from support import generated

import decoders
from decoders.model.distances import distances_of
from tdn.interface import FaultSystem, gf2


def test_noisier_measurements_get_longer_windows():
    sizes = [
        decoders.build("IBM72", noise="phenomenological", p=0.01, q=q, rounds=60).windows
        for q in (0.01, 0.2)
    ]
    assert sizes[0] == (8, 4) and sizes[1][0] >= 16


def test_each_logical_has_its_own_distance():
    rings = [np.eye(n) + np.roll(np.eye(n), 1, axis=1) for n in (3, 8)]
    checks = gf2.mod2(np.block([[rings[0], np.zeros((3, 8))], [np.zeros((8, 3)), rings[1]]]))
    observables = gf2.mod2(np.eye(11)[[0, 0, 5]] + np.eye(11)[[5, 5, 5]] * [[1], [0], [0]])
    assert distances_of(FaultSystem(checks, observables, np.ones(11, int))) == [3, 8]


def with_a_chain_along_the_rounds(rounds):
    memory = decoders.build("IBM72", noise="phenomenological", p=0.001, rounds=rounds).model
    columns = np.vstack([memory.checks.toarray(), memory.observables.toarray()]).T
    names = [f"D{i // 36 * 37 + i % 36}" for i in range(36 * rounds)] + [f"L{i}" for i in range(12)]
    lines = [f"error(0.001) {' '.join(np.array(names)[column > 0])}" for column in columns]
    ends = ["L12", *(f"D{37 * number + 36}" for number in range(rounds)), ""]
    lines += [f"error(0.3) {a} {b}" for a, b in itertools.pairwise(ends)]
    text = "\n".join(lines)
    return stim.DetectorErrorModel(text), stim.DetectorErrorModel(text.replace("L12", ""))


def test_an_observable_along_the_rounds_is_decoded_whole_beside_a_memorys():
    with_it, without = with_a_chain_along_the_rounds(30)
    assert decoders.from_dem(without).windows and decoders.from_dem(with_it).windows is None


def with_erasures(circuit, rate):
    """On the controls of its CNOTs, each with a detector for its herald."""
    erased, places = stim.Circuit(), []
    for step in circuit.flattened():
        count = erased.num_measurements
        targets = [
            stim.target_rec(places[t.value] - count) if t.is_measurement_record_target else t
            for t in step.targets_copy()
        ]
        erased.append(step.name, targets, step.gate_args_copy())
        places += range(count, erased.num_measurements)
        for control in targets[::2] if step.name == "CX" else ():
            erased += stim.Circuit(f"HERALDED_ERASE({rate}) {control.value}\nDETECTOR rec[-1]")
    return erased


@pytest.mark.slow
@pytest.mark.parametrize("effort", [0.25, 1])
def test_a_stream_uses_heralds(effort):
    circuit = with_erasures(generated("surface_code:rotated_memory_z", 3, 24, 0.001), 0.02)
    events, actual = circuit.compile_detector_sampler(seed=1).sample(
        2000, separate_observables=True
    )
    decoder = decoders.from_dem(circuit, effort=effort)
    stream = decoder.stream()
    streamed = np.array([stream.push(shot) or stream.finish() for shot in events])
    whole = (decoder.predict(events) != actual).sum()
    assert decoder._streaming and whole > 20 and (streamed != actual).sum() <= 1.1 * whole + 3


def test_a_closed_window_with_heralds_is_still_a_graph():
    circuit = with_erasures(generated("surface_code:rotated_memory_z", 3, 24, 0.001), 0.02)
    (sequence,) = decoders.from_dem(circuit, window=8)._solver.sequences
    ((part, _),) = sequence.solver_of(sequence.step(4, sequence.sizes).window)._closed.plans
    assert part.splitting.is_faithful(part.priors)
