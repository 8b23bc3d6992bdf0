"""Shared by the benchmarks: one thread, the peers, and side-by-side measurement."""

import os

# Before numpy or a peer starts its thread pool.
os.environ.update(
    dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "RAYON_NUM_THREADS"], "1")
)

import math
import string
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

import decoders
from tdn.support.clock import STOPWATCH

ROOT = Path(__file__).parent.parent
BIN = Path(sys.executable).parent
Decode = Callable[[Any], Any]
BICYCLES = {"72": "[[72,12,6]]", "144": "Gross code"}
EFFORT_MARKS = {
    0.1: ("P", "white"),
    0.25: ("^", "white"),
    0.3: ("^", "white"),
    1: ("o", "black"),
    4: ("D", "white"),
}


def installed(module: str) -> bool:
    if find_spec(module) is None:
        print(f"skipped: {module} is not installed", flush=True)
    return find_spec(module) is not None


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(title: str, columns: Iterable[str]) -> None:
    names = list(columns)
    print(f"\n{title}\n")
    row(*names)
    print("|" + "---|" * len(names))


def duration(seconds: float) -> str:
    scale, unit = next(
        (s, u) for s, u in ((1, "s"), (1e3, "ms"), (1e6, "µs")) if seconds * s >= 1 or u == "µs"
    )
    return f"{seconds * scale:.3g} {unit}"


# A child's peak memory starts at its parent's, so a small go-between does the measuring.
_STOPWATCH = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def process(*command: object) -> tuple[float, float]:
    """Seconds and peak megabytes (on Linux) of a command in a new process."""
    output = subprocess.check_output([sys.executable, "-c", _STOPWATCH, *map(str, command)])
    seconds, megabytes = map(float, output.split())
    return seconds, megabytes


def python(script: str) -> tuple[float, float]:
    return process(sys.executable, "-c", script)


def sampled(model: decoders.ErrorModel, shots: int) -> tuple[Any, Any]:
    random = np.random.default_rng(2602)
    parts = [model.sample(min(10_000, shots - done), random) for done in range(0, shots, 10_000)]
    return np.vstack([model.syndromes_of(p) for p in parts]), np.vstack(
        [model.flips_of(p) for p in parts]
    )


@dataclass(frozen=True)
class Run:
    seconds: float
    failed: Any

    @property
    def point(self) -> tuple[float, decoders.Result]:
        return self.seconds, decoders.Result("", {}, len(self.failed), int(self.failed.sum()))

    def versus(self, peer: "Run") -> str:
        """On the shots that both decoded. Only those that one of the two fails tell them apart."""
        mine, theirs = self.failed[: len(peer.failed)], peer.failed
        differing = int((mine ^ theirs).sum())
        sigmas = (int(mine.sum()) - int(theirs.sum())) / math.sqrt(max(differing, 1))
        return f"{mine.sum()} against {theirs.sum()} of {len(theirs):,} ({sigmas:+.1f}σ)"


def measure(decode: Decode, model: decoders.ErrorModel, syndromes: Any, flips: Any) -> Run:
    """Time per shot after a warm-up. `decode` returns corrections or observable flips."""
    decode(syndromes[: max(2, len(syndromes) // 50)])
    # The warm-up may not reach a rare stage, and this clock stands still while that compiles.
    start = STOPWATCH.now()
    answer = np.asarray(decode(syndromes), np.uint8)
    seconds = (STOPWATCH.now() - start) / len(syndromes)
    predicted = model.flips_of(answer) if answer.shape[1] == model.fault_count else answer
    return Run(seconds, (predicted != flips).any(axis=1))


def bposd_decoder(model: decoders.ErrorModel) -> Any:
    """ldpc called directly, so that none of our overhead is charged to it."""
    from ldpc import BpOsdDecoder

    return BpOsdDecoder(
        model.checks,
        error_channel=model.priors.tolist(),
        max_iter=1000,
        bp_method="minimum_sum",
        ms_scaling_factor=0,
        osd_method="OSD_CS",
        osd_order=10,
    )


def bposd(model: decoders.ErrorModel) -> Decode:
    peer = bposd_decoder(model)
    return lambda syndromes: [peer.decode(syndrome) for syndrome in syndromes]


def relay_bp(model: decoders.ErrorModel, legs: int = 300, solutions: int = 5) -> Decode | None:
    if not installed("relay_bp"):
        return None
    from relay_bp import RelayDecoderF32

    return RelayDecoderF32(
        model.checks,
        error_priors=model.priors,
        gamma0=0.125,
        pre_iter=80,
        num_sets=legs,
        set_max_iter=60,
        gamma_dist_interval=(-0.24, 0.66),
        stop_nconv=solutions,
    ).decode_batch


def tesseract(model: decoders.ErrorModel) -> Decode | None:
    if not installed("tesseract_decoder"):
        return None
    import stim
    from tesseract_decoder import make_tesseract_sinter_decoders_dict

    columns = zip(
        model.priors, model.checks.T.tolil().rows, model.observables.T.tolil().rows, strict=True
    )
    lines = (
        " ".join([f"error({p})", *(f"D{d}" for d in ds), *(f"L{o}" for o in os_)])
        for p, ds, os_ in columns
    )
    dem = stim.DetectorErrorModel("\n".join(lines))
    peer = make_tesseract_sinter_decoders_dict()["tesseract-long-beam"].compile_decoder_for_dem(
        dem=dem
    )

    def decode(syndromes: Any) -> Any:
        packed = np.packbits(syndromes, axis=1, bitorder="little")
        flips = peer.decode_shots_bit_packed(bit_packed_detection_event_data=packed)
        return np.unpackbits(flips, axis=1, count=model.observable_count, bitorder="little")

    return decode


def pymatching(model: decoders.ErrorModel) -> Decode:
    from pymatching import Matching

    return Matching.from_check_matrix(model.checks, weights=model.weights).decode_batch


def correlated_pymatching(circuit: Any) -> Decode:
    from pymatching import Matching

    dem = circuit.detector_error_model(decompose_errors=True)
    peer = Matching.from_detector_error_model(dem, enable_correlations=True)
    return lambda events: peer.decode_batch(events, enable_correlations=True)


def chromobius(circuit: Any) -> Decode:
    from chromobius import compile_decoder_for_dem

    peer = compile_decoder_for_dem(circuit.detector_error_model())

    def decode(events: Any) -> Any:
        packed = np.packbits(events, axis=1, bitorder="little")
        flips = peer.predict_obs_flips_from_dets_bit_packed(packed)
        return np.unpackbits(flips, axis=1, count=circuit.num_observables, bitorder="little")

    return decode


def timed(decode: Decode, events: Any) -> float:
    start = time.perf_counter()
    decode(events)
    return time.perf_counter() - start


def draw_rates(ax: Any, points: list[tuple[float, decoders.Result]], **style: Any) -> None:
    """Rates against seconds per shot, with 95% intervals. Without a failure, a bound is drawn."""
    results = [result for _, result in points]
    rates = np.array([result.rate or result.interval[1] for result in results])
    low, high = np.transpose([result.interval for result in results])
    bars = np.maximum([np.where(low, rates - low, 0), high - rates], 0)
    style = {"marker": "o" if results[0].failures else "v", "capsize": 2, **style}
    ax.errorbar([seconds * 1e6 for seconds, _ in points], rates, bars, **style)
    ax.set(xscale="log", yscale="log", xlabel="µs per shot", ylabel="failures per shot")
    ax.grid(alpha=0.3)


def draw_efforts(ax: Any, curve: dict[float, tuple[float, decoders.Result]]) -> None:
    """The points lie too close for labels, so each effort has a shape in the legend."""
    ax.plot([1e6 * s for s, _ in curve.values()], [r.rate for _, r in curve.values()], "k", lw=1)
    for effort, point in curve.items():
        shape, face = EFFORT_MARKS[effort]
        style = {"c": "black", "marker": shape, "mfc": face, "ls": ""}
        draw_rates(ax, [point], label=f"auto, effort {effort:g}", **style)


def circuit_title(stem: str) -> str:
    """From the name of a published circuit's file, such as colour7_si1000_p0.002_z."""
    code, noise, p, _ = stem.split("_")
    family, size = code.rstrip(string.digits), code.lstrip(string.ascii_letters)
    title = BICYCLES[size] if family == "bb" else f"{family.title()} code, d = {size}"
    return f"{title}, {noise.replace('si', 'SI')} at p = {p[1:]}"
