"""`tdn distance` on a circuit."""

import argparse
from typing import Any

import numpy as np

import tdn
from tdn.cli.certificates import save_certificate
from tdn.cli.common import emit, table
from tdn.errors import InputError
from tdn.files.stim_files import read_stim
from tdn.support.clock import Clock

_FOR_CODES = "A", "B", "hx", "hz", "gauges", "bare", "torus", "patch", "l", "m", "basis"
# So many sets are written out in JSON. The counts are of all.
_MOST_LISTED = 10_000
Facts = dict[str, Any]


def circuit_distance(args: argparse.Namespace) -> None:
    if given := [name for name in _FOR_CODES if getattr(args, name) not in (None, False)]:
        flag = ("-" if len(given[0]) == 1 else "--") + given[0]
        raise InputError(f"{flag} is for a code, and {args.code} is a circuit")
    options = {name: getattr(args, name) for name in ("seconds", "seed", "threads", "out")}
    clock = Clock(args.seconds)
    found = tdn.circuit_distance(read_stim(args.code), **options, progress=True)
    places = found.places()
    data = {**_bounds(found), "places": places}
    state = "proved" if found.proved else f"not closed in {args.seconds:g} s; --seconds gives more"
    lines = [f"{args.code}  {found}  ({state})", "Witness:", *(f"  {place}" for place in places)]
    for is_wanted, report in [
        (args.count and found.proved, _count),
        (args.by_observable, _by_observable),
        (args.list is not None, _sets),
    ]:
        try:
            limits = {"seconds": max(clock.left, 0), "threads": args.threads}
            lines += report(found, args, limits, data) if is_wanted else []
        except tdn.LimitError as error:
            lines.append(f"Left out: {error}")
            data.setdefault("left_out", []).append(str(error))
    emit(args, data, lambda: "\n".join(lines))
    if args.certificate:
        save_certificate(args, tdn.certify(found, seconds=args.seconds, threads=args.threads))


def _count(found: tdn.CircuitDistance, _: Any, limits: Facts, data: Facts) -> list[str]:
    data["count"] = count = found.count(**limits)
    return [f"{count:,} logical sets have {found.upper} faults."]


def _by_observable(found: tdn.CircuitDistance, _: Any, limits: Facts, data: Facts) -> list[str]:
    distances = found.by_observable(**limits)
    data["observables"] = [each and _bounds(each) for each in distances]
    rows = ((f"  L{i}", each or "no undetected set flips it") for i, each in enumerate(distances))
    return ["Each observable:", table(rows)]


def _sets(found: tdn.CircuitDistance, args: Any, limits: Facts, data: Facts) -> list[str]:
    sets = found.logical_sets(args.list, **limits)
    data |= {"counts": sets.counts, "probabilities": sets.probabilities}
    data |= {"probability": sets.probability, "sets": sets[:_MOST_LISTED] if args.json else []}
    if not sets:
        return [f"No logical set has at most {args.list} faults."]
    rows = [
        (f"  {w}", f"{count:,}", f"{sets.probabilities[w]:.3g}") for w, count in sets.counts.items()
    ]
    lines = [f"{sets}:", table([("  faults", "sets", "probability"), *rows])]
    return [*lines, "The likeliest of the lightest:", *(f"  {place}" for place in sets.places(0))]


def _bounds(found: tdn.CircuitDistance) -> Facts:
    witness = np.flatnonzero(found.witness).tolist()
    return {"lower": found.lower, "upper": found.upper, "proved": found.proved, "witness": witness}
