"""Counts of failures."""

from __future__ import annotations

import hashlib
import json
import math
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from decoders.model.probabilities import probabilities
from tdn import InputError
from tdn.interface import Floats, Ints, instance

FORMAT = 1
Z_95 = 1.959964
# The lower ends of the ranges in which gaps are counted. Result files hold them in their keys.
_GAPS = (*(half / 2 for half in range(20)), *range(10, 30), *range(30, 101, 10))
_SHOTS_AT, _FAILURES_AT = "gap{:g}", "gap{:g}_errors"


def count_by_gap(gaps: Floats, failed: Ints) -> Counter[str]:
    """Return the counts that `Result.by_gap` reads. `failed` numbers the shots that did."""
    ranges = np.searchsorted(_GAPS, gaps, side="right") - 1
    return Counter(
        {
            key.format(_GAPS[place]): int(count)
            for key, places in ((_SHOTS_AT, ranges), (_FAILURES_AT, ranges[failed]))
            for place, count in zip(*np.unique(places, return_counts=True), strict=True)
        }
    )


@dataclass(frozen=True, repr=False)
class Result:
    """The `failures` of one `method` in so many `shots`. A shot fails if any logical does.

    `metadata` is a dict of the terms of the run: the code, the noise, the seed and the settings.
    `seconds` is the time spent, and `counts` holds further counts by name. `stored_id` is the
    `strong_id` under which a file holds it. `+` adds the shots of two results.

    >>> from decoders import Result
    >>> Result("auto", {"code": "BB144", "p": 0.03}, shots=1000, failures=2)
    auto on BB144, p = 0.03: 2 of 1,000 shots failed, 2.00e-03 [5.49e-04, 7.26e-03]
    """

    method: str
    metadata: dict[str, Any]
    shots: int = 0
    failures: int = 0
    seconds: float = 0.0
    counts: Counter[str] = field(default_factory=Counter)
    stored_id: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        instance(self.metadata, dict, "the metadata")

    @property
    def strong_id(self) -> str:
        """Differs if anything differs that could change a count, so such runs never merge."""
        terms = json.dumps([self.method, self.metadata], sort_keys=True)
        return self.stored_id or hashlib.sha256(terms.encode()).hexdigest()

    @property
    def rate(self) -> float:
        """Failures per shot."""
        return self.failures / self.shots if self.shots else math.nan

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval for `rate`."""
        spread = self.failures * (1 - self.rate) if self.shots else 0.0
        middle, half = self.failures + Z_95**2 / 2, Z_95 * math.sqrt(spread + Z_95**2 / 4)
        low, high = ((middle + sign * half) / (self.shots + Z_95**2) for sign in (-1, 1))
        return low if self.failures else 0.0, high if self.failures < self.shots else 1.0

    def per_round(self, rate: float | None = None) -> float:
        """Return the rate r with 1 − (1 − r)^rounds equal to a rate per shot, by default `rate`."""
        rate = self.rate if rate is None else rate
        if rate != rate:
            return math.nan
        rounds = self.metadata.get("rounds") or 1
        rate = float(probabilities(rate, 1, "the rate")[0])
        return -math.expm1(math.log1p(-rate) / rounds) if rate < 1 else 1.0

    def by_logical(self) -> list[Result]:
        """Return a `Result` for each observable alone, of a run of `simulate` with
        `per_logical`.
        """
        if not self.metadata.get("per_logical"):
            raise InputError("this run did not count each logical; simulate with per_logical=True")
        return [
            Result(self.method, {**self.metadata, "logical": i}, self.shots, self.counts[f"L{i}"])
            for i in range(self.metadata["per_logical"])
        ]

    def by_outcome(self) -> tuple[Result, Result]:
        """Return a `Result` for the outcome of a logical measurement, and one for any other
        logical.

        A shot may count in both.
        """
        if not self.metadata.get("has_outcome"):
            raise InputError(
                "this circuit has no outcome among its observables; that of an X or Z logical has "
                "it in the basis of that letter"
            )
        outcome, survivors = (
            Result(self.method, {**self.metadata, "logical": key}, self.shots, self.counts[key])
            for key in ("outcome", "survivors")
        )
        return outcome, survivors

    def by_gap(self) -> list[Result]:
        """Return what is left of a run of `simulate` with `by_gap`, as ever more shots are dropped.

        Each `Result` has the shots whose gap is at least its `metadata["least_gap"]`. The first
        has them all.
        """
        if not self.metadata.get("by_gap"):
            raise InputError("this run did not record gaps; simulate with by_gap=True")
        left, shots, failures = [], self.shots, self.failures
        for gap in _GAPS:
            if count := self.counts[_SHOTS_AT.format(gap)]:
                left.append(
                    Result(self.method, {**self.metadata, "least_gap": gap}, shots, failures)
                )
                shots -= count
                failures -= self.counts[_FAILURES_AT.format(gap)]
        return left

    def __add__(self, other: Result) -> Result:
        other = instance(other, Result, "the other summand")
        return replace(
            self,
            shots=self.shots + other.shots,
            failures=self.failures + other.failures,
            seconds=self.seconds + other.seconds,
            counts=Counter(self.counts) + Counter(other.counts),
        )

    def __repr__(self) -> str:
        about = self.metadata
        code, parameters = str(about.get("code", "")), f"[[{about.get('n')},{about.get('k')}]]"
        if "n" in about and "k" in about and parameters not in code:
            code = f"{code} {parameters}".lstrip()
        terms = [f"{self.method} on {code}" if code else str(self.method)]
        terms += [
            f"{key} = {about[key]:.12g}" if type(about[key]) is float else f"{key} = {about[key]}"
            for key in ("p", "weight", "logical", "least_gap")
            if key in about
        ]
        rate = "{:.2e} [{:.2e}, {:.2e}]".format(self.rate, *self.interval)
        if "has_outcome" in about and "logical" not in about and "least_gap" not in about:
            rate += " ({outcome:,} in the outcome, {survivors:,} in other logicals)".format_map(
                self.counts
            )
        return f"{', '.join(terms)}: {self.failures:,} of {self.shots:,} shots failed, {rate}"
