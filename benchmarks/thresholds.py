"""Thresholds of three plane codes, and how often the interval holds that of the toric code.

It takes about twelve minutes on two cores, and resumes from the file that it is given.
"""

import sys
from functools import partial

from common import heading, row

import decoders
import tdn

KNOWN = 0.1031
SECONDS = {"toric": (20, 20, 20), "colour": (40, 40, 100), "gross": (40, 110, 200)}


def cell(found: decoders.Threshold) -> str:
    if found.value is None or found.interval is None:
        return "no crossing"
    sizes = sorted({result.metadata["n"] for result in found.fitted})
    percents = (100 * rate for rate in (found.value, *found.interval))
    return "{:.2f}% [{:.2f}, {:.2f}], n ≤ {:,}".format(*percents, sizes[-1])


def main(out: str | None) -> None:
    methods, threshold = ("symatch", "simplex", "auto"), partial(decoders.threshold, out=out)
    heading("Thresholds under bit flips", ["Code", *(f"`{method}`" for method in methods)])
    for name, times in SECONDS.items():
        pairs = zip(methods, times, strict=True)
        row(name, *(cell(threshold(name, method, seconds=seconds)) for method, seconds in pairs))

    corners = ([(0, 0), (side, side), (-side, 2 * side)] for side in (6, 12, 20))
    found = threshold([tdn.shaped_patch("colour", own) for own in corners], "symatch", seconds=30)
    print(f"\nColour triangles of d = 13, 25 and 41 under symatch: {cell(found)}")

    runs = [threshold("toric", "symatch", seconds=8, seed=seed) for seed in range(1, 21)]
    held = sum(bool(run.interval and run.interval[0] < KNOWN < run.interval[1]) for run in runs)
    print(f"The toric code's interval holds {KNOWN:.2%} for {held} of {len(runs)} seeds:")
    print("\n".join(map(cell, runs)))


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else None)
