"""Where in a circuit some faults happen."""

import re
from typing import Any, NamedTuple

import stim

from tdn.distance.circuits.outcomes import Outcomes, is_disjoint
from tdn.faults import channels
from tdn.faults.dem import error_lines
from tdn.faults.locations import Location, locations_of
from tdn.ring.gf2 import Ints

_TAGGED = re.compile(r"^(?:error|detector)(\[[^\]]*\])?(?:\([^)]*\))? ?(.*)$", re.MULTILINE)


class _Line(NamedTuple):
    number: int
    channel: int
    probability: float
    targets: list[str]


def places_of(outcomes: Outcomes, chosen: Ints) -> list[str]:
    """Return a line of text for each of these outcomes, in the order in which they happen."""
    texts = error_lines(outcomes.dem) + outcomes.missing
    numbered = sorted(zip(outcomes.lines[chosen], outcomes.channels[chosen], strict=True))
    lines = [_Line(n, channel, float(texts[n][0]), texts[n][1].split()) for n, channel in numbered]
    names = _Names(outcomes.dem, lines)
    if outcomes.circuit is None:
        return [
            f"error line {line.number}: error{names.error_tags[line.number]}"
            f"({line.probability:.6g}) {names.of(line.targets)}"
            for line in lines
        ]
    circuit = outcomes.circuit
    circuit = channels.tagged(circuit, is_disjoint) if outcomes.is_tagged else circuit
    found = locations_of(circuit, [line.targets for line in lines], has_all=outcomes.is_tagged)
    pairs = [(line, _chosen(own, line, outcomes)) for line, own in zip(lines, found, strict=True)]
    pairs.sort(key=lambda pair: pair[1].tick)
    return [f"{_told(where)} and flips {names.of(line.targets)}" for line, where in pairs]


def _chosen(locations: list[Location], line: _Line, outcomes: Outcomes) -> Location:
    if not outcomes.is_tagged:
        return locations[0]
    own = (each for each in locations if channels.split_tag(each.tag)[0] == line.channel)
    simplest = min(own, key=lambda each: len(each.effects))
    return simplest._replace(tag=channels.split_tag(simplest.tag)[1])


def _told(where: Location) -> str:
    # stim escapes a tag, so that it stays on one line.
    head = str(stim.CircuitInstruction("TICK", tag=where.tag)).replace("TICK", where.gate, 1)
    channel = " ".join([head, *(f"{qubit}{_at(place)}" for qubit, place in where.qubits)])
    return f"after tick {where.tick}, {channel} makes {' '.join(where.effects) or 'a herald'}"


def _at(coordinates: Any) -> str:
    return f"({','.join(f'{each:g}' for each in coordinates)})" if coordinates else ""


class _Names:
    """Detectors with their tags and coordinates, and the tags of the error lines."""

    def __init__(self, dem: stim.DetectorErrorModel, lines: list[_Line]) -> None:
        wanted = {int(name[1:]) for line in lines for name in line.targets if name[0] == "D"}
        self._places = {
            f"D{d}": _at(own) for d, own in dem.get_detector_coordinates(wanted).items()
        }
        self._tags, self.error_tags = dict[str, str](), list[str]()
        for match in _TAGGED.finditer(str(dem.flattened())):
            if match[0].startswith("error"):
                self.error_tags.append(match[1] or "")
            else:
                self._tags[match[2]] = match[1] or ""

    def of(self, targets: list[str]) -> str:
        return " ".join(f"{t}{self._tags.get(t, '')}{self._places.get(t, '')}" for t in targets)
