import numpy as np
import pytest
from support import generated
from support.windows import (
    COLOUR,
    SURFACE,
    ladder,
    timeline_of,
)

import decoders
from decoders.model.long_dem import LongModel


@pytest.mark.parametrize(
    "dem",
    [
        ladder(61),
        ladder(40, "error(0.9) D1 D2 D5 L0"),
        ladder(30) + ladder(3, "error(0.1) D2 D3") + ladder(35, "error(0.01) D0 D5"),
        (ladder(30) + ladder(1, "error(0.1) D2 D3")) * 3,
        (ladder(2) + ladder(1, "error(0.1) D2 D3")) * 70,
        generated(SURFACE, 3, 60, 0.01).detector_error_model(),
        generated(COLOUR, 3, 200, 0.01).detector_error_model(),
    ],
)
def test_a_model_with_repeats_has_the_faults_of_the_written_out_one(dem):
    model, plain = (decoders.from_dem(d, window=6).model for d in (dem, dem.flattened()))
    assert isinstance(model, LongModel) and "_written_out" not in vars(model)
    assert model.fault_count == plain.fault_count
    timeline = timeline_of(model)
    whole = timeline.excerpt(0, timeline.round_count)
    assert (whole.checks != plain.checks).nnz == (whole.observables != plain.observables).nnz == 0
    assert np.allclose(whole.priors, np.minimum(plain.priors, 1 - plain.priors))
    assert model == plain
