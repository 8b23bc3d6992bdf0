"""Estimates, and how they are read back from the rows of a result file."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from decoders.experiments.rare.distributions import Binomial, Poisson
from decoders.experiments.rare.spectrum import Known, Spectrum
from decoders.experiments.rare.strata import STRATUM_KEYS
from decoders.experiments.results import Result
from decoders.experiments.series import frozen, grouped
from decoders.model.probabilities import probabilities
from tdn import InputError

_HEAD = "estimate"


def checked_rate(value: Any, what: str) -> float:
    rate = float(probabilities(value, 1, what)[0])
    if rate >= 0.5:
        raise InputError(f"an estimate needs {what} below 0.5, not {rate:g}")
    return rate


@dataclass(frozen=True, repr=False)
class Estimate:
    """The failure `rate` per shot of one `method` at `p`, and its 95% `interval`.

    The rate is the sum of three parts. `counted` is exact. `sampled` has only statistical error.
    `extrapolated` comes from a fit, and its part of the interval from the flattest and the
    steepest curve that the samples allow. `metadata` has the terms of the run, as for a `Result`.
    """

    method: str
    metadata: dict[str, Any]
    p: float
    rate: float
    interval: tuple[float, float]
    counted: float
    sampled: float
    extrapolated: float
    _spectrum: Spectrum = field(compare=False)

    @property
    def strata(self) -> list[Result]:
        """The counts behind it: a `Result` for each `metadata["weight"]`, a number of faults."""
        return [self._spectrum.results[stratum] for stratum in self._spectrum.strata]

    @property
    def weights(self) -> dict[str, list[int]]:
        """The numbers of faults that are "proved" safe, "counted", "sampled" and "extrapolated".

        All beyond the greatest are extrapolated too.
        """
        spectrum = self._spectrum
        proved = spectrum.weights <= spectrum.known.safe
        kinds = {
            "proved": proved,
            "counted": spectrum.is_exact & ~proved,
            "sampled": spectrum.is_sampled,
            "extrapolated": spectrum.is_light | spectrum.is_skipped,
        }
        return {kind: np.flatnonzero(where[:-1]).tolist() for kind, where in kinds.items()}

    def at(self, p: float) -> Estimate:
        """Return the `Estimate` at another p from the same counts."""
        return estimate_from(self._spectrum, self.method, self.metadata, checked_rate(p, "p"))

    def per_round(self, rate: float | None = None) -> float:
        """Return the rate r with 1 − (1 − r)^rounds equal to a rate per shot, by default `rate`."""
        return Result(self.method, self.metadata).per_round(self.rate if rate is None else rate)

    def __repr__(self) -> str:
        rate = "{:.2e} [{:.2e}, {:.2e}]".format(self.rate, *self.interval)
        parts = [
            f"{share:.0%} {kind}"
            for kind in ("counted", "sampled", "extrapolated")
            if (share := getattr(self, kind) / (self.rate or 1)) >= 0.005
        ]
        about = f"{self.method} on {self.metadata.get('code')}, p = {self.p:g}"
        return f"{about}: {rate}, {', '.join(parts) or 'no failure seen'}"


def estimate_from(spectrum: Spectrum, method: str, terms: dict[str, Any], p: float) -> Estimate:
    rate, low, high, *parts = (float(each[0]) for each in spectrum.rates(np.array([p])))
    counted, sampled, extrapolated = parts
    metadata = {**terms, "p": p}
    return Estimate(
        method, metadata, p, rate, (low, high), counted, sampled, extrapolated, spectrum
    )


def head_row(method: str, terms: dict[str, Any], known: Known, rates: list[float]) -> Result:
    """Return a row without shots, which holds all else that the curve needs."""
    head = {"law": known.distribution._asdict(), "safe": known.safe, "onset": known.onset}
    spread = {"spread": True} if known.counts_are_spread else {}
    floor = {"floor": list(known.floor), "pinned": known.is_pinned} if any(known.floor) else {}
    return Result(method, {**terms, _HEAD: {**head, **spread, **floor, "rates": rates}})


def is_part_of_estimate(result: Result) -> bool:
    about = result.metadata
    return "tdn" in about and (_HEAD in about or about.keys() >= set(STRATUM_KEYS))


def _terms_of(result: Result) -> dict[str, Any]:
    return {k: value for k, value in result.metadata.items() if k not in (_HEAD, *STRATUM_KEYS)}


def _curve_of(result: Result) -> str:
    return frozen([result.method, _terms_of(result)])


def strata_beside(head: Result, results: Iterable[Result]) -> list[Result]:
    curve, rows = _curve_of(head), filter(is_part_of_estimate, results)
    return [row for row in rows if _HEAD not in row.metadata and _curve_of(row) == curve]


def estimates_in(results: list[Result]) -> list[Estimate]:
    """Return the estimates of a file at every p that was asked for."""
    estimates, heads = [], [r for r in filter(is_part_of_estimate, results) if _HEAD in r.metadata]
    for alike in grouped(heads, _curve_of):
        head = alike[-1]
        try:
            stored = head.metadata[_HEAD]
            distribution = (Binomial if "places" in stored["law"] else Poisson)(**stored["law"])
            floor = tuple(stored.get("floor", (0.0, 0.0))), stored.get("pinned", False)
            known = Known(distribution, stored["safe"], stored["onset"], "spread" in stored, *floor)
            spectrum = Spectrum(known, strata_beside(head, results))
            rates = sorted({p for each in alike for p in each.metadata[_HEAD]["rates"]})
            estimates += [estimate_from(spectrum, head.method, _terms_of(head), p) for p in rates]
        except (KeyError, TypeError, ValueError, IndexError):
            code = head.metadata.get("code")
            raise InputError(f"the rows of the estimate for {code} have been altered") from None
    return estimates
