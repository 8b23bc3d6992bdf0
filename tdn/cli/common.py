"""What `tdn` and `tdn-decode` share: naming a code, and reporting errors."""

from __future__ import annotations

import argparse
import json
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NoReturn

from tdn.errors import InputError, TdnError

if TYPE_CHECKING:
    from tdn.codes.block import CodeBlock
    from tdn.codes.code import Code
    from tdn.codes.torus import Torus


class Parser(argparse.ArgumentParser):
    """Reports a usage error as one message, like every other bad input."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def add_command(
    commands: Any, name: str, target: str, summary: str, *, codes: str | None = "?"
) -> argparse.ArgumentParser:
    """A subcommand run by the function `module:name`, which is imported only when needed."""
    parser: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary)
    parser.set_defaults(target=target)
    if codes:
        parser.add_argument(
            "code", nargs=codes, metavar="CODE", help="a name from `tdn codes`, or a TOML file"
        )
        parser.add_argument("-A", metavar="POLY", help="or the polynomials of H_Z = [A | B]")
        parser.add_argument("-B", metavar="POLY")
        shape = parser.add_mutually_exclusive_group()
        shape.add_argument("--torus", help="12x6, or M,N,twist, or two periods as (0,6),(3,3)")
        shape.add_argument("--patch", metavar="WxH", help="open boundaries instead of a torus")
    parser.add_argument("--json", action="store_true", help="print JSON, for scripts")
    return parser


def run(parser: argparse.ArgumentParser, argv: Sequence[str] | None) -> int:
    from importlib import import_module

    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        args = parser.parse_args(argv)
        if "target" not in args:
            parser.print_help()
            return 0
        module, function = args.target.split(":")
        status: int | None = getattr(import_module(module), function)(args)
        sys.stdout.flush()
        return status or 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (TdnError, OSError) as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(f"{parser.prog}: interrupted", file=sys.stderr)
        return 130


@dataclass(frozen=True)
class Chosen:
    """A code as the command line gave it."""

    code: Code
    torus: Torus | None
    patch: tuple[int, int] | None = None
    name: str | None = None
    distance: int | None = None

    def block(self) -> CodeBlock:
        from tdn.codes.finite import FiniteCode

        if self.patch:
            return self.code.patch(*self.patch)
        if not self.torus:
            raise InputError("this needs a finite code; add a size, as in --torus 12x6")
        return FiniteCode(self.code, self.torus, self.name, self.distance)


def choose_code(args: argparse.Namespace, text: str | None) -> Chosen:
    """The code named by `text`, or else by -A and -B, on the torus or patch of `args`."""
    from tdn.codes.catalog import named
    from tdn.codes.code import bicycle
    from tdn.codes.torus import Torus
    from tdn.files.code_file import read_code_file

    polynomials = [p for p in (args.A, args.B) if p is not None]
    if len(polynomials) != (2 if text is None else 0):
        raise InputError("give a code in one way: a name, a TOML file, or both -A and -B")
    if text is None:
        chosen = Chosen(bicycle(*polynomials), None)
    elif os.path.isfile(text) or os.sep in text or text.lower().endswith(".toml"):
        chosen = Chosen(*read_code_file(text))
    else:
        known = named(text)
        chosen = Chosen(known.code, known.torus, None, known.name, known.published_distance)
    if args.patch is not None:
        return Chosen(chosen.code, None, read_size(args.patch))
    if args.torus is not None and Torus.of(args.torus) != chosen.torus:
        return Chosen(chosen.code, Torus.of(args.torus))
    return chosen


def read_size(text: str) -> tuple[int, int]:
    """ "12x6" as (12, 6), and "12" as (12, 12)."""
    import re

    match = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:[xX×,]\s*([0-9]{1,9})\s*)?", text)
    if not match:
        raise InputError(f"cannot read the size {text[:60]!r}; write 12 or 12x6")
    return int(match[1]), int(match[2] or match[1])


def emit(args: argparse.Namespace, data: Any, text: Callable[[], str]) -> None:
    print(json.dumps(data) if args.json else text())


def table(rows: Iterable[Iterable[object]]) -> str:
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
