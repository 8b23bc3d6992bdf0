"""Streams and sliding windows: python benchmarks/streaming.py FOLDER [speed] [length] [accuracy]

FOLDER holds the published circuits. With --against CHECKOUT, single shots are also timed in that
copy of the project. Everything runs on one thread.
"""

import argparse
import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import stim
from common import ROOT, Run, duration, heading, python, row

import decoders

TIMED = {
    "bb144_uniform_p0.001_z": 3_000,
    "bb144_uniform_p0.003_z": 2_000,
    "bb72_si1000_p0.002_z": 3_000,
    "colour7_si1000_p0.002_z": 1_000,
    "surface7_si1000_p0.002_z": 3_000,
}
SINGLE_SHOTS, BATCH_SHOTS, STREAMED_ROUNDS = 200, 500, 50_000
OUR_GROSS = '`memory_circuit("gross", 0.005)`'
# The circuit, its rounds if they are changed, the shots, and the settings of the windows.
COMPARED = [
    ("bb144_uniform_p0.005_z", None, 30_000, {"window": 8}),
    (OUR_GROSS, 36, 6_000, {}),
    ("bb72_si1000_p0.002_z", 60, 8_000, {}),
    ("surface7_si1000_p0.002_z", 70, 20_000, {"window": 16}),
]

_SINGLE = """
import sys, time, stim, decoders
circuit, count = stim.Circuit.from_file(sys.argv[1]), int(sys.argv[2])
events = circuit.compile_detector_sampler(seed=2602).sample(count)
decoder = decoders.from_dem(circuit)
for shot in events[:20]:
    decoder.predict(shot)
start = time.perf_counter()
for shot in events:
    decoder.predict(shot)
print((time.perf_counter() - start) / count)
"""
_LONG = """
import decoders
circuit = decoders.memory_circuit("gross", 0.001, rounds={})
stream = decoders.from_dem(circuit).stream()
events = circuit.compile_detector_sampler().sample(1)[0]
for start in range(0, len(events), 144):
    stream.push(events[start : start + 144])
stream.finish()
"""


def circuit_of(path: Path, rounds: int | None = None) -> stim.Circuit:
    """With `rounds`, the circuit's one loop is made so long that it has that many."""
    if path.stem == OUR_GROSS:
        return decoders.memory_circuit("gross", 0.005, rounds=rounds)
    text = path.read_text()
    if rounds:
        outside = len(round_ends(stim.Circuit(re.sub(r"REPEAT \d+", "REPEAT 1", text)))) - 2
        text = re.sub(r"REPEAT \d+", f"REPEAT {rounds - outside}", text)
    return stim.Circuit(text)


def round_ends(circuit: stim.Circuit) -> list[int]:
    sites = circuit.get_detector_coordinates().values()
    if min(map(len, sites)) < 3:
        return gross_round_ends(circuit)
    times = [site[2] for site in sites]
    return [*(np.flatnonzero(np.diff(times)) + 1).tolist(), len(times)]


def gross_round_ends(circuit: stim.Circuit) -> list[int]:
    """The first round and the readout have the checks of one basis only."""
    return [*range(72, circuit.num_detectors, 144), circuit.num_detectors]


def shots_of(circuit: stim.Circuit, count: int) -> tuple[np.ndarray, np.ndarray]:
    return circuit.compile_detector_sampler(seed=2602).sample(count, separate_observables=True)


def streamed(stream: decoders.Stream, events: np.ndarray, ends: list[int]) -> tuple:
    """The flips, and the seconds of each push. The last push includes `finish`."""
    flips, stamps, clock = [], [], time.perf_counter
    for shot in events:
        rounds = np.split(shot, ends[:-1])
        stamps.append(clock())
        for bits in rounds[:-1]:
            stream.push(bits)
            stamps.append(clock())
        stream.push(rounds[-1])
        flips.append(stream.finish())
        stamps.append(clock())
    return np.array(flips), np.diff(np.reshape(stamps, (len(events), -1)))


def single_shot(checkout: Path, path: Path) -> float:
    command = [sys.executable, "-c", _SINGLE, path.resolve(), str(SINGLE_SHOTS)]
    return float(subprocess.check_output(command, cwd=checkout))


def spread(seconds: np.ndarray) -> str:
    figures = seconds.mean(), *np.percentile(seconds, [50, 99.9])
    return ", ".join(map(duration, figures))


def speed(args: argparse.Namespace) -> None:
    others = {"`predict` of one shot": ROOT} | ({"there": args.against} if args.against else {})
    columns = "circuit", "streamed shot", "per round", "wait after the last round", *others
    heading("Mean, median and 99.9th percentile", columns)
    for name, count in TIMED.items():
        circuit = circuit_of(path := args.folder / f"{name}.stim")
        stream, events = decoders.from_dem(circuit).stream(), shots_of(circuit, count)[0]
        streamed(stream, events[:20], ends := round_ends(circuit))
        seconds = streamed(stream, events, ends)[1]
        shot = seconds.sum(axis=1).mean()
        singles = (single_shot(checkout, path) for checkout in others.values())
        ratios = (f"{duration(single)} ({single / shot:.3g}×)" for single in singles)
        row(name, duration(shot), spread(seconds), spread(seconds[:, -1]), *ratios)


def _per_round(decoder: decoders.Decoder, circuit: stim.Circuit, rounds: int) -> list[float]:
    """Streamed and in a batch. A smaller batch is slower, so all lengths have the same."""
    events = shots_of(circuit, BATCH_SHOTS)[0]
    stream, ends = decoder.stream(), gross_round_ends(circuit)
    pushes = streamed(stream, events[: STREAMED_ROUNDS // rounds], ends)[1]
    start = time.perf_counter()
    decoder.predict(events)
    return [pushes.mean(), (time.perf_counter() - start) / len(events) / rounds]


def length(args: argparse.Namespace) -> None:
    """The lengths take turns, so that a change in the machine's speed falls on all alike."""
    columns = "rounds", "build", "per round, streamed", "per round, in a batch", "peak memory"
    heading("The gross code under uniform noise, p = 0.001", columns)
    cases, builds = [], []
    for rounds in (100, 1_000, 10_000):
        circuit, start = decoders.memory_circuit("gross", 0.001, rounds=rounds), time.perf_counter()
        (decoder := decoders.from_dem(circuit)).stream()
        builds.append(time.perf_counter() - start)
        cases.append((decoder, circuit, rounds))
    medians = np.median([[_per_round(*case) for case in cases] for _ in range(3)], axis=0)
    for (*_, rounds), built, times in zip(cases, builds, medians, strict=True):
        memory = f"{python(_LONG.format(rounds))[1]:.0f} MB"
        row(f"{rounds:,}", duration(built), *map(duration, times), memory)


def accuracy(args: argparse.Namespace) -> None:
    columns = "circuit", "rounds", "window, commit", "windows against whole", "stream against whole"
    heading("Failures on the same shots", columns)
    for name, rounds, count, settings in COMPARED:
        circuit = circuit_of(args.folder / f"{name}.stim", rounds)
        (events, actual), ends = shots_of(circuit, count), round_ends(circuit)
        sliding = decoders.from_dem(circuit, **settings)
        answers = (
            decoders.from_dem(circuit, window=0).predict(events),
            sliding.predict(events),
            streamed(decoders.from_dem(circuit).stream(), events, ends)[0],
        )
        whole, *others = (Run(0, (flips != actual).any(axis=1)) for flips in answers)
        row(name, len(ends) - 1, sliding.windows, *(run.versus(whole) for run in others))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, length, accuracy)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    arguments = parser.parse_args()
    for chosen in arguments.parts or parts:
        parts[chosen](arguments)
