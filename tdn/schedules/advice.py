"""Whether a circuit that nobody chose could be bettered."""

import math

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.schedules.distance import usual_rounds
from tdn.schedules.gates import Gates, Timetable
from tdn.schedules.hooks import Errors
from tdn.schedules.named import stored_row
from tdn.schedules.screen import Memory, Screen
from tdn.schedules.symmetries import symmetries_of
from tdn.support.clock import Clock
from tdn.tuning import SCHEDULES


def shortcoming(block: CodeBlock, timetable: Timetable) -> str | None:
    """Return what a quick look finds, as half a sentence. The code is CSS, and on a torus."""
    gates = Gates(block)
    if not block.k or len(gates) != len(timetable.times) or len(set(gates.paulis.tolist())) < 2:
        return None
    if timetable.steps > gates.fewest_steps:
        return f"takes {timetable.steps} steps a round, where as few as {gates.fewest_steps} may do"
    if block.n > SCHEDULES.advised_qubits:
        return None
    row, times = stored_row(block), np.zeros(len(gates), np.int64)
    times[gates.joining(timetable.checks, timetable.qubits)] = timetable.times
    better = int(row["lower"]) if row else usual_rounds(block)
    moves = symmetries_of(gates, 0)[0].check_moves
    memories = (Memory(Errors(gates, basis), better) for basis in "ZX")
    screens = [Screen(memory, times, timetable.steps, moves, 1) for memory in memories]
    for weight in range(1, min(better, SCHEDULES.advised_weight + 1)):
        if any(screen.searched(weight, Clock(math.inf)) for screen in screens):
            other = "the best stored one" if row else "the code"
            return f"has the distance {weight} or less, and {other} has {better}"
    return None
