"""Memory experiments as stim circuits."""

import numpy as np
import stim

from tdn.circuits.coordinates import coordinates_of
from tdn.circuits.hardware import Hardware
from tdn.circuits.pieces import Port, columns_of
from tdn.codes.block import CodeBlock
from tdn.ring.gf2 import Bits
from tdn.schedules.ends import IDEAL, Ends
from tdn.schedules.gates import Timetable
from tdn.schedules.rounds import Chip, Rounds


def memory_experiment(
    block: CodeBlock, timetable: Timetable, hardware: Hardware, count: int, basis: str
) -> stim.Circuit:
    """Return the circuit that keeps the logicals of a basis for so many rounds."""
    rounds = Rounds(chip_of(block, hardware), timetable)
    logicals = observed(block.logicals(), basis, block.is_css)
    ends = Ends(rounds, *[basis if block.is_css else IDEAL] * 2)
    middle = rounds.pieces(count, list(logicals), has_past=not block.is_css)
    return hardware.circuit([*ends.start(logicals), *middle, *ends.finish(logicals)])


def chip_of(block: CodeBlock, hardware: Hardware) -> Chip:
    """Return the block's usual chip. A released circuit has no coordinates."""
    return Chip.of(block, {} if hardware.is_released else dict(enumerate(coordinates_of(block))))


def observed(pairs: Bits, basis: str, is_transversal: bool, first: int = 0) -> dict[Port, int]:
    """Return the port and the observable of each logical of one half of a basis."""
    rows = np.split(pairs, 2)["XZ".index(basis)]
    if is_transversal:
        rows = rows * np.repeat([basis == "X", basis == "Z"], rows.shape[1] // 2)
    operators = enumerate(columns_of(rows), start=first)
    return {Port(("logical", index), operator): index for index, operator in operators}
