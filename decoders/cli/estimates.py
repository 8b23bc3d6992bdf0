"""`tdn-decode estimate`."""

import argparse
from itertools import groupby
from typing import Any

import decoders
from decoders.cli import runs
from decoders.cli.flags import settings_of
from decoders.experiments.rare.estimates import Estimate
from tdn.interface import emit, picture_format, save_figure, table

_PASSED_ON = "seconds", "shots", "prior", "rounds", "basis", "schedule", "seed"
_PARTS = "counted", "sampled", "extrapolated"


def estimate(args: argparse.Namespace) -> None:
    codes, rates = runs.codes_of(args), runs.rates_of(args)
    if args.plot:
        picture_format(args.plot)  # A wrong name is refused before the long run.
    estimates = decoders.estimate(
        codes,
        runs.listed(args.method) or "auto",
        p=rates,
        noise=runs.listed(args.noise) or runs.usual_noise(codes, args.schedule),
        **{name: getattr(args, name) for name in _PASSED_ON},
        **runs.running_of(args),
        **settings_of(args),
    )
    each = len(rates or [None])
    curves = [estimates[start : start + each] for start in range(0, len(estimates), each)]
    emit(args, list(map(_record, estimates)), lambda: _report(curves, args.seed))
    if args.plot:
        save_figure(decoders.plot_results(args.out or estimates), args.plot)


def _record(estimate: Estimate) -> dict[str, Any]:
    names = "method", "rate", "interval", *_PARTS, "weights"
    return {
        **estimate.metadata,
        **{name: getattr(estimate, name) for name in names},
        "rate_per_round": estimate.per_round(),
        "interval_per_round": [estimate.per_round(end) for end in estimate.interval],
    }


def _report(curves: list[list[Estimate]], seed: int) -> str:
    notes = [
        f"A shot fails if any logical does. Intervals are 95%. Seed {seed}.",
        *runs.settings_lines([curve[0] for curve in curves]),
    ]
    return "\n\n".join([*map(_curve_report, curves), "\n".join(notes)])


def _curve_report(curve: list[Estimate]) -> str:
    first, about = curve[0], curve[0].metadata
    repeated = about["rounds"] > 1
    terms = [about["code"], f"noise {about['noise']}", *[f"{about['rounds']} rounds"] * repeated]
    terms += [f"{key} {about[key]}" for key in ("basis", "schedule") if key in about]
    heading = f"{', '.join(terms)}: {first.method} with prior {about['prior']:g}"
    rows = [["p", "rate per shot", *["rate per round"] * repeated, *_PARTS]]
    for estimate in curve:
        rates = estimate.rate, *estimate.interval
        per_round = [runs.with_interval(*map(estimate.per_round, rates))] * repeated
        shares = (f"{getattr(estimate, part) / (estimate.rate or 1):.0%}" for part in _PARTS)
        rows.append([f"{estimate.p:g}", runs.with_interval(*rates), *per_round, *shares])
    kinds = "; ".join(
        f"{_ranges(weights)} {'proved safe' if kind == 'proved' else kind}"
        for kind, weights in first.weights.items()
        if weights
    )
    shots = sum(stratum.shots for stratum in first.strata)
    failures = sum(stratum.failures for stratum in first.strata)
    counts = f"Numbers of faults: {kinds}. {failures:,} of {shots:,} shots failed."
    return "\n".join([heading, table(rows), counts])


def _ranges(numbers: list[int]) -> str:
    groups = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    spans = ([number for _, number in run] for _, run in groups)
    return ", ".join(f"{span[0]}–{span[-1]}" if span[1:] else str(span[0]) for span in spans)
