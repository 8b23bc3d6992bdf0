"""The search, against all schedules of small codes and against published records."""

from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import WEN, quick_first, shuffled
from support.codes import FIVE, STEANE
from support.schedules import random_schedule

import tdn
from tdn.schedules.distance import distance_within, proofs_of
from tdn.schedules.formula import Formula
from tdn.schedules.gates import Gates
from tdn.schedules.hooks import Errors
from tdn.schedules.screen import Memory, Screen
from tdn.schedules.search import Search
from tdn.schedules.symmetries import symmetries_of
from tdn.schedules.validity import first_fault
from tdn.support.clock import Clock

SURFACE = tdn.named("toric").patch(3, 3)
SMALL = [STEANE, tdn.from_matrices(FIVE), WEN.on(4, 4), SURFACE, tdn.best_codes(24)[0]]


def lightest(schedule, weights=range(1, 9)):
    gates, screens = Gates(schedule.block), []
    for basis in schedule.block.sectors:
        screens.append(
            Screen(Memory(Errors(gates, basis), 9), schedule._times, schedule.steps, [], 3)
        )
    found = (screen.searched(weight, Clock(60)) for weight in weights for screen in screens)
    return next(filter(None, found), [])


@pytest.mark.slow
@given(st.sampled_from(SMALL), st.integers(0, 99))
def test_the_screen_finds_the_distance_of_stims_model(block, seed):
    schedule = random_schedule(block, seed, more_steps=1)
    true = distance_within(proofs_of(block, schedule._timetable, 6), Clock(60), 1)
    assert lightest(schedule)[0].weight == true


@given(st.sampled_from(SMALL), st.integers(0, 99))
def test_every_schedule_with_a_logicals_causes_has_as_light_a_logical(block, seed):
    schedule, gates = random_schedule(block, seed, more_steps=2), Gates(block)
    weight, _, (splits, orders) = lightest(schedule)[-1]
    formula = Formula(gates, np.arange(len(gates)), schedule.steps)
    causes = [formula.before(*order) for order in orders]
    causes += [formula.before(b, a) for part, rest in splits for a in part for b in rest]
    formula.prefer(np.random.default_rng(seed).integers(schedule.steps, size=len(gates)))
    assert formula.solve(causes, 100_000, Clock(60))
    schedule._times = formula.times
    assert lightest(schedule, [weight])


def test_the_formula_has_just_the_valid_schedules():
    gates = Gates(tdn.named("toric").on(3, 3))
    classes, orders = symmetries_of(gates, 0)[0].classes, np.array([*permutations(range(4))])
    # Relabelling a check's rounds changes no circuit, so times count modulo the steps.
    every = (np.append(x, z + lag) for x, z, lag in product(orders, orders, range(6)))
    valid = {tuple(t % 6) for t in every if not first_fault(gates, t[classes], 6)}
    formula, found = Formula(gates, classes, 6), set()
    while formula.solve([], 1_000, Clock(60)):
        times = formula.times[np.unique(classes, return_index=True)[1]]
        found.add(tuple((times - times[:4].min()) % 6))
        taken = (formula.model[v - 1] for own in formula._at_least for v in own[1:-1])
        formula.add([-literal for literal in taken])
    assert len(valid) > 20 and found == valid


@pytest.mark.parametrize(
    "block", quick_first([shuffled(SURFACE), SURFACE.patch(5, 5), STEANE]), ids=str
)
def test_these_codes_keep_their_distance_in_six_steps(block):
    schedule = tdn.best_schedule(block, seconds=2, threads=1)
    assert (schedule.steps, schedule.has_fewest_steps) == (6, True)
    assert schedule.distance == block.distance()


def test_steps_beyond_the_plain_bound_are_proved_to_be_the_least():
    schedule = tdn.best_schedule(
        block := tdn.from_matrices(["XXI", "YYI", "ZZI"] * 2), seconds=2, p=0.001
    )
    assert schedule.steps >= 6 and schedule.has_fewest_steps
    with pytest.raises(tdn.InputError, match=f"need at least {schedule.steps}"):
        tdn.best_schedule(block, steps=schedule.steps - 1)


def test_steps_are_not_ruled_out_by_a_narrower_formula_or_by_giving_up():
    search = Search(tdn.named("toric").on(4, 4), 4, 0, 1, Clock(60))
    symmetric, free = (search.family(6, number) for number in (0, len(search.symmetries) - 1))
    symmetric.refuted = 0
    assert search.any_with(6, 0, Clock(60)) is None and search.fewest_steps == 6
    free.formula.add([-free.formula.aligned])
    assert free.any_times(1_000, Clock(60)) is not None and free.refuted > 0


def test_the_proof_of_one_basis_is_no_bound_on_the_other():
    schedule = tdn.best_schedule(SURFACE, seconds=0)
    proofs = proofs_of(SURFACE, schedule._timetable, 3)
    min(proofs.values(), key=lambda proof: proof.bounds.upper).run(Clock(60), 1)
    assert distance_within(proofs, Clock(0), 1).lower == 1


def test_a_distance_that_cannot_be_had_is_refused_or_reported():
    with pytest.raises(tdn.InputError, match="logical of weight 3"):
        tdn.best_schedule(STEANE, distance=4)
    with pytest.warns(tdn.ScheduleWarning, match="distance 3 was not reached"):
        assert tdn.best_schedule(tdn.from_matrices(FIVE), 1, 6, distance=3).distance == 2


def test_no_time_still_gives_a_valid_schedule():
    schedule = tdn.best_schedule("IBM72", seconds=0)
    assert schedule.steps >= 8 and schedule.distance.lower <= schedule.distance.upper


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "steps", "distance"), [("IBM108", 8, 10), ("gross", 8, 11), ("IBM90", 11, 10)]
)
def test_the_search_reaches_the_published_records(name, steps, distance):
    assert tdn.best_schedule(name, 120, steps, distance=distance).distance == distance


def test_a_schedule_is_kept_if_its_proof_cannot_be_set_up_in_time(monkeypatch):
    def late(*_):
        raise TimeoutError

    monkeypatch.setattr("tdn.schedules.best.proofs_of", late)
    schedule = tdn.best_schedule(tdn.bicycle("1+x", "1+y").patch(3, 3), seconds=1)
    assert schedule.steps == 6 and "distance" not in repr(schedule)
    assert schedule.distance == 3
