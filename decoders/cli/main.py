"""The arguments of `tdn-decode`. Nothing heavy is imported until a subcommand runs."""

import argparse
import sys
from collections.abc import Sequence
from typing import Any

from decoders.names import CIRCUIT_NOISES, METHODS, NOISES
from tdn import __version__
from tdn.cli.common import Parser, add_command, run

_FORMATS = ("01", "b8", "r8", "ptb64", "hits", "dets")
SETTINGS = {
    "effort": (float, "auto: more is slower and more accurate (default 1)"),
    "distance": (int, "auto, lr-*: d, if you know it (default: published, or a quick bound)"),
    "iterations": (int, "bp-*, lr-*, bposd: most BP iterations (default 1000)"),
    "osd_order": (int, "bposd: 0 for OSD-0 (default 10)"),
    "max_graphs": (int, "*simplex, correlated: most graphs that vote (default 126)"),
    "epsilon": (float, "correlated: the share of weight an agreeing graph takes off an edge"),
}


def count(text: str) -> int:
    """A whole number, also written as 1e6."""
    if not float(text).is_integer():
        raise ValueError(text)
    return int(float(text))


def _add_settings(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settings of the methods")
    for name, (kind, summary) in SETTINGS.items():
        group.add_argument(f"--{name.replace('_', '-')}", type=kind, help=summary)


class _MethodsOrSide(argparse.Action):
    """-m names methods. No method is a number, so a number is the m of `-l 12 -m 6`."""

    def __call__(self, parser: Any, args: Any, values: Any, flag: str | None = None) -> None:
        for value in values:
            if flag == "-m" and value.isdecimal():
                args.m = int(value)
            else:
                args.method = [*(args.method or ()), value]


def _add_methods(parser: argparse.ArgumentParser, methods: str) -> None:
    summary = f"{methods}; a number after -m is the order of y, see -l"
    parser.add_argument("-m", "--method", nargs="+", action=_MethodsOrSide, help=summary)


def _add_running(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--out", metavar="CSV", help="append results here, and resume from them"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, help="local processes (default: all cores)")
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="run the batches on this Dask cluster"
    )
    _add_settings(parser)


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser(
        prog="tdn-decode",
        description="Decoders for 2D translation-invariant quantum codes and for stim circuits.",
        epilog=f"Methods: {', '.join(METHODS)}. Try: tdn-decode simulate gross -p 0.03",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(metavar="COMMAND")
    methods = f"{', '.join(METHODS)} (default auto)"

    simulate = add_command(
        commands,
        "simulate",
        "decoders.cli.experiments:simulate",
        "estimate failure rates of codes or .stim circuits",
        codes="*",
        own_m=True,
    )
    simulate.add_argument("-p", nargs="+", action="extend", help="error rates")
    _add_methods(simulate, methods)
    simulate.add_argument(
        "--noise", help=f"{', '.join([*NOISES, *CIRCUIT_NOISES])} (default bit-flip)"
    )
    simulate.add_argument(
        "--rounds",
        type=int,
        help="of measurement (default: d for phenomenological and circuit noise)",
    )
    simulate.add_argument("-q", type=float, help="the rate of measurement errors (default p)")
    simulate.add_argument("--basis", default="Z", help="of a memory circuit: X or Z (default Z)")
    simulate.add_argument(
        "--shots", type=count, default=10_000, help="stop after this many (default 10000)"
    )
    simulate.add_argument("--max-failures", type=count, help="or after this many failures")
    simulate.add_argument("--seed", type=int, default=0)
    _add_running(simulate)

    exhaust = add_command(
        commands,
        "exhaust",
        "decoders.cli.experiments:exhaust",
        "count failures over all errors of a weight",
        own_m=True,
    )
    exhaust.add_argument("-w", "--weight", type=int, nargs="+", action="extend", required=True)
    _add_methods(exhaust, methods)
    exhaust.add_argument("-p", type=float, help="the decoder's prior (default 3/n)")
    exhaust.add_argument("--noise", default="bit-flip", help=", ".join(NOISES[:3]))
    _add_running(exhaust)

    plot = add_command(
        commands, "plot", "decoders.cli.experiments:plot", "draw failure rate against p", codes=None
    )
    plot.add_argument("files", nargs="+", metavar="CSV")
    plot.add_argument(
        "-o",
        "--out",
        default="rates.png",
        metavar="FILE",
        help="PNG, PDF or SVG (default rates.png)",
    )
    plot.add_argument("--together", action="store_true", help="all codes in one panel")

    describe = add_command(
        commands,
        "describe",
        "decoders.cli.describe:describe",
        "the symmetry graphs, and what matching is good for",
    )
    describe.add_argument(
        "--noise", help=f"{', '.join(NOISES[:3])} (default bit-flip, or depolarizing if not CSS)"
    )

    circuit = add_command(
        commands, "circuit", "decoders.cli.stim_commands:circuit", "write a stim memory circuit"
    )
    circuit.add_argument("-p", type=float, required=True, help="the error rate")
    circuit.add_argument("--noise", default="uniform", help="uniform (default) or si1000")
    circuit.add_argument("--rounds", type=int, help="default d")
    circuit.add_argument("--basis", default="Z", help="X or Z (default Z)")
    circuit.add_argument("-o", "--out", metavar="FILE", help="default: standard output")

    predict = commands.add_parser(
        "predict", help="observable flips from detection events, as `pymatching predict`"
    )
    predict.set_defaults(target="decoders.cli.stim_commands:predict")
    predict.add_argument("--dem", required=True, metavar="FILE", help="a stim detector error model")
    predict.add_argument("--in", dest="source", metavar="FILE", help="default: standard input")
    predict.add_argument("--in_format", choices=_FORMATS, default="b8", help="default b8")
    predict.add_argument("--in_includes_appended_observables", action="store_true")
    predict.add_argument("--out", metavar="FILE", help="default: standard output")
    predict.add_argument("--out_format", choices=_FORMATS, default="01", help="default 01")
    predict.add_argument("-m", "--method", default="auto", help=methods)
    predict.add_argument("--threads", type=int, default=1)
    _add_settings(predict)

    return run(parser, argv)


def settings_of(args: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(args, name) for name in SETTINGS if getattr(args, name) is not None}


if __name__ == "__main__":
    sys.exit(main())
