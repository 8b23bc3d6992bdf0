"""Circuits without the other basis's detectors: python benchmarks/one_basis.py FOLDER [NAME ...]

FOLDER holds the published circuits. With PYTHONPATH set to another checkout, that one decodes the
same shots. Everything runs on one thread.
"""

import sys
from pathlib import Path

import numpy as np
import stim
from common import duration, heading, measure, row

import decoders
from decoders.model.projections import Projections

SHOTS = {
    "bb144_uniform_p0.005_z": 30_000,
    "bb144_uniform_p0.004_z": 120_000,
    "bb90_si1000_p0.002_z": 60_000,
    "bb72_uniform_p0.003_z": 40_000,
}


def with_one_basis(circuit: stim.Circuit) -> stim.Circuit:
    """Keep the detectors of the basis that decides the observables."""
    model = decoders.from_dem(circuit, window=0).model
    is_kept, kept = iter(np.equal(Projections.of(model).bases, 0)), stim.Circuit()
    for instruction in circuit.flattened():
        if instruction.name != "DETECTOR" or next(is_kept):
            kept.append(instruction)
    return kept


def main(folder: Path, names: list[str]) -> None:
    heading("One basis", ["Circuit", "Time", "Failures", "Shots"])
    for name in names or SHOTS:
        circuit = with_one_basis(stim.Circuit.from_file(folder / f"{name}.stim"))
        decoder, sampler = decoders.from_dem(circuit), circuit.compile_detector_sampler(seed=2701)
        events, flips = sampler.sample(SHOTS[name], separate_observables=True)
        run = measure(decoder.predict, decoder.model, events.view(np.uint8), flips.view(np.uint8))
        row(name, duration(run.seconds), f"{run.failed.sum():,}", f"{SHOTS[name]:,}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:]) if len(sys.argv) > 1 else sys.exit(__doc__)
