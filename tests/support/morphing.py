"""Morphing circuits that need no search, and what stim says of any."""

import itertools
from functools import cache

import networkx
import numpy as np
import stim
from support import TORIC, dense, rank

import tdn
from tdn.ring import gf2

BOTH_GATES = "CX", "CXSWAP"
FOUR = tdn.Morphing(
    tdn.from_matrices(stabilizers=["XXXX", "ZZZZ"]),
    ["CX 0 1 2 3\nTICK\nCX 0 2\nMX 0", "CX 0 1 2 3\nTICK\nCX 1 3\nM 3"],
)


def block_of(row):
    return tdn.bicycle(row["A"], row["B"]).on(int(row["l"]), int(row["m"]))


def random_css(n, seed):
    """Sparse X checks, and some light operators that commute with them."""
    dice = np.random.default_rng(seed)
    hx = np.zeros((n // 3, n), np.uint8)
    for row in hx:
        row[dice.choice(n, dice.integers(2, 6), replace=False)] = 1
    idle = np.flatnonzero(~hx.any(axis=0))
    hx[dice.integers(len(hx), size=len(idle)), idle] = 1
    allowed = gf2.left_null_space(hx.T)
    hz = allowed[dice.permutation(len(allowed))[: n // 3]]
    return tdn.from_matrices(hx, hz)


def square_lattice(patch):
    """The couplers between qubits that share both an X and a Z check."""
    x, z = (
        {pair for own in checks.tolil().rows for pair in itertools.combinations(own, 2)}
        for checks in (patch.hx, patch.hz)
    )
    return networkx.Graph(sorted(x & z))


@cache
def with_a_dead_qubit():
    """The surface code of distance 3, whose middle qubit is dead."""
    patch = TORIC.patch(3, 3)
    chip = square_lattice(patch)
    chip.remove_node(networkx.barycenter(chip)[0])
    return tdn.best_morphing(patch, 2, couplers=chip, distance=2, threads=1)


def assert_measures_its_checks(morphing):
    """What the results reveal, by stim's tableaus, spans the stabilizers and spoils no logical."""
    block, revealed = morphing.block, []
    for given in morphing.rounds:
        gates = stim.Circuit(f"I {block.n - 1}")
        ends = [each for each in given if each.name in ("M", "MX")]
        for instruction in (each for each in given if each not in ends):
            gates.append(instruction)
        undoing = gates.to_tableau().inverse()
        for end in ends:
            image = undoing.x_output if end.name == "MX" else undoing.z_output
            revealed += [np.hstack(image(root.value).to_numpy()) for root in end.targets_copy()]
    revealed, n = np.array(revealed, np.uint8), block.n
    assert not revealed[:, [*morphing.dead, *(n + qubit for qubit in morphing.dead)]].any()
    checks = dense(block.stabilizers)
    clashes = np.roll(checks, n, axis=1) @ revealed.T % 2
    is_hit = checks.reshape(-1, 2, n)[:, :, morphing.dead].any(axis=(1, 2)) | clashes.any(axis=1)
    assert rank(np.vstack([revealed, checks[~is_hit]])) == rank(revealed)
    assert tdn.from_gauges(np.vstack([revealed, *_errors_on(morphing.dead, n)])).k == block.k


def _errors_on(qubits, n):
    return np.identity(2 * n, np.uint8)[[*qubits, *(n + qubit for qubit in qubits)]]
