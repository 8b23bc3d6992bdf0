"""The certificate of a circuit's distance.

The checker searches a relaxation, but does not look for the faults above its logicals, as the
prover does. So a basis is summed over the rounds only if that keeps the bound, or if its own faults
are too many to search.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from tdn import verify
from tdn.certificates.codes import bounds_claim
from tdn.certificates.parts import Model, Part, as_sum, part_data
from tdn.distance.circuits.distance import CircuitDistance, faults_and_witness
from tdn.distance.circuits.model import BasisSystem, CircuitFaults
from tdn.distance.circuits.proof import bounds_of, proof_of
from tdn.faults.system import FaultSystem
from tdn.ring import gf2
from tdn.support.clock import Clock
from tdn.support.journal import Journal

# A tree of so many leaves takes the checker about an hour, after its pruning.
_MOST_LEAVES = 1e15


def circuit_data(found: list[CircuitDistance], clock: Clock, threads: int) -> dict[str, Any]:
    """Return the certificate of the least of these distances, with the models side by side."""
    every = list(map(faults_and_witness, found))
    k, count = (
        sum(getattr(faults.whole, rows).shape[0] for faults, _ in every)
        for rows in ("observables", "checks")
    )
    texts, witnesses, parts = list[str](), list[list[str]](), list[Part]()
    lower, first_observable, first_check = min(each.lower for each in found), 0, 0
    for faults, witness in every:
        own = _texts(faults.whole, first_observable, first_check)
        texts += own
        witnesses.append([own[fault] for fault in witness])
        model = _model_of(own, k, count)
        bases = [_choices(each, first_observable, k + first_check) for each in faults.systems]
        height, width = faults.whole.checks.shape[0], faults.whole.observables.shape[0]
        checks = [[k + first_check + check] for check in range(height)]
        whole = Part(checks, [[first_observable + index] for index in range(width)])
        own_parts, lower = _best_parts(model, bases, whole, lower, clock, threads)
        parts += own_parts
        first_observable, first_check = first_observable + width, first_check + height
    lightest = min(witnesses, key=len)
    return {
        "claim": bounds_claim(lower, len(lightest)),
        "model": {"detectors": count, "observables": k, "faults": texts},
        "witness": lightest,
        "parts": part_data(_model_of(texts, k, count), parts),
    }


def _texts(system: FaultSystem, first_observable: int, first_check: int) -> list[str]:
    columns = zip(*map(gf2.column_lists, (system.checks, system.observables)), strict=True)
    return [
        " ".join(
            [*(f"D{first_check + c}" for c in checks), *(f"L{first_observable + o}" for o in flips)]
        )
        for checks, flips in columns
    ]


def _model_of(texts: list[str], k: int, count: int) -> Model:
    faults, *_ = verify.model_faults({"detectors": count, "observables": k, "faults": texts}, str)
    return Model(list(faults.values()), k, k + count)


def _choices(system: BasisSystem, first_observable: int, first_check: int) -> list[Part]:
    """Return a basis as a part with its rounds summed, if they can be, and as it is."""
    own, detectors = system.own, first_check + system.basis.detectors
    flipped = np.flatnonzero(own.observables.getnnz(axis=1)).tolist()
    plain = Part(detectors[:, None].tolist(), [[first_observable + index] for index in flipped])
    if not system.is_summed:
        return [plain]
    # The summed system's observables are the circuit's own plus some detectors.
    added = gf2.to_ints(gf2.mod2(system.observables + own.observables)[flipped])
    rows = gf2.to_ints(own.checks)
    sums = [as_sum(row, rows, plain.checks) if row else [] for row in added]
    observables = [one + (more or []) for one, more in zip(plain.observables, sums, strict=True)]
    groups = [detectors[system.groups == group].tolist() for group in np.unique(system.groups)]
    return [Part(groups, observables), plain]


def _best_parts(
    model: Model, bases: list[list[Part]], whole: Part, lower: int, clock: Clock, threads: int
) -> tuple[list[Part], int]:
    """Return parts that cover the observables, and the bound up to `lower` that they all keep."""
    best = [max(_rated(model, each, lower, clock, threads), key=_bound) for each in bases]
    covered = {t for part, _ in best for each in part.observables for t in each}
    if others := [each for each in whole.observables if each[0] not in covered]:
        best += _rated(model, [whole._replace(observables=others)], lower, clock, threads)
    bound = min(map(_bound, best))
    # An observable that both bases flip belongs to neither, and needs the whole model.
    if bound < lower and (reach := min(_reach(model.system_of(whole)), lower)) > bound:
        return next(([part], own) for part, own in _rated(model, [whole], reach, clock, threads))
    return [part for part, _ in best], bound


def _bound(rated: tuple[Part, int]) -> int:
    return rated[1]


def _rated(
    model: Model, choices: list[Part], lower: int, clock: Clock, threads: int
) -> Iterator[tuple[Part, int]]:
    """Yield parts with the bound that the checker can confirm, until one keeps `lower`."""
    for part in choices:
        system = model.system_of(part)
        is_summed = any(len(each) > 1 for each in part.checks)
        wanted = lower if is_summed or not system.has_logicals else min(lower, _reach(system))
        yield part, (bound := _proved(system, wanted, clock, threads))
        if bound == lower:
            return


def _proved(system: FaultSystem, wanted: int, clock: Clock, threads: int) -> int:
    """Return a bound of at most `wanted` that the prover shows for this system."""
    faults = CircuitFaults(system, np.full(system.fault_count, 0.001))
    if not faults.systems:
        return wanted
    bounds = bounds_of(faults, 0)
    proof_of(faults, bounds, Clock(clock.left / 2), threads, Journal()).run(beyond=wanted - 1)
    return min(bounds.lower, wanted)


def _reach(system: FaultSystem) -> int:
    """Return the greatest bound that the checker can search for. In a graph it has few states."""
    if system.checks.getnnz(axis=0).max(initial=0) <= 2:
        return system.fault_count + 1
    branching = max(system.checks.nnz / system.checks.shape[0], 2)
    return 3 + int(math.log(_MOST_LEAVES / system.fault_count, branching))
