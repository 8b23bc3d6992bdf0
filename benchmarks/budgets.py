"""How far each call overruns its `seconds` on a task far too large, and how soon Ctrl-C acts.

python benchmarks/budgets.py [WORD ...]. Each case runs in a process of its own, so loading the
kernels and libraries counts. Run it twice on a new machine, since compiling is not budgeted.
"""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from functools import partial
from pathlib import Path

import numpy as np
from common import heading, row

import decoders
import tdn

SECONDS = 2


def from_matrices(block):
    return tdn.from_matrices(stabilizers=block.stabilizers)


def dense_code():
    """The hypergraph product of a random code with itself."""
    from scipy.sparse import eye, hstack, kron

    h = (np.random.default_rng(0).random((90, 120)) < 0.06).astype(np.uint8)
    h[np.arange(120) % 90, np.arange(120)] = 1
    hx, hz = [kron(h, eye(120)), kron(eye(90), h.T)], [kron(eye(120), h), kron(h.T, eye(90))]
    return tdn.from_matrices(hstack(hx), hstack(hz))


CODES = {
    "IBM756": lambda: tdn.named("IBM756"),
    "toric 60×60": lambda: tdn.named("toric").on(60, 60),
    "gross 156×156": lambda: tdn.named("gross").on(156, 156),
    "XZZX 221×223 as matrices": lambda: from_matrices(
        tdn.stabilizer([["1+xy"]], [["x+y"]]).on(221, 223)
    ),
    "product, n = 22,500": dense_code,
}


def exported(block, seconds):
    with tempfile.TemporaryDirectory() as folder:
        return tdn.export(block, Path(folder, "code.json"), seconds=seconds)[0].name


def compared(block, seconds):
    order = np.random.default_rng(0).permutation(block.n)
    other = tdn.from_matrices(stabilizers=block.stabilizers[:, np.append(order, order + block.n)])
    return tdn.same_code(block, other, seconds=seconds) is not None


OF_A_CODE = {
    "distance": tdn.CodeBlock.distance,
    "count_logicals": partial(tdn.CodeBlock.count_logicals, weight=60),
    "list_logicals": partial(tdn.CodeBlock.list_logicals, weight=60),
    "lightest_logicals": lambda block, seconds: block.lightest_logicals(seconds=seconds).proved,
    "gates": lambda block, seconds: block.gates(seconds=seconds).order,
    "same_code": compared,
    "export": exported,
    "best_schedule": lambda block, seconds: repr(tdn.best_schedule(block, seconds)),
    "best_morphing": lambda block, seconds: repr(tdn.best_morphing(block, seconds)),
    "shrink": lambda block, seconds: tdn.shrink(block, seconds).label,
    "measure_logical": lambda block, seconds: repr(tdn.measure_logical(block, "X0", seconds)),
}


def searched(n, weight, seconds, **options):
    return f"{len(tdn.search(n, weight, seconds=seconds, **options))} codes"


def estimated(code, seconds, **options):
    return f"a rate of {decoders.estimate(code, p=1e-3, seconds=seconds, **options)[0].rate:.0e}"


def crossing(code, seconds):
    return decoders.threshold(tdn.named(code).code, seconds=seconds).verdict


BUDGETED = {
    **{
        f"{name}, {title}": lambda call=call, code=code: partial(call, code())
        for name, call in OF_A_CODE.items()
        for title, code in CODES.items()
        if name not in ("export", "best_morphing") or "XZZX" not in title
    },
    "circuit_distance, two-gross": lambda: partial(
        tdn.circuit_distance, decoders.memory_circuit("two-gross", 0.001)
    ),
    "circuit_distance, IBM756": lambda: partial(
        tdn.circuit_distance, decoders.memory_circuit("IBM756", 0.001, rounds=12)
    ),
    "smallest_patch, d = 16": lambda: partial(tdn.smallest_patch, "gross", 16),
    "smallest_patch, d = 40": lambda: partial(tdn.smallest_patch, "gross", 40),
    "search_morphing": lambda: partial(tdn.search_morphing, 12, 24, 4),
    "search, n = 600": lambda: partial(searched, 600, 6),
    "search, n = 3,990": lambda: partial(searched, 3990, 6),
    "search, n = 3,600, weight 12": lambda: partial(searched, 3600, 12, terms="all"),
    "search, n = 2,016, span 30": lambda: partial(searched, 2016, 8, max_span=30),
    "estimate, IBM756": lambda: partial(estimated, "IBM756"),
    "estimate, gross 156×156": lambda: partial(estimated, CODES["gross 156×156"]()),
    "estimate, IBM72 circuit": lambda: partial(estimated, "IBM72", noise="circuit"),
    "threshold, toric": lambda: partial(crossing, "toric"),
    "threshold, gross": lambda: partial(crossing, "gross"),
    "estimate, IBM756 circuit": lambda: partial(estimated, "IBM756", noise="circuit"),
}


def hard_batch(decoder, shots):
    syndromes = decoder.model.syndromes_of(decoder.model.sample(shots, 0))
    decoder.predict(syndromes[:2])
    return partial(decoder.predict, syndromes)


def circuit_batch(**settings):
    return hard_batch(decoders.from_dem(decoders.memory_circuit("gross", 0.008), **settings), 2_000)


INTERRUPTED = {
    "predict, gross circuit": circuit_batch,
    "predict, gross circuit, 2 threads": partial(circuit_batch, threads=2),
    "predict, gross circuit, windows": partial(circuit_batch, window=6),
    "predict, gross, effort 16": lambda: hard_batch(
        decoders.build("gross", p=0.15, effort=16), 10**5
    ),
    "predict, IBM756": lambda: hard_batch(decoders.build("IBM756", p=0.1), 50_000),
    "predict, symatch": lambda: hard_batch(decoders.build("two-gross", "symatch", p=0.1), 200_000),
    "simulate": lambda: partial(decoders.simulate, "two-gross", p=0.1, shots=10**9),
    "distance": lambda: tdn.named("IBM756").distance,
    "search": lambda: partial(tdn.search, 600),
}


def overrun(name: str) -> None:
    call, start = BUDGETED[name](), time.monotonic()
    try:
        outcome = call(seconds=SECONDS)
    except tdn.TdnError as error:
        outcome = type(error).__name__
    row(name, f"{time.monotonic() - start - SECONDS:.1f} s", str(outcome)[:50])


def delay(name: str) -> None:
    call, start = INTERRUPTED[name](), time.monotonic()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(SECONDS, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        call()
    except KeyboardInterrupt:
        row(name, f"{time.monotonic() - start - SECONDS:.1f} s")


def main(*words: str) -> None:
    for kind, cases, title, columns in [
        ("--overrun", BUDGETED, f"Calls with seconds={SECONDS}", ("Call", "Overrun", "Result")),
        ("--delay", INTERRUPTED, "Ctrl-C", ("Call", "Delay")),
    ]:
        heading(title, columns)
        for name in (name for name in cases if not words or any(word in name for word in words)):
            subprocess.run([sys.executable, __file__, kind, name], check=True)


if __name__ == "__main__":
    if step := {"--overrun": overrun, "--delay": delay}.get(sys.argv[1] if sys.argv[1:] else ""):
        step(sys.argv[2])
    else:
        main(*sys.argv[1:])
