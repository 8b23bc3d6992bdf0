"""Published schedules, and random valid ones."""

import numpy as np

import tdn
from tdn.schedules.formula import Formula
from tdn.schedules.gates import Gates
from tdn.schedules.schedule import from_times
from tdn.support.clock import Clock


def published_schedule(row):
    """A row has H_X = [A | B], and the times of the reset, the six terms and the measurement."""
    block = tdn.bicycle(row["A"], row["B"]).on(int(row["l"]), int(row["m"])).dual()
    terms = [(side, tdn.poly(t)) for side, key in enumerate("AB") for t in row[key].split("+")]
    steps, lines = int(row["steps"]), []
    for basis in "XZ":
        reset, *times, _ = map(int, row[f"{basis.lower()}_checks"].split())
        own = terms if basis == "X" else [(1 - side, term**-1) for side, term in terms]
        later = (reset + (time - reset) % steps for time in times)
        lines.append(
            " ".join(f"{basis}{q}[{t}]@{at}" for (q, t), at in zip(own, later, strict=True))
        )
    return tdn.Schedule(block, lines, steps)


def random_schedule(block, seed, more_steps=0):
    """Its rounds may overlap in any way."""
    gates, random = Gates(block), np.random.default_rng(seed)
    for steps in range(gates.fewest_steps + more_steps, 99):
        formula = Formula(gates, np.arange(len(gates)), steps)
        formula.prefer(random.integers(2 * steps - 3, size=len(gates)))
        if formula.solve([], 1_000, Clock(60)):
            return from_times(gates, formula.times, steps)
    raise AssertionError
