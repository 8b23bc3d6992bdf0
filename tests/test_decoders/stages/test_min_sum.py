import platform

import numpy as np
import pytest
from support import times
from support.decoding import largest_part

from decoders.stages.batch import Batch
from decoders.stages.min_sum import integer_priors
from decoders.stages.relay import Relay
from decoders.tuning import Schedule


def plain_layered_bp(checks, costs, syndrome, iterations, scale):
    beliefs, rows = costs.astype(int), checks.tolil().rows
    messages = [np.zeros(len(row), int) for row in rows]
    for iteration in range(1, iterations + 1):
        for row, old, bit in zip(rows, messages, syndrome, strict=True):
            incoming = beliefs[row] - old
            for i in range(len(row)):
                others = np.delete(incoming, i)
                size = min(abs(others).min(), 3000)
                size -= size * round((1 - scale) * 65536) >> 16
                old[i] = -size if ((others < 0).sum() + bit) % 2 else size
            beliefs[row] = incoming + old
        if np.array_equal(times(checks, beliefs < 0), syndrome):
            return beliefs < 0, iteration
    return np.zeros(len(costs), bool), iterations


def test_the_vector_kernel_is_plain_layered_min_sum():
    part = largest_part("IBM72", 0.07)
    batch = Batch(part, part.syndromes_of(part.sample(40, 0)))
    spent, _ = Relay(part, Schedule(6), 0, 0).run(batch, np.arange(40))
    assert len(set(spent)) > 3
    for syndrome, faults, used in zip(batch.syndromes, batch.best.faults, spent, strict=True):
        expected, iterations = plain_layered_bp(part.checks, integer_priors(part), syndrome, 6, 0.9)
        assert used == iterations and np.array_equal(faults, expected)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="names x86 instructions")
def test_the_inner_loop_is_vector_code():
    import numba

    from decoders.stages.min_sum import Lanes, Tanner, sweep

    tanner = Tanner(np.zeros(1, np.uint32), np.zeros(0, np.uint32), np.zeros(0, np.int16))
    fresh = numba.njit(sweep.py_func)
    fresh(tanner, Lanes.of(tanner), 0)
    assembly = fresh.inspect_asm(fresh.signatures[0])
    assert all(name in assembly for name in ("paddsw", "psubsw", "pabsw"))
