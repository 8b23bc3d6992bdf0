"""`estimate`."""

import math
import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from decoders.experiments.ledger import Ledger, open_ledger
from decoders.experiments.rare.allocation import next_step
from decoders.experiments.rare.budget import Budget
from decoders.experiments.rare.cores import CoreFinder
from decoders.experiments.rare.distributions import Poisson
from decoders.experiments.rare.estimates import (
    Estimate,
    checked_rate,
    estimate_from,
    head_row,
    strata_beside,
)
from decoders.experiments.rare.known import known_of
from decoders.experiments.rare.spectrum import Known, Spectrum
from decoders.experiments.rare.strata import Stratum, StratumRun, shared_terms
from decoders.experiments.runner import decoder_for, run_batch
from decoders.experiments.sampled_runs import LossyRun, SampledRun
from decoders.experiments.terms import (
    Terms,
    has_model,
    listed,
    noise_with,
    sources_and_methods,
    takes_noise,
)
from decoders.experiments.tuning import ESTIMATE
from decoders.names import DEFAULT_NOISE
from decoders.presets import UndecidedLogicalsWarning
from tdn import InputError
from tdn.interface import (
    STOPWATCH,
    Pool,
    budgeted,
    described,
    notify,
    open_pool,
    progress_bar,
    whole,
)

_USUAL_SECONDS = 60
_SET_UP = "build the decoder and try it"


def estimate(
    codes: Any,
    methods: Any = "auto",
    *,
    p: Any = None,
    seconds: float | None = None,
    shots: int | None = None,
    prior: float | None = None,
    noise: Any = DEFAULT_NOISE,
    rounds: int | None = None,
    basis: str = "Z",
    schedule: Any = None,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **settings: Any,
) -> list[Estimate]:
    """Return failure rates too low to sample: an `Estimate` for each code, noise, method and p, in
    turn.

    It finds how often sets of 1, 2, 3, … faults fail, and weighs them by their chance at each p.
    It stops early once every rate is known to 2%. The other options are those of `simulate`.

    Args:
        p: one rate or a list. For a stim circuit, all its noise is scaled until its commonest
            two-qubit rate is p. The default there is the circuit as it is.
        seconds: the time for each curve, with its set-up. If that alone takes too long, a
            `LimitError` says so. The default is 60 after the set-up, unless `shots` is set.
        shots: a budget in shots. With it, the seed alone fixes the result.
        prior: the one p that the decoder assumes. The default is the largest p, or a stim
            circuit's own.
        noise: one or a list.

    >>> from decoders import estimate
    >>> (rare,) = estimate("D36", p=1e-5, shots=10_000, workers=1)
    >>> rare.weights["counted"], rare.counted > 0.99 * rare.rate
    ([2], True)
    """
    sources, shared = sources_and_methods(codes, methods, settings)
    rates = [] if p is None else [checked_rate(rate, "p") for rate in listed(p)]
    prior = None if prior is None else checked_rate(prior, "the prior")
    if prior == 0 or (rates and not max(rates)):
        raise InputError("the prior, or else the largest p, must be above 0")
    if not rates and (p is not None or (any(map(takes_noise, sources)) and not has_model(noise))):
        raise InputError("give an error rate p, such as 1e-4")
    limits = _seconds(seconds, shots), math.inf if shots is None else whole(shots, "shots", 1)
    terms = Terms(shared, rounds, basis, seed, schedule=schedule)
    noise = noise_with(schedule, noise, sources)
    limit = math.inf if seconds is None else limits[0]
    began = STOPWATCH.now()
    if prior and not rates and has_model(noise):
        raise InputError("with a noise model and a prior, give p too")
    bases: list[SampledRun] = []
    for source in sources:
        with budgeted(limit, _SET_UP):
            bases += _runs(source, terms, noise, rates, prior)
    if any(isinstance(base, LossyRun) for base in bases):
        raise InputError("an estimate counts faults, and a lost atom is none; use simulate")
    spent = (STOPWATCH.now() - began) / len(bases)
    bar, estimates = progress_bar(progress), []
    with open_pool(workers, scheduler) as pool, open_ledger(out) as ledger, bar:
        task = bar.add_task("", total=100)
        for number, base in enumerate(bases, start=1):
            label = f"{number}/{len(bases)} {base.blank.metadata['code']} {base.method}"

            def show(share: float, stratum: Stratum, label: str = label) -> None:
                text = f"{label}: {stratum.first} faults"
                bar.update(task, completed=int(100 * min(share, 1)), description=text)

            bar.reset(task, description=label)
            own = rates or [base.blank.metadata["p"]]
            with budgeted(limit, _SET_UP, spent):
                estimates += _curve(base, own, limits, pool, ledger, show)
    return estimates


def _seconds(seconds: Any, shots: int | None) -> float:
    if seconds is None:
        return _USUAL_SECONDS if shots is None else math.inf
    if isinstance(seconds, bool) or not isinstance(seconds, Real) or not float(seconds) > 0:
        raise InputError(f"seconds must be a number above 0, not {described(seconds)}")
    return float(seconds)


def _runs(
    source: Any, terms: Terms, noises: Any, rates: list[float], prior: float | None
) -> Iterator[SampledRun]:
    """The runs of `simulate` at the prior."""
    if takes_noise(source) or has_model(noises):
        if not (noises := listed(noises)):
            raise InputError("give at least one kind of noise")
        own = [prior or max(rates)] if prior or rates else []
        for noise in noises:
            yield from replace(terms, noise=noise, rates=own).of(source)
        return
    for run in terms.of_circuit(source):
        if "p" not in run.blank.metadata:
            raise InputError(f"{run.blank.metadata['code']} has no noise")
        yield run.at(prior) if prior else run


def _core_finder(base: SampledRun, known: Known) -> CoreFinder | None:
    """Return what finds the cores of failures, which only a circuit has.

    A code's shots are cheap, so that its samples reach further.
    """
    if not isinstance(known.distribution, Poisson):
        return None
    decoder = decoder_for(base)
    return CoreFinder(decoder, base.fault_sets(decoder.model), ESTIMATE.core_range * known.onset)


def _curve(
    base: SampledRun,
    rates: list[float],
    limits: tuple[float, float],
    pool: Pool,
    ledger: Ledger,
    show: Callable[[float, Stratum], None],
) -> list[Estimate]:
    terms, known = shared_terms(base), known_of(base, decoder_for(base))
    # This loads the kernels, so that the first batch shows the true pace.
    if notice := run_batch(StratumRun(base, Stratum(1, 2)), 0, 1).notice:
        notify(f"{terms['code']}: {notice}", UndecidedLogicalsWarning)
    head = head_row(base.method, terms, known, rates)
    if head.strong_id not in ledger.totals:
        ledger.add(head)
    earlier = {Stratum.of(row): row for row in strata_beside(head, ledger.totals.values())}
    budget = Budget(base, earlier, *limits, pool, ledger, _core_finder(base, known))
    spectrum = Spectrum(known, earlier.values())
    while budget.share_spent < 1 and (step := next_step(spectrum, np.array(rates))):
        try:
            for _ in budget.take(step):
                show(budget.share_spent, step.stratum)
        except TimeoutError:
            if not budget.shots_spent:
                raise
        spectrum = Spectrum(known, (row for row in budget.strata.values() if row.shots))
    return [estimate_from(spectrum, base.method, terms, rate) for rate in rates]
