"""The JSON of unitaryfoundation/qldpc-challenge: each check and witness as a list of qubits."""

import json
from typing import Any

import numpy as np

from tdn.codes.block import CodeBlock, check_qubit_count, with_distance
from tdn.codes.code import opposite
from tdn.codes.matrix_code import MatrixCode, code_of
from tdn.errors import InputError
from tdn.notation.readings import Reading
from tdn.ring import gf2
from tdn.ring.gf2 import Sparse
from tdn.support.arguments import shorten, whole
from tdn.support.clock import Clock
from tdn.support.notices import notify


def entry_code(entry: dict[str, Any], source: str) -> MatrixCode:
    """Return the code of an entry, whose n, k and witnesses are checked against its checks."""
    if "n" not in entry or entry["checks"].keys() != {"X", "Z"}:
        raise InputError("an entry of qldpc-challenge needs n, and checks with the keys X and Z")
    check_qubit_count(n := whole(entry["n"], "n", 1), "this code")
    matrices = {f"h{b.lower()}": _rows(entry["checks"][b], n, f"{b} check") for b in "XZ"}
    block = code_of([Reading({**matrices, "k": entry.get("k")})], source, entry.get("name"))
    distance = entry.get("distance") or {}
    if not isinstance(distance, dict):
        distance = {"d": distance}
    sides = {b: distance[b] for b in "XZ" if isinstance(distance.get(b), dict)}
    witnesses = {b: _witness(block, b, side) for b, side in sides.items() if "witness" in side}
    if distance.get("d") is not None:
        d = whole(distance["d"], "d", 1)
        lightest = min((int(row.sum()) for row in witnesses.values()), default=d)
        if lightest < d or (lightest > d and len(witnesses) == 2):
            raise InputError(f"it says d = {d}, but its lightest witness has weight {lightest}")
    return with_distance(block, distance.get("d"), witnesses)


def _rows(supports: Any, n: int, what: str) -> Sparse:
    if not isinstance(supports, list) or not all(isinstance(row, list) for row in supports):
        raise InputError(f"each {what} must be a list of qubits")
    for number, row in enumerate(supports):
        if wrong := [qubit for qubit in row if type(qubit) is not int or not 0 <= qubit < n]:
            raise InputError(
                f"{what} {number} has the qubit {shorten(wrong[0])}, but with n = {n} they are "
                f"numbered from 0 to {n - 1}"
            )
        if len(set(row)) < len(row):
            raise InputError(f"{what} {number} names a qubit twice")
    rows = np.repeat(np.arange(len(supports)), [len(row) for row in supports])
    return gf2.sparse(rows, [qubit for row in supports for qubit in row], (len(supports), n))


def _witness(block: CodeBlock, basis: str, side: dict[str, Any]) -> Any:
    (row,) = _rows([side["witness"]], block.n, f"{basis} witness").toarray()
    checks, partners = block.detector_matrix(opposite(basis)), block.logicals(opposite(basis))
    if gf2.matmul(checks, row).any() or not gf2.matmul(partners, row).any():
        raise InputError(f"its {basis} witness is no {basis} logical of its checks")
    if side.get("value", row.sum()) != row.sum():
        raise InputError(
            f"its {basis} witness has weight {row.sum()}, not {shorten(side['value'])}"
        )
    return row


def entry_bytes(block: CodeBlock, seconds: float) -> bytes:
    """Return an entry. A warning names the keys that only its author can fill in."""
    if not block.is_css:
        raise InputError("the JSON of qldpc-challenge is for CSS codes; export this one as npz")
    checks = {basis: block.detector_matrix(basis).tolil().rows.tolist() for basis in "XZ"}
    entry: dict[str, Any] = {"name": block.name} if block.name else {}
    entry["code_type"] = "CSS"
    left = (
        ["schema_version", "provenance"] if block.name else ["name", "schema_version", "provenance"]
    )
    notify(f"before you submit this entry, fill in the keys {', '.join(left)}, as the board asks")
    clock = Clock(seconds)
    entry |= {"n": block.n, "k": block.k, "checks": checks}
    if block.k:
        found = {"X": block.distance(basis="X", seconds=max(clock.left, 0) / 2)}
        found["Z"] = block.distance(basis="Z", seconds=max(clock.left, 0))
        entry["distance"] = {"d": min(side.upper for side in found.values())}
        for basis, side in found.items():
            entry["distance"][basis] = {
                "value": side.upper,
                "confidence": "exact" if side.proved else "upper_bound",
                "witness": np.flatnonzero(side.witness).tolist(),
            }
    return (json.dumps(entry) + "\n").encode()
