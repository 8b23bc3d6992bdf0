"""What a circuit's lightest logical sets of faults say of any decoder's failures."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from decoders.experiments.rare.halves import HEAVIEST, Halves
from decoders.experiments.tuning import ESTIMATE
from decoders.model.error_model import ErrorModel
from tdn import InputError, LimitError
from tdn.interface import (
    CircuitFaults,
    Clock,
    Ints,
    circuit_bounds,
    circuit_logicals,
    pure_logicals,
    time_limit,
)


class Lightest(NamedTuple):
    """`lower` ≤ the distance ≤ `upper`. Sets of ⌈d/2⌉ faults that must fail have this `mass`.

    It is the sum of the products of their faults' mean hits. `is_leading` says that no others must.
    Sets of one more fault add the `next_mass`, as far as they were counted.
    In no lightest logical do `outweighed` faults cost as much as the others.
    """

    lower: int
    upper: int | None
    mass: float = 0.0
    next_mass: float = 0.0
    is_leading: bool = False
    outweighed: int = 0


def lightest_of(model: ErrorModel, seconds: float, heavier_seconds: float = 0) -> Lightest:
    """Return the lightest logicals, as many as are found in the time.

    Logicals up to d + 2 join if they should fit their own.
    """
    found = Lightest(1, None)
    with suppress(TimeoutError, LimitError, InputError):
        with time_limit(seconds) as clock:
            faults = CircuitFaults(model._system, model.priors)
            bounds = circuit_bounds(faults, Clock(seconds / 2))
            found, distance = Lightest(bounds.lower, bounds.upper), bounds.lower
            if distance != bounds.upper or distance + 2 > HEAVIEST:
                return found
            logicals, halves = circuit_logicals(faults, distance, clock), Halves(model)
            halves.add(logicals)
            found = found._replace(
                mass=halves.lost_mass(),
                is_leading=distance % 2 == 0,
                outweighed=_outweighed(model, logicals),
            )
        count = len(logicals)
        with time_limit(heavier_seconds) as clock:
            for weight in distance + 1, distance + 2:
                if count * ESTIMATE.logical_growth > heavier_seconds * ESTIMATE.logicals_per_second:
                    break
                count = 0
                for rows in pure_logicals(faults, weight, clock):
                    halves.add(rows)
                    count += len(rows)
                found = _with_mass(found, weight, halves.lost_mass())
    return found


def _with_mass(found: Lightest, weight: int, lost: float) -> Lightest:
    """`lost` is that of all the logicals up to this weight."""
    if (weight + 1) // 2 == (found.lower + 1) // 2:
        return found._replace(mass=max(lost, found.mass))
    return found._replace(next_mass=max(lost - found.mass, 0))


def _outweighed(model: ErrorModel, logicals: Ints) -> int:
    sums = np.cumsum(-np.sort(-model.weights[logicals], axis=1), axis=1)
    # The decoder rounds its costs.
    return int((2.001 * sums < sums[:, -1:]).all(axis=0).sum())
