"""The one place that counts records, and writes detectors, observables and repeat blocks.

`compose` joins pieces at their ports. `written` writes the operations that a pass has made of a
circuit, and mends its references to results if the pass added some.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import stim

from tdn import limits
from tdn.circuits.operations import Operation, Operations, Record, Repeat, each_operation
from tdn.circuits.pieces import Columns, Flow, Piece, Port, as_word, product
from tdn.errors import LimitError
from tdn.support.clock import heed_limit

# stim verifies a piece with up to so many flows times qubits, which takes milliseconds.
_MOST_VERIFIED = 30_000
_NEXT_ROUND = "SHIFT_COORDS(0, 0, 1, 0)"
# The results that give a port's value, by their numbers in the whole circuit. None if unknown.
Values = dict[Port, list[int] | None]
Dress = Callable[[Piece], Sequence[Operation]]


def _lookbacks(records: Iterable[int], measured: int) -> list[str]:
    return [f"rec[{record - measured}]" for record in records]


def lookback_of(target: Any) -> int | None:
    """Return the k of stim's rec[−k], or None for any other target."""
    return int(target[5:-1]) if isinstance(target, str) and target.startswith("rec") else None


def _block(text: str, times: int, tag: str = "") -> str:
    return text if times == 1 else f"REPEAT{f'[{tag}]' if tag else ''} {times} {{\n{text}\n}}"


def _text_of(operations: Sequence[Operation]) -> str:
    """Return the operations of one piece, whose feedback names the piece's own results."""
    lines, measured = [], 0
    for operation in operations:
        if operation.targets and isinstance(operation.targets[0], Record):
            bits = _lookbacks((record.number for record in operation.targets[::2]), measured)
            operation = operation.on(zip(bits, operation.targets[1::2], strict=True))
        lines.append(str(operation))
        measured += operation.results
    return "\n".join(lines)


def verify(piece: Piece, passing: Iterable[Port] = ()) -> None:
    """Have stim check the flows of a piece, and that the `passing` ports are left alone."""

    def pauli(operator: Columns) -> stim.PauliString:
        return stim.PauliString(as_word(operator))

    flows = [flow for flow in piece.flows if not flow.is_random]
    flows += [Flow((port,), output=port) for port in passing]
    claims = [
        stim.Flow(
            input=pauli(product(port.operator for port in flow.inputs)),
            output=pauli(flow.output.operator if flow.output else frozenset()),
            measurements=flow.records,
        )
        for flow in flows
    ]
    circuit = stim.Circuit(_text_of(piece.operations))
    if not circuit.has_all_flows(claims, unsigned=True):
        wrong = next(claim for claim in claims if not circuit.has_flow(claim, unsigned=True))
        raise AssertionError(f"a piece does not have the flow {wrong}")


class _Note(NamedTuple):
    """A detector or a part of an observable, with its `records` in the whole circuit."""

    head: Operation
    records: list[int]


class _Composer:
    def __init__(self, dress: Dress, given: Iterable[Port]) -> None:
        self.lines, self._measured, self._dress = list[str](), 0, dress
        self._values: Values = {port: [] for port in given}

    def _value_of(self, flow: Flow) -> list[int] | None:
        earlier: list[int] = []
        for port in flow.inputs:
            if port not in self._values:
                raise AssertionError(f"no piece supplies {port.name}, {as_word(port.operator)}")
            if (value := self._values[port]) is None:
                return None
            earlier += value
        own = [self._measured + record for record in flow.records]
        # A flow that ends lists its last results first, as released circuits do.
        records = earlier + own if flow.output and flow.output.operator else own + earlier
        if len(set(records)) == len(records):
            return records
        return [record for record, count in Counter(records).items() if count % 2]

    def _advance(self, piece: Piece) -> list[_Note]:
        """Move the values of the ports across a piece, and return what is to be written."""
        heed_limit()
        notes, outputs = [], Values.fromkeys(piece.unknown)
        for flow in piece.flows:
            records = self._value_of(flow)
            if flow.detector is not None and records is not None:
                notes.append(_Note(Operation("DETECTOR", (), flow.detector, flow.tag), records))
            if flow.observable is not None:
                assert records is not None, "an observable needs a port of unknown value"
                head = Operation("OBSERVABLE_INCLUDE", (), (flow.observable,), flow.tag)
                if records or not flow.output:
                    notes.append(_Note(head, records))
                records = []
            if flow.output:
                outputs[flow.output] = records
        self._values = {port: self._values[port] for port in self._passing(piece)} | outputs
        self._measured += sum(operation.results for operation in piece.operations)
        return notes

    def _passing(self, piece: Piece) -> set[Port]:
        taken = {port for flow in piece.flows for port in flow.inputs}
        return self._values.keys() - taken - set(piece.lost)

    def _skip(self, pieces: Sequence[Piece], notes: list[_Note], turns: int) -> bool:
        """Go so many more turns of some pieces at once, if each would write these notes again."""
        before, start = self._values, self._measured
        following = [note for piece in pieces for note in self._advance(piece)]
        period = self._measured - start
        after, self._values, self._measured = self._values, before, start
        shifted = [_Note(head, [record + period for record in own]) for head, own in notes]
        if following != shifted or after.keys() != before.keys():
            return False
        values, read = Values(), {record for note in following for record in note.records}
        for port, old in before.items():
            if (new := after[port]) is None or old is None or len(old) != len(new):
                if old != new:
                    return False
                values[port] = None
                continue
            # A result either stays in the value for good, or gives way to that of the next turn.
            pairs = list(zip(old, new, strict=True))
            if any(b - a != period and (a != b or a in read) for a, b in pairs):
                return False
            values[port] = [a + (b - a) * turns for a, b in pairs]
        self._values, self._measured = values, start + period * turns
        return True

    def add(self, pieces: Sequence[Piece], times: int) -> None:
        bodies, is_first = [_text_of(self._dress(piece)) for piece in pieces], True
        while times:
            lines, notes = [], []
            for piece, body in zip(pieces, bodies, strict=True):
                if is_first:
                    self._verify_if_small(piece)
                lines.append(body)
                for head, records in (own := self._advance(piece)):
                    lines.append(str(head._replace(targets=_lookbacks(records, self._measured))))
                notes += own
                if piece.ends_round:
                    lines.append(_NEXT_ROUND)
            turns = times if times > 1 and self._skip(pieces, notes, times - 1) else 1
            self.lines.append(_block("\n".join(lines), turns))
            times, is_first = times - turns, False

    def _verify_if_small(self, piece: Piece) -> None:
        if len(self._values.keys() | piece.unknown) * len(piece.coordinates) <= _MOST_VERIFIED:
            verify(piece, self._passing(piece))


def compose(
    pieces: Sequence[Piece | Repeat],
    dress: Dress = lambda piece: piece.operations,
    given: Iterable[Port] = (),
) -> stim.Circuit:
    """Return the circuit of some pieces in turn, with its coordinates, detectors and observables.

    The body of a `Repeat` is one piece or a list of them.
    `dress` gives the operations that are written for a piece, which must have the same results.
    The ports that are `given` enter the first piece with the value +1.
    """
    composer, coordinates = _Composer(dress, given), dict[int, tuple[float, ...]]()
    for each in pieces:
        body, times = (each.body, each.times) if isinstance(each, Repeat) else (each, 1)
        body = [body] if isinstance(body, Piece) else body
        for piece in body:
            coordinates |= piece.coordinates
        composer.add(body, times)
    placed = (Operation("QUBIT_COORDS", [q], at) for q, at in sorted(coordinates.items()) if at)
    return stim.Circuit("\n".join([*map(str, placed), *composer.lines]))


def alone(first: Piece, *others: Piece) -> stim.Circuit:
    """Return the circuit of some pieces, whatever comes before them."""
    return compose([first, *others], given=[port for flow in first.flows for port in flow.inputs])


class Detector(NamedTuple):
    """A parity of `records`, by their numbers in the whole circuit."""

    records: Sequence[int]
    coordinates: tuple[float, ...] = ()


class _Rewriter:
    """`_places` has the new number of each old result so far, as far back as any is named."""

    def __init__(self, operations: Operations, detectors: Mapping[int, list[Detector]]) -> None:
        self._places, self._measured, self._detectors = list[int](), 0, detectors
        self._reach = _reach_of(operations)
        self._adds = any(each.is_added for each in each_operation(operations))

    def text(self, operations: Operations) -> str:
        parts = (self._loop(o) if isinstance(o, Repeat) else self._lines(o) for o in operations)
        return "\n".join(parts)

    def _moved(self, target: Any) -> Any:
        if (back := lookback_of(target)) is None or back > len(self._places):
            return target
        return _lookbacks([self._places[-back]], self._measured)[0]

    def _lines(self, operation: Operation) -> str:
        if self._adds:
            operation = operation._replace(targets=list(map(self._moved, operation.targets)))
        new = range(self._measured, self._measured + operation.results)
        self._measured = new.stop
        if operation.is_added:
            detectors = [Detector([record]) for record in new]
        else:
            self._places += new
            detectors = [each for record in new for each in self._detectors.get(record, ())]
        notes = (Operation("DETECTOR", _lookbacks(own, new.stop), at) for own, at in detectors)
        return "\n".join(map(str, [operation, *notes]))

    def _loop(self, block: Repeat) -> str:
        """Turns are written one by one until all must be alike, and equal ones are folded again."""
        heed_limit()
        start, old = self._measured, len(self._places)
        texts = [self.text(block.body)]
        period, own = self._measured - start, len(self._places) - old
        turns = min(self._turns_to_settle(block, own), block.times)
        if turns * len(texts[0]) > limits.MAX_FILE_BYTES:
            raise LimitError(
                f"a block of {block.times:,} turns is too long to write out; take fewer rounds"
            )
        texts += [self.text(block.body) for _ in range(turns - 1)]
        skipped = block.times - turns
        self._measured += skipped * period
        self._places[old:] = [place + skipped * period for place in self._places[old:]]
        runs = [(text, len(list(equal))) for text, equal in groupby(texts)]
        runs[-1] = runs[-1][0], runs[-1][1] + skipped
        if len(runs) == 1 and block.times == 1:
            return texts[0]
        return "\n".join(_block(text, times, block.tag) for text, times in runs)

    def _turns_to_settle(self, block: Repeat, results: int) -> int:
        if self._detectors:
            return block.times
        if not self._adds:
            return 1
        if not results:
            return block.times if _reach_of(block.body) else 1
        return -(-self._reach // results) + 1


def _reach_of(operations: Operations) -> int:
    targets = (target for each in each_operation(operations) for target in each.targets)
    return max((lookback_of(target) or 0 for target in targets if type(target) is str), default=0)


def written(operations: Operations, detectors: Iterable[Detector] = ()) -> stim.Circuit:
    """Return the circuit of these operations, with each further detector after its last result.

    A result that `is_added` is a herald, and gets a detector of its own.
    """
    by_last: dict[int, list[Detector]] = {}
    for detector in detectors:
        by_last.setdefault(max(detector.records), []).append(detector)
    return stim.Circuit(_Rewriter(operations, by_last).text(operations))
