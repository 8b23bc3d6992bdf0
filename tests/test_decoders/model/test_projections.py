import numpy as np
import pytest

import decoders
import tdn
from decoders.model.dem import CircuitModel
from decoders.model.projections import Projections


@pytest.mark.parametrize("basis", "XZ")
def test_a_circuit_has_two_bases_with_that_of_the_observables_first(basis):
    finite = tdn.named("IBM72")
    circuit = decoders.memory_circuit(finite, 0.001, rounds=3, basis=basis)
    model = CircuitModel(circuit)
    projections, coordinates = Projections.of(model), circuit.get_detector_coordinates()
    first, second = np.split(projections.detectors, [projections.first_detectors])
    assert [len({coordinates[d][3] for d in own}) for own in (first, second)] == [1, 1]
    assert len(first) == 36 * 4 and projections.deciding == (len(first), projections.first_count)
    assert projections.count < model.fault_count / 3
    assert not (projections.checks @ projections.members != model.checks[projections.detectors]).nnz


def test_projections_decide_nothing_if_a_joint_fault_flips_more_than_they_do():
    model = decoders.build("IBM72", noise="depolarizing").model
    assert Projections.of(model).deciding == (72, 144)
    flips = model.observables.toarray()
    flips[0, 72] ^= 1
    assert Projections.of(decoders.ErrorModel(model.checks, 0.01, flips)).deciding is None
