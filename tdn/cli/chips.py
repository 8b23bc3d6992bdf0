"""`tdn morph` and `tdn couplers`."""

import argparse
import os
import re
from typing import Any

import networkx
import stim

import tdn
from tdn.cli.common import choose_code, emit, flagged_code, require_writable, save_plot
from tdn.cli.schedules import report_circuit
from tdn.errors import InputError
from tdn.files.coupler_file import part_of, read_couplers, save_couplers
from tdn.files.schedule_file import is_schedule_file
from tdn.files.stim_files import is_circuit_file, read_stim
from tdn.morphing.chips import chip_of
from tdn.morphing.value import css_block
from tdn.support.clock import Clock

_PASSED_ON = "degree", "gates", "max_steps", "max_rounds", "seed", "threads"
# The intact chip gets this share of the seconds, if it is not given.
_INTACT_SHARE = 0.3


def morph(args: argparse.Namespace) -> None:
    """Search for a morphing circuit, on a chip that may be given and may have dead parts."""
    require_writable(args.out, args.plot)
    block, clock = css_block(choose_code(args, args.code).any_block()), Clock(args.seconds)
    options: dict[str, Any] = {name: getattr(args, name) for name in _PASSED_ON}
    options["progress"] = True
    dead = [part_of(word) for text in args.dead for word in re.split(r"[\s,;]+", text) if word]
    graph = _read_chip(args.couplers, block) if args.couplers else None
    if dead and graph is None:
        graph = tdn.best_morphing(block, _INTACT_SHARE * args.seconds, **options).couplers
    if dead:
        graph = _without(graph, dead, block.n)
    seconds = max(clock.left, 0) if dead else args.seconds
    found = tdn.best_morphing(block, seconds, couplers=graph, distance=args.distance, **options)
    report_circuit(args, found)


def _read_chip(path: str, block: Any) -> networkx.Graph:
    if is_schedule_file(path):
        if not isinstance(given := tdn.load_schedule(path, block), tdn.Morphing):
            raise InputError(f"{path} is a schedule, whose couplers all lead to ancillas")
        return given.couplers
    if is_circuit_file(path):
        return tdn.couplers(read_stim(path, stim.Circuit))
    return read_couplers(path)


def _without(graph: networkx.Graph, dead: list[tuple[int, ...]], n: int) -> networkx.Graph:
    for part in dead:
        if max(part) >= n:
            raise InputError(f"--dead has the qubit {max(part)}, but the code's end at {n - 1}")
        if len(part) == 2 and not graph.has_edge(*part):
            others = ", ".join(map(str, sorted(graph.adj.get(part[0], ())))) or "none"
            raise InputError(
                f"the chip has no coupler {part[0]}-{part[1]}; qubit {part[0]} has them to {others}"
            )
    graph.remove_edges_from(part for part in dead if len(part) == 2)
    graph.remove_nodes_from(part[0] for part in dead if len(part) == 1)
    return graph


def couplers(args: argparse.Namespace) -> None:
    """Report the chip that a circuit needs, or a code with its ancillas."""
    require_writable(args.out, args.plot)
    is_file = args.code and os.path.isfile(args.code) and not flagged_code(args)
    if is_file and is_schedule_file(args.code):
        given = tdn.load_schedule(args.code)
    elif is_file and is_circuit_file(args.code):
        given = read_stim(args.code, stim.Circuit)
    else:
        given = choose_code(args, args.code).block()
    chip = chip_of(given)
    emit(args, {**chip.facts(), "pairs": list(chip.graph.edges)}, chip.summary)
    if args.out:
        save_couplers(chip.graph, args.out)
    if args.plot:
        save_plot(tdn.plots.couplers(given), args.plot)
