import numpy as np
import pytest
from support import generated, quick_first
from support.windows import SURFACE, failures, ladder, renumbered, shots_of

import decoders
from decoders.windows.rounds import ends_of, rounds_of


@pytest.mark.slow
@pytest.mark.parametrize("has_coordinates", quick_first([False, True]))
def test_rounds_are_found_from_the_order_or_from_the_coordinates(has_coordinates):
    circuit = generated(SURFACE, 3, 40, 0.004)
    count, (events, flips) = circuit.num_detectors, shots_of(circuit, 2000)
    numbers = np.random.default_rng(1).permutation(count) if has_coordinates else np.arange(count)
    dem = renumbered(circuit.detector_error_model(), numbers, has_coordinates)
    decoder = decoders.from_dem(dem, window=8)
    assert decoder.windows == (8, 4)
    whole = failures(decoders.from_dem(circuit, window=0), events, flips)
    assert whole > 50 and failures(decoder, events[:, np.argsort(numbers)], flips) <= 1.1 * whole


def test_no_fault_spans_more_than_two_rounds_that_were_found_by_order():
    model = decoders.from_dem(ladder(25).flattened(), window=0).model
    rounds = rounds_of(model.checks, model._coordinates)
    first, last = ends_of(model.checks, rounds)
    assert (last - first).max() == 1 and rounds.max() >= 12
