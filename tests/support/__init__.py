"""Reference codes, random codes and small helpers that several test files use."""

import csv
import itertools
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import stim
from hypothesis import strategies as st

import tdn
from tdn import strategies
from tdn.strategies import polynomials as polynomials
from tdn.strategies import scrambled as scrambled

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
RELEASED = ROOT / "tests" / "released"
REFERENCE = ROOT.parent / "shared" / "data"
CIRCUITS = Path(os.environ.get("TDN_CIRCUITS", REFERENCE / "circuits"))
BIN = Path(sys.executable).parent
PAPER_CODES = tdn.names()[:10]

GROSS = tdn.named("gross").code
TORIC = tdn.named("toric").code
COLOUR = tdn.named("colour").code
WEN = tdn.stabilizer(x=[["1+xy"]], z=[["x+y"]])
XYZ2 = tdn.stabilizer(x=[["1+x/y", "1+x/y"], [0, 0]], z=[["x+x/y", "1+1/y"], [1, 1]])
_FACES = [["1+y", "1+y", "1+x", "1+x"], ["xy", "y", "xy", "x"]]
COLOUR_488 = tdn.css(hx=_FACES, hz=_FACES)
ANCILLA = tdn.stabilizer(x=[[0]], z=[[1]])


def run_in(folder, command):
    """Runs a command as a user would, with our two commands on the path."""
    environment = {**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr


def generated(kind, distance, rounds, p):
    """One of stim's own circuits, with all four of its kinds of noise."""
    noises = (
        "after_clifford_depolarization",
        "before_round_data_depolarization",
        "before_measure_flip_probability",
        "after_reset_flip_probability",
    )
    return stim.Circuit.generated(
        kind, distance=distance, rounds=rounds, **dict.fromkeys(noises, p)
    )


def table(name):
    with open(DATA / name, newline="") as file:
        return list(csv.DictReader(file))


PUBLISHED = table("published_codes.csv")


def _case(values, is_slow, id=None, marks=()):
    """A slow case runs in `make test-slow`, and the others in `make test`."""
    return pytest.param(*values, id=id, marks=[*marks, *[pytest.mark.slow] * bool(is_slow)])


def published(rows, quick_every):
    """Rows of a table as cases, of which every `quick_every`-th is quick."""
    return [
        _case([row], i % quick_every, f"{i}-n{row['n']}k{row['k']}") for i, row in enumerate(rows)
    ]


def quick_first(cases, count=1):
    return [_case([case], number >= count) for number, case in enumerate(cases)]


def slow_among(cases, slow):
    return [_case([case], case in slow) for case in cases]


def parametrize_thinly(quick_every, names, cases, **options):
    """As `parametrize`, with every `quick_every`-th case quick."""

    def param(number, case):
        if not isinstance(case, type(pytest.param())):
            case = pytest.param(case) if isinstance(names, str) else pytest.param(*case)
        return _case(case.values, number % quick_every, case.id, case.marks)

    return pytest.mark.parametrize(names, [param(*pair) for pair in enumerate(cases)], **options)


def finite_of(row):
    periods = [(int(row[f"a{i}x"]), int(row[f"a{i}y"])) for i in (1, 2)]
    return tdn.bicycle(row["A"], row["B"]).on(tdn.Torus.from_vectors(*periods))


def tile_code(side, first, second):
    def mirrored(tile):
        return tdn.Laurent((side - 1 - i, side - 1 - j) for i, j in tile)

    return tdn.css(
        hx=[[tdn.Laurent(first), tdn.Laurent(second)]], hz=[[mirrored(second), mirrored(first)]]
    )


TILE_8 = tile_code(3, [(0, 0), (2, 1), (2, 2)], [(0, 2), (1, 2), (2, 0)])
TILE_18 = tile_code(4, [(0, 0), (0, 3), (2, 2), (3, 0)], [(0, 1), (1, 0), (1, 1), (3, 3)])


def dense(matrix):
    return np.asarray(matrix.toarray() if hasattr(matrix, "toarray") else matrix).astype(np.int64)


def times(*factors):
    """The product mod 2 in plain numpy, independent of tdn's own linear algebra."""
    product = dense(factors[0])
    for factor in factors[1:]:
        product = product @ dense(factor) % 2
    return product


def rank(matrix):
    from flint import nmod_mat

    return nmod_mat(dense(matrix).tolist(), 2).rank() if min(matrix.shape) else 0


def errors_of_weight(n, weight):
    supports = np.array(list(itertools.combinations(range(n), weight)))
    errors = np.zeros((len(supports), n), np.uint8)
    np.put_along_axis(errors, supports, 1, axis=1)
    return errors


def failures(finite, decoder, errors):
    """How many bit-flip errors end in a logical error. Every syndrome must be cleared."""
    residual = (decoder.decode_batch((finite.hz @ errors.T).T % 2) ^ errors).T
    assert not (finite.hz @ residual % 2).any()
    return int((finite.logicals("Z").astype(np.float32) @ residual % 2).any(axis=0).sum())


def shuffled(block, seed=0):
    """The block as matrices alone, with its qubits and checks in a random order."""
    draw, matrix = np.random.default_rng(seed), block.stabilizers
    qubits = draw.permutation(block.n)
    rows = matrix[draw.permutation(matrix.shape[0])]
    return tdn.from_matrices(stabilizers=rows[:, np.append(qubits, qubits + block.n)])


def with_redundant_check(code, random):
    first, second = (random.choice(code.checks) for _ in range(2))
    checks = [*code.checks, first * second.shift(1, random.randint(-1, 1))]
    random.shuffle(checks)
    return tdn.stabilizer([c.x for c in checks], [c.z for c in checks])


steps = st.tuples(st.integers(-7, 7), st.integers(-7, 7))
tori = strategies.tori()
bicycles = strategies.bicycles()
topological = strategies.topological_codes()
known = st.sampled_from([TORIC, COLOUR, GROSS, WEN, XYZ2, COLOUR_488])


def every_logical(block, basis):
    """All logicals of one type, or as [X | Z] for None, and their weights. They are few enough."""
    checks = dense(block.detector_matrix(basis) if basis else block.stabilizers)
    rows = np.zeros((1, checks.shape[1]), np.uint8)
    for number, check in enumerate(checks.astype(np.uint8)):
        if rank(checks[: number + 1]) > rank(checks[:number]):
            rows = np.vstack([rows, rows ^ check])
    trivial = len(rows)
    for logical in block.logicals(basis):
        rows = np.vstack([rows, rows ^ logical])
    rows = rows[trivial:]
    return rows, rows.reshape(len(rows), -1, block.n).any(axis=1).sum(axis=1)
