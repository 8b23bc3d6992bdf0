"""Estimates against known rates: python benchmarks/rare_failures.py [codes] [circuits] [far]

Each estimate has a small budget of shots, so that it must sample or extrapolate, and is repeated
over many seeds.
"""

import math
import sys

import numpy as np
import stim
from common import heading, row

import decoders
import tdn

P, SEEDS = 1e-4, 50
TORIC = tdn.named("toric")
COLUMNS = "known rate", "shots", "estimate ÷ known: least, median, greatest", "extrapolated", "held"


def compare(name: str, source: object, known: float, shots: int, **options: object) -> None:
    runs = [
        decoders.estimate(source, shots=shots, seed=seed, workers=1, **options)[0]
        for seed in range(SEEDS)
    ]
    ratios = np.percentile([run.rate / known for run in runs], [0, 50, 100])
    fitted = np.median([run.extrapolated / run.rate for run in runs])
    held = sum(run.interval[0] <= known <= run.interval[1] for run in runs)
    spread = ", ".join(f"{ratio:.3g}" for ratio in ratios)
    row(name, f"{known:.3e}", f"{shots:,}", spread, f"{fitted:.0%}", f"{held} of {SEEDS}")


def codes() -> None:
    heading(f"Against `exhaust` at p = {P:g}", ("code", *COLUMNS))
    for name, finite, heaviest, shots in [
        ("toric, d = 5", TORIC.on(5, 5), 6, 10_000),
        ("toric, d = 7", TORIC.on(7, 7), 5, 1_000_000),
        ("IBM72", tdn.named("IBM72"), 5, 20_000),
    ]:
        counts = {w: decoders.exhaust(finite, w, p=P).failures for w in range(1, heaviest + 1)}
        known = sum(count * P**w * (1 - P) ** (finite.n - w) for w, count in counts.items())
        compare(name, finite, known, shots, p=P)


def circuits() -> None:
    heading("Against `simulate` with 4,000 failures", ("circuit", *COLUMNS))
    knobs = "after_clifford_depolarization", "before_measure_flip_probability"
    surface = stim.Circuit.generated(
        "surface_code:rotated_memory_z", distance=5, rounds=5, **dict.fromkeys(knobs, 0.002)
    )
    for name, circuit, shots in [
        ("surface code, d = 5, p = 0.002", surface, 200_000),
        ("IBM72, 2 rounds, p = 0.004", decoders.memory_circuit("IBM72", 0.004, rounds=2), 40_000),
    ]:
        (direct,) = decoders.simulate(circuit, shots=10**9, max_failures=4_000)
        compare(name, circuit, direct.rate, shots)


def far() -> None:
    """Half of each lightest logical fails, or for even d one of two halves."""
    heading(f"Against the leading term at p = {P:g}", ("code", *COLUMNS))
    for name, finite, d, logicals, shots in [
        ("gross", tdn.named("gross"), 12, 1_884, 20_000),
        ("toric, d = 11", TORIC.on(11, 11), 11, 22, 200_000),
        ("toric, d = 16", TORIC.on(16, 16), 16, 32, 100_000),
    ]:
        half = math.ceil(d / 2)
        sets = logicals * math.comb(d, half) / (2 - d % 2)
        compare(name, finite, sets * P**half, shots, p=P)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (codes, circuits, far)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
