"""Logical measurements: python benchmarks/measurements.py [PART …], on one thread unless sampling.

The parts are graphs, larger, distance, rates, low, two-gross, matching and surface. `rates` and the
later ones resume from measurements.csv.
"""

import sys
import time
import warnings
from collections import Counter
from functools import cache

import numpy as np

import decoders
import tdn

GROSS, OUT = tdn.named("gross"), "measurements.csv"


def timed(block, operator, **options):
    started = time.perf_counter()
    found = tdn.measure_logical(block, operator, **options, threads=1)
    return found, time.perf_counter() - started


def graphs():
    timed("IBM72", "X0")
    for basis in "XZ":
        rows = np.kron([basis == "X", basis == "Z"], GROSS.list_logicals(12, basis).up_to_shifts)
        found, times = zip(*(timed(GROSS, row) for row in rows), strict=True)
        assert all(each.keeps_distance and each.distance == 12 for each in found)
        counts = sorted(Counter(each.added_qubits for each in found).items())
        print(f"gross {basis}: (added qubits, logicals) {counts}, at most {max(times):.1f} s")


def larger():
    cases = ("IBM72", "Y0"), ("gross", "Y0"), (["gross"] * 2, "X0*X12"), ("two-gross", "Z9")
    for block, operator in cases:
        found, seconds = timed(block, operator)
        sizes = f"weights {len(found.vertices)}, {found.max_weight}; degree {found.max_degree}"
        print(f"{found}; {sizes}; {seconds:.1f} s", flush=True)


@cache
def usual(code="gross", operator="X0"):
    started = time.perf_counter()
    found = tdn.measure_logical(code, operator)
    schedule = tdn.named_schedule(found.code, "best")
    print(f"{found}\n{schedule!r}, {time.perf_counter() - started:.0f} s")
    return found


def distance():
    for basis in "ZX":
        circuit, started = (
            decoders.measurement_circuit(usual(), 0.001, basis=basis),
            time.perf_counter(),
        )
        found = tdn.circuit_distance(circuit, 120, threads=1)
        print(f"basis {basis}: {found} in {time.perf_counter() - started:.0f} s", flush=True)


def sample(title, circuit, shots, methods="auto", **options):
    for result in decoders.simulate(circuit, methods, shots=shots, out=OUT, **options):
        print(f"{title}: {result}, {1e3 * result.seconds / result.shots:.2f} ms a shot", flush=True)


def rates():
    for basis in "XZ":
        circuit = decoders.measurement_circuit(usual(), 0.004, basis=basis)
        sample(f"measurement, {basis}", circuit, 40_000)
        memory = decoders.memory_circuit(GROSS, 0.004, rounds=16, basis=basis, schedule="best")
        sample(f"memory, {basis}", memory, 160_000)


def low():
    for basis in "XZ":
        sample(basis, decoders.measurement_circuit(usual(), 0.001, basis=basis), 1_000_000)


def two_gross():
    for basis in "ZX":
        circuit = decoders.measurement_circuit(usual("two-gross", "Z9"), 0.006, basis=basis)
        sample(basis, circuit, 1_000)


def matching():
    whole = tdn.measure_logical(GROSS, "X0", all_loops=True)
    print(whole)
    for basis in "XZ":
        circuits = {
            "memory": decoders.memory_circuit(
                GROSS, 0.001, rounds=16, basis=basis, schedule="best"
            ),
            "measurement": decoders.measurement_circuit(usual(), 0.001, basis=basis),
            "with all loops": decoders.measurement_circuit(whole, 0.001, basis=basis),
        }
        for kind, circuit in circuits.items():
            symmetries = decoders.from_dem(circuit, "bposd", window=0).model.symmetries
            print(f"{kind}, {basis}: {len(symmetries)} symmetries")
            with warnings.catch_warnings(record=True) as notes:
                try:
                    sample(" ", circuit, 256, ["symatch", "auto"], workers=1)
                except tdn.InputError as error:
                    print(f"  {error}")
            print(*{f"  {note.message}\n" for note in notes}, end="")


def surface():
    for d in 5, 7, 9:
        found, seconds = timed(tdn.named("toric").patch(d, d), "Y0")
        circuit = decoders.measurement_circuit(found, 0.001)
        print(f"{found}; {seconds:.1f} s; circuit {tdn.circuit_distance(circuit, 120)}", flush=True)
        sample(f"d = {d}", circuit, 200_000)


if __name__ == "__main__":
    parts = graphs, larger, distance, rates, low, two_gross, matching, surface
    for part in parts:
        if part.__name__.replace("_", "-") in sys.argv[1:] or not sys.argv[1:]:
            part()
