"""The flows that hand the outcomes of a program to its own detectors and observables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from tdn.circuits.operations import Operation
from tdn.circuits.pieces import Flow, Piece, Port
from tdn.programs.tracking import ONE, Tracker
from tdn.ring.gf2 import set_bits

# It marks a detector of the logical circuit, which belongs to no check and has no site.
LOGICAL_TAG = "logical"
_NO_SITE = -1, -1, 0, -1


def outcome_port(number: int) -> Port:
    """Return the port whose value is an outcome."""
    return Port(("outcome", number))


class Reports:
    """The outcomes come in `stages`, and a detector is written in that of its last."""

    def __init__(self, tracker: Tracker, stages: Sequence[Sequence[int]]) -> None:
        self._stages, self._tags = stages, tracker.tags
        self._stage_of = {number: s for s, stage in enumerate(stages) for number in stage}
        self._detectors = self._by_stage(dict(enumerate(tracker.detectors)))
        self._observables = self._by_stage(tracker.observables)
        self._ends = {n: stage for stage, sums in sorted(self._detectors.items()) for n in sums}
        self._parities, self._negated, self._begun = tracker.observables, ONE, set[int]()

    def _by_stage(self, parities: Mapping[int, int]) -> dict[int, dict[int, list[Port]]]:
        found = defaultdict[int, dict[int, list[Port]]](dict)
        for index, parity in parities.items():
            for number in set_bits(parity >> 1):
                found[self._stage_of[number]].setdefault(index, []).append(outcome_port(number))
            if not parity >> 1:
                found[len(self._stages) - 1][index] = []
        return found

    def of_stage(self, stage: int) -> Piece:
        """Return the piece that takes in the outcomes of the next stage."""
        flows = [
            Flow(tuple(ports), observable=index, tag=self._tags[index])
            for index, ports in self._observables[stage].items()
        ]
        lost = [outcome_port(number) for number in self._stages[stage]]
        return Piece([], [*self._sums(stage), *flows], lost=lost)

    def _sums(self, stage: int) -> Iterator[Flow]:
        for index, ports in self._detectors[stage].items():
            so_far = Port(("detector", index))
            inputs = (*ports, so_far) if index in self._begun else tuple(ports)
            self._begun.add(index)
            if self._ends[index] == stage:
                yield Flow(inputs, detector=_NO_SITE, tag=LOGICAL_TAG)
            else:
                yield Flow(inputs, output=so_far)

    def negate(self, number: int) -> None:
        """Note that an outcome is 1 more than the value of its port."""
        self._negated ^= ONE << number + 1

    def signs(self) -> list[Piece]:
        """Return the constant result that the negated observables take, if there are any."""
        flows = [
            Flow((), [0], observable=index, tag=self._tags[index])
            for index, parity in self._parities.items()
            if (parity & self._negated).bit_count() % 2
        ]
        return [Piece([Operation("MPAD", [1])], flows)] if flows else []
