"""Large shots, region by region, against the pass on the whole model."""

import numpy as np
import pytest
from support import COLOUR, GROSS, TORIC, WEN, quick_first, shuffled
from support.decoding import shots_of
from support.planar import colour_triangle

import decoders
from decoders.model.code_noise import CodeModel
from decoders.model.normal_form import NormalForm
from decoders.ranking.job import Options
from decoders.ranking.ranker import Ranker
from decoders.ranking.regional_pass import RegionalPass, smallest_ball


def ranker_of(block, p):
    (part,) = NormalForm(CodeModel(block, p, "bit-flip", None, None)).parts
    return part, Ranker.of_faults(part.projections, 0)


def cascade_of(decoder):
    ((_, plan),) = decoder._solver.plans
    return [*plan.stages, *plan.review][-1].cascade


def test_what_it_solves_has_the_syndrome_and_the_class_of_the_whole_search_and_is_light():
    part, ranker = ranker_of(COLOUR.on(24, 24), 0.04)
    syndromes = shots_of(part, 100)[0]
    chosen, outcomes = RegionalPass.of(ranker, False)(syndromes)
    solved, whole = outcomes["solved"], ranker(Options(8, runs=3), syndromes).chosen
    assert solved.mean() > 0.9
    assert np.array_equal(part.syndromes_of(chosen)[solved], syndromes[solved])
    assert not part.flips_of(chosen ^ whole)[solved].any()
    assert chosen[solved].sum() < 1.03 * whole[solved].sum()


def test_it_leaves_a_shot_whose_region_is_too_large_or_has_two_classes_or_no_solution():
    part, ranker = ranker_of(TORIC.on(6, 40), 0.01)
    loop = np.flatnonzero(TORIC.on(6, 40).lightest_logicals("X").operators[0])
    errors = np.zeros((3, part.fault_count), np.uint8)
    errors[0, loop[:3]] = errors[1, 7] = 1
    syndromes = part.syndromes_of(errors)
    syndromes[2, 100] = 1
    assert RegionalPass(ranker, 500)(syndromes).outcomes["solved"].tolist() == [False, True, False]
    crowded = part.syndromes_of(np.random.default_rng(0).random(errors.shape) < 0.2)
    assert not RegionalPass(ranker, 10)(crowded).outcomes["solved"].any()


def test_a_ball_holds_a_logical_once_it_reaches_around_the_short_side():
    def ball(*sides):
        ranker = ranker_of(TORIC.on(*sides), 0.01)[1]
        return smallest_ball(ranker.checks, ranker.columns.classes, 300)

    # Within r steps there are 2r² + 2r + 1 checks, and a ball closes at r = half the side.
    assert 13 < ball(6, 200) <= 25
    assert 61 < ball(12, 100) <= 85
    assert ball(40, 40) is None
    assert RegionalPass.of(ranker_of(TORIC.on(6, 200), 0.01)[1], False) is None


LARGE = {
    "depolarizing": lambda: decoders.build(GROSS.on(36, 36), p=0.05, noise="depolarizing"),
    "not CSS": lambda: decoders.build(WEN.on(48, 48), p=0.05),
    "torus": lambda: decoders.build(COLOUR.on(144, 144), p=0.03),
    "matrices": lambda: decoders.build(shuffled(GROSS.on(72, 72)), p=0.03),
    "patch": lambda: decoders.build(colour_triangle(101), p=0.03),
    "rounds": lambda: decoders.build(GROSS.on(36, 36), noise="phenomenological", rounds=6),
}


@pytest.mark.parametrize("name", quick_first(list(LARGE)))
def test_a_large_code_is_decoded_with_no_search_of_the_whole_model(name, monkeypatch):
    monkeypatch.delattr(Ranker, "__call__")
    decoder = LARGE[name]()
    model, (syndromes, flips) = decoder.model, shots_of(decoder.model, 20)
    detail = decoder.decode_with_detail(syndromes)
    assert cascade_of(decoder).regional
    assert np.array_equal(model.syndromes_of(detail.faults), syndromes)
    assert np.array_equal(model.flips_of(detail.faults), flips)
    assert np.array_equal(decoder.predict(syndromes), flips)
    assert np.array_equal(decoder.decode(syndromes[17]), detail.corrections[17])
    assert detail.weights.sum() < 1.05 * model.sample(20, 0).sum()


@pytest.mark.slow
def test_so_are_its_windows(monkeypatch):
    monkeypatch.delattr(Ranker, "__call__")
    decoder = decoders.build(GROSS.on(24, 24), noise="phenomenological", rounds=60)
    syndromes, flips = shots_of(decoder.model, 10)
    assert decoder.windows and np.array_equal(decoder.predict(syndromes), flips)


@pytest.mark.slow
@pytest.mark.parametrize(("code", "p"), [(GROSS, 0.055), (COLOUR, 0.055)])
def test_it_puts_no_floor_under_the_failures(code, p):
    """At these rates the pass leaves a tenth of the shots, and larger regions would fail."""
    part, ranker = ranker_of(code.on(24, 24), p)
    syndromes, flips = shots_of(part, 50_000)
    usual = RegionalPass.of(ranker, False)
    for regional, has_floor in (usual, False), (RegionalPass(ranker, 4 * usual.most_checks), True):
        chosen, outcomes = regional(syndromes)
        assert (part.flips_of(chosen) != flips)[outcomes["solved"]].any() == has_floor
