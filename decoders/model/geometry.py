"""Laying a circuit's detectors on its code's torus, so that covers can be used for it too."""

from dataclasses import replace
from itertools import combinations

import numpy as np

import tdn
from decoders.model.placement import MatchingProblem
from tdn import InputError
from tdn.interface import Ints, Sparse, gf2

# A fault in the middle of measuring a check spreads to at most half of its qubits.
_MAX_HOOK = 4


def with_geometry(
    problem: MatchingProblem, coordinates: list[list[float]], block: tdn.CodeBlock
) -> MatchingProblem:
    """Return the problem with the code's seams.

    Coordinates are (i, j, round, row of code.matrix).
    """
    if not isinstance(block, tdn.FiniteCode) or not block.is_css:
        raise InputError("code= must be a CSS code on a torus")
    basis, checks = _checks_at(coordinates, block)
    lattice = MatchingProblem.of_code(block, basis)
    over_time = gf2.sparse(checks, np.arange(len(checks)), (lattice.checks.shape[0], len(checks)))
    collapsed = gf2.mod2(over_time @ problem.checks)
    if len(set(checks)) != over_time.shape[0] or gf2.matmul(lattice.symmetries, collapsed).any():
        raise InputError(
            "the model's faults break the symmetries of code=, so it is another code's"
        )
    windings, entries = _hook_windings(block, basis), problem.checks.tocoo()
    patterns, check_of = gf2.to_ints(collapsed.T), checks.tolist()
    crossed = np.array(
        [
            windings.get(patterns[fault], {}).get(check_of[detector], 0)
            for detector, fault in zip(entries.row.tolist(), entries.col.tolist(), strict=True)
        ]
    )
    seams = tuple(
        gf2.sparse(entries.row[crossed & bit > 0], entries.col[crossed & bit > 0], entries.shape)
        for bit in (1, 2)
    )
    return replace(problem, seams=seams, lattice=(lattice, checks))


def _checks_at(coordinates: list[list[float]], finite: tdn.FiniteCode) -> tuple[str, Ints]:
    if all(len(site) == 4 for site in coordinates):
        i, j, _, row = np.array(coordinates).astype(int).T
        for basis in "ZX":
            rows = finite.code.check_rows(basis)
            if np.isin(row, rows).all() and i.max() < finite.torus.M and j.max() < finite.torus.N:
                sites = finite.torus.index(i, j)
                return basis, np.searchsorted(rows, row) * finite.torus.sites + sites
    raise InputError(
        "code= needs detectors at (i, j, round, check) on that code's torus, as memory_circuit "
        "writes them; leave code= out for any other model"
    )


def _hook_windings(finite: tdn.FiniteCode, basis: str) -> dict[int, dict[int, int]]:
    """Return, by the syndrome of a few qubits of one opposite check, the seams to each check on
    them.
    """

    def reaches(checks: Sparse, seams: tuple[Sparse, ...]) -> list[dict[int, int]]:
        across, up = map(gf2.column_lists, seams)
        return [
            {row: (row in across[c]) + 2 * (row in up[c]) for row in column}
            for c, column in enumerate(gf2.column_lists(checks))
        ]

    other = "X" if basis == "Z" else "Z"
    checks = finite.detector_matrix(basis)
    syndromes, from_qubit = gf2.to_ints(checks.T), reaches(checks, finite.seams(basis))
    supports = reaches(finite.detector_matrix(other).T, tuple(s.T for s in finite.seams(other)))
    windings: dict[int, dict[int, int]] = {0: {}}
    for size in range(1, min(_MAX_HOOK, max(map(len, supports), default=0) // 2) + 1):
        for support in supports:
            for qubits in combinations(support, size):
                pattern = 0
                for qubit in qubits:
                    pattern ^= syndromes[qubit]
                sheets = {c: w ^ support[q] for q in qubits for c, w in from_qubit[q].items()}
                windings.setdefault(pattern, sheets)
    return windings
