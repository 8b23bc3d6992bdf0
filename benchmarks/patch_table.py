"""Makes the table of the best patches, over polynomials too. It resumes from its journal.

    python benchmarks/patch_table.py tdn/planar/best_patches.csv JOURNAL [FACTOR]

Every code gets a patch of one middling distance. The best for each k get one of every distance,
and the best of those are shrunk. A row of the table gives way only to a smaller patch.
"""

import csv
import itertools
import math
import random
import sys
from collections import defaultdict
from pathlib import Path

import tdn
from tdn.planar.best import COLUMNS, row_of
from tdn.shrinking.distances import Distances
from tdn.shrinking.smallest import PatchSearch
from tdn.support.clock import Clock, time_limit
from tdn.support.journal import open_journal

DATA = Path(__file__).parents[1] / "tests" / "data"
# By weight: the values of k and of d, and the distance at which all codes are compared.
WANTED = {6: (range(1, 14), range(3, 13), 8), 8: ((8, 12, 15, 16, 18), (6, 8, 10, 11, 12), 10)}
SIDE, SAMPLES, SEMIFINALISTS, FINALISTS = 4, 500, 8, 3
# A published code is shrunk for so long at its own distance, as in patches.py.
PUBLISHED_SECONDS = 15


def hermite(vectors):
    """The same for any choice of x and y. None if the vectors do not span the lattice."""
    top, bottom = map(list, zip(*vectors, strict=True))
    while bottom[0]:
        times = top[0] // bottom[0]
        top, bottom = bottom, [a - times * b for a, b in zip(top, bottom, strict=True)]
    pairs = itertools.combinations(zip(top, bottom, strict=True), 2)
    if math.gcd(*(a * d - b * c for (a, b), (c, d) in pairs)) != 1:
        return None
    place = next(i for i, entry in enumerate(bottom) if entry)
    top = [a * (1 if top[0] > 0 else -1) for a in top]
    bottom = [b * (1 if bottom[place] > 0 else -1) for b in bottom]
    times = top[place] // bottom[place]
    return (*(a - times * b for a, b in zip(top, bottom, strict=True)), *bottom)


def steps(terms):
    return [(i - terms[0][0], j - terms[0][1]) for i, j in terms[1:]]


def canonical(first, second):
    orders = (
        hermite(steps(a) + steps(b))
        for blocks in ((first, second), (second, first))
        for a, b in itertools.product(*map(itertools.permutations, blocks))
    )
    return next(orders) and min([hermite(steps(first) + steps(second)), *orders])


def published_rows():
    with open(DATA / "planar_codes.csv", newline="") as file:
        for row in csv.DictReader(file):
            yield {**row, "weight": len(tdn.poly(row["A"])) + len(tdn.poly(row["B"]))}
    with open(DATA / "planar_records.csv", newline="") as file:
        yield from csv.DictReader(file)


def published_codes(weight):
    rows = (row for row in published_rows() if "A" in row and row["weight"] == weight)
    return list(dict.fromkeys((row["A"], row["B"]) for row in rows))


def candidates(weight):
    """All pairs of blocks within a box for the weight 6, and a sample of them for 8."""
    box = list(itertools.product(range(SIDE), repeat=2))
    blocks = itertools.combinations(box, weight // 2)
    blocks = [b for b in blocks if not min(i for i, _ in b) and not min(j for _, j in b)]
    blocks.sort(key=lambda block: sum(map(max, zip(*block, strict=True))))
    if weight == 6:
        pairs = ((a, b) for number, a in enumerate(blocks) for b in blocks[:number])
    else:
        draw = random.Random(0)
        pairs = (draw.sample(blocks, 2) for _ in itertools.count())
    seen, count = {None}, 0
    for pair in pairs:
        if (key := canonical(*pair)) not in seen:
            seen.add(key)
            texts = tuple(str(tdn.Laurent(block)) for block in pair)
            code = tdn.bicycle(*texts)
            if code.is_topological and code.anyons().toric_copies in WANTED[weight][0]:
                yield texts
                if (count := count + 1) == SAMPLES and weight > 6:
                    return


def rough_size(texts, distance, seconds):
    """k, and the qubits of the best outline after a greedy descent. Nothing is proved."""
    code = tdn.bicycle(*texts)
    search, size = (
        PatchSearch(code, Distances(distance, distance), None, None, None, 0, 1),
        math.inf,
    )
    try:
        with time_limit(6):
            entrant = search.entrant(search.outlines(4, Clock(seconds))[0], 0)
            entrant.descend(Clock(2))
            size = entrant.best
    except (TimeoutError, tdn.LimitError):
        pass
    return code.anyons().toric_copies, size


def shrunk(texts, distance, seconds):
    try:
        patch = tdn.smallest_patch(tdn.bicycle(*texts), distance, seconds, threads=1)
    except tdn.LimitError:
        return None
    return row_of(patch) if patch.published_distance else None


def write(path, rows):
    """A published patch is compared where one has just that k and d. Better ones count too."""
    known = [[int(row[key]) for key in ("weight", "k", "d", "n")] for row in published_rows()]
    for (weight, k, d), row in rows.items():
        rivals = [n for w, own_k, own_d, n in known if w <= weight and own_k >= k and own_d >= d]
        row["published"] = min(rivals) if [weight, k, d] in [r[:3] for r in known] else ""
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(row for _, row in sorted(rows.items()))


def main(path, journal, factor):
    rows = {}

    def offer(row):
        key = row and tuple(int(row[name]) for name in ("weight", "k", "d"))
        if row and int(row["n"]) < int(rows.get(key, {}).get("n", 10**9)):
            rows[key] = row

    def kept(task, *arguments):
        name = f"{task.__name__} {arguments}"
        if not (records := list(journal.of(name))):
            journal.add(name, result=(result := task(*arguments)))
            return result
        return records[0]["result"]

    for row in csv.DictReader(path.read_text().splitlines() if path.exists() else []):
        offer(row)
    for weight, (_, distances, middling) in WANTED.items():
        by_k = defaultdict(list)
        for texts in dict.fromkeys([*published_codes(weight), *candidates(weight)]):
            k, size = kept(rough_size, texts, middling, 0.1)
            by_k[k].append((size, texts))
        print(f"weight {weight}: {sum(map(len, by_k.values()))} codes", flush=True)
        for d, k in itertools.product(distances, sorted(by_k)):
            field = [texts for _, texts in sorted(by_k[k])[:SEMIFINALISTS]]
            known = [(r["A"], r["B"]) for r in published_rows() if is_for(r, weight, k, d)]
            field += known
            field = sorted(dict.fromkeys(field), key=lambda t: kept(rough_size, t, d, 0.3)[1])
            for texts in field[:FINALISTS]:
                offer(kept(shrunk, texts, d, factor * (1 + d * d / 20)))
            for texts in dict.fromkeys(known):
                offer(kept(shrunk, texts, d, factor * PUBLISHED_SECONDS))
            write(path, rows)


def is_for(row, weight, k, d):
    return "A" in row and (row["weight"], int(row["k"]), int(row["d"])) == (weight, k, d)


if __name__ == "__main__":
    with open_journal(sys.argv[2]) as opened:
        main(Path(sys.argv[1]), opened, float(sys.argv[3]) if sys.argv[3:] else 1)
