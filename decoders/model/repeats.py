"""A detector error model with its long repeat blocks cut short, and what was left out."""

from typing import NamedTuple

import stim

from tdn.interface import unrolled

# Blocks inside others are cut too, if the outer one is so short that it can be written out.
_MOST_WRITTEN_OUT, _MOST_NESTED = 64, 1


class Repeat(NamedTuple):
    """From `start` on, `period` detectors, faults or rounds come `extra` more times.

    For detectors, any `period` in a row will do, if they begin less than a period after `start`.
    """

    start: int
    period: int
    extra: int


def _shift(dem: stim.DetectorErrorModel) -> int:
    total = 0
    for part in dem:
        if part.type == "repeat":
            total += part.repeat_count * _shift(part.body_copy())
        elif part.type == "shift_detectors":
            total += part.targets_copy()[0]
    return total


class Shortened:
    """`dem` has the first and last iterations of each block, and `repeats` the rest."""

    def __init__(self, dem: stim.DetectorErrorModel) -> None:
        self.dem, self.repeats, self._offset = stim.DetectorErrorModel(), list[Repeat](), 0
        self._add(dem, _MOST_NESTED)

    def _add(self, dem: stim.DetectorErrorModel, depth: int) -> None:
        for part in dem:
            if part.type == "repeat":
                self._add_block(part.repeat_count, part.body_copy(), depth)
                continue
            self.dem.append(part)
            if part.type == "shift_detectors":
                self._offset += part.targets_copy()[0]

    def _add_block(self, count: int, body: stim.DetectorErrorModel, depth: int) -> None:
        period, reach = _shift(body), body.num_detectors
        if depth and count <= _MOST_WRITTEN_OUT and unrolled(body) > len(body):
            for _ in range(count):
                self._add(body, depth - 1)
            return
        # From here to the block's end, each detector has the faults of the one a period before.
        steady = max(reach, self.dem.num_detectors - self._offset)
        kept = -(-(steady + reach) // period) + 2 if period else count
        # A fault likelier than ½ that no detector sees counts only by the parity of its copies.
        kept += (count - kept) % 2
        if count >= 2 * kept:
            self.repeats.append(Repeat(self._offset + steady, period, count - kept))
            count = kept
        self.dem += body * count
        self._offset += count * period


def with_short_blocks(circuit: stim.Circuit, most: int) -> stim.Circuit:
    """Return the model rewritten so that no block repeats more than `most` times."""
    short = stim.Circuit()
    for part in circuit:
        if isinstance(part, stim.CircuitRepeatBlock):
            short += with_short_blocks(part.body_copy(), most) * min(part.repeat_count, most)
        else:
            short.append(part)
    return short
