"""Writes docs/commands.md from the parsers of both commands: `make api`."""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path

import decoders.cli.main
import tdn.cli.main

PAGE = Path(__file__).with_name("commands.md")
INTRODUCTION = """# Commands

This page is made from the commands' own parsers by `make api`. The examples can be run one after
another. Wrong input gives one message and the exit status 2.

## Naming a code

A command that takes a `CODE` also takes these flags. [Inputs](inputs.md) has the forms of
polynomials and files.
"""
EXAMPLES = {
    "tdn codes": "--kind floquet",
    "tdn analyze": '-A "1+x+y" -B "1+y+y/x" --torus 6x6',
    "tdn sizes": "gross --max 12",
    "tdn lift": '-A "1+x^2+x^3" -B "1+x+x^5" --torus 14 -o lifted.toml',
    "tdn decouple": "colour -o decoupling.stim",
    "tdn equivalent": "toric colour",
    "tdn logicals": "IBM72 -w 6",
    "tdn gates": "IBM72",
    "tdn distance": "gross --certificate gross.json",
    "tdn verify": "gross.json",
    "tdn search": "36 --save codes",
    "tdn best": "144",
    "tdn boundaries": "colour",
    "tdn patch": "colour -d 4 --seconds 2 -o patch.toml",
    "tdn shrink": "toric --patch 3x3 --seconds 2",
    "tdn schedule": "toric --torus 3x3 --seconds 2 -o schedule.toml",
    "tdn morph": "toric --torus 4x4 --degree 3 --seconds 3 -o morphing.toml",
    "tdn couplers": "morphing.toml --plot couplers.png",
    "tdn measure": "IBM72 X0 --save measurement.toml",
    "tdn encode": "program.stim toric --patch 3x3 -o clean.stim",
    "tdn compile": "clean.stim --gates CZ -o cz.stim",
    "tdn noise": "cz.stim --noise si1000 -p 0.001 -o noisy.stim",
    "tdn detectors": "noisy.stim -o checked.stim",
    "tdn explore": 'gross --error "X20 X33" -o page.html',
    "tdn plot": "gross --kind graph -o graph.png",
    "tdn export": "gross -o gross.npz",
    "tdn-decode predict": "--circuit noisy.stim --in events.b8 --out flips.01",
    "tdn-decode simulate": "gross -p 0.03 0.05 -m auto symatch --shots 1000 -o rates.csv",
    "tdn-decode estimate": "IBM72 -p 1e-4 --shots 20000",
    "tdn-decode threshold": "toric -m symatch --seconds 10",
    "tdn-decode exhaust": "IBM72 -w 1 2",
    "tdn-decode plot": "rates.csv -o rates.png",
    "tdn-decode circuit": "IBM72 -p 0.002 --schedule best -o memory.stim",
    "tdn-decode describe": "gross",
    "tdn-decode precompile": "",
}
# What an example needs first.
PREPARATIONS = {
    "tdn encode": r"printf 'M 0\nOBSERVABLE_INCLUDE(0) rec[-1]\n' > program.stim",
    "tdn-decode predict": "stim detect --in noisy.stim --shots 100 --out events.b8 --out_format b8",
}
OF_A_CODE = ["-A", "-B", "--hx", "--hz", "--gauges", "--torus", "--patch", "-l", "-m"]
_DEFAULT = re.compile(r"\s*\(default:? ([^()]*)\)|^default:? (.*)$")


def subcommands(parser: argparse.ArgumentParser) -> dict[str, argparse.ArgumentParser]:
    """Return the parser of each subcommand, by its name."""
    return next(action.choices for action in parser._actions if isinstance(action.choices, dict))


def row(action: argparse.Action) -> str:
    """Return the line of one flag or positional argument."""
    value = action.metavar or "|".join(action.choices or ()) or action.dest.upper()
    value += " …" if action.nargs in ("+", "*") else ""
    flags = ", ".join(f"`{flag}`" for flag in action.option_strings)
    usage = f"{flags} {value * (action.nargs != 0)}" if flags else f"`{value}`"
    default = (
        "off" if action.nargs == 0 else "none" if action.default in (None, []) else action.default
    )
    if stated := _DEFAULT.search(action.help):
        default = stated[1] or stated[2]
    if action.required and (flags or action.nargs != "*"):
        default = "required"
    cells = usage.strip(), str(default), _DEFAULT.sub("", action.help).strip()
    return "| " + " | ".join(re.sub(r"[|*]", r"\\\g<0>", cell) for cell in cells) + " |"


def table(actions: list[argparse.Action]) -> str:
    """Return the table of some flags."""
    return "\n".join(["| Argument | Default | Meaning |", "|---|---|---|", *map(row, actions)])


def is_of_a_code(action: argparse.Action) -> bool:
    """Return whether it is one of the flags that name a code. Some commands have their own -m."""
    return len(action.option_strings) == 1 and action.option_strings[0] in OF_A_CODE


def section(command: str, parser: argparse.ArgumentParser) -> Iterator[str]:
    """Yield the paragraphs of one subcommand."""
    actions = [action for action in parser._actions if action.dest != "help"]
    lines = [PREPARATIONS.get(command), f"{command} {EXAMPLES[command]}".strip()]
    yield f"### {command}"
    yield f"{parser.description[0].upper()}{parser.description[1:]}."
    yield "\n".join(["```sh", *filter(None, lines), "```"])
    yield table([action for action in actions if not is_of_a_code(action)])
    if shared := [f"`{action.option_strings[0]}`" for action in actions if is_of_a_code(action)]:
        yield f"It also takes [the flags that name a code](#naming-a-code): {', '.join(shared)}."


def page() -> str:
    """Return the text of the page."""
    analyze = subcommands(tdn.cli.main.build_parser())["analyze"]
    blocks = [INTRODUCTION.strip(), table(list(filter(is_of_a_code, analyze._actions)))]
    for module in tdn.cli.main, decoders.cli.main:
        parser = module.build_parser()
        for task, names in module.TASKS.items():
            blocks.append(f"## {task}")
            for name in names.split():
                blocks += section(f"{parser.prog} {name}", subcommands(parser)[name])
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
