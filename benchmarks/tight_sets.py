"""Small sets of faults that hide each other's detectors: python benchmarks/tight_sets.py [SETS]

Random shots seldom hold such a set, but those that do set the slope at low noise. Each is decoded
alone and added to an ordinary shot, in a batch and in a stream.
"""

import sys

import numpy as np
from common import ROOT, heading, row

import decoders

sys.path.insert(0, str(ROOT / "tests"))
from support.tight_sets import tight_sets

CASES = [("IBM90", 3), ("IBM108", 3), ("gross", 4)]


def main(count: int = 20_000) -> None:
    columns = (
        "Circuit",
        "Faults",
        "Guarantee",
        "Alone",
        "Amid noise",
        "Streamed alone",
        "Amid noise",
    )
    heading(f"Failures of {count:,} sets at p = 0.001, over 4 rounds", columns)
    for code, size in CASES:
        for basis in "ZX":
            circuit = decoders.memory_circuit(code, 0.001, rounds=4, basis=basis)
            decoder = decoders.from_dem(circuit)
            alone = tight_sets(decoder.model, size, count, seed=2602)[1:]
            noise = circuit.compile_detector_sampler(seed=2602).sample(
                count, separate_observables=True
            )
            amid = [own ^ other for own, other in zip(alone, noise, strict=True)]
            stream = decoder.stream()

            def streamed(events, stream=stream):
                return np.array([stream.push(shot) or stream.finish() for shot in events])

            failures = (
                (predict(events) != flips).any(axis=1).sum()
                for predict in (decoder.predict, streamed)
                for events, flips in (alone, amid)
            )
            row(f"{code}, {basis}", size, decoder.guaranteed_weight, *failures)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
