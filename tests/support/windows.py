"""What several tests of windows share."""

import numpy as np
import stim

from decoders.windows.rounds import rounds_of
from decoders.windows.timeline import Timeline

SURFACE, COLOUR = "surface_code:rotated_memory_z", "color_code:memory_xyz"
# Faults of three detectors, so that it is ranked. The last line reaches two rounds on.
LADDER = """
    error(0.02) D0 L0
    error(0.03) D0 D1
    error(0.02) D1 D2
    error(0.01) D2
    error(0.02) D0 D3
    error(0.02) D1 D4
    error(0.02) D2 D5
    error(0.004) D0 D2 D4
    error(0.003) D1 D3 D5 L0
    error(0.002) D1 D3 D7
    shift_detectors 3
"""


def ladder(rounds, more=""):
    return stim.DetectorErrorModel(f"repeat {rounds} {{\n{more}\n{LADDER}\n}}")


def timeline_of(model):
    short, repeats = model._shortened
    rounds = rounds_of(short.checks, short._coordinates)
    return Timeline(short, repeats, rounds, np.zeros(short.detector_count, np.uint8))


def failures(decoder, events, flips):
    return int((decoder.predict(events) != flips).any(axis=1).sum())


def shots_of(circuit, count):
    return circuit.compile_detector_sampler(seed=1).sample(count, separate_observables=True)


def renumbered(dem, numbers, with_coordinates):
    lines = []
    for line in dem.flattened():
        if line.type == "error" or with_coordinates:
            targets = [
                f"D{numbers[t.val]}" if t.is_relative_detector_id() else str(t)
                for t in line.targets_copy()
            ]
            lines.append(f"{line.type}({str(line.args_copy())[1:-1]}) {' '.join(targets)}")
    return stim.DetectorErrorModel("\n".join(lines))
