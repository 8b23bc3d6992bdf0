"""`auto` beside the published counts of Frontier (arXiv:2606.20513), which is close to the best.

The argument is the effort. Each row takes about 2,000 failures.
"""

import sys

from common import ROOT, duration, heading, measure, row, sampled

import decoders

sys.path.insert(0, str(ROOT / "tests"))
from support import table
from support.planar import colour_triangle, rotated_surface

PATCHES = {"colour triangle": colour_triangle, "rotated surface": rotated_surface}
FAILURES = 2_000


def main(effort: float) -> None:
    heading(f"Effort {effort:g}", ["Code", "d", "p", "Time", "Failures", "Over the published rate"])
    for line in table("near_optimal_rates.csv"):
        published = int(line["failures"]) / int(line["shots"])
        block = PATCHES[line["code"]](int(line["d"]))
        decoder = decoders.build(block, p=float(line["p"]), noise=line["noise"], effort=effort)
        shots = sampled(decoder.model, round(FAILURES / published))
        run = measure(decoder.predict, decoder.model, *shots)
        counts = f"{run.failed.sum():,} of {len(run.failed):,}"
        ratio = f"{run.failed.mean() / published:.3f}"
        row(line["code"], line["d"], line["p"], duration(run.seconds), counts, ratio)


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 1)
