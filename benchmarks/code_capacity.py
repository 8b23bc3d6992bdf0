"""`auto` beside its peers under bit flips, what each stage adds, and accuracy against time."""

from collections import Counter
from dataclasses import replace

import common
from common import ROOT, duration, heading, measure, row, sampled
from matplotlib import pyplot

import decoders
import tdn
from decoders.graphs.panel import Panel
from decoders.methods.auto import cascade_of
from decoders.methods.settings import AutoSettings
from decoders.stages.batch import RELAY
from decoders.stages.relay import Relay
from decoders.stages.search import Search
from decoders.stages.solves import SolveByBeliefs
from tdn.plots.canvas import PALETTE, save_figure

CODES = {
    "gross": tdn.named("gross"),
    "two-gross": tdn.named("two-gross"),
    "colour 24×24": tdn.named("colour").code.on((24, 24)),
    "toric 24×24": tdn.named("toric").code.on((24, 24)),
}
PEERS = {
    "BP-OSD": common.bposd,
    "Relay-BP": common.relay_bp,
    "Tesseract": common.tesseract,
    "PyMatching": common.pymatching,
}
# Slow peers decode only the first of the shots.
CASES = [
    ("gross", 0.01, {"BP-OSD": 1_000_000}),
    ("gross", 0.03, {"BP-OSD": 500_000}),
    ("two-gross", 0.03, {"BP-OSD": 500_000}),
    ("gross", 0.05, {"Relay-BP": 50_000, "BP-OSD": 20_000, "Tesseract": 20_000}),
    ("two-gross", 0.05, {"Relay-BP": 50_000, "BP-OSD": 20_000, "Tesseract": 1_500}),
    ("colour 24×24", 0.05, {"BP-OSD": 3_000}),
    ("colour 24×24", 0.075, {"BP-OSD": 1_000}),
    ("toric 24×24", 0.09, {"PyMatching": 20_000}),
]
PICTURED = [("gross", 0.05), ("two-gross", 0.05)]


def side_by_side() -> None:
    heading(
        "Side by side",
        [
            "Code",
            "p",
            "Peer",
            "Peer's time",
            "`auto`'s time",
            "Speed-up",
            "Failures, `auto` against peer",
        ],
    )
    figure, axes = pyplot.subplots(1, 2, figsize=(10, 4), layout="constrained")
    for name, p, peers in CASES:
        auto = decoders.build(CODES[name], p=p)
        model, (syndromes, flips) = auto.model, sampled(auto.model, max(peers.values()))
        ours, runs = measure(auto.decode_batch, model, syndromes, flips), {}
        for peer, shots in peers.items():
            if decode := PEERS[peer](model):
                run = runs[peer] = measure(decode, model, syndromes[:shots], flips[:shots])
                ratio = run.seconds / ours.seconds
                speed_up = f"{ratio:,.0f}×" if ratio > 10 else f"{ratio:.2f}×"
                row(
                    name,
                    p,
                    peer,
                    duration(run.seconds),
                    duration(ours.seconds),
                    speed_up,
                    ours.versus(run),
                )
        if (name, p) in PICTURED:
            for method, shots in (("bp-symatch", 10_000), ("simplex", 5_000)):
                decode = decoders.build(CODES[name], method, p=p).predict
                runs[method] = measure(decode, model, syndromes[:shots], flips[:shots])
            efforts = {
                e: decoders.build(CODES[name], p=p, effort=e).decode_batch for e in (0.1, 0.3, 1, 4)
            }
            curve = {e: measure(decode, model, syndromes, flips) for e, decode in efforts.items()}
            draw(axes[PICTURED.index((name, p))], f"{name}, p = {p}", curve, runs)
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False
    )
    save_figure(figure, ROOT / "docs" / "images" / "accuracy-time.png")


def draw(
    ax: pyplot.Axes, title: str, curve: dict[float, common.Run], others: dict[str, common.Run]
) -> None:
    def points(runs: list[common.Run], **style: object) -> None:
        results = [decoders.Result("", {}, len(run.failed), int(run.failed.sum())) for run in runs]
        rates = [r.rate or r.interval[1] for r in results]
        bars = [
            [
                max(y - r.interval[0], 0) * bool(r.failures)
                for y, r in zip(rates, results, strict=True)
            ],
            [r.interval[1] - y for y, r in zip(rates, results, strict=True)],
        ]
        marker = "o" if results[0].failures else "v"
        ax.errorbar(
            [run.seconds * 1e6 for run in runs], rates, bars, marker=marker, capsize=2, **style
        )

    points(list(curve.values()), c="black", label="auto, by effort")
    for effort, run in curve.items():
        ax.annotate(
            f"{effort:g}",
            (run.seconds * 1e6, run.failed.mean()),
            (4, 7),
            textcoords="offset points",
            fontsize=8,
        )
    for colour, (name, run) in zip(PALETTE, others.items(), strict=False):
        points([run], c=colour, ls="", label=name)
    ax.set(
        xscale="log", yscale="log", xlabel="µs per shot", ylabel="failures per shot", title=title
    )
    ax.grid(alpha=0.3)


def stages() -> None:
    columns = ["All stages", "No search", "No restarts", "No final solves", "Matching switched"]
    heading(
        "Stages: failures, and time per shot",
        ["Code", "p", "Shots", "Found by", "Proved minimal", *columns],
    )
    for name, p, shots in (
        ("gross", 0.03, 500_000),
        ("gross", 0.05, 50_000),
        ("two-gross", 0.05, 50_000),
        ("colour 24×24", 0.06, 5_000),
    ):
        auto = decoders.build(CODES[name], p=p)
        model, (syndromes, flips) = auto.model, sampled(auto.model, shots)
        detail = auto.decode_with_detail(syndromes)
        shares = ", ".join(
            f"{stage} {100 * n / shots:.3g}%"
            for stage, n in Counter(detail.stages.tolist()).most_common()
        )
        (part,), (plan,), settings = auto._form.parts, auto._plans, AutoSettings()
        cascade, cells = cascade_of(part, settings), []
        switched = replace(cascade, panel=None if cascade.panel else Panel(part, 15))
        for variant in (
            plan.stages,
            [stage for stage in plan.stages if not isinstance(stage, Search)],
            [s for s in plan.stages if not (isinstance(s, Relay) and s.stage == RELAY)],
            [stage for stage in plan.stages if not isinstance(stage, SolveByBeliefs)],
            switched.stages(part, settings),
        ):
            auto._plans = [replace(plan, stages=variant)]
            run = measure(auto.decode_batch, model, syndromes, flips)
            cells.append(f"{run.failed.sum()}, {duration(run.seconds)}")
        cells[-1] = ("off: " if cascade.panel else "on: ") + cells[-1]
        row(name, p, f"{shots:,}", shares, f"{100 * detail.proved_minimal.mean():.0f}%", *cells)


if __name__ == "__main__":
    (ROOT / "docs" / "images").mkdir(exist_ok=True)
    side_by_side()
    stages()
