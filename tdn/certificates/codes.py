"""The certificate of a code's distance, or of a measurement's."""

from typing import Any

import numpy as np
from scipy import sparse

from tdn import paulis, verify
from tdn.certificates.anyons import polynomials_of
from tdn.certificates.parts import Model, Part, part_data
from tdn.codes.finite_checks import FiniteChecks
from tdn.codes.subsystem_block import SubsystemBlock
from tdn.distance.value import Distance
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Sparse
from tdn.surgery.measurement import Measurement


def bounds_claim(lower: int, upper: int) -> dict[str, int]:
    """Return the keys of a claim that state these bounds on a distance."""
    return {"d": upper} if lower == upper else {"lower": lower, "upper": upper}


def block_data(
    block: FiniteChecks, found: Distance, basis: str | None, bare: bool
) -> dict[str, Any]:
    """Return the certificate of a distance that was found with this `basis` and `bare`."""
    claim: dict[str, Any] = {"n": block.n, "k": block.k, **bounds_claim(found.lower, found.upper)}
    claim |= {key: value for key, value in (("basis", basis), ("bare", bare)) if value}
    data: dict[str, Any] = {"claim": claim, "code": _code_of(block)}
    if isinstance(block, SubsystemBlock):
        data["stabilizers"] = paulis.as_texts(block.stabilizers)
    return _completed(data, block.logicals(), block.gauges if bare else block.stabilizers, found)


def measurement_data(measurement: Measurement) -> dict[str, Any]:
    """Return the certificate of a measurement's dressed distance."""
    block, merged, found = measurement.block, measurement.code, measurement.dressed_distance
    checks, count = merged.stabilizers, len(measurement.edges)
    is_vertex = np.zeros(checks.shape[0], bool)
    is_vertex[block.stabilizers.shape[0] :][: len(measurement.vertices)] = True
    edges = np.arange(block.n, merged.n) + merged.n * (measurement.edge_basis == "Z")
    gauges = sparse.vstack([checks, gf2.sparse(range(count), edges, (count, 2 * merged.n))])
    commuting = gf2.left_null_space(paulis.conjugate(gf2.mod2(gauges)).T)
    logicals = commuting[gf2.independent_rows(commuting, modulo=checks[~is_vertex])]
    operator = paulis.as_text(measurement.operator)
    data = {
        "claim": {"operator": operator, **bounds_claim(found.lower, found.upper)},
        "code": _code_of(block),
        "measurement": {
            "edges": count,
            "basis": measurement.edge_basis,
            "added": gf2.column_lists(checks[~is_vertex][:, edges].T),
            "vertices": paulis.as_texts(checks[is_vertex]),
        },
    }
    return _completed(data, logicals, checks[~is_vertex], found)


def _code_of(block: FiniteChecks) -> dict[str, Any]:
    torus, matrix = block.geometry.torus, block.geometry.matrix
    if torus and isinstance(block, SubsystemBlock):
        matrix = block.code.matrix
    if not (torus and matrix):
        return {"qubits": block.n, "checks": paulis.as_texts(block.gauges)}
    return {**polynomials_of(matrix), "torus": [torus.M, torus.N, torus.twist]}


def _completed(
    data: dict[str, Any], logicals: Bits, detectors: Sparse, found: Distance
) -> dict[str, Any]:
    """Add the logicals, the witness and the parts. A CSS code has a part for each basis."""
    witness = paulis.as_text(paulis.of_type(found.witness, found.basis)).split()
    data = {**data, "logicals": paulis.as_texts(logicals), "witness": witness}
    faults, k, count, *_ = verify.code_faults(data, str)
    targets = gf2.mod2(sparse.vstack([gf2.mod2(logicals), detectors]))
    has_x = targets[:, : targets.shape[1] // 2].getnnz(axis=1) > 0
    sides = (has_x, ~has_x) if paulis.are_css(targets) else (np.ones(count, bool),)
    members = [np.flatnonzero(side & (targets.getnnz(axis=1) > 0)).tolist() for side in sides]
    parts = [Part([[t] for t in own if t >= k], [[t] for t in own if t < k]) for own in members]
    model = Model(list(faults.values()), k, count)
    return {**data, "parts": part_data(model, [part for part in parts if part.observables])}
