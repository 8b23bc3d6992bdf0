"""`smallest_patch` beside published patches: python benchmarks/patches.py [SECONDS [THREADS]]"""

import csv
import sys
import time
from pathlib import Path

import tdn
from tdn.codes.weights import heaviest_check

TABLE = Path(__file__).parents[1] / "tests" / "data" / "planar_codes.csv"


def main(seconds=15, threads=1):
    rows = [row for row in csv.DictReader(TABLE.read_text().splitlines()) if int(row["d"]) <= 12]
    ratios, times = [], []
    print("| Source | A | B | Published | Found | Seconds |\n|---|---|---|---|---|---|")
    for row in rows:
        code, started = tdn.bicycle(row["A"], row["B"]), time.perf_counter()
        patch = tdn.smallest_patch(code, int(row["d"]), seconds, threads=threads)
        times.append(time.perf_counter() - started)
        ratios.append(patch.n / int(row["n"]))
        d = patch.distance(threads=threads)
        assert patch.k == int(row["k"]) and d >= int(row["d"]) and heaviest_check(patch) <= 6
        cells = "| {source} | {A} | {B} | [[{n},{k},{d}]] |".format(**row)
        print(f"{cells} [[{patch.n},{patch.k},{int(d)}]] | {times[-1]:.1f} |", flush=True)
    ratios.sort()
    print(f"\nOf {len(rows)}: {sum(r < 1 for r in ratios)} smaller, {ratios.count(1)} equal.")
    print(f"n over the published n: {ratios[0]:.2f} to {ratios[-1]:.2f},", end=" ")
    print(f"median {ratios[len(rows) // 2]:.2f}. The longest took {max(times):.1f} s.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
