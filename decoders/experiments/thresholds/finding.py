"""`threshold`: find where the failure rates of growing blocks cross."""

import math
import os
from contextlib import suppress
from typing import Any

import tdn
from decoders.experiments.ledger import open_ledger
from decoders.experiments.noises import Noise, read_noise
from decoders.experiments.results import Result
from decoders.experiments.terms import Terms, listed, noise_with, source_of
from decoders.experiments.thresholds.rates import (
    lead_of,
    next_window,
    rough_crossing,
    stored_window,
    window_around,
)
from decoders.experiments.thresholds.sampler import Sampler
from decoders.experiments.thresholds.scaling import fitted
from decoders.experiments.thresholds.sizes import growing_blocks
from decoders.experiments.thresholds.value import Threshold
from decoders.experiments.tuning import THRESHOLD
from decoders.methods.table import method_named, share_settings
from decoders.model.code_noise import fitting_noise
from decoders.names import DEFAULT_NOISE, NOISES
from tdn import InputError
from tdn.interface import Default, budgeted, largest_rate, open_pool, progress_bar, whole

# For each noise, the rate at which the search begins, and the highest that it tries.
_RANGES = {
    "bit-flip": (0.05, 0.5),
    "phase-flip": (0.05, 0.5),
    "depolarizing": (0.08, 0.75),
    "phenomenological": (0.02, 0.5),
    "circuit": (0.004, 0.1),
    "si1000": (0.003, 0.05),
    "em3": (0.004, 0.1),
}
_USUAL_SECONDS = 60.0


def threshold(
    blocks: Any,
    method: str = "auto",
    *,
    noise: Any = DEFAULT_NOISE,
    seconds: float | None = None,
    shots: int | None = None,
    rounds: int | None = None,
    basis: str = "Z",
    schedule: Any = None,
    loss: float | None = None,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **settings: Any,
) -> Threshold:
    """Return the `Threshold` of a method, by finite-size scaling at rates that it chooses.

    Args:
        blocks: two or more blocks of growing size and one shape, with three or more for the best
            interval. For a plane code, or one code on a torus, three unfrustrated tori are taken.
        seconds: the time for all, 60 by default. What `out` has of the same runs counts too.
        shots: in place of that, so many for each point of the fit. The seed then fixes the result.
        noise, rounds, basis, schedule, loss, seed, out, workers, scheduler, progress, settings: as
            for `simulate`. Repeated noise lasts d rounds on each block, unless `rounds` is given.

    >>> import tdn
    >>> from decoders import threshold
    >>> tori = [tdn.named("toric").on(side, side) for side in (4, 8)]
    >>> found = threshold(tori, "symatch", shots=1000, workers=1)
    >>> found.interval[0] < 0.103 < found.interval[1]
    True
    """
    goal = None if shots is None else whole(shots, "the number of shots", 1)
    seconds = (math.inf if goal else _USUAL_SECONDS) if seconds is None else seconds
    with budgeted(seconds, "find the crossing on these blocks") as given:
        blocks = source_of(blocks) if isinstance(blocks, str | os.PathLike) else blocks
        is_floquet = any(
            isinstance(each, tdn.FloquetCode | tdn.FloquetBlock) for each in listed(blocks)
        )
        noise = "circuit" if is_floquet and isinstance(noise, Default) else noise
        blocks = growing_blocks(blocks, _shortest_side(method, noise, rounds, schedule or loss))
        noise = fitting_noise(noise_with(schedule, noise, blocks, loss), min(blocks, key=_is_css))
        noise = read_noise(noise)
        methods = share_settings([method], settings)
        terms = Terms(methods, rounds, basis, seed, noise=noise, schedule=schedule, loss=loss)
        first, highest = _range_of(noise)
        bar = progress_bar(progress)
        with open_pool(workers, scheduler) as pool, open_ledger(out) as ledger, bar:
            task = bar.add_task("", total=given if given < math.inf else None)

            def show(rate: float) -> None:
                bar.update(task, completed=sampler.spent, description=f"p = {rate:g}")

            sampler = Sampler(blocks, terms, pool, ledger, show)
            sampler.load_kernels(first)
            rates = stored_window(sampler) or window_around(
                rough_crossing(sampler, first, highest, given), THRESHOLD.first_window, highest
            )
            rates = _sample_around(sampler, rates, highest, given, goal)
            return _concluded(sampler.rows, rates)


def _range_of(noise: Noise) -> tuple[float, float]:
    """A model is scaled until its largest rate is a quarter, as "si1000" is."""
    if isinstance(noise, str):
        return _RANGES[noise]
    if not noise.p:
        raise InputError("the noise model has no rate above 0, so it has no threshold")
    highest = 0.25 * noise.p / largest_rate(noise)
    return float(f"{min(_RANGES['circuit'][0], highest / 2):.2g}"), highest


def _shortest_side(method: str, noise: Any, rounds: int | None, schedule: Any) -> int:
    """Return the shortest side of a plane code's tori, which are as large as the decoder can afford
    near its threshold.
    """
    if rounds or schedule or read_noise(noise) not in NOISES[:3]:
        return THRESHOLD.repeated_side
    return THRESHOLD.matched_side if method_named(method).matches_on_symmetries else THRESHOLD.side


def _is_css(block: Any) -> bool:
    return bool(block.is_css)


def _sample_around(
    sampler: Sampler, rates: list[float], highest: float, seconds: float, shots: int | None
) -> list[float]:
    """Return the rates of the last window. Each stage may move it, and takes more shots."""
    fewest = min(THRESHOLD.search_shots[0], shots or math.inf)
    sampler.bring_to(int(fewest), rates)
    with suppress(TimeoutError):
        for share in THRESHOLD.stages:
            have = min(total.shots for rate in rates for total in sampler.totals(rate))
            left = share * (seconds - sampler.spent)
            wanted = int(share * shots) if shots else have + sampler.shots_within(left, rates)
            sampler.bring_to(min(wanted, THRESHOLD.most_shots), rates, seconds)
            if share < 1 and wanted > have:
                fit = fitted([total for rate in rates for total in sampler.totals(rate)], 0)
                sampler.bring_to(int(fewest), moved := next_window(rates, fit, highest))
                rates = moved
    return rates


def _concluded(rows: dict[float, list[Result]], rates: list[float]) -> Threshold:
    rows = {rate: row for rate, row in rows.items() if all(total.shots for total in row)}
    results = tuple(total for row in rows.values() for total in row)
    near, first = tuple(total for rate in rates for total in rows[rate]), results[0]
    subject = f"{first.method} under {first.metadata['noise']} noise"
    fit, crossing = fitted(near), math.exp(fitted(near, 0).centre)
    below = [row for rate, row in rows.items() if rate < crossing]
    above = [row for rate, row in rows.items() if rate > crossing]
    gains, loses = _gaining(below, 1), _gaining(above, -1)
    if not (gains and loses and fit.slope > 0 and rates[0] < crossing < rates[-1]):
        verdict = f"No threshold for {subject}: {_why_not(rows)}"
        return Threshold(None, None, None, verdict, results, ())
    value = math.exp(fit.centre)
    low, high = fit.interval
    sizes = ", ".join(str(total.metadata["n"]) for total in rows[rates[0]])
    verdict = f"Threshold of {subject}: {value:.4g} [{low:.4g}, {high:.4g}], from n = {sizes}."
    return Threshold(value, (low, high), 1 / fit.exponent, verdict, results, near)


def _gaining(rows: list[list[Result]], sign: int) -> bool:
    """Return whether the largest block surely leads, or for the `sign` −1 trails, in one row or in
    all.
    """
    groups = [rows, *([row] for row in rows)] if rows else []
    return any(sign * lead_of(group) > THRESHOLD.sure_lead for group in groups)


def _why_not(rows: dict[float, list[Result]]) -> str:
    gaining, losing = ([p for p, row in rows.items() if _gaining([row], sign)] for sign in (1, -1))
    tried = f"from p = {min(rows):g} to {max(rows):g}"
    if gaining and losing:
        return (
            "the curves do not cross in one point. The largest block fails less often than the "
            f"smallest at p = {gaining[-1]:g}, and more often at p = {losing[0]:g}. Give more "
            "time, or larger blocks of one shape."
        )
    if not (gaining or losing):
        return f"the curves do not cross, but lie together {tried}, as far as these counts show."
    return (
        "the curves do not cross. The largest block is never seen to fail "
        f"{'more' if gaining else 'less'} often than the smallest, {tried}."
    )
