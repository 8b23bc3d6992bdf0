"""`auto` on published circuits, beside its peers: python benchmarks/circuits.py FOLDER

Failures are counted on all cores, and a killed run resumes from results/. Times are for one thread.
"""

import csv
import sys
from pathlib import Path

import common
import numpy as np
import stim
from common import ROOT, duration, heading, measure, row
from matplotlib import pyplot

import decoders
from tdn.plots.canvas import PALETTE, save_figure

# The shots at each effort.
SHOTS = {
    "bb72_si1000_p0.001_x": {1: 1_000_000},
    "bb72_si1000_p0.002_z": {0.25: 60_000, 1: 200_000, 4: 60_000},
    "colour5_si1000_p0.002_z": {0.25: 100_000, 1: 400_000, 4: 300_000},
    "colour7_si1000_p0.001_z": {1: 2_000_000, 4: 1_500_000},
    "colour7_si1000_p0.002_z": {0.25: 60_000, 1: 200_000, 4: 120_000},
    "colour9_si1000_p0.001_z": {1: 2_500_000, 4: 1_500_000},
    "colour11_si1000_p0.002_z": {1: 160_000, 4: 80_000},
    "surface7_si1000_p0.002_z": {0.25: 300_000, 1: 300_000, 4: 200_000},
    "surface11_si1000_p0.002_z": {1: 700_000},
    "bb90_si1000_p0.002_z": {1: 700_000},
    "bb144_si1000_p0.002_z": {1: 600_000},
    "bb90_si1000_p0.001_z": {1: 5_000_000},
    "bb144_uniform_p0.005_z": {0.25: 10_000, 1: 40_000},
    "bb144_uniform_p0.004_z": {1: 150_000},
    "bb72_uniform_p0.003_xz": {1: 50_000},
    "transversal_cx5_si1000_p0.002": {1: 20_000},
}
# The shots for Tesseract, which serve only for its time, and for Relay-BP.
PEER_SHOTS = {
    "bb72_si1000_p0.002_z": (10, 500),
    "colour5_si1000_p0.002_z": (100, 1_500),
    "colour7_si1000_p0.002_z": (10, 300),
    "surface7_si1000_p0.002_z": (40, 1_000),
}
MATCHED = [name for name in SHOTS if name.startswith(("surface", "colour")) and "0.002" in name]
PICTURED = [*PEER_SHOTS, "bb144_uniform_p0.005_z"]
TIMED_SECONDS = 1
MATCHED_SHOTS, TURNS = 50_000, 15


def published() -> dict[str, decoders.Result]:
    with open(ROOT / "tests" / "data" / "published_rates.csv", newline="") as file:
        return {
            r["circuit"]: decoders.Result(r["decoder"], {}, int(r["shots"]), int(r["failures"]))
            for r in csv.DictReader(file)
        }


def counted(path: Path, shots: int, effort: float) -> decoders.Result:
    out = ROOT / "results" / "circuits.csv"
    return decoders.simulate(path, shots=shots, seed=2612, effort=effort, out=out)[0]


def shots_of(path: Path, count: int) -> list[object]:
    sampler = stim.Circuit.from_file(path).compile_detector_sampler(seed=2602)
    return [rows.view("uint8") for rows in sampler.sample(count, separate_observables=True)]


def rate(result: decoders.Result) -> str:
    return "{:.2e} [{:.2e}, {:.2e}]".format(result.rate, *result.interval)


def by_effort(path: Path, results: dict[float, decoders.Result]) -> dict[float, tuple]:
    curve, theirs = {}, published().get(path.stem)
    for effort, result in results.items():
        decoder = decoders.from_dem(stim.Circuit.from_file(path), effort=effort)
        shots = min(int(TIMED_SECONDS * result.shots / result.seconds) + 500, 100_000)
        seconds = measure(decoder.predict, decoder.model, *shots_of(path, shots)).seconds
        curve[effort] = seconds, result
        beside = (
            [f"{theirs.rate:.2e}", f"{result.rate / theirs.rate:.2f}" * bool(result.failures)]
            if theirs
            else ["", ""]
        )
        counts = f"{result.failures:,} of {result.shots:,}"
        row(path.stem, f"{effort:g}", duration(seconds), counts, rate(result), *beside)
    return curve


def peers(path: Path, curve: dict[float, tuple]) -> dict[str, common.Run]:
    auto, runs = decoders.from_dem(stim.Circuit.from_file(path)), {}
    events, flips = shots_of(path, max(PEER_SHOTS[path.stem]))
    ours = measure(auto.predict, auto.model, events, flips)
    decodes = common.tesseract(auto.model), common.relay_bp(auto.model, legs=60, solutions=1)
    for name, decode, shots in zip(
        ("Tesseract", "Relay-BP"), decodes, PEER_SHOTS[path.stem], strict=True
    ):
        if decode:
            run = runs[name] = measure(decode, auto.model, events[:shots], flips[:shots])
            speed_ups = (f"{run.seconds / curve[effort][0]:,.0f}×" for effort in (1, max(curve)))
            row(path.stem, name, duration(run.seconds), *speed_ups, ours.versus(run))
    return runs


def draw(
    ax: pyplot.Axes, name: str, curve: dict[float, tuple], runs: dict[str, common.Run]
) -> None:
    theirs = published()[name]
    common.draw_efforts(ax, curve)
    ax.axhspan(*theirs.interval, color=PALETTE[0], alpha=0.25, lw=0, label="best published rate")
    if "Tesseract" in runs:
        label = "Tesseract: published rate, time here"
        point = runs["Tesseract"].seconds, theirs
        common.draw_rates(ax, [point], c=PALETTE[0], mfc="white", ls="", label=label)
    if "Relay-BP" in runs:
        point = runs["Relay-BP"].point
        common.draw_rates(ax, [point], c=PALETTE[1], marker="s", ls="", label="Relay-BP, measured")
    ax.set_xlim(4, 3e7)
    ax.set_title(f"{common.circuit_title(name)}\npublished: {theirs.method}", fontsize=10)


def matchers(path: Path) -> None:
    """A surface or colour code's fast peer, which takes turns with `auto` on the same shots."""
    circuit, decodes = stim.Circuit.from_file(path), {}
    if "surface" in path.stem:
        decodes["PyMatching, correlated"] = common.correlated_pymatching(circuit)
    elif common.installed("chromobius"):
        decodes["Chromobius"] = common.chromobius(circuit)
    else:
        return
    decodes |= {effort: decoders.from_dem(circuit, effort=effort).predict for effort in (0.25, 1)}
    (name, peer), *_ = decodes.items()
    events, flips = shots_of(path, MATCHED_SHOTS)
    some = events[: 1_500_000 // circuit.num_detectors]
    seconds = np.array([[common.timed(d, some) for d in decodes.values()] for _ in range(TURNS)])
    ratios = (f"{ratio:.2f}" for ratio in np.median(seconds / seconds[:, :1], axis=0)[1:])
    failures = (peer(events) != flips).any(axis=1).sum()
    rate = f"{failures / len(flips):.2e} ({failures:,} failures)"
    row(path.stem, name, duration(np.median(seconds[:, 0]) / len(some)), rate, *ratios)


def main(folder: Path) -> None:
    (ROOT / "results").mkdir(exist_ok=True)
    paths = {name: folder / f"{name}.stim" for name in SHOTS}
    results = {
        name: {effort: counted(paths[name], shots, effort) for effort, shots in each.items()}
        for name, each in SHOTS.items()
    }
    heading("By effort", ["Circuit", "Effort", "Time", "Failures", "Rate", "Published", "Ratio"])
    curves = {name: by_effort(paths[name], results[name]) for name in SHOTS}
    columns = "Peer", "Its time", "Its rate", "Our time ÷ its, effort 0.25", "At effort 1"
    heading("Beside matching", ["Circuit", *columns])
    for name in MATCHED:
        matchers(paths[name])
    columns = ["Peer's time", "Speed-up", "At the highest effort", "Failures, `auto` against peer"]
    heading("Beside peers", ["Circuit", "Peer", *columns])
    runs = {name: peers(paths[name], curves[name]) for name in PEER_SHOTS}
    figure, axes = pyplot.subplots(2, 3, figsize=(12, 7.4), layout="constrained")
    figure.get_layout_engine().set(hspace=0.08, wspace=0.04)
    for ax, name in zip(axes.flat, PICTURED, strict=False):
        draw(ax, name, curves[name], runs.get(name, {}))
    axes[-1, -1].axis("off")
    axes[-1, -1].legend(*axes[0, 0].get_legend_handles_labels(), loc="center", frameon=False)
    save_figure(figure, ROOT / "docs" / "images" / "circuits-accuracy-time.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__))
