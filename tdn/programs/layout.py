"""Where the blocks of a program lie on one chip, and their rounds with and without a merge.

The data qubits of all blocks come first, and then their ancillas. Every measurement takes its
edges and its new ancillas from one *pool* of further qubits.
"""

import math
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from tdn.circuits.coordinates import Point, coordinates_of
from tdn.codes.block import CodeBlock, has_x
from tdn.codes.finite import off_lattice
from tdn.programs.graphs import Use
from tdn.ring.gf2 import Ints
from tdn.schedules.gates import Gates, Timetable
from tdn.schedules.named import named_schedule
from tdn.schedules.rounds import Chip, Rounds, check_sites
from tdn.schedules.validity import first_fault
from tdn.surgery.pieces import without_new_gates

# The empty columns between two blocks, and rows above the pool.
_GAP = 2


class _Part(NamedTuple):
    """A `code` with its `table`, and the numbers on the chip of its `qubits` and `checks`."""

    code: CodeBlock
    table: Timetable
    qubits: Ints
    checks: Ints


class Layout:
    """The `blocks` side by side, with a pool of so many qubits below them.

    qubits, checks: for each block, their numbers.
    """

    def __init__(self, blocks: Sequence[CodeBlock], pool: int) -> None:
        self.qubits = _consecutive([block.n for block in blocks])
        self.checks = _consecutive([block.stabilizers.shape[0] for block in blocks])
        tables = [named_schedule(block, "best")._timetable for block in blocks]
        self._parts = list(map(_Part, blocks, tables, self.qubits, self.checks))
        n, is_x = sum(map(len, self.qubits)), np.concatenate([has_x(block) for block in blocks])
        self._pool = n + len(is_x) + np.arange(pool)
        places = dict(enumerate(_places(blocks, pool)))
        self._chip = Chip(np.arange(n), n + np.arange(len(is_x)), is_x, _sites(blocks), places)

    def memory(self) -> Rounds:
        """Return the rounds of all blocks in their best schedules."""
        return Rounds(self._chip, _joined(self._parts), waits_for_late=True)

    def data_of(self, use: Use) -> Ints:
        """Return the qubits that stand for those of a measurement's blocks."""
        return self._moved(use, self.qubits)

    def _with_others(self, use: Use, chip: Chip, part: _Part) -> Rounds:
        others = [each for number, each in enumerate(self._parts) if number not in use.blocks]
        return Rounds(chip, _joined([*others, part]), waits_for_late=True)

    def plain(self, use: Use) -> Rounds:
        """Return the rounds before and after a measurement."""
        block, checks = use.graph.measurement.block, self._moved(use, self.checks)
        table = without_new_gates(block, use.graph.timetable)
        return self._with_others(use, self._chip, _Part(block, table, self.data_of(use), checks))

    def merged(self, use: Use) -> Rounds:
        """Return the rounds of a measurement, in which all other blocks go on as before."""
        code, plain = use.graph.measurement.code, self._chip
        data, checks = self.data_of(use), self._moved(use, self.checks)
        added = np.arange(code.stabilizers.shape[0] - len(checks))
        edges, ancillas = np.split(self._pool, [code.n - len(data)])
        checks = np.append(checks, len(plain.ancillas) + added)
        is_x = np.append(plain.is_x, np.zeros(len(added), bool))
        is_x[checks] = has_x(code)
        chip = Chip(
            np.append(plain.data, edges),
            np.append(plain.ancillas, ancillas[: len(added)]),
            is_x,
            np.vstack([plain.sites, off_lattice(len(added))]),
            plain.coordinates,
        )
        part = _Part(code, use.graph.timetable, np.append(data, edges), checks)
        return self._with_others(use, chip, part)

    @staticmethod
    def _moved(use: Use, numbers: list[Ints]) -> Ints:
        chosen = (numbers[block] for block in use.blocks)
        return np.concatenate(
            [items[use.moved(place, np.arange(len(items)))] for place, items in enumerate(chosen)]
        )


def _consecutive(sizes: list[int]) -> list[Ints]:
    return np.split(np.arange(sum(sizes)), np.cumsum(sizes[:-1], dtype=int))


def _joined(parts: list[_Part]) -> Timetable:
    """Return one timetable, with the fewest steps that suit every part."""

    def suits(steps: int) -> bool:
        others = (part for part in parts if part.table.steps != steps)
        return not any(first_fault(Gates(part.code), part.table.times, steps) for part in others)

    steps = next(filter(suits, count(max(part.table.steps for part in parts))))
    order = np.argsort(np.concatenate([part.checks for part in parts]))
    return Timetable(
        np.concatenate([part.checks[part.table.checks] for part in parts]),
        np.concatenate([part.qubits[part.table.qubits] for part in parts]),
        np.concatenate([part.table.paulis for part in parts]),
        np.concatenate([part.table.times for part in parts]),
        np.concatenate([part.table.firsts for part in parts])[order],
        np.concatenate([part.table.lasts for part in parts])[order],
        steps,
    )


def _sites(blocks: Sequence[CodeBlock]) -> Ints:
    found, start = [], 0
    for sites in map(check_sites, blocks):
        found.append(sites + np.array([0, start - sites[:, 1].min(), 0]))
        start = found[-1][:, 1].max() + 1 + _GAP
    return np.vstack(found)


def _places(blocks: Sequence[CodeBlock], pool: int) -> list[Point]:
    data, ancillas, start, bottom = [], [], 0.0, 0.0
    for block in blocks:
        points = np.array(coordinates_of(block), float)
        points += [start, 0] - points.min(axis=0)
        right, lowest = points.max(axis=0).tolist()
        start, bottom = right + 1 + _GAP, max(bottom, lowest)
        data += points[: block.n].tolist()
        ancillas += points[block.n :].tolist()
    width = math.ceil(start - _GAP)
    spare = [(number % width, bottom + 1 + _GAP + number // width) for number in range(pool)]
    return list(map(tuple, [*data, *ancillas, *spare]))
