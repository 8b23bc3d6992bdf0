"""The graphs of a program's measurements. One serves every shift of its operator."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from tdn import paulis
from tdn.codes.block import CodeBlock
from tdn.codes.finite import FiniteCode
from tdn.ring.gf2 import Bits, Ints
from tdn.schedules.gates import Timetable
from tdn.schedules.named import named_schedule
from tdn.surgery.measurement import Measurement

Step = tuple[int, int]


class Graph:
    """A `measurement` on some `blocks`, which have their bases chosen."""

    def __init__(self, blocks: Sequence[CodeBlock], measurement: Measurement) -> None:
        self.blocks, self.measurement = blocks, measurement

    @cached_property
    def timetable(self) -> Timetable:
        """The best one of the merged code."""
        return named_schedule(self.measurement.code, "best")._timetable

    @cached_property
    def _steps(self) -> list[dict[bytes, Step]]:
        """For each block, a shift for each class that its part of the operator can be moved to."""
        found, first = [], 0
        for block in self.blocks:
            part = paulis.on_qubits(self.measurement.operator, np.arange(first, first + block.n))
            steps, rows = [(0, 0)], [part]
            if isinstance(block, FiniteCode):
                steps = list(product(range(block.torus.M), range(block.torus.N)))
                rows = [block.translate(part, *step) for step in steps]
            classes = paulis.classes_of(np.array(rows), block.logicals()).astype(np.uint8)
            found.append(dict(zip(map(bytes, classes[::-1]), steps[::-1], strict=True)))
            first += block.n
        return found

    def steps_to(self, classes: Sequence[Bits]) -> list[Step] | None:
        """Return a shift of each block with which it measures these classes, if there are such."""
        pairs = list(zip(self._steps, map(bytes, classes), strict=True))
        if all(wanted in steps for steps, wanted in pairs):
            return [steps[wanted] for steps, wanted in pairs]
        return None


class Use(NamedTuple):
    """The `graph` of this `number`, on the `blocks` of these numbers, each moved by its `steps`."""

    graph: Graph
    number: int
    blocks: tuple[int, ...]
    steps: tuple[Step, ...]

    def moved(self, place: int, items: Ints) -> Ints:
        """Return where some qubits or checks of the block in this place go."""
        step = self.steps[place]
        return self.graph.blocks[place].geometry.shifted(items, *step) if any(step) else items


class Graphs:
    """`find` is asked for the measurement of text such as "X0*Z3", unless a known one will do."""

    def __init__(
        self, blocks: Sequence[CodeBlock], find: Callable[[list[CodeBlock], str], Measurement]
    ) -> None:
        self._blocks, self._find, self.found = blocks, find, list[Graph]()

    def use_for(self, classes: Sequence[Bits]) -> Use:
        """Return how to measure the product of one class for each block."""
        numbers = tuple(number for number, part in enumerate(classes) if part.any())
        blocks, parts = [self._blocks[n] for n in numbers], [classes[n] for n in numbers]
        for number, graph in enumerate(self.found):
            if graph.blocks == blocks and (steps := graph.steps_to(parts)):
                return Use(graph, number, numbers, tuple(steps))
        logical = np.hstack([part.reshape(2, -1) for part in parts]).ravel()
        self.found.append(Graph(blocks, self._find(blocks, paulis.as_text(logical, "*"))))
        return Use(self.found[-1], len(self.found) - 1, numbers, ((0, 0),) * len(numbers))
