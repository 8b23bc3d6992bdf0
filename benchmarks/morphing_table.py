"""Makes the table of the smallest morphing circuits. It resumes from its journal.

    python benchmarks/morphing_table.py tdn/design/best_morphings.csv JOURNAL [FACTOR]

Each pass goes through the codes of one split of the terms, by rising size. A circuit is kept if no
other has as few qubits and couplers with as much k and distance.
"""

import csv
import math
import sys
import time
from functools import cache
from pathlib import Path

from tdn.design.morphing_finds import MorphingFind
from tdn.design.morphing_scan import Aim, scan
from tdn.support.clock import Clock, share_of
from tdn.support.journal import open_journal

LEAST_K, LEAST_DISTANCE, MOST_DISTANCE = 6, 4, 12
# A size that was not finished gets a second, longer turn, with another seed.
FACTORS = 1.5, 2.5
# The terms of A and B, the layers, the degrees, the numbers of qubits, and the seconds for each.
# Checks of weight 7 or 8 have no circuit of this kind in three layers.
PASSES = [
    ((3, 3), 3, range(3, 6), range(24, 324, 4), 120),
    ((3, 3), 3, range(3, 4), range(324, 604, 4), 15),
    ((2, 3), 3, range(3, 6), range(24, 324, 4), 3),
    ((2, 4), 3, range(3, 6), range(24, 292, 4), 4),
    ((3, 3), 4, range(3, 6), range(24, 292, 4), 14),
    ((4, 4), 4, range(4, 7), range(24, 256, 4), 10),
]


def main(path, journal, factor):
    finds = [MorphingFind.read(record) for record in journal.of("morphing find")]
    for split, layers, degrees, sizes, seconds in PASSES:
        for n in sizes:
            name = f"morphing size {split} {layers} {n} {degrees[-1]}"
            if any(done["is_complete"] or done["factor"] >= factor for done in journal.of(name)):
                continue

            @cache
            def needed(k, degree, n=n, steps=2 * layers + 2):
                rivals = (f for f in finds if f.qubits <= n and f.k >= k and f.degree <= degree)
                best = max(
                    (find.distance for find in rivals if find.steps <= steps),
                    default=LEAST_DISTANCE - 1,
                )
                return best + 1 if k >= LEAST_K and best < MOST_DISTANCE else math.inf

            began, is_complete = time.monotonic(), False
            with share_of(Clock(seconds * factor), 1) as clock:
                aim = Aim(needed, degrees, MOST_DISTANCE, layers, seed=max(int(factor) - 1, 0))
                for find in scan(n, split, aim, clock):
                    finds.append(find)
                    needed.cache_clear()
                    journal.add("morphing find", **find._asdict())
                is_complete = True
            journal.add(name, is_complete=is_complete, factor=factor)
            print(split, layers, n, is_complete, f"{time.monotonic() - began:.1f} s", flush=True)
    write(path, finds)


def write(path, finds):
    kept = []
    for find in sorted(finds, key=lambda f: (f.qubits, f.degree, f.steps, -f.k, -f.distance)):
        if not any(other.beats(find) for other in kept):
            kept.append(find)
    kept.sort(key=lambda find: (find.degree, find.k, find.distance))
    with open(path, "w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([MorphingFind._fields, *(find.most_local() for find in kept)])


if __name__ == "__main__":
    with open_journal(sys.argv[2]) as opened:
        for each in map(float, sys.argv[3:] or FACTORS):
            main(Path(sys.argv[1]), opened, each)
