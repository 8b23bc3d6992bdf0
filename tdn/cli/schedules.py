"""`tdn schedule`."""

import argparse

import tdn
from tdn.cli.common import choose_code, emit, require_writable
from tdn.errors import InputError
from tdn.files.schedule_file import as_schedule

_FOR_A_SEARCH = "steps", "distance", "p", "noise", "seed"


def schedule(args: argparse.Namespace) -> None:
    require_writable(args.out, args.plot)
    block, limits = (
        choose_code(args, args.code).block(),
        {"seconds": args.seconds, "threads": args.threads},
    )
    wishes = {name: value for name in _FOR_A_SEARCH if (value := getattr(args, name)) is not None}
    if args.given is None:
        found = tdn.best_schedule(block, **limits, **wishes, progress=True)
    elif wishes:
        raise InputError(f"{next(iter(wishes))} is for a search, and --given takes its place")
    else:
        found = as_schedule(args.given, block)
        if block.k:
            found.find_distance(**limits)
    data = {"steps": found.steps, "has_fewest_steps": found.has_fewest_steps, "times": found.lines}
    # A code can be too large to set up a proof in the time.
    distance = found._distance
    data |= {name: getattr(distance, name, None) for name in ("lower", "upper", "proved")}
    emit(args, data, lambda: str(found))
    if args.out:
        found.save(args.out)
    if args.plot:
        from tdn.plots.canvas import save_figure

        save_figure(tdn.plots.schedule(found).figure, args.plot)
