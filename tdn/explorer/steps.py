"""The steps of a round, as the page goes through them."""

from typing import Any

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.files.schedule_file import as_schedule
from tdn.schedules.named import stored_row
from tdn.schedules.stages import short_schedule
from tdn.tuning import EXPLORER


def schedule_table(block: CodeBlock, given: Any) -> dict[str, Any]:
    """Each check has the step of its reset, and gates [qubit, Pauli, steps since the reset]."""
    if given is None and stored_row(block):
        given = "best"
    schedule = (
        short_schedule(block, EXPLORER.schedule_seconds)
        if given is None
        else as_schedule(given, block, "the page")
    )
    table = schedule._timetable
    ages = table.times - table.firsts[table.checks] + 1
    gates = np.column_stack([table.qubits, table.paulis, ages])
    return {
        "steps": schedule.steps,
        "isChosen": given is not None,
        "resets": (table.firsts % schedule.steps).tolist(),
        "lives": (table.lasts - table.firsts + 2).tolist(),
        "gates": [own.tolist() for own in np.split(gates, schedule._gates.starts[1:-1])],
    }
