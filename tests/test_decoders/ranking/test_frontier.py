"""The frontier against a sum over all errors, and the decoder that it is part of."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import GROSS, WEN, errors_of_weight, failures, quick_first, table
from support.decoding import shots_of
from support.planar import colour_triangle, rotated_surface

import decoders
import tdn
from decoders.model.normal_form import NormalForm
from decoders.ranking.crossing import narrow_order
from decoders.ranking.frontier import Beam, likeliest_classes
from decoders.ranking.narrow import NarrowCascade
from decoders.ranking.ranker import Ranker
from decoders.ranking.steps import Steps
from tdn.ring import gf2

PATCHES = {"colour triangle": colour_triangle, "rotated surface": rotated_surface}


def crossed(part, errors, beam, backwards=False):
    order, ranker = narrow_order(part, 40), Ranker.of_faults(part.projections, 0)
    steps = Steps.of(part.projections, order.max() - order if backwards else order)
    syndromes = part.syndromes_of(errors).take(part.projections.detectors, axis=1)
    return likeliest_classes(steps, ranker.graph, ranker.bp_odds, beam, syndromes, errors)


def odds_of_classes(part, error):
    """By the observables in which they differ from the error's."""
    loops = gf2.left_null_space(part.checks.T)
    loops = np.vstack([error * 0, gf2.all_sums(loops)])
    changes = part.flips_of(loops) @ (1 << np.arange(part.observable_count))
    odds = np.exp(-((loops ^ error) @ part.weights))
    return np.bincount(changes, odds, 2 << part.observable_count)


def check_against_all_errors(part, backwards):
    errors = part.sample(20, 1)
    for error, found in zip(
        errors, crossed(part, errors, Beam(5000, 0, 0), backwards), strict=True
    ):
        odds = odds_of_classes(part, error)
        best_two = np.sort(odds)[[-1, -2]]
        assert np.exp([found["best"], found["second"]]) == pytest.approx(best_two, rel=1e-3)
        assert odds[found["change"]] == pytest.approx(odds.max(), rel=1e-3)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.booleans())
def test_with_every_state_kept_it_sums_each_class_of_any_model(seed, backwards):
    random = np.random.default_rng(seed)
    checks, observables = (random.random((rows, 17)) < 0.3 for rows in (8, 2))
    model = decoders.ErrorModel(checks, random.uniform(0.02, 0.3, 17), observables)
    check_against_all_errors(NormalForm(model).parts[-1], backwards)


@pytest.mark.slow
@pytest.mark.parametrize("block", [rotated_surface(3), colour_triangle(3), WEN.on(3, 3)])
def test_and_where_x_y_and_z_of_a_qubit_share_a_step(block):
    model = decoders.build(block, p=0.2, noise="depolarizing").model
    (part,) = NormalForm(model).parts
    assert np.bincount(narrow_order(part, 40)).max() == 3
    check_against_all_errors(part, False)


@pytest.mark.parametrize("states", [1, 3, 30])
def test_a_narrow_beam_gives_lower_bounds_and_never_less_than_the_known_correction(states):
    (part,) = NormalForm(decoders.build(colour_triangle(5), p=0.15).model).parts
    errors = part.sample(100, 1)
    for error, found in zip(errors, crossed(part, errors, Beam(states, 0.1, 1)), strict=True):
        exact = np.log(odds_of_classes(part, error)[found["change"]])
        assert -(error @ part.weights) - 1e-3 <= found["best"] <= exact + 1e-3


def test_only_narrow_models_have_an_order():
    def order_of(block):
        return narrow_order(NormalForm(decoders.build(block).model).parts[-1], 42)

    assert order_of(colour_triangle(21)) is not None
    assert order_of(GROSS.on(12, 12)) is None
    assert order_of(tdn.named("toric").code.on(60, 60)) is None


@pytest.mark.parametrize(
    ("block", "noise"), [(colour_triangle(11), "bit-flip"), (rotated_surface(9), "depolarizing")]
)
def test_a_shot_depends_on_itself_alone_and_its_class_is_that_of_the_exact_sum(block, noise):
    decoder = decoders.build(block, p=0.1 if noise == "bit-flip" else 0.17, noise=noise)
    ((part, plan),), model = decoder._solver.plans, decoder.model
    assert isinstance([*plan.stages, *plan.review][-1].cascade, NarrowCascade)
    syndromes = shots_of(model, 400)[0]
    faults = decoder.decode_with_detail(syndromes).faults
    assert np.array_equal(model.syndromes_of(faults), syndromes)
    assert np.array_equal(model.flips_of(faults), decoder.predict(syndromes[::-1])[::-1])
    exact = crossed(part, faults.take(part.origin.faults, axis=1), Beam(20_000, 1e-9, 1e-9))
    assert ((exact["change"] > 0) & (exact["best"] > exact["second"] + 0.5)).sum() <= 2


@pytest.mark.parametrize("effort", quick_first([1, 4]))
def test_the_guarantee_holds_where_a_frontier_has_the_choice(effort):
    patch = colour_triangle(7)
    decoder = decoders.build(patch, p=0.2, effort=effort)
    ((_, plan),) = decoder._solver.plans
    assert isinstance([*plan.stages, *plan.review][-1].cascade, NarrowCascade)
    assert decoder.guaranteed_weight == 3
    assert failures(patch, decoder, errors_of_weight(patch.n, 3)) == 0


@pytest.mark.slow
@pytest.mark.parametrize("row", table("near_optimal_rates.csv")[2::4])
def test_it_fails_about_as_often_as_the_published_frontier(row):
    rate = int(row["failures"]) / int(row["shots"])
    block = PATCHES[row["code"]](int(row["d"]))
    (run,) = decoders.simulate(
        block, p=float(row["p"]), noise=row["noise"], shots=10**6, max_failures=1000, workers=1
    )
    assert run.rate < 1.15 * rate
