"""This checkout beside another: python benchmarks/against.py CHECKOUT FOLDER [WORD ...]

FOLDER holds the published circuits. With words, only the cases that name one of them run. The two
checkouts take turns on one core with the same shots. The ratio is the median over the turns.
The variable TURNS sets their number.
"""

import hashlib
import json
import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import stim
from common import ROOT, duration, heading, row, sampled
from streaming import circuit_of, round_ends, shots_of, streamed

import decoders
import tdn

TURNS = int(os.environ.get("TURNS", 11))


def code(name, size, shots, call="decode_batch", **options):
    decoder = decoders.build(tdn.named(name).on(*size) if size else name, **options)
    syndromes, flips = sampled(decoder.model, shots)
    if call == "predict":
        return lambda: decoder.predict(syndromes), flips
    return lambda: decoder.model.flips_of(decoder.decode_batch(syndromes)), flips


def erasure(p, shots):
    decoder, random = decoders.build("gross"), np.random.default_rng(2602)
    priors = np.where(random.random((shots, 144)) < 0.3, 0.5, p)
    errors = (random.random(priors.shape) < priors).astype(np.uint8)
    syndromes, flips = decoder.model.syndromes_of(errors), decoder.model.flips_of(errors)
    return lambda: decoder.predict(syndromes, priors=priors), flips


def circuit(name, shots, call="predict", rounds=None, **settings):
    source = circuit_of(Path(os.environ["CIRCUITS"]) / f"{name}.stim", rounds)
    decoder, (events, flips) = decoders.from_dem(source, **settings), shots_of(source, shots)
    if call == "stream":
        stream, ends = decoder.stream(), round_ends(source)
        return lambda: streamed(stream, events, ends)[0], flips
    if call == "gaps":
        return lambda: decoder.predict_with_gap(events)[0], flips
    return lambda: decoder.predict(events), flips


def repetition(rounds, shots):
    """So quiet that most shots are searched over all their rounds."""
    source = stim.Circuit.generated(
        "repetition_code:memory", distance=7, rounds=rounds, after_clifford_depolarization=3e-4
    )
    decoder, (events, flips) = decoders.from_dem(source, window=16), shots_of(source, shots)
    return lambda: decoder.predict(events), flips


def distance(name, as_matrices=False, seconds=300):
    block = tdn.named(name)
    block = tdn.from_matrices(block.hx, block.hz) if as_matrices else block
    return lambda: [[block.distance(seconds=seconds, threads=1).upper]], None


def search(n):
    return lambda: [(code.k, code.d) for code in tdn.search(n, workers=1)], None


CASES = {
    "code gross p=0.01": partial(code, "gross", None, 1_000_000, p=0.01),
    "code gross p=0.03": partial(code, "gross", None, 500_000, p=0.03),
    "code gross p=0.05": partial(code, "gross", None, 50_000, p=0.05),
    "code two-gross p=0.05": partial(code, "two-gross", None, 20_000, p=0.05),
    "code colour 24×24 p=0.05": partial(code, "colour", (24, 24), 3_000, p=0.05),
    "code colour 24×24 p=0.075": partial(code, "colour", (24, 24), 1_000, p=0.075),
    "code toric 24×24 p=0.09": partial(code, "toric", (24, 24), 3_000, p=0.09),
    "code gross depolarizing": partial(
        code, "gross", None, 8_000, "predict", p=0.08, noise="depolarizing"
    ),
    "code gross phenomenological": partial(
        code, "gross", None, 1_000, "predict", p=0.03, noise="phenomenological"
    ),
    "code gross symatch": partial(code, "gross", None, 5_000, method="symatch", p=0.03),
    "code toric 64×64 symatch": partial(code, "toric", (64, 64), 200, method="symatch", p=0.03),
    "code gross erasure p=0": partial(erasure, 0, 40_000),
    "code gross erasure p=0.01": partial(erasure, 0.01, 20_000),
    "circuit bb72": partial(circuit, "bb72_si1000_p0.002_z", 8_000),
    "circuit bb72 effort 4": partial(circuit, "bb72_si1000_p0.002_z", 1_500, effort=4),
    "circuit bb72 gaps": partial(circuit, "bb72_si1000_p0.002_z", 500, "gaps"),
    "circuit bb72 p=0.001": partial(circuit, "bb72_si1000_p0.001_x", 8_000),
    "circuit bb90 p=0.001": partial(circuit, "bb90_si1000_p0.001_z", 3_000),
    "circuit bb90 p=0.002": partial(circuit, "bb90_si1000_p0.002_z", 3_000),
    "circuit colour5": partial(circuit, "colour5_si1000_p0.002_z", 8_000),
    "circuit colour7": partial(circuit, "colour7_si1000_p0.002_z", 3_000),
    "circuit colour7 p=0.001": partial(circuit, "colour7_si1000_p0.001_z", 6_000),
    "circuit colour9": partial(circuit, "colour9_si1000_p0.001_z", 4_000),
    "circuit colour11": partial(circuit, "colour11_si1000_p0.002_z", 1_000),
    "circuit surface7": partial(circuit, "surface7_si1000_p0.002_z", 10_000),
    "circuit gross p=0.001": partial(circuit, "bb144_uniform_p0.001_z", 5_000),
    "circuit gross p=0.003": partial(circuit, "bb144_uniform_p0.003_z", 1_000),
    "circuit gross p=0.004": partial(circuit, "bb144_uniform_p0.004_z", 1_000),
    "circuit gross p=0.005": partial(circuit, "bb144_uniform_p0.005_z", 500),
    "circuit gross si1000": partial(circuit, "bb144_si1000_p0.002_z", 1_000),
    "windows bb72, 60 rounds": partial(circuit, "bb72_si1000_p0.002_z", 500, rounds=60),
    "windows repetition, 200 rounds": partial(repetition, 200, 5_000),
    "stream gross p=0.001": partial(circuit, "bb144_uniform_p0.001_z", 2_000, "stream"),
    "stream gross p=0.003": partial(circuit, "bb144_uniform_p0.003_z", 1_000, "stream"),
    "stream bb72": partial(circuit, "bb72_si1000_p0.002_z", 3_000, "stream"),
    "stream colour7": partial(circuit, "colour7_si1000_p0.002_z", 600, "stream"),
    "stream surface7": partial(circuit, "surface7_si1000_p0.002_z", 3_000, "stream"),
    "distance two-gross": partial(distance, "two-gross"),
    "distance GT240": partial(distance, "GT240"),
    "distance two-gross from matrices": partial(distance, "two-gross", as_matrices=True),
    "distance IBM756, bound only": partial(distance, "IBM756", seconds=0),
    "distance search n=144": partial(search, 144),
}


def serve() -> None:
    """Runs the case that each line of the input names, in whichever checkout is on the path."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    built = {}
    for name in map(str.strip, sys.stdin):
        if name not in built:
            built = {name: CASES[name]()}
        (run, flips), start = built[name], time.perf_counter()
        answers, seconds = np.array(run(), np.uint8), time.perf_counter() - start
        failures = "" if flips is None else int((answers != flips).any(axis=1).sum())
        digest = hashlib.sha256(answers.tobytes()).hexdigest()
        print(json.dumps([seconds / (1 if flips is None else len(flips)), failures, digest]))


def ask(server: subprocess.Popen, name: str) -> list:
    print(name, file=server.stdin, flush=True)
    return json.loads(server.stdout.readline())


def main(checkout: str, folder: str, *words: str) -> None:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    servers = [
        subprocess.Popen(
            [sys.executable, "-u", __file__, "--serve"],
            env=os.environ | {"PYTHONPATH": str(path), "CIRCUITS": folder},
            **pipes,
        )
        for path in (ROOT, checkout)
    ]
    columns = "Case", "Time here", "Time there", "Ratio", "Failures here", "There", "Same answers"
    heading(f"Beside {checkout}", columns)
    for name in (name for name in CASES if not words or any(word in name for word in words)):
        turns = [[ask(server, name) for server in servers] for _ in range(TURNS + 1)][1:]
        (here, there), seconds = turns[0], np.array([[run[0] for run in turn] for turn in turns])
        ratio = np.median(seconds[:, 0] / seconds[:, 1])
        times = *map(duration, np.median(seconds, axis=0)), f"{ratio:.2f}"
        row(name, *times, here[1], there[1], "yes" if here[2] == there[2] else "no")
    for server in servers:
        server.communicate()


if __name__ == "__main__":
    if sys.argv[1:] == ["--serve"]:
        serve()
    else:
        main(*sys.argv[1:]) if len(sys.argv) > 2 else sys.exit(__doc__)
