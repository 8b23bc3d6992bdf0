"""One iteration of layered min-sum BP in int16, on 16 shots at once.

Every array has a column for each lane. Lanes never mix, so a result depends only on its shot.
"""

from typing import NamedTuple

import numpy as np

from decoders.lanes import (
    ALL_LANES,
    LANES,
    add,
    aligned,
    both,
    equal,
    high_product,
    larger,
    load,
    magnitude,
    negatives,
    smaller,
    splat,
    store,
    subtract,
    with_sign,
    xor,
)
from decoders.model.part import Part
from tdn.interface import Ints, Sparse, lean_kernel

# Ten such messages still add up within int16.
_MAX_MESSAGE = 3000
# A typical prior is this large: fine enough to rank faults, and int16 has room for sums.
_TYPICAL_PRIOR, _MAX_PRIOR = 256, 8192
# Faults of other weights are as good as free or impossible, and must not set the scale.
_TELLING_WEIGHTS = 0.25, 30.0


def integer_priors(part: Part) -> Ints:
    """Return the faults' weights as int16. Min-sum does not depend on their scale."""
    low, high = _TELLING_WEIGHTS
    telling = part.weights[(low <= part.weights) & (part.weights <= high)]
    typical = np.median(telling if len(telling) else part.weights)
    scaled = np.rint(part.weights * _TYPICAL_PRIOR / max(typical, 1e-9))
    return np.clip(scaled, 1, _MAX_PRIOR).astype(np.int16)


class Tanner(NamedTuple):
    """The faults of check c are faults[starts[c]:starts[c + 1]]. Each such slot has a message."""

    starts: Ints
    faults: Ints
    priors: Ints

    @classmethod
    def of(cls, checks: Sparse, priors: Ints) -> "Tanner":
        return cls(checks.indptr.astype(np.uint32), checks.indices.astype(np.uint32), priors)


class Lanes(NamedTuple):
    """What BP holds for the shots in its lanes. A mask is −1 in the lanes where it is true.

    signs: a mask for each check, of the lanes that violate it.
    biases: the priors with the memory mixed in, at the `strengths` of the lane's leg.
    same_leg, same_shot: masks of the lanes that go on with their leg, and with their shot.
    """

    beliefs: Ints
    messages: Ints
    signs: Ints
    biases: Ints
    strengths: Ints
    averages: Ints
    same_leg: Ints
    same_shot: Ints

    @classmethod
    def of(cls, tanner: Tanner) -> "Lanes":
        def rows(count: int) -> Ints:
            array: Ints = aligned(count, LANES, np.int16)
            array.fill(0)
            return array

        faults, slots, checks = len(tanner.priors), len(tanner.faults), len(tanner.starts)
        return cls(*map(rows, (faults, slots, checks, faults, faults, faults, 1, 1)))


@lean_kernel
def prepare(priors: Ints, lanes: Lanes, memory: bool) -> None:
    """Start new shots from their priors, and mix the last beliefs into the others' priors."""
    same_leg, same_shot = load(lanes.same_leg, 0), load(lanes.same_shot, 0)
    for fault in range(len(priors)):
        prior = splat(priors[fault])
        belief = xor(prior, both(xor(prior, load(lanes.beliefs, fault)), same_shot))
        if memory:
            half = high_product(subtract(belief, prior), load(lanes.strengths, fault))
            bias = add(prior, add(half, half))
            belief = add(bias, both(subtract(belief, load(lanes.biases, fault)), same_leg))
            store(lanes.biases, fault, bias)
        store(lanes.beliefs, fault, belief)


@lean_kernel
def sweep(tanner: Tanner, lanes: Lanes, shrink: int) -> None:
    """Update each check in turn. Messages lose shrink/65536 of their size."""
    starts, faults = tanner.starts, tanner.faults
    beliefs, messages = lanes.beliefs, lanes.messages
    same_leg, loss, most = load(lanes.same_leg, 0), splat(shrink), splat(_MAX_MESSAGE)
    for check in range(len(starts) - 1):
        sign = load(lanes.signs, check)
        least = second = most
        for slot in range(starts[check], starts[check + 1]):
            incoming = subtract(load(beliefs, faults[slot]), both(load(messages, slot), same_leg))
            store(messages, slot, incoming)
            sign = xor(sign, incoming)
            size = magnitude(incoming)
            second = smaller(second, larger(least, size))
            least = smaller(least, size)
        usual = subtract(least, high_product(least, loss))
        other = xor(usual, subtract(second, high_product(second, loss)))
        for slot in range(starts[check], starts[check + 1]):
            incoming = load(messages, slot)
            size = xor(usual, both(other, equal(magnitude(incoming), least)))
            outgoing = with_sign(size, xor(sign, incoming))
            store(messages, slot, outgoing)
            store(beliefs, faults[slot], add(incoming, outgoing))


@lean_kernel
def average(lanes: Lanes) -> None:
    """Keep a running mean over about eight iterations: unconverged beliefs oscillate."""
    same_shot, eighth = load(lanes.same_shot, 0), splat(8192)
    for fault in range(len(lanes.beliefs)):
        mean = both(load(lanes.averages, fault), same_shot)
        step = high_product(subtract(load(lanes.beliefs, fault), mean), eighth)
        store(lanes.averages, fault, add(mean, step))


@lean_kernel
def satisfied(tanner: Tanner, lanes: Lanes, idle: int) -> int:
    """Return a bit for each busy lane whose negative beliefs make its syndrome."""
    failing = idle
    for check in range(len(tanner.starts) - 1):
        sign = load(lanes.signs, check)
        for slot in range(tanner.starts[check], tanner.starts[check + 1]):
            sign = xor(sign, load(lanes.beliefs, tanner.faults[slot]))
        failing |= negatives(sign)
        if failing == ALL_LANES:
            break
    return failing ^ ALL_LANES
