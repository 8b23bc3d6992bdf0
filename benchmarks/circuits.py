"""`auto` beside its peers on stim circuits: python benchmarks/circuits.py FILE.stim ..."""

import re
import sys
from pathlib import Path

import common
import stim
from common import duration, heading, measure, python, row

import decoders

_NOISY = re.compile(r"^(\s*(?:[XZ]_ERROR|DEPOLARIZE[12]|M[XZR]?)\()([^)]*)\)", re.MULTILINE)
_LARGE = 30_000


def with_noise_times(circuit: stim.Circuit, factor: float) -> stim.Circuit:
    return stim.Circuit(_NOISY.sub(lambda m: f"{m[1]}{float(m[2]) * factor})", str(circuit)))


def compare(path: Path, factor: float) -> bool:
    """Whether the model is large, so that its failures are too rare to count at its own noise."""
    circuit = with_noise_times(stim.Circuit.from_file(path), factor)
    auto = decoders.from_dem(circuit)
    model, large = auto.model, auto.model.fault_count > _LARGE
    shots = (200 if factor == 1 else 60) if large else 2000
    events, flips = (
        a.view("uint8")
        for a in circuit.compile_detector_sampler(seed=2602).sample(
            shots, separate_observables=True
        )
    )
    ours = measure(auto.predict, model, events, flips)
    peers = {"Relay-BP": (common.relay_bp(model, legs=60, solutions=1), shots)}
    if factor == 1:
        few = 10 if large else 200
        peers |= {
            "`bp-symatch`": (decoders.from_dem(circuit, "bp-symatch").predict, 4 * few),
            "BP-OSD": (common.bposd(model), few // 2),
        }
    for name, (decode, count) in peers.items():
        if decode:
            run = measure(decode, model, events[:count], flips[:count])
            speed_up = f"{run.seconds / ours.seconds:,.0f}×"
            row(
                path.stem,
                f"{factor:g}",
                name,
                duration(run.seconds),
                duration(ours.seconds),
                speed_up,
                ours.versus(run),
            )
    return large


def main(paths: list[Path]) -> None:
    heading("Building, as a whole process", ["Circuit", "Method", "Time", "Memory"])
    for path in paths:
        for method in ("auto", "bp-symatch"):
            circuit = f"stim.Circuit.from_file({str(path)!r})"
            script = f"import decoders, stim; decoders.from_dem({circuit}, {method!r})"
            seconds, memory = python(script)
            row(path.stem, f"`{method}`", duration(seconds), f"{memory:.0f} MB")
    heading(
        "Side by side",
        [
            "Circuit",
            "Noise ×",
            "Peer",
            "Peer's time",
            "`auto`'s time",
            "Speed-up",
            "Failures, `auto` against peer",
        ],
    )
    for path in paths:
        if compare(path, 1):
            compare(path, 1.6)


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]] or sys.exit(__doc__))
