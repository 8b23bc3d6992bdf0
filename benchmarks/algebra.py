"""Times of the algebra: whole processes for the commands, and calls for the rest."""

import random
import sys
import time
from collections.abc import Callable

from common import BIN, ROOT, duration, heading, installed, process, python, row

import tdn

sys.path.insert(0, str(ROOT / "tests"))
import support


def timed(call: Callable[[], object]) -> tuple[float, object]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def main() -> None:
    heading("Whole processes (median of three)", ["Task", "Time", "Memory"])
    for command in (
        "--help",
        "analyze gross",
        "analyze IBM756",
        "sizes two-gross --max 100 --csv",
        "distance gross",
    ):
        seconds, memory = sorted(process(BIN / "tdn", *command.split()) for _ in range(3))[1]
        row(f"`tdn {command}`", duration(seconds), f"{memory:.0f} MB")
    script = (
        "import tdn; f = tdn.named('gross').code.on((120, 120)); f.symmetries('Z'); f.logicals('Z')"
    )
    seconds, memory = sorted(python(script) for _ in range(3))[1]
    row(
        "symmetries and logicals, gross polynomials on 120×120",
        duration(seconds),
        f"{memory:.0f} MB",
    )

    heading("Calls", ["Task", "Time"])

    def scrambled(seed: int) -> None:
        dice = random.Random(seed)
        code = support.scrambled(tdn.direct_sum(support.GROSS, support.ANCILLA), 20, dice)
        code = support.with_redundant_check(code, dice)
        for method in ("exact", "strings"):
            assert (code.anyons(method).toric_copies, code.anyons(method).unit_cell) == (
                8,
                (12, 12),
            )

    slowest = max(timed(lambda seed=seed: scrambled(seed))[0] for seed in range(10))
    row(
        "gross code and an ancilla under 20 random gates, both routes (slowest of 10)",
        duration(slowest),
    )
    tdn.named("D36").distance()
    small = [
        r
        for r in support.PUBLISHED
        if r["d_kind"] == "exact" and int(r["d"]) <= 8 and int(r["n"]) <= 100
    ]
    runs = [timed(support.finite_of(r).distance) for r in small]
    assert [str(found) for _, found in runs] == [f"d = {r['d']}" for r in small]
    row(
        f"proving d for the {len(small)} published codes with d ≤ 8, n ≤ 100 (slowest)",
        duration(max(s for s, _ in runs)),
    )
    ours, found = timed(tdn.named("IBM72").distance)
    row(f"proving {found} for [[72,12,6]]", duration(ours))
    if installed("qldpc"):
        theirs, d = timed(tdn.to_qldpc(tdn.named("IBM72")).get_distance)
        row(f"the same by qldpc (d = {d})", f"{duration(theirs)}, {theirs / ours:.0f}× ours")


if __name__ == "__main__":
    main()
