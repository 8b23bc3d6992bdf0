"""What `tdn` and `tdn-decode` share: naming a code, and reporting errors."""

from __future__ import annotations

import argparse
import json
import os
import re
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NoReturn

from tdn.errors import InputError, TdnError
from tdn.support.inputs import guarding_inputs, note_input, require_no_input
from tdn.support.legible import ERRORS, legible

if TYPE_CHECKING:
    from tdn.codes.placing import Placing

CIRCUIT_NOISE_HELP = "uniform (default), si1000, em3, or a model's file in TOML or CSV"
_REMINDER_SECONDS = 2.0
_STANDARD_INPUT = 0
# The status that a shell reports for SIGPIPE.
_BROKEN_PIPE = 141
# The arguments of all commands that may name a file.
_INPUTS = (
    *("code", "hx", "hz", "gauges", "beside", "given", "schedule", "circuit", "noise", "table"),
    *("files", "dem", "source", "in_priors", "in_lost", "couplers"),
)
_OUTPUTS = "out", "out_gaps", "save", "plot", "certificate"


class Parser(argparse.ArgumentParser):
    """Reports a usage error as one message, like every other bad input."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        self._is_intermixing = False
        # argparse takes what matches this for a value and no flag, as a negative operator is.
        self._negative_number_matcher = re.compile(r"^-\d+$|^-\d*\.\d+$|^-[XYZxyz]_?\d")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Also take a command's positional arguments where a flag stands between them."""
        found, rest = super().parse_known_args(args, namespace)
        if not rest or not self.get_default("target") or self._is_intermixing:
            return found, rest
        # In some versions of Python, this calls the present method again.
        self._is_intermixing = True
        try:
            return self.parse_known_intermixed_args(args, namespace)
        finally:
            self._is_intermixing = False

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def add_command(
    commands: Any,
    target: str,
    summary: str,
    *,
    codes: str | None = "?",
    own_m: bool = False,
    circuit: str | None = None,
) -> argparse.ArgumentParser:
    """Add the subcommand `name`, run by the function `module:name`, which is imported only if
    needed.

    With `own_m` the caller adds the flag -m, and sets `args.m` from it. With the help text
    `circuit`, its first argument is a stim file.
    """
    name = target.partition(":")[2]
    parser: argparse.ArgumentParser = commands.add_parser(name, description=summary)
    parser.set_defaults(target=target)
    if circuit:
        parser.add_argument("circuit", metavar="STIM", help=circuit)
    if codes:
        parser.add_argument(
            "code",
            nargs=codes,
            metavar="CODE",
            help="a name from `tdn codes`, or a file: TOML, matrices or Pauli strings",
        )
        parser.add_argument("-A", metavar="POLY", help="or the polynomials of H_Z = [A | B]")
        parser.add_argument("-B", metavar="POLY", help="the second polynomial, beside -A")
        parser.add_argument("--hx", metavar="FILE", help="or the files of H_X and H_Z")
        parser.add_argument("--hz", metavar="FILE", help="the file of H_Z, beside --hx")
        parser.add_argument(
            "--gauges",
            metavar="FILE",
            nargs="+",
            help="or gauge checks: all, or those of X and of Z",
        )
        shape = parser.add_mutually_exclusive_group()
        shape.add_argument("--torus", help="12x6, or M,N,twist, or two periods as (0,6),(3,3)")
        shape.add_argument("--patch", metavar="WxH", help="open boundaries instead of a torus")
        shape.add_argument("-l", type=int, help="with -m, the torus on which x^l = y^m = 1")
        parser.set_defaults(m=None)
        if not own_m:
            parser.add_argument("-m", type=int, help="the order of y; see -l")
    parser.add_argument("--json", action="store_true", help="print JSON, for scripts")
    return parser


def list_by_task(parser: argparse.ArgumentParser, commands: Any, tasks: dict[str, str]) -> None:
    """Make the help list the commands under these headings, each of which names some."""
    width, blocks = max(map(len, commands.choices)), []
    for task, names in tasks.items():
        lines = (
            f"  {name:<{width}}  {commands.choices[name].description}" for name in names.split()
        )
        blocks.append("\n".join([f"{task}:", *lines]))
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "\n\n".join([*blocks, parser.epilog or ""])


def add_workers(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--workers", type=int, help="the number of local processes (default: all cores)"
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="run the batches on this Dask cluster"
    )


class _Stopped(BaseException):
    """A signal asked the command to end. Unwinding lets it remove its scratch files."""


@contextmanager
def _stoppable() -> Iterator[None]:
    reminders: list[threading.Timer] = []

    def stop(number: int, _: object) -> NoReturn:
        # An exception is lost if it arrives in a finalizer, so the signal comes again.
        reminders.append(threading.Timer(_REMINDER_SECONDS, os.kill, (os.getpid(), number)))
        reminders[-1].start()
        raise _Stopped(number)

    names = ("SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    # A signal that the caller ignores, as nohup does, stays ignored.
    ours = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in ours:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for reminder in reminders:
            reminder.cancel()
        for number in ours:
            signal.signal(number, signal.SIG_DFL)


def _drop_output() -> None:
    """Python flushes standard output once more at its exit, which would fail a second time."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _check_files(args: argparse.Namespace) -> None:
    """A clash of the files that are named shows before a long run. Others show when written."""
    for value in filter(None, (getattr(args, name, None) for name in _INPUTS)):
        for path in value if isinstance(value, list) else [value]:
            note_input(path)
    note_input(_STANDARD_INPUT)
    flags = dict[str, str]()
    for name in _OUTPUTS:
        if (path := getattr(args, name, None)) and "\0" not in path:
            require_no_input(path)
            if (first := flags.setdefault(os.path.realpath(path), name)) != name:
                raise InputError(f"--{first} and --{name} must be two files")


def _dispatch(parser: argparse.ArgumentParser, argv: Sequence[str] | None) -> int:
    from importlib import import_module

    args = parser.parse_args(argv)
    if "target" not in args:
        parser.print_help()
        return 0
    _check_files(args)
    module, function = args.target.split(":")
    status: int | None = getattr(import_module(module), function)(args)
    sys.stdout.flush()
    return status or int(getattr(args, "status", 0))


def run(parser: argparse.ArgumentParser, argv: Sequence[str] | None) -> int:
    """Run a command, and return its exit status. Warnings become notes, and errors one message."""
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=ERRORS)
    try:
        with _stoppable(), guarding_inputs(), warnings.catch_warnings():
            warnings.showwarning = lambda note, *_, **__: print(f"note: {note}", file=sys.stderr)
            return _dispatch(parser, argv)
    except BrokenPipeError:
        _drop_output()
        return _BROKEN_PIPE
    except (TdnError, OSError) as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        try:
            sys.stdout.flush()
        except OSError:
            _drop_output()
        return 2
    except (KeyboardInterrupt, _Stopped) as stop:
        print(f"{parser.prog}: interrupted", file=sys.stderr)
        return 128 + int(stop.args[0] if stop.args else signal.SIGINT)


def choose_code(args: argparse.Namespace, text: str | None) -> Placing:
    """Return the code named by `text`, or else by -A and -B, on the torus or patch of `args`."""
    given = _given_code(args, text)
    if args.m is not None and args.l is None:
        raise InputError(f"-m {args.m} is the second side of a torus; give the first with -l")
    if not given.has_plane_code and (args.patch, args.torus, args.l) != (None,) * 3:
        raise InputError(
            f"{given.any_block().label} has its size already; `tdn lift` looks for one to resize"
        )
    if args.patch is not None:
        resized = replace(
            given, given=given.any_code, torus=None, patch=read_size(args.patch), is_stored=False
        )
    elif args.l is not None or args.torus is not None:
        sides = [side for side in (args.torus, args.l, args.m) if side is not None]
        resized = replace(
            given, given=given.any_code, torus=given.any_code.read_torus(*sides), patch=None
        )
    else:
        return given
    return given if resized == given else replace(resized, name=None, distance=None, logicals=None)


def flagged_code(args: argparse.Namespace) -> bool:
    return any(value is not None for value in (args.A, args.B, args.hx, args.hz, args.gauges))


def _given_code(args: argparse.Namespace, text: str | None) -> Placing:
    from tdn.codes.makers import bicycle
    from tdn.codes.placing import Placing
    from tdn.files.matrix_files import read_gauges, read_matrices

    ways = [[text], [args.A, args.B], [args.hx, args.hz], [args.gauges]]
    used = [way for way in ways if any(value is not None for value in way)]
    if len(used) != 1 or None in used[0]:
        raise InputError(
            "give a code in one way: a name, a file, -A and -B, --hx and --hz, or --gauges"
        )
    if text is not None:
        return given_code(text)
    if args.gauges:
        return Placing(read_gauges(args.gauges))
    if args.hx is not None:
        return Placing(read_matrices({"hx": args.hx, "hz": args.hz}))
    return Placing(bicycle(args.A, args.B))


def given_code(text: str) -> Placing:
    """Return the code of a name or a file."""
    from tdn.codes.catalog import named
    from tdn.codes.placing import Placing
    from tdn.files.loading import read_code_file

    if os.path.isfile(text) or os.sep in text or "." in text:
        return read_code_file(text)
    known = named(text)
    return Placing(known.code, known.torus, None, known.name, known.published_distance)


def read_size(text: str) -> tuple[int, int]:
    """Return "12x6" as (12, 6), and "12" as (12, 12)."""
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:[xX×,]\s*([0-9]{1,9})\s*)?", text)
    if not match:
        raise InputError(f"cannot read the size {text[:60]!r}; write 12 or 12x6")
    return int(match[1]), int(match[2] or match[1])


def require_writable(out: str | None, plot: str | None) -> None:
    """Refuse a wrong name for a file, before the long run."""
    if plot:
        from tdn.plots.canvas import picture_format

        picture_format(plot)
    for path in filter(None, (out, plot)):
        if os.path.isdir(path) or not os.path.isdir(os.path.dirname(path) or "."):
            raise InputError(f"cannot write {path}: it is a folder, or its folder does not exist")


def refuse_flags(args: argparse.Namespace, names: Iterable[str], other: str) -> None:
    """Refuse any of these flags that is given, since it does not go with the other."""
    for name in (name for name in names if getattr(args, name, None)):
        flag = ("-" if len(name) == 1 else "--") + name.replace("_", "-")
        raise InputError(f"{flag} does not go with {other}")


def save_plot(axes: Any, path: str) -> None:
    """Write the figure of some axes. Only this imports matplotlib, which is slow to load."""
    from tdn.plots.canvas import save_figure

    save_figure(axes.figure, path)


def emit(args: argparse.Namespace, data: Any, text: Callable[[], str]) -> None:
    """Print the text, so that a reader that leaves early, as `head` does, does not cost the files
    still to come.
    """
    try:
        print(json.dumps(data) if args.json else text())
    except BrokenPipeError:
        _drop_output()
        args.status = _BROKEN_PIPE


def emit_circuit(
    args: argparse.Namespace, circuit: Any, data: dict[str, Any], report: str = ""
) -> None:
    """Write a circuit to `args.out`, or else print it. Then its report goes to standard error."""
    from tdn.faults.stim_models import exact_text
    from tdn.files.writing import written_whole

    text = exact_text(circuit)
    if args.out is None:
        emit(args, {**data, "circuit": text}, lambda: text)
        if report and not args.json:
            print(report, file=sys.stderr)
        return
    with written_whole(args.out) as scratch:
        scratch.write_bytes(f"{text}\n".encode())
    emit(args, {**data, "files": [args.out]}, lambda: f"{report}\nWrote {args.out}".lstrip())


def table(rows: Iterable[Iterable[object]]) -> str:
    cells = [[legible(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
