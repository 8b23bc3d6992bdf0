"""One shot as it arrives: buffered until its end, or taken through sliding windows."""

import numpy as np

from decoders.methods.solver import Solver
from decoders.model.shots import ShotError, Shots
from decoders.windows.progress import Progress
from decoders.windows.sliding import STUCK, Sliding
from tdn.interface import Bits, Ints

# So many detectors that are not all quiet are kept as they came, for a shot to be decoded again.
_MOST_KEPT = 1 << 20
# The buffer has room for this many windows before it is moved up.
_ROOM = 4


def _one(events: Bits) -> Shots:
    return Shots(events[None], np.zeros(1, np.int64))


class BufferedShot:
    """For a model without windows. `flips` is one row, and `settled` counts detectors."""

    def __init__(self, solver: Solver | Sliding, keeps_faults: bool) -> None:
        self._solver, self._keeps_faults, model = solver, keeps_faults, solver.model
        self._events = np.zeros(model.detector_count, np.uint8)
        self.flips = np.zeros((1, model.observable_count), np.uint8)
        self.restart()

    def restart(self) -> None:
        self.flips[:], self.received, self.settled, self.is_stuck = 0, 0, 0, False
        self._faults: Bits | None = None

    def push(self, events: bytes) -> None:
        self._events.data[self.received : self.received + len(events)] = events
        self.received += len(events)

    def finish(self) -> None:
        if self._keeps_faults:
            self._faults = self._solver.faults(_one(self._events))
            self.flips[:] = self._solver.model.flips_of(self._faults)
        else:
            self.flips[:] = self._solver.flips(_one(self._events))
        self.settled = self.received

    def faults(self) -> Bits:
        if self._faults is None:
            return np.zeros((1, self._solver.model.fault_count), np.uint8)
        return self._faults


class WindowedShot:
    """The same for sliding windows. Each basis has its own copy of the latest detectors."""

    def __init__(self, sliding: Sliding, keeps_faults: bool) -> None:
        self._sliding, self._timeline, self._keeps_faults = sliding, sliding.timeline, keeps_faults
        self.flips = np.zeros((1, sliding.model.observable_count), np.uint8)
        sequences = sliding.sequences if keeps_faults else sliding.deciding
        self._total: int = sliding.model.detector_count
        room = _ROOM * (sequences[0].sizes.window + 2) * self._timeline.widest_round
        # Detectors that come out of order are put in their places, and wait for the others. So
        # many must have come for the first so many in order of time to be `_complete`.
        self._places = self._complete = None
        if (order := self._timeline.detector_order) is not None:
            self._places, self._complete = np.argsort(order), np.maximum.accumulate(order)
            room = self._total
        self._room = min(room, self._total)
        self._buffer = np.zeros((len(sequences), self._room), np.uint8)
        self._rows = [row.data for row in self._buffer]
        self._progresses = [
            Progress(sequence, sliding.is_usual, keeps_faults, row[None], self.flips)
            for sequence, row in zip(sequences, self._buffer, strict=True)
        ]
        sliding.guard.prepare()
        self.restart()

    def restart(self) -> None:
        self.flips.fill(0)
        self.received = self._stored = self._base = self._assumed_rounds = 0
        self._waiting: list[bytes] = []
        self._kept: list[tuple[int, bytes]] = []
        self._kept_size = self._fired = 0
        self._faults: Bits | None = None
        for progress in self._progresses:
            progress.restart()
        self._work()

    @property
    def settled(self) -> int:
        if self._faults is not None:
            return self._total
        return self._timeline.first_detector(min(progress.round for progress in self._progresses))

    @property
    def is_stuck(self) -> bool:
        return self._faults is None and any(progress.is_stuck for progress in self._progresses)

    def push(self, events: bytes) -> None:
        """Take a byte for each detector. They only wait, until a window is due."""
        self._waiting.append(events)
        self.received += len(events)
        if self.received >= self._due:
            self._take_waiting()

    def _take_waiting(self) -> None:
        events = b"".join(self._waiting)
        self._waiting.clear()
        while (room := self._room + self._base - self._stored) < len(events):
            self._store(events[:room])
            events = events[room:]
            self._move_up()
        self._store(events)

    def _store(self, events: bytes) -> None:
        start = self._stored
        self._stored = stop = start + len(events)
        if self._places is None:
            for row in self._rows:
                row[start - self._base : stop - self._base] = events
        else:
            self._buffer[:, self._places[start:stop]] = np.frombuffer(events, np.uint8)
        if fired := events.count(1):
            self._fired += fired
            self._kept_size += len(events)
            if self._kept_size <= _MOST_KEPT or self._fired <= self._sliding.guard.most_fired:
                self._kept.append((start, events))
        self._work()

    def _move_up(self) -> None:
        needed = [progress.first_needed for progress in self._progresses if progress.due]
        base = min(needed, default=self._stored)
        self._buffer[:, : self._stored - base] = self._buffer[:, base - self._base :]
        self._base = base

    def _work(self) -> None:
        """Solve the windows whose detectors are all there, and note when the next one is due."""
        self._due, complete = min(self._stored + self._room, self._total), self._complete
        for progress in self._progresses:
            while needed := progress.due:
                arrival = needed if complete is None else int(complete[needed - 1]) + 1
                if arrival > self._stored:
                    self._due = min(self._due, arrival)
                    break
                if self._timeline.assumes:
                    self._assume(needed)
                progress.advance(self._base)

    def _assume(self, stop: int) -> None:
        """Take the assumed faults out of the detectors before `stop`, the end of a round."""
        while (start := self._timeline.first_detector(self._assumed_rounds)) < stop:
            (each,) = self._timeline.rounds(self._assumed_rounds, self._assumed_rounds + 1)
            self._buffer[:, start - self._base :][:, : len(each.expected)] ^= each.expected
            self.flips ^= each.observables @ each.assumed % 2
            self._assumed_rounds += 1

    def finish(self) -> None:
        """Decode the shot again if a window was stuck, or if the guarantee asks for it."""
        guard, again = self._sliding.guard, self.is_stuck
        if again and self._kept_size > _MOST_KEPT:
            raise ShotError(0, STUCK)
        if 0 < self._fired <= guard.most_fired and not again:
            fired = self._fired_detectors()
            in_time = fired if self._places is None else np.sort(self._places[fired])
            again = guard.may_explain(in_time) and (
                self._keeps_faults or guard.disputes([in_time], self.flips)[0]
            )
        if again:
            events = np.zeros(self._total, np.uint8)
            events[self._fired_detectors()] = 1
            self._faults, self.flips[:] = self._sliding.correct(_one(events))

    def _fired_detectors(self) -> Ints:
        fired = []
        for start, raw in self._kept:
            place = -1
            while (place := raw.find(1, place + 1)) >= 0:
                fired.append(start + place)
        return np.array(fired, np.int64)

    def faults(self) -> Bits:
        if self._faults is not None:
            return self._faults
        faults = np.zeros((1, self._sliding.model.fault_count), np.uint8)
        for progress in self._progresses:
            for kept in progress.faults:
                faults[0, kept] = 1
        self._sliding.pair(faults)
        return self._timeline.in_model_order(faults, self._assumed_rounds)
