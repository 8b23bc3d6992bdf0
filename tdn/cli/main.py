"""The arguments of `tdn`. Nothing heavy is imported until a subcommand runs."""

import sys
from collections.abc import Sequence
from typing import Any

from tdn import __version__
from tdn.cli.common import CIRCUIT_NOISE_HELP, Parser, add_command, add_workers, list_by_task, run

PICTURES = (
    "stabilizers",
    "symmetry",
    "graph",
    "strings",
    "logicals",
    "sizes",
    "decoupling",
    "patch",
    "rounds",
)
_SECONDS = "the time that it may take (default 60)"
_SEED = "the seed of its random choices"
_THREADS = "the threads to use (default: all cores)"
TASKS = {
    "Study a code": "codes analyze sizes lift decouple equivalent logicals gates",
    "Prove a distance, and check a proof": "distance verify",
    "Find a code or a patch": "search best boundaries patch shrink",
    "Design circuits and chips": "schedule morph couplers measure encode",
    "Change a stim circuit": "compile noise detectors",
    "Draw and export": "explore plot export",
}


def _add_certificate(parser: Any, claim: str) -> None:
    parser.add_argument("--certificate", metavar="FILE", help=f"save a proof of {claim}, as JSON")


def _add_design(commands: Any) -> None:
    logicals = add_command(
        commands, "tdn.cli.logical:logicals", "a lightest basis, or all of a weight"
    )
    logicals.add_argument("-w", "--weight", type=int, help="count and list those of this weight")
    logicals.add_argument(
        "--basis",
        choices=("X", "Z"),
        type=str.upper,
        help="the type of the operators (default Z if CSS)",
    )
    logicals.add_argument("-o", "--out", metavar="TOML", help="save the code with this basis")
    gates = add_command(commands, "tdn.cli.logical:gates", "logical gates from automorphisms")
    gates.add_argument("-o", "--out", metavar="FOLDER", help="write each gate's stim circuit here")
    search = add_command(
        commands, "tdn.cli.design:search", "find the best two-block codes", codes=None
    )
    best = add_command(
        commands,
        "tdn.cli.design:best",
        "the best two-block codes, from a stored search",
        codes=None,
    )
    for parser in logicals, gates:
        parser.add_argument("--seconds", type=float, default=60, help=_SECONDS)
    search.add_argument(
        "--seconds", type=float, help="the time for each n (60), or with --morphing (600)"
    )
    for parser in search, best:
        parser.add_argument("n", nargs="*", help="numbers of qubits, as 72, or ranges, as 50-100")
        parser.add_argument("--morphing", action="store_true", help="circuits without ancillas")
        parser.add_argument("--degree", type=int, help="the most couplers on a qubit")
        parser.add_argument(
            "-w", "--weight", type=int, default=6, help="the weight of the checks (default 6)"
        )
        parser.add_argument(
            "--family", help="subsystem-bicycle or stairway, in place of two blocks"
        )
        parser.add_argument("--csv", action="store_true", help="print rows for a spreadsheet")
        parser.add_argument("--save", metavar="FOLDER", help="write a code file for each")
        parser.add_argument("--plot", metavar="FILE", help="draw kd²/n against n")
    search.add_argument(
        "--terms", help="the terms of A and of B, as 2,4, or all (default: half of the weight)"
    )
    best.add_argument(
        "--terms", default="all", help="the terms of A and of B, as 3,3 (default: all)"
    )
    best.add_argument("--planar", action="store_true", help="the smallest patches, not tori")
    best.add_argument("-k", type=int, help="this k with --planar, and at least it with --morphing")
    best.add_argument("-d", type=int, help="this d with --planar, and at least it with --morphing")
    search.add_argument("-k", type=int, help="with --morphing, the least k")
    search.add_argument("-d", type=int, help="with --morphing, the least circuit distance")
    search.add_argument("--gates", help="with --morphing: CX, CXSWAP or CX,CXSWAP (default)")
    for fact in "kd":
        search.add_argument(f"--min-{fact}", type=int, help=f"only codes with at least this {fact}")
        search.add_argument(f"--max-{fact}", type=int, help=f"only codes with at most this {fact}")
    search.add_argument("--max-span", type=int, help="the most sites that a check may span")
    search.add_argument("--self-dual", action="store_true", help="only codes with H_X = H_Z")
    search.add_argument("--seed", type=int, default=0, help=_SEED)
    search.add_argument("-o", "--out", metavar="FILE", help="keep the work here, and resume it")
    add_workers(search)


def _add_schedule(commands: Any) -> None:
    parser = add_command(
        commands, "tdn.cli.schedules:schedule", "the best order for a code's gates"
    )
    parser.add_argument("--seconds", type=float, default=60, help=_SECONDS)
    parser.add_argument("--steps", type=int, help="the steps of a round (default: the fewest)")
    parser.add_argument("--distance", type=int, help="add steps until the circuit has this one")
    parser.add_argument("-p", type=float, help="compare failures here (default: at low noise)")
    parser.add_argument("--noise", help=CIRCUIT_NOISE_HELP)
    parser.add_argument("--given", metavar="SCHEDULE", help="check a file, IBM or best; no search")
    parser.add_argument("--seed", type=int, help=f"{_SEED} (default 0)")
    parser.add_argument("--threads", type=int, help=_THREADS)
    parser.add_argument("-o", "--out", metavar="TOML", help="save the schedule")
    parser.add_argument("--plot", metavar="FILE", help="draw it")


def _add_chips(commands: Any) -> None:
    morph = add_command(commands, "tdn.cli.chips:morph", "the best circuit without ancillas")
    morph.add_argument("--seconds", type=float, default=60, help=_SECONDS)
    morph.add_argument("--degree", type=int, help="the most couplers on a qubit")
    morph.add_argument("--gates", default="CX", help="CX (default), CXSWAP or CX,CXSWAP")
    morph.add_argument(
        "--couplers", metavar="FILE", help="the chip: a list of pairs, or a saved or stim circuit"
    )
    morph.add_argument(
        "--dead",
        action="append",
        default=[],
        metavar="PARTS",
        help="dead qubits and couplers, as 5,3-8",
    )
    morph.add_argument("--distance", type=int, help="add rounds until the circuit has this one")
    morph.add_argument("--max-steps", type=int, help="the most steps of a round")
    morph.add_argument("--max-rounds", type=int, help="the most rounds of a period")
    morph.add_argument("--seed", type=int, default=0, help=_SEED)
    morph.add_argument("--threads", type=int, help=_THREADS)
    morph.add_argument("-o", "--out", metavar="TOML", help="save it, for any --schedule")
    morph.add_argument("--plot", metavar="FILE", help="draw its layers")
    couplers = add_command(
        commands, "tdn.cli.chips:couplers", "the chip for a code, a saved circuit or a .stim file"
    )
    couplers.add_argument("-o", "--out", metavar="CSV", help="save the list of couplers")
    couplers.add_argument("--plot", metavar="FILE", help="draw them")


def _add_planar(commands: Any) -> None:
    edges = add_command(commands, "tdn.cli.planar:boundaries", "boundaries and domain walls")
    edges.add_argument("--limit", type=int, default=30, help="how many to list (default 30)")
    edges.add_argument("--boundary", metavar="NAME", help="print the checks of e, m or a number")
    edges.add_argument(
        "--direction", default="1,0", metavar="A,B", help="the direction of the edge (default 1,0)"
    )
    patch = add_command(commands, "tdn.cli.planar:patch", "the smallest planar patch that it finds")
    patch.add_argument(
        "-d", "--distance", required=True, help="the least distance, or d_X,d_Z as 3,7"
    )
    patch.add_argument("--sides", type=int, default=4, help="4 (default), or 3 for a triangle")
    shrink = add_command(commands, "tdn.cli.planar:shrink", "remove qubits while k and d stay")
    shrink.add_argument(
        "-d", "--distance", help="the distance to keep, or d_X,d_Z as 3,7 (default: its own)"
    )
    for parser in patch, shrink:
        parser.add_argument("--seconds", type=float, default=60, help=_SECONDS)
        parser.add_argument(
            "--max-weight",
            type=int,
            help="the greatest weight of a check (default: the heaviest given)",
        )
        parser.add_argument(
            "--max-length",
            type=int,
            help="the greatest length of a check (default: twice the span)",
        )
        parser.add_argument(
            "--max-degree", type=int, help="the most checks on a qubit (default: any)"
        )
        parser.add_argument("--seed", type=int, default=0, help=_SEED)
        parser.add_argument("--threads", type=int, help=_THREADS)
        parser.add_argument("-o", "--out", metavar="TOML", help="save it as a code file")
        parser.add_argument("--plot", metavar="FILE", help="draw it")


def _add_measure(commands: Any) -> None:
    parser = add_command(
        commands, "tdn.cli.measure:measure", "the merged code that measures a logical"
    )
    parser.add_argument("operator", help="such as X0*Z3, in the basis of `tdn logicals`")
    parser.add_argument(
        "--beside", action="append", default=[], metavar="CODE", help="a further block"
    )
    parser.add_argument("--seconds", type=float, default=60, help=_SECONDS)
    parser.add_argument(
        "--max-weight",
        type=int,
        help="the greatest weight of a check (default: two more than given)",
    )
    parser.add_argument(
        "--max-degree", type=int, help="the most checks on a qubit (default: two more)"
    )
    parser.add_argument("--reach", action="store_true", help="count the classes that S gates add")
    parser.add_argument("--seed", type=int, default=0, help=_SEED)
    parser.add_argument("--threads", type=int, help=_THREADS)
    parser.add_argument("--save", metavar="TOML", help="save the measurement, for other commands")
    parser.add_argument("-o", "--out", metavar="TOML", help="save the merged code alone")
    parser.add_argument("--plot", metavar="FILE", help="draw the graph")
    _add_certificate(parser, "the dressed distance")


def _add_passes(commands: Any) -> None:
    def add(name: str, summary: str, circuit: str, codes: str | None = None) -> Any:
        target = f"tdn.cli.passes:{name}"
        parser = add_command(commands, target, summary, codes=codes, circuit=circuit)
        parser.add_argument(
            "-o", "--out", metavar="FILE", help="the file to write (default: standard output)"
        )
        return parser

    noise = add("noise", "add noise to a stim circuit", "a circuit without noise")
    noise.add_argument("--noise", help=CIRCUIT_NOISE_HELP)
    noise.add_argument("-p", type=float, help="the error rate; a file's rates are scaled to it")
    noise.add_argument("--bias", type=float, help="p_Z/(p_X + p_Y) (default 0.5)")
    noise.add_argument("--erasure", type=float, help="the erasure rate at each two-qubit operation")
    noise.add_argument(
        "--loss", type=float, help="an atom's chance of loss at each two-qubit operation"
    )
    noise.add_argument("--table", metavar="CSV", help="rates of single qubits and couplers")
    noise.add_argument("--save", metavar="TOML", help="save the model, for any --noise")
    native = add("compile", "compile a stim circuit to native gates", "a circuit without noise")
    native.add_argument("--gates", required=True, help="CZ, CX or ISWAP")
    native.add_argument(
        "--bases", help="the bases of resets and results: Z, XZ or XYZ (default XZ for CX)"
    )
    detectors = add("detectors", "find the detectors of a stim circuit", "with its observables")
    detectors.add_argument(
        "--nonlocal-too", action="store_true", help="keep the detectors that are not local too"
    )
    encode = add("encode", "run a logical circuit on blocks", "a Clifford circuit", codes="*")
    encode.add_argument("--rounds", type=int, help="the rounds of each merged code (default d)")
    encode.add_argument(
        "--code-rounds", type=int, default=2, help="the code's rounds around each merge (default 2)"
    )
    encode.add_argument(
        "--seconds", type=float, default=60, help="the time for each graph (default 60)"
    )
    encode.add_argument("--seed", type=int, default=0, help=_SEED)
    encode.add_argument("--threads", type=int, help=_THREADS)


def build_parser() -> Parser:
    """Return the parser of all subcommands."""
    parser = Parser(
        prog="tdn",
        description="Anyons, symmetries and logicals of 2D translation-invariant quantum codes.",
        epilog='Try: tdn analyze gross, or tdn analyze -A "1+x+y" -B "1+y+y/x" --torus 6x6',
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(
        metavar="COMMAND", help="one of those below, which has its own --help"
    )

    analyze = add_command(
        commands, "tdn.cli.analyze:analyze", "toric copies, unit cell, [[n,k]] and symmetries"
    )
    analyze.add_argument(
        "--check", action="store_true", help="run both routes and compare; exit 1 if they differ"
    )
    analyze.add_argument("--latex", action="store_true", help="print a LaTeX document")
    _add_certificate(analyze, "K, P_x and P_y")
    verify = add_command(commands, "tdn.cli.certificates:verify", "check a certificate", codes=None)
    verify.add_argument("source", metavar="FILE", help="as --certificate writes it")

    lift = add_command(
        commands, "tdn.cli.equivalences:lift", "a topological plane code behind a finite code"
    )
    lift.add_argument("-o", "--out", metavar="TOML", help="save the lift as a code file")

    decouple = add_command(
        commands, "tdn.cli.equivalences:decouple", "a stim circuit to toric codes"
    )
    decouple.add_argument(
        "--cells", default="2x2", metavar="MxN", help="the circuit's torus, in cells (default 2x2)"
    )
    decouple.add_argument(
        "-o",
        "--out",
        default="decoupling.stim",
        metavar="FILE",
        help="the circuit's file (default decoupling.stim)",
    )
    decouple.add_argument(
        "--plot", metavar="FILE", help="also draw a check and a string, before and after"
    )

    equivalent = add_command(
        commands, "tdn.cli.equivalences:equivalent", "whether two codes are equivalent", codes=None
    )
    equivalent.add_argument("first", metavar="CODE", help="a name or a file")
    equivalent.add_argument("second", metavar="CODE", help="the other code")
    equivalent.add_argument(
        "--seconds", type=float, default=60, help="the time to compare the checks"
    )

    codes = add_command(commands, "tdn.cli.commands:codes", "list the named codes", codes=None)
    codes.add_argument(
        "--kind",
        choices=("stabilizer", "subsystem", "floquet"),
        default="stabilizer",
        type=str.lower,
        help="which codes to list",
    )

    sizes = add_command(commands, "tdn.cli.commands:sizes", "k for every torus up to a size")
    sizes.add_argument("--max", default="12", metavar="MxN", help="the largest sides (default 12)")
    sizes.add_argument("--twists", action="store_true", help="try every twist too")
    sizes.add_argument("--csv", action="store_true", help="print rows M,N,twist,k")
    sizes.add_argument("--plot", metavar="FILE", help="draw a heat map instead")

    distance = add_command(
        commands,
        "tdn.cli.distance:distance",
        "bound or prove the distance of a code, or of a .stim or .dem file",
    )
    distance.add_argument(
        "--seconds", type=float, default=60, help="time for the proof (default 60)"
    )
    distance.add_argument("--basis", choices=("X", "Z"), type=str.upper, help="d_X or d_Z alone")
    distance.add_argument("--bare", action="store_true", help="a subsystem code's bare logicals")
    distance.add_argument(
        "--count", action="store_true", help="count a circuit's lightest logical sets"
    )
    distance.add_argument(
        "--by-observable",
        action="store_true",
        help="the distance of each of a circuit's observables",
    )
    distance.add_argument(
        "--list", type=int, metavar="W", help="a circuit's logical sets of up to W faults"
    )
    distance.add_argument("--seed", type=int, default=0, help=_SEED)
    distance.add_argument("--threads", type=int, help=_THREADS)
    distance.add_argument("-o", "--out", metavar="FILE", help="keep the proof here, and resume it")
    _add_certificate(distance, "the distance")
    _add_design(commands)
    _add_schedule(commands)
    _add_chips(commands)
    _add_planar(commands)
    _add_measure(commands)
    _add_passes(commands)

    plot = add_command(commands, "tdn.cli.commands:plot", "draw a picture of a code")
    plot.add_argument("--kind", choices=PICTURES, default="stabilizers", help="which picture")
    plot.add_argument("-o", "--out", metavar="FILE", help="PNG, PDF or SVG (default KIND.png)")
    plot.add_argument(
        "--basis", choices=("X", "Z"), type=str.upper, default="Z", help="the type of the checks"
    )
    plot.add_argument(
        "--index",
        type=int,
        default=0,
        help="which symmetry (lightest first), anyon, copy or logical",
    )
    plot.add_argument(
        "--max", default="30", metavar="MxN", help="the largest torus of the heat map"
    )

    explore = add_command(commands, "tdn.cli.commands:explore", "a web page to try errors on")
    explore.add_argument(
        "-o",
        "--out",
        default="page.html",
        metavar="FILE",
        help="the file to write (default page.html)",
    )
    explore.add_argument("--schedule", help="the schedule to show: a file, IBM or best")
    explore.add_argument("--error", metavar="PAULI", help='the error to start with, as "X20 X33"')

    export = add_command(
        commands, "tdn.cli.commands:export", "write checks, logicals and symmetries"
    )
    export.add_argument(
        "-o", "--out", required=True, metavar="FILE", help="NAME.npz, .alist, .mtx or .json"
    )
    export.add_argument(
        "--format",
        choices=("npz", "alist", "mtx", "json"),
        help="the format of the files (default: from the suffix)",
    )
    export.add_argument(
        "--seconds", type=float, default=10, help="the time to find the witnesses of json"
    )
    list_by_task(parser, commands, TASKS)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    return run(build_parser(), argv)


if __name__ == "__main__":
    sys.exit(main())
