"""The checker accepts what `certify` writes, and the claims are those that tdn proves."""

import shutil
import sys
from functools import cache

import pytest
import stim
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import (
    ANCILLA,
    COLOUR,
    PUBLISHED,
    ROOT,
    TORIC,
    WEN,
    generated,
    known,
    parametrize_thinly,
    run_in,
    table,
    topological,
    with_redundant_check,
)
from support.certificates import data_of, is_true, refusal
from support.codes import FIVE, small_codes
from support.gauges import FLOQUET, SUBSYSTEM, floquet_of, subsystem_of
from support.models import any_faults, dem_of, faults_in_rounds, fewest_faults
from support.surgery import codes_with_operators

import decoders
import tdn


def test_the_checker_works_alone_in_another_folder(tmp_path):
    shutil.copy(ROOT / "tdn" / "verify.py", tmp_path)
    certificate = tdn.certify("gross")
    assert certificate.claim == {"n": 144, "k": 12, "d": 12}
    assert repr(certificate) == "certificate that this [[144,12]] code has the distance d = 12"
    certificate.save(tmp_path / "gross.json")
    run_in(tmp_path, [sys.executable, "-I", "-S", "verify.py", "gross.json"])


@given(tdn.strategies.scramblings(topological | known), st.booleans(), st.randoms())
def test_the_copies_of_any_topological_code_are_confirmed(code, is_redundant, dice):
    data = data_of(with_redundant_check(code, dice) if is_redundant else code)
    assert refusal(data) is None and data["claim"]["toric_copies"] == code.anyons().toric_copies


def test_a_code_without_anyons_has_no_copy():
    assert "K = 0" in tdn.certify(ANCILLA).verify()


def test_the_claim_has_the_matrices_of_the_theory():
    anyons = tdn.named("gross").anyons()
    claim = tdn.certify(anyons).claim
    assert (claim["px"], claim["py"]) == (anyons.px.tolist(), anyons.py.tolist())


def _polynomials():
    names = "record_codes", "anyon_lattices", "decoupling_times", "planar_codes", "morphing"
    rows = [*PUBLISHED, *(row for name in names for row in table(f"{name}.csv"))]
    return list(dict.fromkeys((row["A"], row["B"]) for row in rows if row.get("A")))


@parametrize_thinly(60, ("a", "b"), _polynomials())
def test_each_topological_code_of_the_tables_is_confirmed(a, b):
    if not (code := tdn.bicycle(a, b)).is_topological:
        with pytest.raises(tdn.NotTopologicalError):
            tdn.certify(code)
    else:
        assert f"K = {code.anyons().toric_copies} " in tdn.certify(code).verify()


@parametrize_thinly(4, "row", [row for row in SUBSYSTEM if row["topological"]])
def test_the_anyons_of_a_subsystem_code_are_confirmed(row):
    data = data_of(subsystem_of(row))
    assert refusal(data) is None and data["claim"]["anyon_dimension"] == row["anyon_dimension"]


@parametrize_thinly(9, "row", FLOQUET)
def test_a_floquet_code_stands_for_its_stabilizers(row):
    if (first := floquet_of(row).instantaneous()).is_topological:
        data = data_of(floquet_of(row))
        assert refusal(data) is None
        assert data["claim"]["toric_copies"] == first.anyons().toric_copies


@given(small_codes())
def test_the_distance_of_any_small_code_is_confirmed(case):
    block, basis = case
    data = data_of(block, basis=basis)
    assert refusal(data) is None and data["claim"]["d"] == block.distance(basis)


@pytest.mark.parametrize(
    ("block", "options", "d"),
    [
        (tdn.from_matrices(FIVE), {}, 3),
        (TORIC.patch(3, 5), {"basis": "x"}, 5),
        (TORIC.patch(3, 5), {}, 3),
        (tdn.named("subsystem-toric"), {}, 3),
        (tdn.named("subsystem-toric"), {"bare": True}, 6),
        (tdn.named("Bombin"), {}, 4),
        (tdn.drop_qubits(TORIC.on(4, 4), [0]), {}, 3),
        (WEN.on(tdn.Torus(13, 1, 5)), {}, 5),
        (tdn.named("honeycomb"), {}, 3),
    ],
    ids=str,
)
def test_each_kind_of_block_is_confirmed(block, options, d):
    data = data_of(block, **options)
    assert refusal(data) is None and data["claim"]["d"] == d


@pytest.mark.filterwarnings("ignore::tdn.MeasurementWarning")
@settings(max_examples=10)
@given(codes_with_operators())
def test_the_dressed_distance_of_any_small_measurement_is_confirmed(case):
    block, operator = case[:2]
    found = tdn.measure_logical(block, operator, 0.2, threads=1)
    data = data_of(found)
    bounds = [data["claim"].get(key, data["claim"].get("d")) for key in ("lower", "upper")]
    assert bounds == [found.dressed_distance.lower, found.dressed_distance.upper]
    assert refusal(data) is None and (bounds[1] > 3 or is_true(data))


@given(any_faults() | faults_in_rounds())
def test_the_distance_of_any_small_model_is_confirmed(faults):
    assume(d := fewest_faults(dem := dem_of(faults), 7))
    data = data_of(dem)
    assert refusal(data) is None and data["claim"] == {"d": d}


@pytest.mark.parametrize(
    ("kind", "d"), [("surface_code:rotated_memory_x", 5), ("color_code:memory_xyz", 3)]
)
def test_the_model_in_the_file_is_that_of_stim(kind, d):
    data = data_of(circuit := generated(kind, 5, 4, 0.001))
    errors = (e for e in circuit.detector_error_model().flattened() if e.type == "error")
    assert set(data["model"]["faults"]) == {" ".join(map(str, e.targets_copy())) for e in errors}
    assert refusal(data) is None and data["claim"] == {"d": d}


def test_outcomes_that_exclude_each_other_leave_a_weaker_claim():
    """X and Y of one channel would make a logical of two faults, but cannot both happen."""
    circuit = stim.Circuit("""
        E(0.1) X0 X2
        ELSE_CORRELATED_ERROR(0.1) X0
        E(0.1) X0 X1
        E(0.1) X1
        M 0 1 2
        DETECTOR rec[-3]
        DETECTOR rec[-2]
        OBSERVABLE_INCLUDE(0) rec[-1]
    """)
    data = data_of(circuit)
    assert tdn.circuit_distance(circuit) == 3
    assert refusal(data) is None and data["claim"] == {"lower": 2, "upper": 3}


def test_a_search_that_is_cut_short_claims_only_its_bounds():
    certificate = tdn.certify("two-gross", seconds=0)
    assert (
        certificate.claim["lower"] < certificate.claim["upper"]
        and "<= d <=" in certificate.verify()
    )


@pytest.mark.parametrize(
    ("subject", "options", "cause"),
    [
        (COLOUR, {"basis": "X"}, "basis is for"),
        ("gross", {"bare": True}, "bare is for"),
        (TORIC.on(3, 3).distance(seconds=0), {}, "does not know its code"),
        (COLOUR.on(4, 4), {}, "no logical qubits"),
    ],
)
def test_what_cannot_be_certified_is_refused_with_the_cause(subject, options, cause):
    with pytest.raises(tdn.InputError, match=cause):
        tdn.certify(subject, **options)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "d"), [("IBM72", 6), ("IBM90", 8)])
def test_the_circuits_of_ibm_are_confirmed(name, d):
    data = data_of(decoders.memory_circuit(name, 0.001, schedule="IBM"))
    assert refusal(data) is None and data["claim"] == {"d": d}


@cache
def _stored(kind, weight):
    if kind == "patches":
        return [(p, p.published_distance) for p in tdn.best_patches(weight=weight)]
    splits = {6: [(3, 3), (2, 4)], 8: [(4, 4), (3, 5), (2, 6)]}[weight]
    every = (code for terms in splits for code in tdn.best_codes(weight=weight, terms=terms))
    return [(code.code.on(code.torus), code.d) for code in every]


@pytest.mark.slow
@pytest.mark.parametrize("d", range(2, 15))
@pytest.mark.parametrize("weight", [6, 8])
@pytest.mark.parametrize("kind", ["codes", "patches"])
def test_every_stored_code_and_patch_is_confirmed(kind, weight, d):
    for block in (block for block, own in _stored(kind, weight) if own == d):
        data = data_of(block)
        assert refusal(data) is None and data["claim"] == {"n": block.n, "k": block.k, "d": d}
