"""`tdn-decode simulate`, `exhaust` and `plot`."""

import argparse
from typing import Any

import decoders
import tdn
from decoders.cli import runs
from decoders.cli.flags import settings_of
from decoders.experiments.results import Result
from decoders.experiments.runner import describe_block
from decoders.methods.table import share_settings
from decoders.model.code_noise import DETECTED_BY
from decoders.names import DEFAULT_NOISE
from tdn.interface import choose_code, emit, observable_names, table

_PASSED_ON = (
    "rounds",
    "q",
    "basis",
    "schedule",
    "loss",
    "shots",
    "max_failures",
    "seed",
    "per_logical",
    "by_gap",
)
_DROPPED_SHARES = 0.01, 0.05, 0.2


def _record(result: Result) -> dict[str, Any]:
    counts = {"shots": result.shots, "failures": result.failures, **result.counts}
    return {**result.metadata, "method": result.method, **counts, "seconds": result.seconds}


def simulate(args: argparse.Namespace) -> None:
    codes = runs.codes_of(args)
    results = decoders.simulate(
        codes,
        runs.listed(args.method) or "auto",
        p=runs.rates_of(args),
        noise=args.noise or runs.usual_noise(codes, args.schedule, args.loss),
        **{name: getattr(args, name) for name in _PASSED_ON},
        **runs.running_of(args),
        **settings_of(args),
    )
    data = [
        {
            **_record(r),
            "rate": r.rate,
            "interval": r.interval,
            "rate_per_round": r.per_round(r.rate),
            "interval_per_round": [r.per_round(end) for end in r.interval],
            **({"logical_rates": [one.rate for one in r.by_logical()]} if args.per_logical else {}),
        }
        for r in results
    ]
    emit(args, data, lambda: _rates_table(results, codes, args.seed))


def _logical_titles(result: Result, codes: list[Any]) -> list[str]:
    """Observables keep their numbers. Those of a code also get the names of `tdn logicals`."""
    about = result.metadata
    titles = [f"logical {number}" for number in range(about["per_logical"])]
    blocks = (code for code in codes if isinstance(code, tdn.CodeBlock))
    block = next((b for b in blocks if describe_block(b).items() <= about.items()), None)
    if block is None:
        return titles
    letter = about.get("basis") or DETECTED_BY[about["noise"]]
    names = observable_names(block, letter)
    return [f"{title} = {name}" for title, name in zip(titles, names, strict=True)]


def _breakdown(result: Result, codes: list[Any]) -> list[tuple[str, Result]]:
    rows = {}
    if "per_logical" in result.metadata:
        rows = dict(zip(_logical_titles(result, codes), result.by_logical(), strict=True))
    if "has_outcome" in result.metadata:
        rows |= zip(("outcome", "other logicals"), result.by_outcome(), strict=True)
    left = result.by_gap() if "by_gap" in result.metadata else []
    for share in _DROPPED_SHARES:
        for kept in [kept for kept in left if kept.shots <= (1 - share) * result.shots][:1]:
            dropped = 1 - kept.shots / result.shots
            rows[f"gap ≥ {kept.metadata['least_gap']:g} ({dropped:.1%} dropped)"] = kept
    return list(rows.items())


def _rates_table(results: list[Result], codes: list[Any], seed: int) -> str:
    repeated = any(result.metadata["rounds"] > 1 for result in results)
    rows: list[list[Any]] = [
        ["code", "noise", "p", "rounds", "method", "shots", "failures", "rate per shot"]
        + ["rate per round"] * repeated
    ]
    for result in results:
        about, rates = result.metadata, (result.rate, *result.interval)
        noise = about["noise"] + "".join(
            f", {key} {about[key]}" for key in ("q", "loss", "basis", "schedule") if about.get(key)
        )
        row = [
            about["code"],
            noise,
            about.get("p", "-"),
            about["rounds"],
            result.method,
            result.shots,
            result.failures,
            runs.with_interval(*rates),
        ]
        rows.append(row + [runs.with_interval(*map(result.per_round, rates))] * repeated)
        for name, some in _breakdown(result, codes):
            rates = some.rate, *some.interval
            row = [*[""] * 4, f"  {name}", some.shots, some.failures, runs.with_interval(*rates)]
            rows.append(row + [runs.with_interval(*map(some.per_round, rates))] * repeated)
    notes = [
        f"A shot fails if any logical does. Intervals are 95% (Wilson). Seed {seed}.",
        *runs.settings_lines(results),
    ]
    return "\n".join([table(rows), "", *notes])


def exhaust(args: argparse.Namespace) -> None:
    block = choose_code(args, args.code).any_block()
    results = [
        decoders.exhaust(
            block,
            weight,
            method,
            p=args.p,
            noise=args.noise or DEFAULT_NOISE,
            **runs.running_of(args),
            **settings,
        )
        for method, settings in share_settings(
            runs.listed(args.method) or ["auto"], settings_of(args)
        ).items()
        for weight in args.weight
    ]
    directions, about = sorted(results[0].counts, reverse=True), results[0].metadata
    rows: list[list[Any]] = [
        ["method", "weight", "errors", "failures", *(f"on {d} logicals" for d in directions)]
    ]
    rows += [
        [
            r.method,
            r.metadata["weight"],
            f"{r.shots:,}",
            r.failures,
            *(r.counts[d] for d in directions),
        ]
        for r in results
    ]
    heading = f"{about['code']}, every {about['noise']} error, prior {about['prior']:.4g}"
    emit(
        args,
        list(map(_record, results)),
        lambda: "\n".join([heading, table(rows), "", *runs.settings_lines(results)]),
    )


def plot(args: argparse.Namespace) -> None:
    from decoders.experiments.curves import plot_results
    from tdn.interface import save_figure

    results = decoders.read_results(*args.files)
    save_figure(plot_results(results, together=args.together, by_gap=args.by_gap), args.out)
    emit(args, {"files": [args.out]}, lambda: f"Wrote {args.out}")
