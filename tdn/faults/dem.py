"""A stim detector error model as a fault system."""

import re
from collections import Counter
from typing import Any, NamedTuple, Self

import numpy as np

from tdn.faults.priors import costs_of, odd_probability
from tdn.faults.system import FaultSystem
from tdn.ring import gf2
from tdn.ring.gf2 import Floats, Sparse
from tdn.support.clock import heeding

_ERROR = re.compile(r"^error(?:\[[^\]]*\])?\(([^)]*)\)(.*)$", re.MULTILINE)
Edge = tuple[int, ...]


class DemFaults(NamedTuple):
    """Error lines that flip the same are one fault of the `system`, with one of the `priors`.

    Faults are sorted by their detectors and observables, so the order of the lines does not matter.
    Only those that cannot happen, or that flip nothing at all, are left out.

    line_priors: of the lines, in the order of the flattened model.
    members: a row for each fault marks its lines. Then come rows for the `impossible` faults.
    impossible: the detectors and observables of the faults whose lines all have probability 0.
    splits: for each fault with a line that `^` splits into edges, the detectors of those.
    """

    system: FaultSystem
    priors: Floats
    line_priors: Floats
    members: Sparse
    impossible: Sparse
    splits: dict[int, list[Edge]]


class _Line(NamedTuple):
    """An error line. Observables are numbered after the detectors in `flipped`."""

    flipped: list[int]
    probability: float
    split: list[Edge]

    @classmethod
    def read(cls, probability: str, text: str, numbers: dict[str, int], detectors: int) -> Self:
        if "^" not in text:
            return cls(_indices(text, numbers), float(probability), [])
        groups = [_indices(group, numbers) for group in text.split("^")]
        edges = [tuple(t for t in group if t < detectors) for group in groups]
        ends = [detector for edge in edges for detector in edge]
        usable = len(set(ends)) == len(ends) and max(map(len, edges)) <= 2
        split = sorted(filter(None, edges)) if usable else []
        return cls(_indices(text.replace("^", " "), numbers), float(probability), split)


def _indices(text: str, numbers: dict[str, int]) -> list[int]:
    """Return the indices in rising order. A target that is named twice cancels."""
    named = sorted(map(numbers.__getitem__, text.split()))
    if len(set(named)) == len(named):
        return named
    return [target for target, times in Counter(named).items() if times % 2]


def error_lines(dem: Any) -> list[tuple[str, str]]:
    """Return the probability and the targets of each, as text."""
    # Reading stim's own text is several times faster than walking its instructions.
    return _ERROR.findall(str(dem.flattened()))


def read_dem(dem: Any) -> DemFaults:
    detectors, targets = dem.num_detectors, dem.num_detectors + dem.num_observables
    names = [f"D{i}" for i in range(detectors)] + [f"L{i}" for i in range(targets - detectors)]
    numbers = {name: number for number, name in enumerate(names)}
    written = [_Line.read(*line, numbers, detectors) for line in heeding(error_lines(dem))]
    # Lines that cannot happen come last, and so do the faults that only they make.
    order = sorted(range(len(written)), key=lambda i: (not written[i].probability, written[i]))
    lines, back = [written[place] for place in order], np.argsort(np.array(order, np.int64))
    owners = np.repeat(np.arange(len(lines)), [len(line.flipped) for line in lines])
    flipped = [target for line in lines for target in line.flipped]
    matrix = gf2.sparse(flipped, owners, (targets, len(lines)))
    line_priors = np.array([line.probability for line in lines], np.float64)
    firsts, members = gf2.equal_columns(matrix)
    faults = firsts[line_priors[firsts] > 0]
    possible = members[: len(faults), : np.count_nonzero(line_priors)]
    priors = odd_probability(possible, line_priors[line_priors > 0])
    splits = dict[int, list[Edge]]()
    for fault, line in zip(*(axis.tolist() for axis in possible.nonzero()), strict=True):
        if len(split := lines[line].split) > 1:
            splits[fault] = min(splits.get(fault, split), split)
    system = FaultSystem(matrix[:detectors, faults], matrix[detectors:, faults], costs_of(priors))
    impossible = matrix[:, firsts[len(faults) :]]
    return DemFaults(system, priors, line_priors[back], members[:, back], impossible, splits)
