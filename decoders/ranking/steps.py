"""The steps of a frontier, as tables for its kernel."""

from heapq import heappop, heappush
from typing import Any, NamedTuple, Self

import numpy as np

from decoders.model.projections import Projections
from decoders.ranking.crossing import lifetimes, touched_by
from tdn.interface import Floats, Ints, Sparse, gf2

# A step flips the `bit` of this `check`, and may be the first that does, which `opens` it. The
# check's projections of later steps are the `edges` from `later` to before `stop`.
TOUCH = np.dtype(
    [("bit", np.uint64), *((name, np.int64) for name in ("check", "opens", "later", "stop"))]
)


class Steps(NamedTuple):
    """The first four have a row for each step, and the last two an entry for each fault.

    elements: what each of the four elements adds to a state. The last is the sum of the middle two.
    local: the same on the step's own `touches`, which begin at its entry of `starts`.
    odds: of each element, against that no fault of the step happens.
    pivots: for each of the middle two elements, a bit that the other lacks.
    edges: those of BP's graph, by check and then by the last step of their projection.
    """

    elements: Ints
    local: Ints
    odds: Floats
    pivots: Ints
    starts: Ints
    touches: Any
    edges: Ints
    step_of: Ints
    element_of: Ints

    @classmethod
    def of(cls, projections: Projections, step_of: Ints) -> Self:
        """Return the steps that take the faults in this order."""
        model = projections.model
        checks = model.checks[projections.detectors].astype(np.int32)
        touched = touched_by(checks, step_of)
        first, last = lifetimes(touched, np.arange(touched.shape[1]))
        bits = _bits(first, last, model.observable_count)
        own = np.uint64(1) << np.arange(model.observable_count, dtype=np.uint64)
        flips = gf2.column_hashes(checks, np.uint64(1) << bits)
        flips ^= gf2.column_hashes(model.observables, own)
        elements, pivots = _spans(flips, step_of)
        element_of = ((flips[:, None] & pivots[step_of]) != 0) @ np.array([1, 2])
        starts, touches, edges = _touches(projections, touched, step_of)
        touches["bit"] = bits[touches["check"]]
        touches["opens"] = first[touches["check"]] == _owners(starts)
        odds = _odds(model.priors, step_of, element_of)
        local = _local(elements, starts, touches["bit"])
        return cls(elements, local, odds, pivots, starts, touches, edges, step_of, element_of)


def _bits(first: Ints, last: Ints, taken: int) -> Ints:
    """A bit for each check, which it shares only with checks that are never open with it."""
    bits, in_use = np.empty(len(first), np.uint64), list[tuple[int, int]]()
    for check in np.argsort(first, kind="stable").tolist():
        is_one_free = in_use and in_use[0][0] < first[check]
        bit = heappop(in_use)[1] if is_one_free else taken + len(in_use)
        heappush(in_use, (last[check], bit))
        bits[check] = bit
    return bits


def _spans(flips: Ints, step_of: Ints) -> tuple[Ints, Ints]:
    """The `elements` and `pivots` of each step."""
    spans = [gf2.Span() for _ in range(step_of.max() + 1)]
    for step, flipped in zip(step_of.tolist(), flips.tolist(), strict=True):
        spans[step].add(flipped)
    elements, pivots = [], []
    for span in spans:
        leading = [*(1 << length - 1 for length in span.pivots), 0][:2]
        one, other = (bit | span.remainder(bit)[0] for bit in leading)
        elements.append([0, one, other, one ^ other])
        pivots.append(leading)
    return np.array(elements, np.uint64), np.array(pivots, np.uint64)


def _odds(priors: Floats, step_of: Ints, element_of: Ints) -> Floats:
    odds = np.zeros((step_of.max() + 1, 4))
    odds[:, 0] = 1
    for step, element, own in zip(step_of, element_of, priors / (1 - priors), strict=True):
        odds[step] += own * odds[step, np.arange(4) ^ element]
    return odds.astype(np.float32)


def _owners(starts: Ints) -> Ints:
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def _touches(projections: Projections, touched: Sparse, step_of: Ints) -> tuple[Ints, Any, Ints]:
    """The `starts`, `touches` and `edges`. The touches lack their `bit` and `opens`."""
    members, graph, columns = projections.members, projections.checks, touched.tocsc()
    last_steps = np.maximum.reduceat(step_of[members.indices], members.indptr[:-1])
    keys = _owners(graph.indptr) * touched.shape[1] + last_steps[graph.indices]
    edges = np.argsort(keys, kind="stable")
    checks = columns.indices.astype(np.int64)
    touches = np.zeros(len(checks), TOUCH)
    touches["check"], touches["stop"] = checks, graph.indptr[checks + 1]
    own_keys = checks * touched.shape[1] + _owners(columns.indptr)
    touches["later"] = np.searchsorted(keys[edges], own_keys, side="right")
    return columns.indptr.astype(np.int64), touches, edges


def _local(elements: Ints, starts: Ints, bits: Ints) -> Ints:
    steps = _owners(starts)
    flipped = (elements[steps] >> bits[:, None] & np.uint64(1)).astype(np.int64)
    places = np.arange(len(bits)) - starts[steps]
    return np.asarray(np.add.reduceat(flipped << places[:, None], starts[:-1]), np.uint64)
