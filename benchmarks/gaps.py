"""Whether shots fail as often as their gaps promise: python benchmarks/gaps.py DATA

DATA holds the folders `circuits` and `hardware`. Everything runs on one thread.
"""

import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import stim
from common import ROOT, circuit_title, heading, row, sampled
from matplotlib import pyplot
from scipy.special import expit

import decoders
from tdn.plots.canvas import PALETTE, save_figure

ENDS = 0, 1, 2, 4, 6, 8, np.inf
NOISE = (
    "after_clifford_depolarization",
    "before_round_data_depolarization",
    "after_reset_flip_probability",
    "before_measure_flip_probability",
)


def surface(distance: int, rounds: int, p: float) -> stim.Circuit:
    shape = {"distance": distance, "rounds": rounds, **dict.fromkeys(NOISE, p)}
    return stim.Circuit.generated("surface_code:rotated_memory_z", **shape)


def cases(data: Path) -> dict[str, tuple[object, int]]:
    sycamore = data / "hardware" / "sycamore_bX_d5_r05" / "pij_from_odd_for_even.dem"
    published = {
        circuit_title(name): (stim.Circuit.from_file(data / "circuits" / f"{name}.stim"), 50_000)
        for name in ("bb72_si1000_p0.002_z", "colour7_si1000_p0.002_z")
    }
    return {
        "Sycamore's model, d = 5": (stim.DetectorErrorModel.from_file(sycamore), 20_000),
        "Surface code, d = 5, 25 rounds": (surface(5, 25, 0.005), 10_000),
        "Surface code, d = 3, 600 rounds": (surface(3, 600, 0.002), 1_000),
        "Gross code, bit flips, p = 0.05": (None, 100_000),
        **published,
    }


def outcomes(source: object, shots: int) -> tuple[np.ndarray, np.ndarray]:
    """Each shot's gap, and whether it failed."""
    if source is None:
        decoder = decoders.build("gross", p=0.05)
        events, actual = sampled(decoder.model, shots)
    else:
        decoder = decoders.from_dem(source)
        dem = source.detector_error_model() if isinstance(source, stim.Circuit) else source
        events, actual, _ = dem.compile_sampler(seed=2612).sample(shots)
    flips, gaps = decoder.predict_with_gap(events)
    return gaps, (flips != actual).any(axis=1)


def main(data: Path) -> None:
    names = [f"{low} to {high}" for low, high in pairwise(ENDS[:-1])]
    heading("Failures / promised, by gap", ["Model", "Shots", *names, f"over {ENDS[-2]}"])
    figure, ax = pyplot.subplots(figsize=(7.5, 5), layout="constrained")
    for color, (name, (source, shots)) in zip(PALETTE, cases(data).items(), strict=False):
        gaps, failed = outcomes(source, shots)
        bands = np.digitize(gaps, ENDS[1:-1])
        seen, promised = (
            np.bincount(bands, each, len(ENDS) - 1) for each in (failed, expit(-gaps))
        )
        row(
            name,
            f"{shots:,}",
            *(f"{a:,.0f} / {b:,.1f}" for a, b in zip(seen, promised, strict=True)),
        )
        kept = np.cumsum(failed[np.argsort(-gaps, kind="stable")])
        counts, is_known = np.arange(1, shots + 1), kept >= 5
        ax.plot(
            100 - 100 * counts[is_known] / shots, (kept / counts)[is_known], c=color, label=name
        )
    ax.set(
        yscale="log", xlabel="Shots dropped, least sure first (%)", ylabel="Failures per shot kept"
    )
    ax.grid(alpha=0.3)
    ax.set_title("Dropping the shots with the smallest gaps")
    figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    save_figure(figure, ROOT / "docs" / "images" / "rate-by-gap.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__))
