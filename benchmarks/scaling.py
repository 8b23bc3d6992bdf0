"""Growth with n, memory while streaming, and the time to build a decoder."""

import statistics
import sys
import time
import warnings

from common import BIN, ROOT, duration, heading, measure, process, python, row, sampled

import decoders
import tdn

sys.path.insert(0, str(ROOT / "tests"))
import support

FIRST_SHOT = "import decoders, tdn; f = tdn.named('gross'); decoders.build(f).decode(f.hz[:, 0])"
BUILD = "import decoders, tdn; decoders.build(tdn.named('gross'), 'symatch')"


def main() -> None:
    heading(
        "Time per shot at p = 0.01 (median of five)",
        ["Polynomials", "n", "Time", "10 n", "Time", "Growth"],
    )
    for name, large in (("gross", (30, 24)), ("two-gross", (60, 24))):
        cells, times = [], []
        for finite in (tdn.named(name), tdn.named(name).code.on(large)):
            decoder = decoders.build(finite, p=0.01)
            shots = sampled(decoder.model, 50_000_000 // finite.n)
            times.append(
                statistics.median(
                    measure(decoder.decode_batch, decoder.model, *shots).seconds for _ in range(5)
                )
            )
            cells += [finite.n, duration(times[-1])]
        row(name, *cells, f"{times[1] / times[0]:.1f}×")

    heading("Whole processes, kernels cached", ["Task", "Time", "Memory"])
    stream = BIN / "tdn-decode", "simulate", "gross", "-p", 0.01, "--shots", "1e7", "--workers", 1
    python(FIRST_SHOT), python(BUILD)
    for task, (seconds, memory) in {
        "sampling and decoding ten million shots of the gross code": process(*stream),
        "first shot with `auto`, imports included": python(FIRST_SHOT),
        "building `symatch` for the gross code, imports included": python(BUILD),
    }.items():
        row(task, duration(seconds), f"{memory:.0f} MB")

    decoders.build(tdn.named("toric"), "symatch")
    start = time.perf_counter()
    decoders.build(tdn.named("gross"), "symatch")
    row("the same, as a call after the imports", duration(time.perf_counter() - start), "")

    warnings.simplefilter("ignore", decoders.UndecidedLogicalsWarning)
    times, undecided = [], 0
    for finite in map(support.finite_of, support.PUBLISHED):
        start = time.perf_counter()
        undecided += decoders.build(finite, "symatch").undecided > 0
        times.append(time.perf_counter() - start)
    print(
        f"\nBuilding `symatch` for the {len(times)} published codes: "
        f"median {duration(statistics.median(times))}, "
        f"slowest {duration(max(times))}; {undecided} leave logicals to the solve."
    )


if __name__ == "__main__":
    main()
