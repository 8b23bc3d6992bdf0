import numpy as np
import pytest
from support import times
from support.decoding import largest_part

from decoders.stages.batch import Batch
from decoders.stages.min_sum import integer_priors
from decoders.stages.relay import Relay
from decoders.tuning import Schedule


def int16(values):
    return np.clip(values, -32768, 32767)


def plain_relay(part, schedule, strengths_of, syndrome):
    """The cheapest solution or None, and the iterations spent. Sums saturate as in the kernel."""
    priors, rows = integer_priors(part).astype(int), part.checks.tolil().rows
    beliefs, solutions, spent = priors.copy(), [], 0
    for leg in range(schedule.legs):
        messages, bias = [np.zeros(len(row), int) for row in rows], None
        for _ in range(schedule.iterations):
            # The memory: a share of the last beliefs takes the place of that share of the priors.
            old, bias = (
                bias,
                int16(priors + 2 * (int16(beliefs - priors) * strengths_of(leg) >> 16)),
            )
            beliefs = bias.copy() if old is None else int16(bias + int16(beliefs - old))
            for row, message, bit in zip(rows, messages, syndrome, strict=True):
                incoming = int16(beliefs[row] - message)
                for i in range(len(row)):
                    others = np.delete(incoming, i)
                    size = min(abs(others).min(), 3000)
                    message[i] = -size if ((others < 0).sum() + bit) % 2 else size
                beliefs[row] = int16(incoming + message)
            spent += 1
            if np.array_equal(times(part.checks, beliefs < 0), syndrome):
                solutions.append(beliefs < 0)
                break
        costs = [solution @ part.costs for solution in solutions]
        if len(costs) == schedule.solutions or costs.count(min(costs or [0])) == schedule.agreement:
            break
    return min(solutions, key=lambda solution: solution @ part.costs, default=None), spent


@pytest.mark.parametrize(("legs", "solutions", "agreement"), [(5, 3, 2), (36, 36, 36)])
def test_the_restarts_are_plain_relay_bp(legs, solutions, agreement):
    part, seed = largest_part("IBM72", 0.08), 3
    schedule = Schedule(3, legs, solutions, agreement, scale=1.0, first_strength=0.125)
    shots = 24 if legs == 5 else 2
    batch = Batch(part, part.syndromes_of(part.sample(shots, 0)))
    spent, _ = Relay(part, schedule, seed, 0).run(batch, np.arange(shots))
    drawn = np.random.default_rng(seed).uniform(-0.24, 0.66, (min(legs, 32) + 1, 72))

    def strengths_of(leg):
        """Legs beyond the 32 rows use them again, rotated."""
        row = np.roll(drawn[1 + leg % len(drawn[1:])], -7 * (leg // 32)) if leg else 0.125
        return np.rint(row * 32767).astype(int)

    assert (spent > schedule.iterations).mean() > 0.5
    for syndrome, faults, used in zip(batch.syndromes, batch.best.faults, spent, strict=True):
        expected, iterations = plain_relay(part, schedule, strengths_of, syndrome)
        assert used == iterations
        assert np.array_equal(faults, np.zeros(72) if expected is None else expected)
