"""The steps of a round, as the page goes through them."""

from typing import Any

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.schedules.named import named_schedule, stored_row
from tdn.schedules.schedule import Schedule
from tdn.schedules.stages import short_schedule
from tdn.tuning import EXPLORER


def schedule_table(block: CodeBlock, chosen: Schedule | None) -> dict[str, Any]:
    """Return each check's step of reset, and its gates as [qubit, Pauli, steps since the reset].

    They are those of one round, which may begin before the last has ended.
    """
    if chosen is None and stored_row(block):
        chosen = named_schedule(block, "best")
    schedule = chosen or short_schedule(block, EXPLORER.schedule_seconds)
    table = schedule._timetable
    ages = table.times - table.firsts[table.checks] + 1
    gates = np.column_stack([table.qubits, table.paulis, ages])
    return {
        "steps": schedule.steps,
        "isChosen": chosen is not None,
        "resets": table.firsts.tolist(),
        "lives": (table.lasts - table.firsts + 2).tolist(),
        "gates": [own.tolist() for own in np.split(gates, schedule._gates.starts[1:-1])],
    }
