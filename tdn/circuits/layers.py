"""Where the one-qubit gates of a compiled circuit go, so that they add as few steps as they can."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tdn.circuits.operations import NOISELESS, TICK, Operation


@dataclass
class Moment:
    """The native `operations` of one step. Without `takes_time`, it has only annotations."""

    operations: list[Operation] = field(default_factory=list)
    takes_time: bool = False

    @property
    def has_room(self) -> bool:
        """Whether a gate on a qubit that it leaves idle may join it."""
        return self.takes_time and all(each.tag != NOISELESS for each in self.operations)

    def add(self, name: str, targets: list[Any], tag: str) -> None:
        """Append to the last instruction, if that is the same."""
        last = self.operations[-1] if self.operations else None
        if last and (last.name, last.tag) == (name, tag) and isinstance(last.targets, list):
            last.targets.extend(targets)
        else:
            self.operations.append(Operation(name, list(targets), tag=tag))


class Turn(NamedTuple):
    """A one-qubit `gate` that must come `after` the moment of one number, and `before` another."""

    gate: str
    qubit: int
    after: int
    before: int
    tag: str


def in_layers(moments: list[Moment], turns: list[Turn]) -> list[Operation]:
    """Return the moments with the turns, and a TICK after each step.

    A layer is inserted only for a gate whose qubit is never idle in its interval. Taken by the end
    of that interval, the greedy choice is the least. Other gates join a layer if they can.
    """
    roomy = [number for number, moment in enumerate(moments) if moment.has_room]
    inserted: dict[int, list[Turn]] = {}
    joined: dict[int, list[Turn]] = {}
    free, layer, shared = list[Turn](), -1, -1
    for turn in sorted(turns, key=lambda each: each.before):
        if bisect_right(roomy, turn.after) < bisect_left(roomy, turn.before):
            free.append(turn)
        else:
            layer = layer if layer > turn.after else turn.before
            inserted.setdefault(layer, []).append(turn)
    layers = sorted(inserted)
    for turn in free:
        first = bisect_right(layers, turn.after)
        if first < len(layers) and layers[first] <= turn.before:
            inserted[layers[first]].append(turn)
        else:
            shared = shared if shared > turn.after else roomy[bisect_left(roomy, turn.before) - 1]
            joined.setdefault(shared, []).append(turn)
    found: list[Operation] = []
    for number, moment in enumerate([*moments, Moment()]):
        if number in inserted:
            found += [*_merged(inserted[number]), TICK]
        found += [*_merged(joined.get(number, [])), *moment.operations]
        if moment.takes_time:
            found.append(TICK)
    return found


def _merged(turns: list[Turn]) -> list[Operation]:
    layer = Moment()
    for turn in sorted(turns, key=lambda each: (each.tag, each.gate, each.qubit)):
        layer.add(turn.gate, [turn.qubit], turn.tag)
    return layer.operations
