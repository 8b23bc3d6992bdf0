"""Atom loss on the gross circuit at p = 0.001: python benchmarks/loss.py FOLDER

FOLDER holds the published circuits. The blind decoder is `auto` on the circuit without loss.
Everything runs on one thread.
"""

import sys
import time
from pathlib import Path
from unittest.mock import patch

import stim
from common import duration, heading, row

import decoders
from decoders.methods.direct import DirectRanking

# The rate of loss, the shots, and whether the blind decoder takes part. It is slow where it fails.
CASES = (0.0012, 1_500, True), (0.004, 1_500, False)


def failures(decoder: decoders.Decoder, events, flips, lost=None) -> str:
    decoder.predict(events[:16], lost=None if lost is None else lost[:16])
    start = time.perf_counter()
    count = (decoder.predict(events, lost=lost) != flips).any(axis=1).sum()
    return f"{count:,}, {duration((time.perf_counter() - start) / len(events))}"


def main(folder: Path) -> None:
    circuit = stim.Circuit.from_file(folder / "bb144_uniform_p0.001_z.stim")
    heading("Failures, and the time for a shot", ["Loss", "Shots", "Blind", "Mixed", "`auto`"])
    for loss, shots, has_blind in CASES:
        events, flips, lost = decoders.sample_with_loss(circuit, loss, shots, seed=2701)
        blind = failures(decoders.from_dem(circuit), events, flips) if has_blind else ""
        with patch.object(DirectRanking, "loss_times", None):
            mixed = failures(decoders.from_dem(circuit, loss=loss), events, flips, lost)
        ours = failures(decoders.from_dem(circuit, loss=loss), events, flips, lost)
        row(loss, f"{shots:,}", blind, mixed, ours)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__))
