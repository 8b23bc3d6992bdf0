"""Logical programs and biased noise: python benchmarks/programs.py [PART …]

The parts are teleport, low and bias. They resume from programs.csv.
"""

import sys
import time
from functools import cache
from itertools import product

import stim

import decoders
import tdn

OUT = "programs.csv"
TELEPORT = """
    R{basis} 0
    MXX 0 12
    M 0
    CZ rec[-2] 12
    CX rec[-1] 12
    M{basis} 12
    OBSERVABLE_INCLUDE(0) rec[-1]
"""


@cache
def teleported(basis, with_others=False):
    logical = stim.Circuit(TELEPORT.format(basis=basis))
    for index, qubit in enumerate(sorted(set(range(24)) - {0, 12}) if with_others else (), 1):
        logical += stim.Circuit(f"M {qubit}\nOBSERVABLE_INCLUDE({index}) rec[-1]")
    started = time.perf_counter()
    found = tdn.encoding(logical, ["gross", "gross"], threads=1)
    print(f"{found}\nin {time.perf_counter() - started:.0f} s", flush=True)
    return found.circuit


def sample(title, circuit, shots, **options):
    (result,) = decoders.simulate(circuit, shots=shots, out=OUT, seed=2612, workers=1, **options)
    print(f"{title}: {result}, {1e3 * result.seconds / result.shots:.2f} ms a shot", flush=True)


def teleport(p=0.003):
    for basis, with_others in ("X", False), ("Z", False), ("Z", True):
        circuit = tdn.NoiseModel.uniform(p).apply(teleported(basis, with_others))
        shots = 20_000 if with_others and p > 0.001 else 100_000
        sample(f"p = {p}, {basis}, {circuit.num_observables} observables", circuit, shots)


def low():
    teleport(0.001)


def rotated(d, is_xzzx):
    """Return the rotated surface code. With H on every other qubit it is the XZZX code."""
    checks = []
    for i, j in product(range(-1, d), repeat=2):
        kind, letters = (i + j) % 2, ["I"] * d * d
        corners = [(a, b) for a in (i, i + 1) for b in (j, j + 1) if 0 <= a < d and 0 <= b < d]
        if len(corners) == 4 or (len(corners) == 2 and kind == (j in (-1, d - 1))):
            for a, b in corners:
                letters[a * d + b] = "XZ"[kind ^ (is_xzzx and (a + b) % 2)]
            checks.append("".join(letters))
    return tdn.from_matrices(stabilizers=checks).with_name(f"{'XZZX' if is_xzzx else 'CSS'} {d}")


def bias():
    for d, is_xzzx, eta, basis in product((5, 7), (False, True), (0.5, 100), "XZ"):
        block, model = rotated(d, is_xzzx), tdn.NoiseModel.uniform(0.003, bias=eta)
        circuit = decoders.memory_circuit(
            block.with_logicals("lightest"), noise=model, rounds=3 * d, basis=basis, schedule="best"
        )
        sample(f"{block.name}, bias {eta}, {basis}", circuit, 200_000, max_failures=300)


if __name__ == "__main__":
    for part in teleport, low, bias:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
