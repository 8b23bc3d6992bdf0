"""Every method against all the sets of faults of small random models, in every legal form."""

import itertools
from typing import NamedTuple

import numpy as np
import pytest
import stim
from hypothesis import given, settings
from hypothesis import strategies as st
from support import bicycles, parametrize_thinly, quick_first, times, tori

import decoders
import tdn
from decoders.methods import auto
from decoders.model import error_model

pytestmark = pytest.mark.filterwarnings("ignore::decoders.UndecidedLogicalsWarning")
DEM_METHODS = [name.removeprefix("tdn-") for name in decoders.sinter_decoders()]
DETECTORS, OBSERVABLES = 6, 2


class Line(NamedTuple):
    prior: float
    detectors: frozenset
    observables: frozenset
    split: bool = False

    def __str__(self):
        targets = [f"D{d}" for d in sorted(self.detectors)]
        targets[2:2] = ["^"] * (self.split and len(targets) > 2)
        return " ".join([f"error({self.prior!r})", *targets, *(f"L{o}" for o in self.observables)])


ordinary = st.floats(0.001, 0.4)
extreme = st.sampled_from([0.0, 1e-300, 1e-30, 1e-12, 0.4999, 0.5, 0.5, 0.6, 0.9, 1 - 1e-9, 1.0])
observables = st.frozensets(st.integers(0, OBSERVABLES - 1))


@st.composite
def models(draw, priors=ordinary | ordinary | extreme, most=8):
    """With parallel and undetectable faults, gauges, `^` splits and a herald, or as a graph."""
    detectors = st.frozensets(st.integers(0, DETECTORS - 2), max_size=draw(st.sampled_from([2, 4])))
    line = st.builds(Line, priors, detectors, observables, st.booleans())
    lines = draw(st.lists(line, min_size=2, max_size=most))
    for twin in draw(st.lists(st.sampled_from(lines), max_size=2)):
        lines.append(twin._replace(prior=draw(priors), observables=draw(observables)))
    if draw(st.booleans()):
        erased, herald = draw(line), frozenset({DETECTORS - 1})
        lines += [erased._replace(detectors=erased.detectors | herald)]
        lines += [Line(erased.prior, herald, frozenset())]
    return lines


def decoder_of(lines, method, detectors=DETECTORS):
    """None if the method needs a symmetry and the model has none."""
    text = "\n".join([*map(str, lines), f"detector D{detectors - 1}", "logical_observable L1"])
    try:
        return decoders.from_dem(stim.DetectorErrorModel(text), method)
    except tdn.InputError as error:
        assert "needs a symmetry" in str(error) and method not in ("auto", "bposd")
        return None


def log_likelihood(model, faults):
    with np.errstate(divide="ignore"):
        return np.log(np.where(faults, model.priors, 1 - model.priors)).sum(axis=1)


def every_set(model):
    """The possible sets of faults, the possible syndromes, and which one each set makes."""
    sets = np.array(list(itertools.product((0, 1), repeat=model.fault_count)), np.uint8)
    sets = sets[np.isfinite(log_likelihood(model, sets))]
    syndromes, made = np.unique(times(sets, model.checks.T), axis=0, return_inverse=True)
    return sets, syndromes, made.ravel()


def check_against_brute_force(decoder):
    """Returns how far each possible syndrome's correction falls short of the likeliest."""
    model = decoder.model
    sets, syndromes, made = every_set(model)
    likelihoods, detail = log_likelihood(model, sets), decoder.decode_with_detail(syndromes)
    found = log_likelihood(model, detail.faults)
    assert np.array_equal(times(detail.faults, model.checks.T), syndromes)
    assert np.array_equal(decoder.predict(syndromes), times(detail.faults, model.observables.T))
    assert np.isfinite(found).all()
    best = np.full(len(syndromes), -np.inf)
    np.maximum.at(best, made, likelihoods)
    assert (best - found)[detail.proved_minimal].max(initial=0) < 1e-5
    weight = decoder.guaranteed_weight
    covered = sets.sum(axis=1) <= (model.fault_count if weight is None else weight or -1)
    assert (likelihoods - found[made])[covered].max(initial=0) < 1e-5
    return best - found


@pytest.mark.parametrize("method", DEM_METHODS)
@given(models())
def test_every_method_is_valid_and_claims_nothing_false(method, lines):
    if decoder := decoder_of(lines, method):
        shortfall = check_against_brute_force(decoder)
        assert method != "auto" or shortfall.max() < 1e-5


@settings(max_examples=4 * settings().max_examples)
@given(models(most=10), st.integers(1, 9))
def test_the_stages_for_large_models_claim_nothing_false_on_small_ones(lines, distance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(auto, "AUTO", auto.AUTO._replace(tiny_part=0))
        model = decoder_of(lines, "auto").model
        for given_distance in None, distance:
            check_against_brute_force(
                decoders.Decoder(model, settings={"distance": given_distance})
            )


@settings(max_examples=3 * settings().max_examples)
@given(models(most=10), st.sampled_from([0.25, 0.3, 1, 3]), st.sampled_from([0, 60]))
def test_the_stages_that_rank_classes_claim_nothing_false(lines, effort, circuit_degree):
    with pytest.MonkeyPatch.context() as patch:
        numbers = {"tiny_part": 0, "hard_share": -1, "circuit_degree": circuit_degree}
        for module in auto, error_model:
            patch.setattr(module, "AUTO", auto.AUTO._replace(**numbers))
        patch.setattr(auto, "CASCADE", auto.CASCADE._replace(small_model=0))
        # With so short a search, most shots are left to those stages.
        settings = {"effort": effort, "distance": 3}
        check_against_brute_force(
            decoders.Decoder(decoder_of(lines, "auto").model, settings=settings)
        )


def class_likelihoods(model):
    """For each possible syndrome, the log probability of each class, numbered by its flips."""
    sets, syndromes, made = every_set(model)
    totals = np.full((len(syndromes), 1 << OBSERVABLES), -np.inf)
    classes = times(sets, model.observables.T) @ (1 << np.arange(OBSERVABLES))
    np.logaddexp.at(totals, (made, classes), log_likelihood(model, sets))
    return syndromes, totals


@given(models(), st.data())
def test_priors_of_a_shot_and_its_gap_are_those_of_a_model_made_with_them(lines, data):
    rows = data.draw(st.lists(ordinary | extreme, min_size=len(lines), max_size=len(lines)))
    own = [line._replace(prior=prior) for line, prior in zip(lines, rows, strict=True)]
    decoder, rebuilt = decoder_of(lines, "auto"), decoder_of(own, "auto")
    syndromes, totals = class_likelihoods(rebuilt.model)
    priors = np.tile(rows, (len(syndromes), 1))
    for flips, gaps in (
        decoder.predict_with_gap(syndromes, priors=priors),
        rebuilt.predict_with_gap(syndromes),
    ):
        chosen = np.eye(1 << OBSERVABLES, dtype=bool)[flips @ (1 << np.arange(OBSERVABLES))]
        rivals = np.where(chosen, -np.inf, totals).max(axis=1)
        assert np.allclose(gaps, np.maximum(totals[chosen] - rivals, 0), atol=1e-4)
    effects = np.array([[d in line.detectors for d in range(DETECTORS)] for line in lines])
    assert np.array_equal(
        times(decoder.decode_to_lines(syndromes, priors=priors), effects), syndromes
    )
    if all(line.prior for line in lines):
        wide = decoders.ErrorModel(
            decoder.model.checks, decoder._priors.of_faults(priors)[0], decoder.model.observables
        )
        found = log_likelihood(wide, decoder.decode_batch(syndromes, priors=priors))
        assert np.allclose(found, answers(rebuilt, syndromes), atol=1e-4)


@parametrize_thinly(2, "method", decoders.METHODS)
@settings(max_examples=15)
@given(bicycles, tori.filter(lambda torus: torus.sites <= 6), st.data())
def test_every_method_on_small_codes_with_any_rates(method, code, torus, data):
    finite = code.on(torus)
    rates = data.draw(st.lists(ordinary | extreme, min_size=finite.n, max_size=finite.n))
    rounds = {"rounds": 2, "q": data.draw(extreme)} if torus.sites <= 2 else {}
    check_against_brute_force(decoders.build(finite, method, p=rates, **rounds))


@given(models())
def test_just_the_impossible_syndromes_are_refused(lines):
    decoder = decoder_of(lines, "auto")
    possible = set(map(tuple, every_set(decoder.model)[1].tolist()))
    for syndrome in itertools.product((0, 1), repeat=DETECTORS):
        if syndrome not in possible:
            with pytest.raises(tdn.InputError, match=r"no error can produce: .*D\d"):
                decoder.decode(syndrome)


@given(models())
def test_the_model_has_the_distribution_of_its_lines(lines):
    def distribution(priors, effects):
        probabilities = np.zeros(1 << DETECTORS + OBSERVABLES)
        probabilities[0] = 1
        for prior, effect in zip(priors, effects, strict=True):
            probabilities = (1 - prior) * probabilities + prior * probabilities[
                np.arange(len(probabilities)) ^ effect
            ]
        return probabilities

    model = decoder_of(lines, "auto").model
    rows = np.vstack([model.checks.toarray(), model.observables.toarray()])
    written = [
        sum(1 << d for d in line.detectors) + sum(1 << DETECTORS + o for o in line.observables)
        for line in lines
    ]
    assert np.allclose(
        distribution(model.priors, (1 << np.arange(len(rows))) @ rows),
        distribution([line.prior for line in lines], written),
    )


def answers(decoder, syndromes):
    return log_likelihood(decoder.model, decoder.decode_batch(syndromes))


# 1 − p must still say what p was.
complementable = ordinary | st.sampled_from([0.0, 2.0**-40, 0.5, 0.75, 1.0])


@pytest.mark.parametrize("method", quick_first(DEM_METHODS))
@given(models(complementable), st.randoms(use_true_random=False))
def test_complementing_priors_changes_no_likelihood(method, lines, random):
    chosen = [random.random() < 0.5 for _ in lines]
    flipped = [
        x._replace(prior=1 - x.prior) if c else x for x, c in zip(lines, chosen, strict=True)
    ]
    shift = np.zeros(DETECTORS, int)
    for line in itertools.compress(lines, chosen):
        shift[list(line.detectors)] ^= 1
    first, second = decoder_of(lines, method), decoder_of(flipped, method)
    if first and second:
        syndromes = every_set(first.model)[1]
        assert np.allclose(answers(first, syndromes), answers(second, syndromes ^ shift))


@pytest.mark.parametrize("method", quick_first(DEM_METHODS))
@given(models(), st.randoms(use_true_random=False))
def test_reordering_lines_changes_no_answer(method, lines, random):
    if first := decoder_of(lines, method):
        second = decoder_of(random.sample(lines, len(lines)), method)
        syndromes = every_set(first.model)[1]
        assert np.array_equal(first.decode_batch(syndromes), second.decode_batch(syndromes))


@pytest.mark.parametrize("method", quick_first(DEM_METHODS))
@given(models(), models())
def test_an_independent_part_changes_no_likelihood(method, lines, others):
    others = [line for line in others if line.detectors]
    moved = [x._replace(detectors={DETECTORS + d for d in x.detectors}) for x in others]
    apart = decoder_of(lines, method), decoder_of(others, method)
    both = decoder_of(lines + moved, method, 2 * DETECTORS)
    if all(apart) and both:
        random = np.random.default_rng(0)
        shots = [random.choice(every_set(decoder.model)[1], 30) for decoder in apart]
        assert np.allclose(answers(both, np.hstack(shots)), sum(map(answers, apart, shots)))
