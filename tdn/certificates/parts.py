"""The parts into which a certificate splits its faults, and their automorphisms.

Faults are numbered as the checker does it, so its own functions make them here too.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from tdn import verify
from tdn.automorphisms.graph import Graph, tanner_graph
from tdn.automorphisms.group import automorphisms, isomorphism
from tdn.faults.system import FaultSystem
from tdn.ring import gf2
from tdn.support.clock import time_limit

# Automorphisms only make the check quicker, so each search for them ends after so many seconds.
_SECONDS = 10
Sums = list[list[int]]


class Part(NamedTuple):
    """Its `checks` and `observables` are sums of a model's targets."""

    checks: Sums
    observables: Sums


class Model(NamedTuple):
    """Each of the `faults` has a bit for each of the `targets`. The first k are observables."""

    faults: list[int]
    k: int
    targets: int

    def seen_by(self, part: Part) -> list[int]:
        """Return the different faults of a part."""
        return verify.relaxed(self.faults, self.targets, part._asdict())

    def system_of(self, part: Part) -> FaultSystem:
        """Return the same faults as a system."""
        return _system(self.seen_by(part), part)


def _system(faults: list[int], part: Part) -> FaultSystem:
    k = len(part.observables)
    matrix = gf2.from_columns(faults, k + len(part.checks))
    return FaultSystem(matrix[k:], matrix[:k], np.ones(len(faults), np.int64))


def part_data(model: Model, parts: list[Part]) -> list[dict[str, Any]]:
    """Return the parts with automorphisms. Isomorphic ones come out equal, and need one search."""
    if len(parts) == 2:
        with suppress(TimeoutError), time_limit(_SECONDS):
            parts = [parts[0], _made_equal(model, *parts) or parts[1]]
    found = dict[tuple[int, ...], list[list[int]]]()
    data = []
    for part in parts:
        if (faults := tuple(model.seen_by(part))) not in found:
            found[faults] = _automorphisms(list(faults), part)
        data.append({**part._asdict(), "automorphisms": found[faults]})
    return data


def as_sum(row: int, rows: Iterable[int], sums: Sums) -> list[int] | None:
    """Return the targets whose sum is a row, given the `rows` that these `sums` of them make."""
    rest, taken = gf2.relations(rows)[0].reduce(row)
    targets = set[int]()
    for index in gf2.set_bits(taken):
        targets ^= set(sums[index])
    return None if rest else sorted(targets)


def _graph(system: FaultSystem) -> Graph:
    return tanner_graph(system.checks)


def _automorphisms(faults: list[int], part: Part) -> list[list[int]]:
    """Return those generators of the Tanner graph's group that also keep the logicals."""
    system = _system(faults, part)
    kept = list[list[int]]()
    if not system.checks.nnz or not system.has_logicals:
        return kept
    with suppress(TimeoutError), time_limit(_SECONDS):
        for generator in automorphisms(_graph(system))[0]:
            images = generator[: len(faults)].tolist()
            with suppress(verify.Refusal):
                verify.check_automorphism(faults, len(part.observables), images)
                if images != sorted(images):
                    kept.append(images)
    return kept


def _made_equal(model: Model, first: Part, second: Part) -> Part | None:
    """Return the second part with other sums, so that its faults are those of the first."""
    one, other = model.system_of(first), model.system_of(second)
    shapes = [(each.checks.shape, each.observables.shape) for each in (one, other)]
    if shapes[0] != shapes[1] or not one.checks.nnz:
        return None
    if (images := isomorphism(_graph(one), _graph(other))) is None:
        return None
    columns, checks = np.split(images, [one.fault_count])
    rows = gf2.to_ints(other.observables[:, columns]) + gf2.to_ints(other.checks[:, columns])
    sums = second.observables + second.checks
    observables = [as_sum(row, rows, sums) for row in gf2.to_ints(one.observables)]
    found = [each for each in observables if each is not None]
    if verify.rank(sum(1 << t for t in each if t < model.k) for each in found) < len(observables):
        return None
    return Part([second.checks[check] for check in checks - one.fault_count], found)
