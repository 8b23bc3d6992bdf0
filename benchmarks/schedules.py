"""python benchmarks/schedules.py [PART ...]: the search for schedules, and their failures.

The parts are records, plain and qldpc.
"""

import sys
import time
import warnings
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np
import stim
from common import duration, heading, installed, row

import decoders
import tdn
from tdn.distance.circuits.model import CircuitFaults
from tdn.faults.dem import read_dem

# arXiv:2611.08247 and GavinNull/gross-code-distance-12: the steps and the circuit distance.
RECORDS = [("IBM108", 8, 10), ("gross", 8, 11), ("gross", 10, 12), ("IBM90", 11, 10)]
BUDGETS = 30, 120, 450
P, ROUNDS = 0.002, 6


def records() -> None:
    """A search spends what time is left on the failures, so the least budget is what counts."""
    columns = ["Code", "Steps", "Record", "Found", "Budget", "Search and proof"]
    heading("From the code alone", columns)
    warnings.simplefilter("ignore", tdn.ScheduleWarning)
    for name, steps, distance in RECORDS:
        for seconds in BUDGETS:
            start = time.perf_counter()
            found = tdn.best_schedule(name, seconds, steps, distance=distance)
            spent = duration(time.perf_counter() - start)
            if found.distance.lower >= distance:
                break
        row(name, steps, distance, found.distance, f"{seconds} s", spent)


def failures(circuits: Iterator[Any], shots: int) -> int:
    return sum(decoders.simulate(circuit, shots=shots)[0].failures for circuit in circuits)


def plain(shots: int = 40_000) -> None:
    block = tdn.bicycle("1 + x^2 + x^8 + x^15", "1 + x^2 + x^12 + x^17").on(24)
    best = tdn.best_schedule(block, 60, p=P)
    heading(f"{best!r}; {shots:,} shots in each basis", ["Schedule", "Failures"])
    warnings.simplefilter("ignore", tdn.ScheduleWarning)
    for name, schedule in {"plain": None, "best": best}.items():
        circuits = (
            decoders.memory_circuit(block, P, rounds=ROUNDS, basis=basis, schedule=schedule)
            for basis in "XZ"
        )
        row(name, failures(circuits, shots))


def hamming_product() -> tuple[Any, Any]:
    checks = np.arange(1, 8) >> np.arange(3)[:, None] & 1
    bits, rows = np.eye(7, dtype=int), np.eye(3, dtype=int)
    return (
        np.hstack([np.kron(checks, bits), np.kron(rows, checks.T)]),
        np.hstack([np.kron(bits, checks), np.kron(checks.T, rows)]),
    )


def in_one_basis(circuit: stim.Circuit) -> stim.Circuit:
    """Without the detectors of the other basis, which qldpc's circuits do not have."""
    read = read_dem(circuit.detector_error_model())
    (system,) = CircuitFaults(read.system, read.priors).systems
    kept, numbers, shorter = set(system.basis.detectors.tolist()), count(), stim.Circuit()
    for instruction in circuit.flattened():
        if instruction.name != "DETECTOR" or next(numbers) in kept:
            shorter.append(instruction)
    return shorter


def qldpc(shots: int = 10_000) -> None:
    """qldpc's noise model is put on both circuits."""
    if not installed("qldpc"):
        return
    from qldpc import circuits, codes
    from qldpc.objects import Pauli

    noise = circuits.DepolarizingNoiseModel(P, include_idling_error=True)
    strategies = circuits.EdgeColoring(), circuits.EdgeColoringXZ()
    cases = {
        "Steane": codes.SteaneCode(),
        "rotated surface": codes.SurfaceCode(5),
        "product of Hamming codes": codes.CSSCode(*hamming_product()),
    }
    names = [type(strategy).__name__ for strategy in strategies]
    heading(f"Failures in {shots:,} shots of each basis", ["Code", "Steps", "tdn", *names])
    for name, code in cases.items():
        block = tdn.from_matrices(code.matrix_x, code.matrix_z)
        best, rounds = tdn.best_schedule(block, 20, p=P), int(block.distance())
        bare = (
            decoders.memory_circuit(block, 0, rounds=rounds, basis=basis, schedule=best)
            for basis in "XZ"
        )
        noisy = (noise.noisy_circuit(each.without_noise()) for each in bare)
        counts = [failures(map(in_one_basis, noisy), shots)]
        for strategy in strategies:
            theirs = (
                circuits.get_memory_experiment(
                    code, basis, rounds, noise_model=noise, syndrome_measurement_strategy=strategy
                )
                for basis in (Pauli.X, Pauli.Z)
            )
            counts.append(failures(theirs, shots))
        row(f"{name} [[{block.n},{block.k},{rounds}]]", best.steps, *counts)


if __name__ == "__main__":
    for part in sys.argv[1:] or ["records", "plain", "qldpc"]:
        {"records": records, "plain": plain, "qldpc": qldpc}[part]()
