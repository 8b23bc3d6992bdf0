"""`add_detectors` beside the authors' own detectors: python benchmarks/detectors.py FOLDER [NAME …]

The folder has the published circuits. Both versions of a circuit are decoded on the same shots.
"""

import sys
import time
import warnings
from pathlib import Path

import common
import numpy as np
import stim
from common import duration, heading, row

import decoders
import tdn

SHOTS = {
    "surface7_si1000_p0.002_z": 400_000,
    "colour5_si1000_p0.002_z": 40_000,
    "colour7_si1000_p0.002_z": 40_000,
    "bb72_si1000_p0.002_z": 40_000,
    "bb144_uniform_p0.005_z": 8_000,
    "honeycomb_6x9_em3v2_p0.002": 100_000,
    "honeycomb_8x12_em3v1_p0.002": 100_000,
    "morphing_bb72_p0.003": 20_000,
    "morphing_288_degree4": 0,
    "tqec_logical_cnot": 100_000,
}
PROOF_SECONDS = 40


def struck_out(circuit: stim.Circuit) -> stim.Circuit:
    lines = str(circuit).splitlines()
    return stim.Circuit("\n".join(line for line in lines if "DETECTOR" not in line))


def timed(circuit: stim.Circuit) -> tuple[stim.Circuit, float]:
    started = time.perf_counter()
    with warnings.catch_warnings(action="ignore", category=tdn.DetectorWarning):
        return tdn.add_detectors(circuit), time.perf_counter() - started


def failures(circuit: stim.Circuit, results: np.ndarray) -> common.Run:
    events, flips = circuit.compile_m2d_converter().convert(
        measurements=results, separate_observables=True
    )
    return common.Run(0, (decoders.from_dem(circuit).predict(events) != flips).any(axis=1))


def published(folder: Path, names: list[str]) -> None:
    columns = "circuit", "time", "detectors", "circuit distance", "failures of auto"
    heading("Ours, and then the authors'", columns)
    for name in names:
        theirs = stim.Circuit.from_file(folder / f"{name}.stim")
        ours, seconds = timed(struck_out(theirs))
        distances = [tdn.circuit_distance(each, PROOF_SECONDS) for each in (ours, theirs)]
        compared = ""
        if SHOTS[name]:
            results = theirs.compile_sampler(seed=2612).sample(SHOTS[name])
            compared = failures(ours, results).versus(failures(theirs, results))
        counts = f"{ours.num_detectors}, {theirs.num_detectors}"
        row(name, duration(seconds), counts, ", ".join(map(str, distances)), compared)


def rounds() -> None:
    heading("The gross code", ["rounds", "time"])
    for count in 12, 120:
        memory = decoders.memory_circuit("gross", 0.001, rounds=count, schedule="IBM")
        row(count, duration(timed(struck_out(memory))[1]))


if __name__ == "__main__":
    published(Path(sys.argv[1]), sys.argv[2:] or list(SHOTS))
    if not sys.argv[2:]:
        rounds()
