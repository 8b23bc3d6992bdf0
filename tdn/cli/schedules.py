"""`tdn schedule`, and the report of any circuit that measures a code's checks."""

import argparse
from typing import Any

import tdn
from tdn.cli.common import choose_code, emit, flagged_code, require_writable, save_plot
from tdn.errors import InputError
from tdn.files.schedule_file import any_schedule, is_schedule_file
from tdn.morphing.chips import chip_of

_FOR_A_SEARCH = "steps", "distance", "p", "noise", "seed"


def schedule(args: argparse.Namespace) -> None:
    require_writable(args.out, args.plot)
    limits = {"seconds": args.seconds, "threads": args.threads}
    wishes = {name: value for name in _FOR_A_SEARCH if (value := getattr(args, name)) is not None}
    if args.given is None:
        block = choose_code(args, args.code).block()
        return report_circuit(args, tdn.best_schedule(block, **limits, **wishes, progress=True))
    if wishes:
        raise InputError(f"{next(iter(wishes))} is for a search, and --given takes its place")
    if is_schedule_file(args.given) and not (args.code or flagged_code(args)):
        found = tdn.load_schedule(args.given)
    else:
        found = any_schedule(args.given, choose_code(args, args.code).any_block())
    if found.block.k:
        found.find_distance(**limits)
    report_circuit(args, found)


def report_circuit(
    args: argparse.Namespace,
    found: tdn.Schedule | tdn.Morphing,
    note: str = "",
    is_saved: bool = True,
) -> None:
    """Print a circuit with what its chip costs, draw it, and save it to `args.out`."""
    data: dict[str, Any] = {"steps": found.steps}
    if isinstance(found, tdn.Morphing):
        distance = found.distance
        data |= {"gates": found.gates, "dead": found.dead, "rounds": list(map(str, found.rounds))}
    else:
        # A code can be too large to set up a proof in the time.
        distance = found._distance
        data |= {"has_fewest_steps": found.has_fewest_steps, "times": found.lines}
    data |= {name: getattr(distance, name, None) for name in ("lower", "upper", "proved")}
    chip, code = chip_of(found), (found.block.k, data["lower"])
    lines = str(found), note, chip.summary(*code)
    emit(args, data | chip.facts(*code), lambda: "\n".join(filter(None, lines)))
    if args.out and is_saved:
        found.save(args.out)
    if args.plot:
        save_plot(tdn.plots.schedule(found), args.plot)
