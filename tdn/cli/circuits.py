"""`tdn distance` on a circuit."""

import argparse

import numpy as np

import tdn
from tdn.cli.common import emit
from tdn.errors import InputError
from tdn.files.stim_files import read_stim
from tdn.support.clock import Clock

_FOR_CODES = "A", "B", "hx", "hz", "torus", "patch", "l", "m", "basis"


def circuit_distance(args: argparse.Namespace) -> None:
    if given := [name for name in _FOR_CODES if getattr(args, name) is not None]:
        flag = ("-" if len(given[0]) == 1 else "--") + given[0]
        raise InputError(f"{flag} is for a code, and {args.code} is a circuit")
    options = {name: getattr(args, name) for name in ("seconds", "seed", "threads", "out")}
    clock = Clock(args.seconds)
    found = tdn.circuit_distance(read_stim(args.code), **options, progress=True)
    places = found.places()
    data = {"lower": found.lower, "upper": found.upper, "proved": found.proved, "places": places}
    data["witness"] = np.flatnonzero(found.witness).tolist()
    state = "proved" if found.proved else f"not closed in {args.seconds:g} s; --seconds gives more"
    lines = [f"{args.code}  {found}  ({state})", "Witness:", *(f"  {place}" for place in places)]
    if args.count and found.proved:
        try:
            data["count"] = count = found.count(seconds=max(clock.left, 0), threads=args.threads)
            lines.append(f"{count:,} logical sets have {found.upper} faults.")
        except tdn.LimitError as error:
            lines.append(f"The lightest logical sets were not counted: {error}")
    emit(args, data, lambda: "\n".join(lines))
