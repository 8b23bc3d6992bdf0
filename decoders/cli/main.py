"""The arguments of `tdn-decode`. Nothing heavy is imported until a subcommand runs."""

import sys
from collections.abc import Sequence

from decoders.cli.flags import (
    add_experiment,
    add_loss,
    add_methods,
    add_running,
    add_schedule,
    add_settings,
    add_terms,
    count,
)
from decoders.methods.table import METHODS
from decoders.names import DEFAULT_CIRCUIT_NOISE, NOISES
from tdn import __version__
from tdn.interface import CIRCUIT_NOISE_HELP, Parser, add_command, list_by_task, run

_FORMATS = ("01", "b8", "r8", "ptb64", "hits", "dets")
TASKS = {
    "Decode your own shots": "predict",
    "Measure failure rates": "simulate estimate threshold exhaust plot",
    "Prepare": "circuit describe precompile",
}


def build_parser() -> Parser:
    """Return the parser of all subcommands."""
    parser = Parser(
        prog="tdn-decode",
        description="Decoders for 2D translation-invariant quantum codes and for stim circuits.",
        epilog="Try: tdn-decode simulate gross -p 0.03",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(
        metavar="COMMAND", help="one of those below, which has its own --help"
    )
    methods = f"{', '.join(METHODS)} (default auto)"
    noises = (
        f"{', '.join(NOISES)}, circuit, si1000, em3, or a model's file (default bit-flip if CSS)"
    )

    simulate = add_command(
        commands,
        "decoders.cli.experiments:simulate",
        "sample failure rates of codes, measurements or .stim circuits",
        codes="*",
        own_m=True,
    )
    add_experiment(simulate, methods)
    simulate.add_argument("--noise", help=noises)
    simulate.add_argument("-q", type=float, help="the rate of measurement errors (default p)")
    simulate.add_argument(
        "--shots", type=count, default=10_000, help="stop after this many shots (default 10000)"
    )
    simulate.add_argument("--max-failures", type=count, help="stop after this many failures")
    simulate.add_argument(
        "--per-logical", action="store_true", help="also give the rate of each logical"
    )
    simulate.add_argument(
        "--by-gap", action="store_true", help="also give the rate when unsure shots are dropped"
    )
    add_loss(simulate)
    add_running(simulate)

    estimate = add_command(
        commands,
        "decoders.cli.estimates:estimate",
        "failure rates too low to sample, over a range of p",
        codes="*",
        own_m=True,
    )
    add_experiment(estimate, methods)
    estimate.add_argument("--noise", nargs="+", action="extend", help=noises)
    estimate.add_argument("--seconds", type=float, help="the time for each curve (default 60)")
    estimate.add_argument("--shots", type=count, help="a budget that the seed alone decides")
    estimate.add_argument(
        "--prior", type=float, help="the decoder's p (default: the largest, or a circuit's own)"
    )
    estimate.add_argument(
        "--plot", metavar="FILE", help="draw the curves, and all else in the file of --out"
    )
    add_running(estimate)

    threshold = add_command(
        commands,
        "decoders.cli.thresholds:threshold",
        "the threshold of a plane code, or of blocks of growing size",
        codes="*",
        own_m=True,
    )
    add_terms(threshold, methods)
    threshold.add_argument("--noise", help=noises)
    threshold.add_argument("--seconds", type=float, help="the time for all (default 60)")
    threshold.add_argument(
        "--shots", type=count, help="the shots for each point, in place of a time"
    )
    threshold.add_argument("--plot", metavar="FILE", help="draw the crossing and the collapse")
    add_loss(threshold)
    add_running(threshold)

    exhaust = add_command(
        commands,
        "decoders.cli.experiments:exhaust",
        "count failures over all errors of a weight",
        own_m=True,
    )
    exhaust.add_argument(
        "-w",
        "--weight",
        type=int,
        nargs="+",
        action="extend",
        required=True,
        help="the numbers of qubits with an error",
    )
    add_methods(exhaust, methods)
    exhaust.add_argument("-p", type=float, help="the decoder's prior (default 3/n)")
    exhaust.add_argument("--noise", help=f"{', '.join(NOISES[:3])} (default bit-flip if CSS)")
    add_running(exhaust)

    plot = add_command(
        commands, "decoders.cli.experiments:plot", "draw failure rate against p", codes=None
    )
    plot.add_argument("files", nargs="+", metavar="CSV", help="files of results")
    plot.add_argument(
        "-o",
        "--out",
        default="rates.png",
        metavar="FILE",
        help="PNG, PDF or SVG (default rates.png)",
    )
    plot.add_argument("--together", action="store_true", help="all codes in one panel")
    plot.add_argument(
        "--by-gap", action="store_true", help="plot against the share of shots dropped, not p"
    )

    describe = add_command(
        commands,
        "decoders.cli.describe:describe",
        "the symmetry graphs, and what matching is good for",
    )
    describe.add_argument(
        "--noise", help=f"{', '.join(NOISES[:3])} (default bit-flip, or depolarizing if not CSS)"
    )

    circuit = add_command(
        commands,
        "decoders.cli.stim_commands:circuit",
        "write the circuit of a code's memory, or of a measurement",
    )
    circuit.add_argument("-p", type=float, help="the error rate (default: a file's own, or none)")
    circuit.add_argument("--noise", default=DEFAULT_CIRCUIT_NOISE, help=CIRCUIT_NOISE_HELP)
    circuit.add_argument("--gates", help="compile to CZ, CX or ISWAP before the noise")
    circuit.add_argument("--rounds", type=int, help="how often the checks are measured (default d)")
    circuit.add_argument(
        "--measure", metavar="OPERATOR", help="a logical to measure, such as X0*Z3"
    )
    circuit.add_argument(
        "--basis", default="Z", help="the basis of the readout: X or Z (default Z)"
    )
    add_schedule(circuit)
    add_loss(circuit)
    circuit.add_argument(
        "-o", "--out", metavar="FILE", help="the file to write (default: standard output)"
    )

    predict = commands.add_parser(
        "predict", description="observable flips from detection events, as `pymatching predict`"
    )
    predict.set_defaults(target="decoders.cli.stim_commands:predict")
    model = predict.add_mutually_exclusive_group(required=True)
    model.add_argument("--dem", metavar="FILE", help="a stim detector error model")
    model.add_argument("--circuit", metavar="FILE", help="or a stim circuit, as losses need")
    predict.add_argument(
        "--in", dest="source", metavar="FILE", help="the detection events (default: standard input)"
    )
    predict.add_argument(
        "--in_format", choices=_FORMATS, default="b8", help="the format of --in (default b8)"
    )
    predict.add_argument(
        "--in_includes_appended_observables",
        action="store_true",
        help="skip the observables after each shot",
    )
    predict.add_argument(
        "--out", metavar="FILE", help="the file to write (default: standard output)"
    )
    predict.add_argument(
        "--out_format", choices=_FORMATS, default="01", help="the format of --out (default 01)"
    )
    predict.add_argument("--out_gaps", metavar="FILE", help="write each shot's gap, one to a line")
    predict.add_argument(
        "--in_priors", metavar="NPY", help="an array with a row per shot, a column per error line"
    )
    add_loss(predict)
    predict.add_argument(
        "--in_lost", metavar="FILE", help="a bit for each measurement: was its atom missing?"
    )
    predict.add_argument(
        "--in_lost_format", choices=_FORMATS, help="the format of --in_lost (default: that of --in)"
    )
    predict.add_argument("-m", "--method", default="auto", help=methods)
    predict.add_argument(
        "--enable_correlations", action="store_true", help="accepted; auto always uses correlations"
    )
    predict.add_argument("--threads", type=int, default=1, help="the threads that share a batch")
    add_settings(predict)

    precompile = add_command(
        commands,
        "decoders.cli.precompile:precompile",
        "compile all kernels now, for a cluster or an image",
        codes=None,
    )
    precompile.add_argument(
        "--workers", type=int, help="the number of processes (default: all cores)"
    )

    list_by_task(parser, commands, TASKS)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    return run(build_parser(), argv)


if __name__ == "__main__":
    sys.exit(main())
