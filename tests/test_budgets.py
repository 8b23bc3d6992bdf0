"""Every function that takes `seconds`, on a task that would take hours or for ever.

No time is compared here: a call that ignored its budget would not end. `benchmarks/budgets.py`
shows by how much each overruns.
"""

import inspect
import itertools
import signal
from contextlib import suppress
from functools import cache

import numpy as np
import pytest
from released.snapshot import own_names, specimens
from support import generated, shuffled, slow_among
from support.models import dem_of

import decoders
import tdn
from decoders.ranking import ranker
from tdn.support import clock

LARGE, HUGE = tdn.named("IBM756"), tdn.named("gross").on(156, 156)


@cache
def wide_surface():
    return tdn.circuit_distance(generated("surface_code:rotated_memory_z", 17, 2, 1e-3))


def large_memory():
    columns = np.vstack([LARGE.hz.toarray(), LARGE.logicals("Z")]).T
    names = np.array([*(f"D{i}" for i in range(378)), *(f"L{i}" for i in range(16))])
    return tdn.circuit_distance(dem_of(names[column > 0] for column in columns), 0.1)


TOO_LARGE = {
    "distance": lambda seconds: LARGE.distance(seconds=seconds).proved,
    "count_logicals": lambda seconds: LARGE.count_logicals(60, seconds=seconds) >= 0,
    "list_logicals": lambda seconds: LARGE.list_logicals(60, seconds=seconds).complete,
    "lightest_logicals": lambda seconds: LARGE.lightest_logicals(seconds=seconds).proved,
    "gates": lambda seconds: HUGE.gates(seconds=seconds).order > 0,
    "same_code": lambda seconds: tdn.same_code(HUGE, shuffled(HUGE), seconds=seconds) is not None,
    "export": lambda seconds: (
        "exact" in tdn.export(LARGE, "a.json", seconds=seconds)[0].read_text()
    ),
    "circuit_distance": lambda seconds: (
        tdn.circuit_distance(decoders.memory_circuit(LARGE, 1e-3, rounds=1), seconds).proved
    ),
    "certify": lambda seconds: "d" in tdn.certify(LARGE, seconds=seconds).claim,
    "count": lambda seconds: wide_surface().count(seconds=seconds) > 0,
    "logical_sets": lambda seconds: len(wide_surface().logical_sets(18, seconds=seconds)) > 0,
    "by_observable": lambda seconds: all(
        each.proved for each in large_memory().by_observable(seconds=seconds)
    ),
    "best_schedule": lambda seconds: "(proved)" in repr(tdn.best_schedule(LARGE, seconds)),
    "find_distance": lambda seconds: (
        tdn.named_schedule("IBM288", "IBM").find_distance(seconds=seconds).proved
    ),
    "shrink": lambda seconds: tdn.shrink(LARGE, seconds).n < 100,
    "smallest_patch": lambda seconds: tdn.smallest_patch("gross", 30, seconds).n > 0,
    "measure_logical": lambda seconds: tdn.measure_logical(LARGE, "X0", seconds).keeps_distance,
    "reachable": lambda seconds: (
        len(tdn.measure_logical(["IBM72"] * 3, "X0*Y12", 0).reachable(seconds=seconds)) > 0
    ),
    "encoding": lambda seconds: (
        tdn.encoding("MPP X0", LARGE, seconds=seconds).measurements[0].distance.proved
    ),
    "search_family": lambda seconds: tdn.search_family("stairway", 1600, seconds),
    "best_morphing": lambda seconds: "(proved)" in repr(tdn.best_morphing(LARGE, seconds)),
    "search_morphing": lambda seconds: tdn.search_morphing(12, 40, 4, seconds),
    "search": lambda seconds: tdn.search(3600, 12, seconds=seconds, workers=1).complete,
    "threshold": lambda seconds: decoders.threshold("gross", seconds=seconds, workers=1).value,
    "estimate": lambda seconds: (
        decoders.estimate(LARGE, p=1e-3, noise="circuit", seconds=seconds, workers=1)[0].rate > 1
    ),
}
SLOW = {"best_morphing", "best_schedule", "encoding", "estimate", "search_family", "threshold"}


def test_every_function_that_takes_seconds_is_listed():
    owners = [(package, package.__all__) for package in (tdn, tdn.plots, decoders)]
    owners += [(type(value), own_names(value)) for value in specimens().values()]
    members = [(name, getattr(owner, name, None)) for owner, names in owners for name in names]
    members = [(name, member) for name, member in members if name != "__init__"]
    functions = [(name, member) for name, member in members if inspect.isfunction(member)]
    budgeted = {name for name, f in functions if "seconds" in inspect.signature(f).parameters}
    assert budgeted == TOO_LARGE.keys()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", slow_among(TOO_LARGE, SLOW))
def test_a_task_far_too_large_ends_and_claims_nothing(name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(clock, "_SET_UP_SECONDS", 0.2)
    monkeypatch.setattr(clock, "_CLOSING_SECONDS", 0.2)
    with suppress(tdn.LimitError):
        assert not TOO_LARGE[name](0.1)


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer's signal")
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_ends_a_batch_that_would_take_hours(threads):
    decoder = decoders.build(LARGE, p=0.12, effort=16, threads=threads)
    syndromes = decoder.model.syndromes_of(decoder.model.sample(20_000, 0))
    usual = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.5)
            decoder.predict(syndromes)
    finally:
        signal.signal(signal.SIGALRM, usual)


def test_where_the_ranking_pauses_changes_no_answer(monkeypatch):
    decoder = decoders.from_dem(decoders.memory_circuit("IBM72", 0.005, rounds=2))
    syndromes = decoder.model.syndromes_of(decoder.model.sample(100, 0))
    whole, calls, rank = decoder.predict(syndromes), itertools.count(), ranker.rank
    monkeypatch.setattr(ranker, "rank", lambda *given: (next(calls), rank(*given[:-1], 1))[1])
    assert np.array_equal(decoder.predict(syndromes), whole) and next(calls) > 10


def test_an_absurd_sample_is_refused():
    with pytest.raises(tdn.LimitError, match="draw batches"):
        decoders.build("gross").model.sample(10**12)
