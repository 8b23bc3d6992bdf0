"""Sum the probability of each class along a frontier that crosses the model (arXiv:2606.20513).

A *state* is what the faults so far leave of the open detectors, and the observables that they flip.
Each step branches on a few faults, adds up equal states, and drops those that miss a finished
detector. Without more, that gives the likeliest class exactly. But only the likely states are kept.
A state's *weight* is its probability, times BP's odds that the later faults clear its detectors.

The state of a known correction is always kept, so no class wins that seems less likely than it.
"""

from typing import Any, NamedTuple, Self

import numpy as np

from decoders.lanes import LANES
from decoders.ranking import sum_product as bp
from decoders.ranking.crossing import MOST_TOUCHED
from decoders.ranking.steps import Steps
from decoders.ranking.sum_product import Beliefs, Graph
from decoders.tuning import FRONTIER, PAUSES
from tdn.interface import (
    Bits,
    Floats,
    Ints,
    heed_limit,
    inlined,
    lean_kernel,
    subkernel,
    variable,
)

_ITERATIONS = FRONTIER.iterations
# BP is never surer than this of what the later faults do to a detector.
_SUREST = 1e5
_ONE, _MULTIPLIER = np.uint64(1), np.uint64(0x9E3779B97F4A7C15)
# The bits of a positive float, shifted by this, count eighths of a factor of two.
_TO_EIGHTHS, _BUCKETS = 20, 1024
# The `change` of the observables from the known class to the likeliest, and the logarithms of
# the probabilities of that `best` class and of the `second`. Both are lower bounds.
_FOUND = np.dtype([("change", np.uint64), ("best", np.float64), ("second", np.float64)])


class Beam(NamedTuple):
    """At most so many `states` are kept, down to this `share` of the greatest weight.

    They are also kept down to the `share_of_known` of the known correction's state.
    """

    states: int
    share: float
    share_of_known: float

    @classmethod
    def at(cls, effort: float) -> Self:
        """Return the beam of an effort."""
        share = round(np.exp(-FRONTIER.depth) / effort**FRONTIER.depth_per_effort, 12)
        states = min(int(FRONTIER.states * effort) + 1, FRONTIER.most_states)
        return cls(states, share, share * round(np.exp(FRONTIER.known_lead), 6))


class _Room(NamedTuple):
    """The `states` and their `weights`, whose bits are `ordered` as the weights are.

    values: of the states on the step's own detectors.
    cosets: of the step's elements among the states. Each has a row of `members`' weights, its
        own `local` value, and one of the `slots` of the hash `table`.
    ratios: for each bit, the odds that the later faults flip its detector.
    before, after: for each local value, the factors that take those odds out, and put them in.
    known: the element of the known correction in each step.
    """

    states: Ints
    weights: Floats
    ordered: Ints
    values: Ints
    cosets: Ints
    members: Floats
    local: Ints
    slots: Ints
    table: Ints
    ratios: Floats
    before: Floats
    after: Floats
    counts: Ints
    known: Bits

    @classmethod
    def of(cls, steps: Steps, beam: Beam) -> Self:
        most = beam.states + 3
        weights: Any = np.empty(4 * most + 1, np.float32)
        return cls(
            states=np.empty(len(weights), np.uint64),
            weights=weights,
            ordered=weights.view(np.int32),
            values=np.empty(most, np.uint64),
            cosets=np.empty(most, np.uint64),
            members=np.empty((most, 4), np.float32),
            local=np.empty(most, np.uint64),
            slots=np.empty(most, np.uint32),
            table=np.zeros(4 << most.bit_length(), np.uint32),
            ratios=np.empty(64, np.float32),
            before=np.empty(1 << MOST_TOUCHED, np.float32),
            after=np.empty(1 << MOST_TOUCHED, np.float32),
            counts=np.empty(_BUCKETS, np.int64),
            known=np.empty(len(steps.elements), np.uint8),
        )


class _Problem(NamedTuple):
    steps: Steps
    graph: Graph
    odds: Floats
    beam: Beam


@inlined
def _later_odds(problem: _Problem, beliefs: Beliefs, lane: int, touch: Any) -> float:
    """That the later faults flip a detector, by what they tell it in BP. 0 if there are none."""
    bias = 1.0
    for edge in problem.steps.edges[touch.later : touch.stop]:
        belief = beliefs.odds[problem.graph.projections[edge], lane]
        message = beliefs.messages[edge, lane]
        bias *= (message - belief) / (message + belief)
    if touch.later == touch.stop:
        return 0.0
    odds = min(max((1 - bias) / (1 + bias), 1 / _SUREST), _SUREST)
    # BP counts evidence twice, so its odds get the power ¾. Roots round alike on all machines.
    return float(np.sqrt(odds * np.sqrt(odds)))


@subkernel
def _begin_step(problem: _Problem, beliefs: Beliefs, lane: int, room: _Room, step: int) -> Any:
    """Fill the tables of the step. Returns the bits of the violated detectors that it opens."""
    steps, violated, size = problem.steps, np.uint64(0), 1
    room.after[0] = 1
    for touch in steps.touches[steps.starts[step] : steps.starts[step + 1]]:
        if touch.opens:
            room.ratios[touch.bit] = 1
            violated |= np.uint64(beliefs.signs[touch.check, lane] < 0) << touch.bit
        undoing = np.float32(1) / room.ratios[touch.bit]
        ratio = np.float32(_later_odds(problem, beliefs, lane, touch))
        for value in range(size):
            room.before[size + value] = room.before[value] * undoing
            room.after[size + value] = room.after[value] * ratio
        room.ratios[touch.bit] = ratio
        size *= 2
    return violated


@subkernel
def _gather(steps: Steps, room: _Room, step: int, count: int, violated: Any) -> int:
    """Sort the states into cosets, and return the number of those."""
    touches = steps.touches[steps.starts[step] : steps.starts[step + 1]]
    elements, local = steps.elements[step], steps.local[step]
    one, other = steps.pivots[step, 0], steps.pivots[step, 1]
    room.values[:count] = 0
    for number, touch in enumerate(touches):
        bit, shift = touch.bit, np.uint64(number)
        for place in range(count):
            room.values[place] |= ((room.states[place] ^ violated) >> bit & _ONE) << shift
    mask, found = np.uint64(len(room.table) - 1), np.uint64(0)
    for place in range(count):
        state, value = room.states[place] ^ violated, room.values[place]
        element = np.uint64(state & one != 0) | np.uint64(state & other != 0) << _ONE
        coset = state ^ elements[element]
        slot = coset * _MULTIPLIER >> np.uint64(44) & mask
        # Half the cosets are new, so a branch on that would be mispredicted. Row 0 is a sentinel.
        room.cosets[0] = coset
        while room.cosets[room.table[slot]] != coset:
            slot = slot + _ONE & mask
        for member in range(4):
            room.members[found + _ONE, member] = 0
        is_new = np.uint64(room.table[slot] == 0)
        found += is_new
        row = room.table[slot] + found * is_new
        room.table[slot], room.cosets[row], room.slots[row] = row, coset, slot
        room.local[row] = value ^ local[element]
        room.members[row, element] = room.weights[place] * room.before[value]
    return int(found)


@subkernel
def _branch(steps: Steps, room: _Room, step: int, cosets: int) -> int:
    """Write the new states of each coset that miss no finished detector. Returns their number."""
    count, odds = np.uint64(0), steps.odds[step]
    elements, local = steps.elements[step], steps.local[step]
    own_odds = odds[0], odds[1], odds[2], odds[3]
    for coset in range(_ONE, np.uint64(cosets + 1)):
        room.table[room.slots[coset]] = 0
        row, state, value = room.members[coset], room.cosets[coset], room.local[coset]
        members = row[0], row[1], row[2], row[3]
        for element in range(4):
            weight = members[0] * own_odds[element] + members[1] * own_odds[element ^ 1]
            weight += members[2] * own_odds[element ^ 2] + members[3] * own_odds[element ^ 3]
            weight *= room.after[value ^ local[element]]
            room.states[count], room.weights[count] = state ^ elements[element], weight
            count += np.uint64(weight > 0)
    return int(count)


@inlined
def _least_of_the_best(room: _Room, count: int, most: int) -> float:
    """A weight that at most so many states exceed. The greatest weight is at `count`."""
    room.counts.fill(0)
    top = room.ordered[count]
    for place in range(count):
        room.counts[min(top - room.ordered[place] >> _TO_EIGHTHS, _BUCKETS - 1)] += 1
    bucket, total = 1, room.counts[0]
    while total + room.counts[bucket] <= most:
        total += room.counts[bucket]
        bucket += 1
    room.ordered[count] = max(top - (bucket << _TO_EIGHTHS), 0)
    return float(room.weights[count])


@subkernel
def _prune(beam: Beam, room: _Room, count: int, known: Any) -> int:
    """Keep the likely states and the known one. Returns their number, or 0 if that one is lost."""
    # Integers are compared many at a time, and floats are not.
    greatest = known_bits = np.int32(0)
    for place in range(count):
        greatest = max(greatest, room.ordered[place])
        known_bits = max(known_bits, room.ordered[place] * np.int32(room.states[place] == known))
    room.ordered[count], room.ordered[count + 1] = greatest, known_bits
    top, of_known = room.weights[count], room.weights[count + 1]
    if not (of_known > 0 and top < np.inf):
        return 0
    least = min(top * beam.share, of_known * beam.share_of_known)
    if count > beam.states:
        least = max(least, _least_of_the_best(room, count, beam.states))
    kept = np.uint64(0)
    for place in range(count):
        state, weight = room.states[place], room.weights[place]
        room.states[kept], room.weights[kept] = state, weight
        kept += np.uint64((weight > least) & (state != known))
    kept = min(kept, np.uint64(beam.states))
    room.states[kept], room.weights[kept] = known, of_known
    room.before[0] = np.float32(1) / top
    return int(kept) + 1


@inlined
def _write_best(room: _Room, count: int, known: Any, log_scale: float, found: Any) -> None:
    """Write the likeliest class, which at the end is a state.

    The known one is the last, and wins a tie.
    """
    best, second = count - 1, np.float32(0)
    for place in range(count - 1):
        second = max(second, min(room.weights[place], room.weights[best]))
        if room.weights[place] > room.weights[best]:
            best = place
    found.change = room.states[best] ^ known
    found.best = log_scale + np.log(np.float64(room.weights[best] * room.before[0]))
    found.second = log_scale + np.log(np.float64(second * room.before[0]))


@subkernel
def _cross(
    problem: _Problem, beliefs: Beliefs, lane: int, room: _Room, faults: Bits, found: Any
) -> None:
    steps, known, count, log_scale = problem.steps, np.uint64(0), variable(1), 0.0
    room.known.fill(0)
    for fault in range(len(faults)):
        room.known[steps.step_of[fault]] ^= steps.element_of[fault] * faults[fault]
    room.states[0], room.weights[0], room.before[0] = 0, 1, 1
    for step in range(len(room.known)):
        violated = _begin_step(problem, beliefs, lane, room, step)
        known ^= violated ^ steps.elements[step, room.known[step]]
        cosets = _gather(steps, room, step, count, violated)
        count = _prune(problem.beam, room, _branch(steps, room, step, cosets), known)
        if not count:
            return
        log_scale -= np.log(np.float64(room.before[0]))
    _write_best(room, count, known, log_scale, found)


@lean_kernel
def _cross_each(
    problem: _Problem, beliefs: Beliefs, room: _Room, syndromes: Bits, faults: Bits, found: Any
) -> None:
    graph = problem.graph
    for first in range(0, len(syndromes), LANES):
        lanes = min(LANES, len(syndromes) - first)
        bp.begin(graph, beliefs, syndromes[first : first + lanes])
        for iteration in range(_ITERATIONS):
            bp.iterate(graph, problem.odds, beliefs, iteration == 0, variable(1) > 0)
        for lane in range(lanes):
            _cross(problem, beliefs, lane, room, faults[first + lane], found[first + lane])


def likeliest_classes(
    steps: Steps, graph: Graph, odds: Floats, beam: Beam, syndromes: Bits, faults: Bits
) -> Any:
    """Return a record for each shot, whose row of `faults` is the known correction.

    The `syndromes` are in the order of BP's `graph`, and `odds` are its priors.
    """
    scratch = _Problem(steps, graph, odds, beam), Beliefs.of(graph), _Room.of(steps, beam)
    found = np.zeros(len(syndromes), _FOUND)
    found["best"] = found["second"] = -np.inf
    size = LANES * (int(PAUSES.work / (LANES * beam.states * len(steps.elements))) + 1)
    for start in range(0, len(syndromes), size):
        heed_limit()
        some = slice(start, start + size)
        _cross_each(*scratch, syndromes[some], faults[some], found[some])
    return found
