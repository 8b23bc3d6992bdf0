"""`tdn-decode threshold`."""

import argparse
from typing import Any

import decoders
from decoders.cli import runs
from decoders.cli.flags import settings_of
from decoders.experiments.thresholds.value import Threshold
from decoders.names import DEFAULT_NOISE
from tdn import InputError
from tdn.interface import choose_code, emit, flagged_code, picture_format, save_figure, table

_PASSED_ON = "seconds", "shots", "rounds", "basis", "schedule", "loss", "seed"


def threshold(args: argparse.Namespace) -> None:
    """Run the command."""
    method, *others = runs.listed(args.method) or ["auto"]
    if others:
        raise InputError("a threshold is of one method; run the command once for each")
    if args.plot:
        picture_format(args.plot)  # A wrong name is refused before the long run.
    found = decoders.threshold(
        _codes(args),
        method,
        noise=args.noise or DEFAULT_NOISE,
        **{name: getattr(args, name) for name in _PASSED_ON},
        **runs.running_of(args),
        **settings_of(args),
    )
    data = {name: getattr(found, name) for name in ("value", "interval", "nu", "verdict")}
    data["results"] = [
        {**run.metadata, "shots": run.shots, "failures": run.failures} for run in found.results
    ]
    emit(args, data, lambda: _report(found, args.seed))
    if args.plot:
        save_figure(found.plot(), args.plot)


def _codes(args: argparse.Namespace) -> Any:
    """One code needs no size, as its tori are chosen."""
    if len(args.code) + flagged_code(args) <= 1:
        given = choose_code(args, args.code[0] if args.code else None)
        if given.has_plane_code and not given.patch:
            return given.any_code
    return runs.codes_of(args)


def _report(found: Threshold, seed: int) -> str:
    shown = found.fitted or found.results
    rows: list[list[Any]] = [["p", "n", "shots", "failures", "rate per shot"]]
    for run in shown:
        rate = runs.with_interval(run.rate, *run.interval)
        rows.append([run.metadata["p"], run.metadata["n"], run.shots, run.failures, rate])
    notes = [found.verdict]
    if found.nu:
        notes.append(f"The interval is 95%, and allows for the small sizes. ν = {found.nu:.2f}.")
    settings = runs.settings_lines(list(shown))
    return "\n".join([table(rows), "", *notes, f"Seed {seed}. {' '.join(settings)}"])
