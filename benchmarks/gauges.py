"""Subsystem and Floquet codes: python benchmarks/gauges.py [PART …]

The parts are distances, threshold and searches. The threshold resumes from gauges.csv.
"""

import json
import sys
import time

from common import ROOT, duration, heading, row

import decoders
import tdn


def reference(name):
    lines = (ROOT / "tests" / "data" / f"{name}_codes.jsonl").read_text().splitlines()
    return list(map(json.loads, lines))


def distances():
    tdn.named("honeycomb").distance(), tdn.named("Bombin").distance()
    heading("The largest torus of each reference code, on one thread", ["code", "d", "time"])
    for each in reference("subsystem") + reference("floquet"):
        if not each["tori"][-1].keys() & {"d", "em3_distance"}:
            continue
        started = time.perf_counter()
        if "rounds" in each:
            code = tdn.floquet(each["rounds"], each.get("relabel"), name=each["name"])
        else:
            code = tdn.subsystem(each["x"], each["z"], name=each["name"])
        block = code.on(*each["tori"][-1]["periods"])
        found = block.distance(seconds=120, threads=1)
        row(block.label, found, duration(time.perf_counter() - started))


def threshold():
    blocks = [tdn.named("honeycomb").on(side, side) for side in (4, 6, 8)]
    terms = {"noise": "em3", "seconds": 450, "workers": 1, "out": "gauges.csv"}
    print(decoders.threshold(blocks, "auto", effort=0.25, **terms), flush=True)


def searches():
    for family, seconds, min_k in ("subsystem-bicycle", 300, 1), ("stairway", 420, 4):
        for code in tdn.search_family(family, 192, seconds, min_k=min_k, threads=1):
            print(f"{code}; kd²/n = {code.merit:.2f}; beats {code.beats}", flush=True)


if __name__ == "__main__":
    for part in distances, threshold, searches:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
