"""`auto` on the errors below d/2 of the paper's codes. Exhaustive runs resume from results/."""

import math

import numpy as np
from common import ROOT, heading, row

import decoders
import tdn

SAMPLES, CHUNK, EXHAUSTIBLE = 10_000_000, 50_000, 10**9


def lightest_logicals(finite: tdn.FiniteCode) -> np.ndarray:
    """The supports of the minimum-weight logicals that 30 searches find, and their translates."""
    found = np.array([finite.distance(seconds=0, seed=seed).witness for seed in range(30)])
    found = found[found.sum(axis=1) == finite.published_distance]
    moved = [finite.translate(found, i, j) for i, j in np.ndindex(finite.torus.M, finite.torus.N)]
    return np.unique(np.vstack(moved), axis=0).nonzero()[1].reshape(-1, finite.published_distance)


def sampled_failures(finite: tdn.FiniteCode, weight: int) -> int:
    decoder, random, failures = decoders.build(finite, threads=2), np.random.default_rng(0), 0
    model, logicals = decoder.model, lightest_logicals(finite)
    for chunk in range(SAMPLES // CHUNK):
        pools = (
            random.choice(logicals, CHUNK)
            if chunk % 2
            else np.tile(np.arange(finite.n), (CHUNK, 1))
        )
        errors = np.zeros((CHUNK, finite.n), np.uint8)
        np.put_along_axis(errors, random.permuted(pools, axis=1)[:, :weight], 1, axis=1)
        failures += int(
            (decoder.predict(model.syndromes_of(errors)) != model.flips_of(errors))
            .any(axis=1)
            .sum()
        )
    return failures


def main() -> None:
    (ROOT / "results").mkdir(exist_ok=True)
    heading("Errors below d/2", ["Code", "d", "Errors", "Count", "Failures"])
    for name in tdn.names()[:10]:
        finite = tdn.named(name)
        d, half = finite.published_distance, (finite.published_distance - 1) // 2
        if math.comb(finite.n, half) > EXHAUSTIBLE:
            row(name, d, f"sampled, weight {half}", f"{SAMPLES:,}", sampled_failures(finite, half))
            continue
        runs = [
            decoders.exhaust(finite, w, out=ROOT / "results" / "exhaust.csv")
            for w in range(1, half + 1)
        ]
        row(
            name,
            d,
            f"all of weight ≤ {half}",
            f"{sum(r.shots for r in runs):,}",
            sum(r.failures for r in runs),
        )


if __name__ == "__main__":
    main()
