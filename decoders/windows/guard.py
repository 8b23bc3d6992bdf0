"""The guarantee, which no window can give: an exact search over all rounds for a few faults.

A few faults fire few detectors, so this needs only a short list of those, however long the
experiment. It branches on the faults of the first violated detector, as `stages/search.py` does.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from decoders.windows.timeline import Timeline
from tdn.interface import Bits, Floats, Ints, gf2, inlined, kernel


class _Graph(NamedTuple):
    """The short model by rows and by columns. No fault has more than `degree` detectors."""

    detector_starts: Ints
    detector_faults: Ints
    fault_starts: Ints
    fault_detectors: Ints
    costs: Floats
    detector_stretches: Ints
    fault_stretches: Ints
    degree: int


# A level of the tree has `count` violated detectors and has `spent` that cost. It tries the faults
# in the slots from `next` to before `stop`, of the short model, which lies `behind` by so many
# detectors and `faults_behind`. The last that it tried is `fault`.
_NAMES = "count", "next", "stop", "behind", "faults_behind", "fault"
_FRAME = np.dtype([*((name, np.int64) for name in _NAMES), ("spent", np.float64)])


@inlined
def _branch(graph: _Graph, frame: Any, detector: int) -> None:
    frame.behind = 0
    frame.faults_behind = 0
    for number in range(len(graph.detector_stretches)):
        start, period, extra = graph.detector_stretches[number]
        copies = max(min((detector - start) // period, extra), 0)
        detector -= copies * period
        frame.behind += copies * period
        frame.faults_behind += copies * graph.fault_stretches[number, 1]
    frame.next = graph.detector_starts[detector]
    frame.stop = graph.detector_starts[detector + 1]


@inlined
def _merge(violated: Ints, flipped: Ints, behind: int, out: Ints) -> int:
    """The detectors that are in one of two rising lists, and their number."""
    here = there = count = 0
    while here < len(violated) or there < len(flipped):
        old = violated[here] if here < len(violated) else 1 << 62
        new = flipped[there] + behind if there < len(flipped) else 1 << 62
        out[count] = min(old, new)
        count += old != new
        here += old <= new
        there += new <= old
    return count


@kernel
def _cheapest(graph: _Graph, fired: Ints, radius: int, best: Ints) -> int:
    """Writes the likeliest set into `best`, and returns its size, or −1 if there is none."""
    frames = np.zeros(radius + 1, _FRAME)
    violated = np.empty((radius + 1, (radius + 1) * graph.degree + 1), np.int64)
    for place, detector in enumerate(fired):
        violated[0, place] = detector
    frames[0].count = len(fired)
    _branch(graph, frames[0], fired[0])
    depth, size, least = 0, -1, np.inf
    while depth >= 0:
        frame, child = frames[depth], frames[depth + 1]
        if frame.next == frame.stop:
            depth -= 1
            continue
        fault = graph.detector_faults[frame.next]
        frame.next += 1
        first, stop = graph.fault_starts[fault], graph.fault_starts[fault + 1]
        most = (radius - depth - 1) * graph.degree
        child.spent = frame.spent + graph.costs[fault]
        if abs(frame.count - (stop - first)) > most or child.spent >= least:
            continue
        own, flipped = violated[depth, : frame.count], graph.fault_detectors[first:stop]
        child.count = _merge(own, flipped, frame.behind, violated[depth + 1])
        frame.fault = fault + frame.faults_behind
        if not child.count:
            size, least = depth + 1, child.spent
            for level in range(size):
                best[level] = frames[level].fault
        elif child.count <= most:
            depth += 1
            _branch(graph, child, violated[depth, 0])
    return size


class Guard:
    """Searches the sets of up to `radius` faults, which fire at most `most_fired` detectors.

    Detectors and faults are numbered in order of time.
    """

    def __init__(self, timeline: Timeline, radius: int) -> None:
        short, self.radius = timeline.short, radius
        rows = gf2.mod2(short.checks.multiply(short.priors > 0))
        columns = rows.T.tocsr()
        degree = int(np.diff(columns.indptr).max(initial=1))
        lists = (
            a.astype(np.int64) for a in (rows.indptr, rows.indices, columns.indptr, columns.indices)
        )
        stretches = timeline.detector_stretches, timeline.fault_stretches
        self._graph = _Graph._make([*lists, short.weights, *stretches, degree])
        self._observables, self.most_fired = short.observables.T.tocsr(), radius * degree

    def cheapest(self, fired: Ints) -> Ints | None:
        """The likeliest such set that fires these detectors, or None if there is none."""
        if not 0 < len(fired) <= self.most_fired:
            return None
        best = np.zeros(self.radius, np.int64)
        size = _cheapest(self._graph, np.asarray(fired, np.int64), self.radius, best)
        return None if size < 0 else best[:size]

    def _folded(self, faults: Ints) -> Ints:
        for start, period, extra in self._graph.fault_stretches:
            faults = faults - np.clip((faults - start) // max(period, 1), 0, extra) * period
        return faults

    def cost(self, faults: Ints) -> float:
        return float(self._graph.costs[self._folded(faults)].sum())

    def flips(self, faults: Ints) -> Bits:
        starts, flipped = self._observables.indptr, self._observables.indices
        flips = np.zeros(self._observables.shape[1], np.uint8)
        for fault in self._folded(faults):
            flips[flipped[starts[fault] : starts[fault + 1]]] ^= 1
        return flips

    def disputes(self, fired: Ints, flips: Bits) -> bool:
        """Whether a few faults explain the shot with other flips."""
        found = self.cheapest(fired)
        return found is not None and not np.array_equal(self.flips(found), flips)
