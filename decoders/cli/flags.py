"""Flags that several subcommands of `tdn-decode` share."""

import argparse
from dataclasses import fields
from typing import Any

from decoders.methods.table import TABLE
from tdn.interface import add_workers

# --seed is the experiment's, so the seed of a method has no flag.
_SETTINGS = {
    setting.name: setting
    for method in TABLE.values()
    for setting in fields(method.settings)
    if setting.name != "seed"
}


def count(text: str) -> int:
    """Read a whole number, which may be written as 1e6."""
    if not float(text).is_integer():
        raise ValueError(text)
    return int(float(text))


def add_settings(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settings of the methods")
    for name, setting in _SETTINGS.items():
        owners = ", ".join(m.name for m in TABLE.values() if name in m.setting_names)
        default = "" if setting.default is None else f" (default {setting.default:g})"
        summary = f"{setting.metadata['summary']}{default}; for {owners}"
        group.add_argument(
            f"--{name.replace('_', '-')}", type=setting.metadata["kind"], help=summary
        )


def settings_of(args: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(args, name) for name in _SETTINGS if getattr(args, name) is not None}


class _MethodsOrSide(argparse.Action):
    """-m names methods. No method is a number, so a number is the m of `-l 12 -m 6`."""

    def __call__(self, parser: Any, args: Any, values: Any, flag: str | None = None) -> None:
        for value in values:
            if flag == "-m" and value.isdecimal():
                args.m = int(value)
            else:
                args.method = [*(args.method or ()), value]


def add_methods(parser: argparse.ArgumentParser, methods: str) -> None:
    summary = f"{methods}; a number after -m is the order of y, see -l"
    parser.add_argument("-m", "--method", nargs="+", action=_MethodsOrSide, help=summary)


def add_experiment(parser: argparse.ArgumentParser, methods: str) -> None:
    parser.add_argument("-p", nargs="+", action="extend", help="error rates")
    add_terms(parser, methods)


def add_terms(parser: argparse.ArgumentParser, methods: str) -> None:
    add_methods(parser, methods)
    parser.add_argument(
        "--rounds",
        type=int,
        help="the rounds of measurement (default: d for phenomenological and circuit noise)",
    )
    parser.add_argument("--basis", default="Z", help="a memory circuit's basis: X or Z (default Z)")
    add_schedule(parser)
    parser.add_argument("--seed", type=int, default=0, help="the seed of the shots")


def add_schedule(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--schedule",
        help="a memory circuit's: best, IBM or a file; with gauges, ancillas or native",
    )


def add_loss(parser: argparse.ArgumentParser) -> None:
    """Add the flag for atom loss."""
    parser.add_argument(
        "--loss", type=float, help="an atom's chance of loss at each two-qubit gate"
    )


def add_running(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--out", metavar="CSV", help="append results here, and resume from them"
    )
    add_workers(parser)
    add_settings(parser)
