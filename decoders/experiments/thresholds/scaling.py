"""The fit of finite-size scaling, and an interval that allows for what the fit leaves out.

Near a threshold p_c, the log odds of failure depend only on x = ln(p/p_c)·L^(1/ν), with L = √n. A
parabola in x is fitted. Small blocks cross a little away from p_c, which no number of shots mends.
So the fit has a *drift* in 1/L too. The counts measure that as far as they can, and beyond that it
has a normal prior. The interval so narrows with larger blocks, and not with more shots alone.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from decoders.experiments.results import Z_95, Result
from decoders.experiments.tuning import THRESHOLD
from tdn.interface import Floats

# The values of 1/ν that are allowed. It is 2/3 for the toric code, and 1 in three dimensions.
_EXPONENTS = 0.1, 3.0


def log_odds(results: Sequence[Result]) -> tuple[Floats, Floats]:
    """Return the log odds of failure of each result, and their standard errors."""
    failed = np.array([result.failures for result in results]) + 0.5
    passed = np.array([result.shots - result.failures for result in results]) + 0.5
    return np.log(failed / passed), np.sqrt(1 / failed + 1 / passed)


class Fit(NamedTuple):
    """ln p_c is the `centre`, with its standard `error`. The `exponent` is 1/ν.

    parabola: the coefficients of 1, x and x², where L is 1 for the largest block.
    drifts: what the drift adds to the log odds of each result.
    """

    centre: float
    error: float
    exponent: float
    parabola: Floats
    drifts: Floats

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% interval for p_c."""
        margin = Z_95 * self.error
        return math.exp(self.centre - margin), math.exp(min(self.centre + margin, 0))

    @property
    def slope(self) -> float:
        """How fast the log odds of the largest block grow with ln p."""
        return float(self.parabola[1])

    def scaled(self, results: Sequence[Result]) -> Floats:
        """Return x for each result. They must include the largest block."""
        logs, sizes = _places(results)
        return np.asarray((logs - self.centre) * sizes**self.exponent)


def _places(results: Sequence[Result]) -> tuple[Floats, Floats]:
    rates, counts = np.array([[r.metadata["p"], r.metadata["n"]] for r in results]).T
    return np.log(rates), np.sqrt(counts / counts.max())


def fitted(results: Sequence[Result], drift: float = THRESHOLD.drift) -> Fit:
    """Return the best fit. Its error is widened by as much as the points scatter beyond theirs.

    Without a `drift`, its centre is where these very curves cross.
    """
    (logs, sizes), (odds, errors) = _places(results), log_odds(results)
    usual_drift = drift / np.sqrt([result.metadata["n"] for result in results])

    def residuals(values: Floats) -> Floats:
        x = (logs - values[0]) * sizes ** values[1]
        expected = values[2] + values[3] * x + values[4] * x**2 + values[5] * usual_drift
        return np.append((expected - odds) / errors, values[5])

    slope, level = np.polyfit(logs - logs.mean(), odds, 1)
    start = [logs.mean(), 0.7, level, slope, 0, 0]
    limits = np.full((2, len(start)), [[-np.inf], [np.inf]])
    limits[:, 0], limits[:, 1] = (logs.min() - 1, logs.max() + 1), _EXPONENTS
    found = least_squares(residuals, start, bounds=limits, x_scale="jac")
    scatter = max(2 * found.cost / max(len(found.fun) - len(start), 1), 1)
    variance = abs(np.linalg.pinv(found.jac.T @ found.jac, 1e-20)[0, 0]) * scatter
    # The drift need not fall just as 1/L, so some of it always stays unknown.
    variance += (THRESHOLD.unknown_drift * usual_drift.min() / (abs(found.x[3]) + 1e-9)) ** 2
    centre, exponent = map(float, found.x[:2])
    return Fit(centre, math.sqrt(variance), exponent, found.x[2:5], found.x[5] * usual_drift)
