"""python benchmarks/circuit_distance.py [SECONDS]: circuit distances beside codedistance and stim.

Each peer gets so many seconds for a circuit, in a process of its own.
"""

import csv
import multiprocessing
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

from common import ROOT, duration, heading, installed, row

import decoders
import tdn
from tdn.distance.circuits.model import CircuitFaults
from tdn.faults.dem import read_dem
from tdn.prover.dense_search import DenseSearch
from tdn.prover.weight_search import WeightSearch
from tdn.support.clock import Clock

sys.path.append(str(ROOT / "tests"))
from support.schedules import published_schedule

# arXiv:2611.08247, on one thread of its own machine.
TROPIDIST = {
    "IBM90": "0.5 s",
    "IBM108": "0.5 s",
    "gross": "1.4 s",
    "arXiv:2611.08247, n = 108, 8 steps": "17 s",
    "arXiv:2611.08247, n = 144, 8 steps": "114 s",
}
# codedistance's exact search, and its best for upper bounds. Its Gurobi method needs a licence.
METHODS = "connectedClusterMW", "QDistEvol"


def published() -> Iterator[tuple[str, tdn.Schedule, int]]:
    with open(ROOT / "tests" / "data" / "schedules.csv", encoding="utf-8") as file:
        for entry in csv.DictReader(file):
            schedule = published_schedule(entry)
            source = entry["source"].split("/")[0]
            name = f"{source}, n = {schedule.block.n}, {schedule.steps} steps"
            yield name, schedule, int(entry["circuit_distance"])


def circuit_of(schedule: tdn.Schedule, basis: str = "Z") -> Any:
    return decoders.memory_circuit(schedule.block, 0.001, basis=basis, schedule=schedule)


def one_basis(circuit: Any) -> Any:
    read = read_dem(circuit.detector_error_model())
    return CircuitFaults(read.system, read.priors).symmetric_systems[0]


def within(seconds: float, call: Callable[[], int], relation: str) -> str:
    def work() -> None:
        start = time.perf_counter()
        sender.send(f"{relation} {call()} in {duration(time.perf_counter() - start)}")

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    (process := context.Process(target=work)).start()
    answer = receiver.recv() if receiver.poll(seconds) else f"none in {seconds:g} s"
    process.kill()
    return answer


def peers(circuit: Any, seconds: float) -> Iterator[str]:
    """codedistance is given the one basis that matters, which it cannot find by itself."""

    def by_stim() -> int:
        return len(
            circuit.search_for_undetectable_logical_errors(
                dont_explore_detection_event_sets_with_size_above=6,
                dont_explore_edges_with_degree_above=4,
                dont_explore_edges_increasing_symptom_degree=False,
                canonicalize_circuit_errors=True,
            )
        )

    yield within(seconds, by_stim, "≤")
    if installed("codedistance"):
        from codedistance import codeDistance

        own = one_basis(circuit).own
        matrices = own.checks.toarray(), own.observables.toarray()
        for method, relation in zip(METHODS, "=≤", strict=True):
            # This compiles its kernels.
            codeDistance([[1, 1, 0], [0, 1, 1]], [[1, 0, 0]], 1, method, {}, 0)
            yield within(
                seconds, lambda m=method: codeDistance(*matrices, 1, m, {}, 0)["d"], relation
            )


def ours(circuit: Any) -> tuple[tdn.CircuitDistance, float]:
    model, start = circuit.detector_error_model(), time.perf_counter()
    return tdn.circuit_distance(model, 900, threads=1), time.perf_counter() - start


def trees(schedule: tdn.Schedule, weight: int) -> None:
    """Just below the distance of the summed rounds, so that both must go through all."""
    coarse = one_basis(circuit_of(schedule)).relaxation.coarse
    heading(f"Ruling out weight {weight} in the gross code's summed rounds", ["Tree", "Time"])
    for search in WeightSearch(coarse), DenseSearch(coarse):
        for each in 3, weight:
            start = time.perf_counter()
            (task,) = search.tasks(each, 0)
            if isinstance(search, DenseSearch):
                assert not any(len(rows) for rows, _ in search.listed(task, Clock(600)))
            else:
                assert search.find(task, Clock(600))[0] is None
        row(type(search).__name__, duration(time.perf_counter() - start))


def main(seconds: float = 60) -> None:
    ours(circuit_of(tdn.named_schedule("IBM90", "IBM")))
    columns = ["Code", "tdn", "tropidist, published", "stim", *METHODS]
    heading("IBM's schedule, d rounds, Z basis", columns)
    small = tdn.named_schedule(tdn.named("toric").patch(5, 5), "best")
    named = {
        name: tdn.named_schedule(name, "IBM") for name in ("IBM72", "IBM90", "IBM108", "gross")
    }
    for name, schedule in {"surface code, d = 5": small, **named}.items():
        found, spent = ours(circuit := circuit_of(schedule))
        own = f"{found} in {duration(spent)}".removeprefix("d ")
        row(name, own, TROPIDIST.get(name, ""), *peers(circuit, seconds))
    heading("Published schedules", ["Source", "Claimed", "Z", "X", "tropidist, published"])
    for name, schedule, claimed in published():
        runs = (ours(circuit_of(schedule, basis)) for basis in "ZX")
        cells = (f"{found} in {duration(spent)}" for found, spent in runs)
        row(name, claimed, *cells, TROPIDIST.get(name, ""))
    trees(named["gross"], 8)


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
