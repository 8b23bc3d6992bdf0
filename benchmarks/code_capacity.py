"""`auto` on codes: beside its peers, stage by stage, by effort, and with erasures."""

from collections import Counter
from dataclasses import replace

import common
import numpy as np
from common import ROOT, duration, heading, measure, row, sampled
from matplotlib import pyplot

import decoders
import tdn
from decoders.graphs.ensemble import Ensemble
from decoders.methods.min_sum_stages import MinSumStages
from decoders.methods.settings import AutoSettings
from decoders.stages.batch import RELAY
from decoders.stages.exact_search import ExactSearch
from decoders.stages.osd_stages import OsdAfterBp
from decoders.stages.relay import Relay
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
            draw(
                axes[PICTURED.index((name, p))],
                f"The {name} code under bit flips, p = {p}",
                curve,
                runs,
            )
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False
    )
    save_figure(figure, ROOT / "docs" / "images" / "accuracy-time.png")


def draw(
    ax: pyplot.Axes, title: str, curve: dict[float, common.Run], others: dict[str, common.Run]
) -> None:
    common.draw_efforts(ax, {effort: run.point for effort, run in curve.items()})
    for colour, (name, run) in zip(PALETTE, others.items(), strict=False):
        common.draw_rates(ax, [run.point], c=colour, ls="", label=name)
    ax.set_title(title)


def other_noise() -> None:
    heading("Other noise, by effort", ["Code", "Noise", "p", "Shots", "Effort 1", "Effort 2"])
    for name, finite, noise, p, shots in (
        ("toric 16×16", tdn.named("toric").code.on(16, 16), "bit-flip", 0.09, 5_000),
        ("toric 12×12", tdn.named("toric").code.on(12, 12), "depolarizing", 0.14, 3_000),
        ("colour 12×12", tdn.named("colour").code.on(12, 12), "depolarizing", 0.11, 3_000),
        ("gross", CODES["gross"], "depolarizing", 0.08, 20_000),
        ("gross", CODES["gross"], "phenomenological", 0.03, 2_000),
    ):
        both = [decoders.build(finite, p=p, noise=noise, effort=effort) for effort in (1, 2)]
        drawn = sampled(both[0].model, shots)
        runs = [measure(decoder.predict, decoder.model, *drawn) for decoder in both]
        cells = (f"{run.failed.sum()}, {duration(run.seconds)}" for run in runs)
        row(name, noise, p, f"{shots:,}", *cells)


def erasure() -> None:
    """Both decoders get each shot's priors. An erased qubit flips with probability ½."""
    columns = ["Other qubits' p", "BP-OSD's time", "`auto`'s time", "Speed-up", "Failures"]
    heading("The gross code with 30% of its qubits erased", columns)
    auto, random = decoders.build(CODES["gross"]), np.random.default_rng(2602)
    model, peer = auto.model, common.bposd_decoder(auto.model)
    for p, shots in (0, 20_000), (0.001, 20_000), (0.01, 10_000), (0.03, 3_000):
        priors = np.where(random.random((shots, model.fault_count)) < 0.3, 0.5, p)
        errors = (random.random(priors.shape) < priors).astype(np.uint8)
        drawn = model.syndromes_of(errors), model.flips_of(errors)

        def by_auto(syndromes, priors=priors):
            return auto.decode_batch(syndromes, priors=priors[: len(syndromes)])

        def by_peer(syndromes, priors=priors):
            corrections = []
            # ldpc takes no prior of 0.
            for syndrome, own in zip(syndromes, np.maximum(priors, 1e-9), strict=False):
                peer.update_channel_probs(own)
                corrections.append(peer.decode(syndrome))
            return corrections

        ours, theirs = measure(by_auto, model, *drawn), measure(by_peer, model, *drawn)
        speed_up = f"{theirs.seconds / ours.seconds:.0f}×"
        row(p, duration(theirs.seconds), duration(ours.seconds), speed_up, ours.versus(theirs))


def stages() -> None:
    columns = ["All stages", "No search", "No restarts", "No final OSD", "With matching"]
    heading(
        "Stages: failures, and time against that of all stages",
        ["Code", "p", "Shots", "Found by", "Proved minimal", *columns],
    )
    for name, p, shots in (
        ("gross", 0.03, 500_000),
        ("gross", 0.05, 50_000),
        ("two-gross", 0.05, 50_000),
    ):
        auto = decoders.build(CODES[name], p=p)
        model, (syndromes, flips) = auto.model, sampled(auto.model, shots)
        detail = auto.decode_with_detail(syndromes)
        shares = ", ".join(
            f"{stage} {100 * n / shots:.3g}%"
            for stage, n in Counter(detail.stages.tolist()).most_common()
        )
        ((part, plan),), settings = auto._solver.plans, AutoSettings()
        min_sum, runs = MinSumStages.of(part, settings), []
        switched = replace(min_sum, ensemble=Ensemble(part, 15))
        for variant in (
            plan.stages,
            [stage for stage in plan.stages if not isinstance(stage, ExactSearch)],
            [s for s in plan.stages if not (isinstance(s, Relay) and s.stage == RELAY)],
            [stage for stage in plan.stages if not isinstance(stage, OsdAfterBp)],
            switched.stages(part, settings),
        ):
            auto._solver.plans = [(part, replace(plan, stages=variant))]
            runs.append(measure(auto.decode_batch, model, syndromes, flips))
        cells = [f"{run.failed.sum()}, {run.seconds / runs[0].seconds:.2g}×" for run in runs]
        row(name, p, f"{shots:,}", shares, f"{100 * detail.proved_minimal.mean():.0f}%", *cells)


if __name__ == "__main__":
    (ROOT / "docs" / "images").mkdir(exist_ok=True)
    side_by_side()
    stages()
    other_noise()
    erasure()
