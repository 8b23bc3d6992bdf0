"""Schedules that go by a name, or that come from another way to write the same code."""

import csv
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files

import numpy as np
from scipy.sparse.csgraph import connected_components

from tdn.automorphisms.sameness import same_code
from tdn.codes import catalog
from tdn.codes.block import CodeBlock, with_distance
from tdn.codes.finite import FiniteCode
from tdn.codes.given import as_block
from tdn.codes.makers import bicycle
from tdn.codes.matrix_code import MatrixCode
from tdn.codes.merged_code import MergedCode
from tdn.codes.torus import Torus
from tdn.codes.weights import supports
from tdn.errors import InputError
from tdn.paulis import on_qubits
from tdn.ring.gf2 import Ints
from tdn.ring.laurent import Laurent, poly
from tdn.schedules.gates import Gates
from tdn.schedules.schedule import Schedule, from_times
from tdn.schedules.stages import quick_schedule
from tdn.support.arguments import choose

NAMES = "best", "IBM"
COLUMNS = "n", "k", "A", "B", "M", "N", "twist", "steps", "fewest", "lower", "upper", "lines"
# arXiv:2308.07915: which of a check's six neighbours it meets at each of seven times.
IBM_ORDER = {"X": (None, 1, 4, 3, 5, 0, 2), "Z": (3, 5, 0, 1, 2, 4, None)}
Row = dict[str, str]


def named_schedule(block: CodeBlock | str, name: str) -> Schedule:
    """Return the `Schedule` called "IBM" or "best", however the code is written.

    "IBM" is that of arXiv:2308.07915, for its seven codes. Any other two-block code with three
    terms in each block gets its pattern, with the terms in the order in which they print.

    "best" is the one that tdn has stored for the code. Without one, it is the result of a short
    search with a fixed seed. `best_schedule` searches for longer.

    >>> from tdn import named_schedule
    >>> named_schedule("gross", "IBM").steps
    8
    """
    block, name = as_block(block), choose(name, NAMES, "schedule")
    return moved_to(block, _ibm(block) if name == "IBM" else _best(block))


def _best(block: CodeBlock) -> Schedule:
    """It depends on nothing that the key of its cache leaves out, such as a file's witnesses."""
    plain = with_distance(block.with_logicals(None), None)
    return _best_of(plain, _extended(block))


def _extended(block: CodeBlock) -> tuple[object, ...]:
    blocks = block.blocks if isinstance(block, MergedCode) else ()
    return tuple((each, _extended(each)) for each in blocks)


@lru_cache(maxsize=16)
def _best_of(block: CodeBlock, extended: tuple[object, ...]) -> Schedule:
    """A merged code equals one of bare matrices, so the key has what it `extended` too."""
    if row := stored_row(block):
        return schedule_of(row)
    return quick_schedule(block, start_times(block))


def start_times(code: CodeBlock) -> Ints | None:
    """Return the times of a merged code's gates in the best schedules of its blocks.

    New gates have the time −1. Any other code gets None.
    """
    if not isinstance(code, MergedCode):
        return None
    gates = Gates(code)
    times, first_check, first_qubit = np.full(len(gates), -1), 0, 0
    for block in code.blocks:
        for part, checks, qubits in _parts(block):
            if part.k and part.stabilizers.nnz:
                table = named_schedule(part, "best")._timetable
                own = first_check + checks[table.checks], first_qubit + qubits[table.qubits]
                times[gates.joining(*own)] = table.times
        first_check += block.stabilizers.shape[0]
        first_qubit += block.n
    return times


def _parts(block: CodeBlock) -> Iterator[tuple[CodeBlock, Ints, Ints]]:
    """Those that share no qubit, with their checks and qubits. Stored schedules are of such."""
    joins = supports(block).astype(bool)
    count, labels = connected_components(joins.T @ joins, directed=False)
    if count == 1:
        yield block, np.arange(joins.shape[0]), np.arange(block.n)
        return
    for label in range(count):
        qubits = np.flatnonzero(labels == label)
        checks = np.flatnonzero(joins[:, qubits].getnnz(axis=1))
        yield MatrixCode(on_qubits(block.stabilizers[checks], qubits)), checks, qubits


def schedule_of(row: Row) -> Schedule:
    schedule = Schedule(_code_of(row), row["lines"].split("|"), int(row["steps"]))
    schedule._fewest_steps = int(row["fewest"])
    return schedule


@cache
def stored_rows() -> list[Row]:
    text = files("tdn.schedules").joinpath("best_schedules.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def _code_of(row: Row) -> CodeBlock:
    torus = Torus(*(int(row[key]) for key in ("M", "N", "twist")))
    return FiniteCode(bicycle(row["A"], row["B"]), torus)


@lru_cache(maxsize=16)
def stored_row(block: CodeBlock) -> Row | None:
    return next(rows_by_code(stored_rows(), block), None)


def rows_by_code(rows: list[Row], block: CodeBlock) -> Iterator[Row]:
    """Yield the stored rows of this code, with its qubits in any order."""
    size = str(block.n), str(block.k)
    for row in (row for row in rows if (row["n"], row["k"]) == size):
        code = _code_of(row)
        is_alike = code.stabilizers.shape == block.stabilizers.shape
        if (
            is_alike
            and code.stabilizers.nnz == block.stabilizers.nnz
            and same_code(code, block) is not None
        ):
            yield row


def _ibm(block: CodeBlock) -> Schedule:
    for entry in catalog.IBM:
        # That paper has H_X = [A | B].
        code = catalog.named(entry.names[0]).dual()
        if code.n == block.n and same_code(code, block) is not None:
            return _ibm_pattern(
                code, *([poly(t) for t in text.split("+")] for text in (entry.A, entry.B))
            )
    blocks = block.geometry.torus and block.geometry.code and block.polynomials
    if not blocks or set(Gates(block).weights.tolist()) != {6} or len(blocks[0]) != 3:
        raise InputError(
            f"IBM's schedule is for two-block codes on a torus with three terms in each block, and "
            f'{block.label} is none; use "best"'
        )
    return _ibm_pattern(block, *([Laurent([t]) for t in entry] for entry in block.code.hx.rows[0]))


def _ibm_pattern(block: CodeBlock, left: list[Laurent], right: list[Laurent]) -> Schedule:
    """Return IBM's order of gates, from the terms of H_X."""
    sides = {"X": (left, right), "Z": ([t**-1 for t in right], [t**-1 for t in left])}
    lines = [
        " ".join(
            f"{basis}{term // 3}[{sides[basis][term // 3][term % 3]}]@{time}"
            for time, term in enumerate(order)
            if term is not None
        )
        for basis, order in IBM_ORDER.items()
    ]
    return Schedule(block, lines, 8)


def moved_to(block: CodeBlock, schedule: Schedule) -> Schedule:
    """Return the schedule for the same checks, with the qubits and the checks in the
    block's order.
    """
    if (order := same_code(schedule.block, block)) is None:
        raise InputError(
            f"this is a schedule of {schedule.block.label}, whose checks are not those of "
            f"{block.label}"
        )
    theirs, ours, times = schedule._gates, Gates(block), dict[bytes, list[Ints]]()
    qubits, codes = np.argsort(order)[theirs.qubits], 4 * ours.qubits + ours.paulis
    for check in range(theirs.check_count):
        own = np.array(sorted(theirs.of_check(check), key=qubits.__getitem__), np.int64)
        times.setdefault((4 * qubits[own] + theirs.paulis[own]).tobytes(), []).append(
            schedule._times[own]
        )
    keys = [own.tobytes() for own in np.split(codes, ours.starts[1:-1])]
    if sorted(filter(None, keys)) != sorted(
        key for key, each in times.items() if key for _ in each
    ):
        raise InputError(f"{block.label} repeats other checks than the code of this schedule does")
    moved = from_times(
        ours, np.concatenate([times[key].pop(0) for key in keys if key]), schedule.steps
    )
    moved._fewest_steps = schedule._fewest_steps
    return moved
