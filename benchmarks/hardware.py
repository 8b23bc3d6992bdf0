"""Real shots of Google's Sycamore: python benchmarks/hardware.py FOLDER [EFFORT ...]

FOLDER is one experiment of Zenodo 6804040. As there, the model that was fitted to the odd shots
decodes the even ones, and the other way round.
"""

import sys
import time
from pathlib import Path

import numpy as np
import stim
from common import duration, heading, row

import decoders

MODELS = "pij_from_odd_for_even.dem", "pij_from_even_for_odd.dem"
PUBLISHED = "belief_matching", "tensor_network_contraction"


def main(folder: Path, efforts: list[float]) -> None:
    dems = [stim.DetectorErrorModel.from_file(folder / name) for name in MODELS]
    path, count = folder / "detection_events.b8", dems[0].num_detectors
    events = stim.read_shot_data_file(path=path, format="b8", num_detectors=count)
    actual = np.loadtxt(folder / "obs_flips_actual.01")
    heading(f"{len(actual):,} shots of {folder.name}", ["Decoder", "Failures", "Time"])
    for name in PUBLISHED:
        failures = (np.loadtxt(folder / f"obs_flips_predicted_by_{name}.01") != actual).sum()
        row(f"{name.replace('_', ' ')}, as published", f"{failures:,}", "")
    for effort in efforts:
        failures, start = 0, time.perf_counter()
        for first, dem in enumerate(dems):
            flips = decoders.from_dem(dem, effort=effort).predict(events[first::2])
            failures += (flips[:, 0] != actual[first::2]).sum()
        seconds = (time.perf_counter() - start) / len(actual)
        row(f"`auto`, effort {effort:g}", f"{failures:,}", duration(seconds))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), list(map(float, sys.argv[2:])) or [0.25, 1, 2])
