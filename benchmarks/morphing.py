"""python benchmarks/morphing.py [PART ...]: circuits without ancillas, on one thread.

The parts are known, search, failures, rare, surface, flat, one_dead and many_dead.
"""

import csv
import random
import statistics
import sys
import time
from itertools import combinations

import networkx
from common import ROOT, duration, heading, row

import decoders
import tdn
from tdn.circuits.chip import Chip
from tdn.morphing.chips import chip_of

BOTH_GATES = "CX", "CXSWAP"


def timed(function, *arguments, **options):
    start = time.perf_counter()
    found = function(*arguments, threads=1, **options)
    return found, duration(time.perf_counter() - start)


def known_circuits():
    with open(ROOT / "tests" / "data" / "morphing.csv", newline="") as file:
        for known in csv.DictReader(file):
            yield known, tdn.bicycle(known["A"], known["B"]).on(int(known["l"]), int(known["m"]))


def known(seconds=100):
    heading("From the code alone", ["Qubits", "k", "Degree", "Known", "Found", "Degree", "Time"])
    for given, block in known_circuits():
        degree = int(given["degree"])
        gates = BOTH_GATES if degree < 5 else ["CX"]
        found, spent = timed(tdn.best_morphing, block, seconds, degree=degree, gates=gates)
        numbers = block.n, block.k, degree, given["circuit_distance"]
        row(*numbers, found.distance, found.degree, spent)


def search():
    heading("From k = 12 and d = 12", ["Degree", "Qubits", "Distance", "Time"])
    for degree in 4, 5:
        found, spent = timed(tdn.search_morphing, 12, 12, degree)
        row(degree, found.qubits, found.distance, spent)


def rivals():
    """Each circuit lasts 96 steps."""
    yield "gross, best schedule", tdn.named_schedule("gross", "best")
    for degree in 4, 5:
        yield f"morphing, degree {degree}", tdn.stored_morphing(12, 12, degree)


def memories(schedule, p, rounds):
    for basis in "XZ":
        yield decoders.memory_circuit(
            schedule.block, p, rounds=rounds, basis=basis, schedule=schedule
        )


def failed(schedule, p, rounds, shots):
    circuits = memories(schedule, p, rounds)
    return sum(decoders.simulate(each, shots=shots, workers=1)[0].failures for each in circuits)


def failures(shots=((0.003, 100_000), (0.005, 5_000))):
    heading("Failures in both bases", ["Circuit", *(f"p = {p}, of 2 × {n:,}" for p, n in shots)])
    for name, schedule in rivals():
        row(name, *(failed(schedule, p, 12, count) for p, count in shots))


def rare(seconds=100):
    heading("Estimates in the Z basis", ["Circuit", "p", "Rate", "Interval"])
    for name, schedule in rivals():
        options = {"noise": "circuit", "schedule": schedule, "rounds": 12, "seconds": seconds}
        for found in decoders.estimate(schedule.block, p=[0.001, 0.003], workers=1, **options):
            ends = " to ".join(f"{end:.1e}" for end in found.interval)
            row(name, found.p, f"{found.rate:.1e}", ends)


def surface():
    heading("The surface code at degree 3", ["d", "Circuit", "Time"])
    toric = tdn.named("toric")
    for d in 3, 5, 7, 11, 15:
        found, spent = timed(tdn.best_morphing, toric.patch(d, d), 12 * d, degree=3, distance=d)
        row(d, repr(found), spent)


def flat(p=0.002, shots=20_000):
    columns = ["Code", "Circuit", "Qubits", "Degree", "Steps", "Distance", "Failures"]
    heading(f"Flat chips with k = 8, at p = {p} for 8 rounds", columns)

    def report(patch, kind, schedule, chip):
        facts = len(chip.graph), chip.degree, schedule.steps, schedule.distance
        row(patch.label, kind, *facts, failed(schedule, p, 8, shots))

    for patch in (tdn.best_patches(8, d)[0] for d in (4, 5, 6)):
        schedule = tdn.best_schedule(patch, 30, threads=1)
        report(patch, "ancillas", schedule, Chip.with_ancillas(patch))
    code = tdn.bicycle("1 + x + x^-1*y^2", "1 + y + x^-2*y^-1")
    plain = [tdn.shaped_patch(code, tdn.Shape.rectangle(side, side)) for side in (7, 8, 9)]
    for patch in [*(tdn.best_patches(8, d)[0] for d in (6, 7, 8, 9)), *plain]:
        found = tdn.best_morphing(patch, 60, gates=BOTH_GATES, threads=1)
        report(patch, f"morphing, {len(found.rounds)} rounds", found, chip_of(found))


def one_dead(seconds=100):
    """The circuit keeps the translations by an even x, and its chip all of them."""
    block = next(b for k, b in known_circuits() if (b.n, b.k, k["degree"]) == (288, 12, "4"))
    intact = tdn.best_morphing(block, 60, degree=4, gates=BOTH_GATES, distance=12, threads=1)
    heading(f"One dead part in the {intact!r}", ["Dead", "Circuit", "Time"])
    for part in different_parts(intact):
        chip = intact.couplers
        chip.remove_node(*part) if len(part) == 1 else chip.remove_edge(*part)
        options = {"gates": BOTH_GATES, "couplers": chip, "distance": 10}
        found, spent = timed(tdn.best_morphing, block, seconds, **options)
        row("-".join(map(str, part)), repr(found).partition(": ")[2], spent)


def different_parts(morphing):
    """Yield a qubit or a coupler from each orbit of the translations that keep the chip."""
    block, chip, seen = morphing.block, morphing.couplers, set()
    qubits = block.qubit_sites
    moves = [
        block.torus.sites * qubits[:, 0] + block.torus.index(qubits[:, 1] + i, qubits[:, 2] + j)
        for i in range(block.torus.M)
        for j in range(block.torus.N)
    ]
    moves = [move for move in moves if all(chip.has_edge(*move[[*e]]) for e in chip.edges)]
    for part in [*((qubit,) for qubit in chip), *chip.edges]:
        if frozenset(part) not in seen:
            seen.update(frozenset(move[[*part]].tolist()) for move in moves)
            yield part


def square_lattice(patch):
    """Return the couplers between the qubits that share both an X and a Z check."""
    x, z = (
        {p for own in h.tolil().rows for p in combinations(own, 2)} for h in (patch.hx, patch.hz)
    )
    return networkx.Graph(sorted(x & z))


def damaged(chip, seed, share=0.01):
    dice, left = random.Random(seed), chip.copy()
    left.remove_edges_from([each for each in sorted(chip.edges) if dice.random() < share])
    left.remove_nodes_from([each for each in sorted(chip) if dice.random() < share])
    return left


def many_dead(seconds=60, seeds=range(20)):
    patch = tdn.named("toric").patch(15, 15)
    intact, distances = square_lattice(patch), []
    heading("d = 15 with 1% dead", ["Dead qubits", "Dead couplers", "Circuit", "Time"])
    for seed in seeds:
        chip = damaged(intact, seed)
        found, spent = timed(tdn.best_morphing, patch, seconds, couplers=chip)
        distances.append(found.distance.lower)
        lost = intact.subgraph(chip).number_of_edges() - chip.number_of_edges()
        row(len(found.dead), lost, repr(found).partition(": ")[2], spent)
    print(f"\nThe mean is {statistics.mean(distances):.2f}.")


PARTS = known, search, failures, rare, surface, flat, one_dead, many_dead

if __name__ == "__main__":
    by_name = {part.__name__: part for part in PARTS}
    for name in sys.argv[1:] or by_name:
        by_name[name]()
