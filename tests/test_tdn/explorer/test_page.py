"""The tables in a page, against the public functions and against stim."""

import json
import re
from functools import cache
from html.parser import HTMLParser

import numpy as np
import pytest
from pymatching import Matching
from support import TORIC, dense, rank, shuffled, times
from support.pages import DRAWN, LAYERED, STEPS, data_of, has_types, type_of, with_layers

import decoders
import tdn
from tdn.cli.main import main
from tdn.logical.basis import named_basis
from tdn.plots.canvas import PAULI_COLOURS

each_code = pytest.mark.parametrize("name", DRAWN)
HOSTILE = "</script></title><!--<img src=x onerror=\"alert('&amp;')\"> $script ${data}"


@cache
def drawn(name):
    page = tdn.explore(DRAWN[name]())
    return page.block, data_of(page)


def bits(table, width):
    rows = np.zeros((len(table), width), np.int64)
    for row, indices in zip(rows, table, strict=True):
        row[indices] = 1
    return rows


def commutators(first, second):
    return times(np.roll(dense(first), first.shape[1] // 2, axis=1), dense(second).T)


@each_code
def test_sums_of_rows_give_the_syndrome_and_the_logical_class(name):
    block, data = drawn(name)
    width, count = 2 * block.n, block.stabilizers.shape[0]
    assert np.array_equal(bits(data["checks"], width), dense(block.stabilizers))
    assert np.array_equal(
        bits(data["syndromes"], count), commutators(np.eye(width), block.stabilizers)
    )
    classes, logicals = bits(data["classes"], 2 * block.k), bits(data["logicals"], width)
    assert not times(block.stabilizers, classes).any()
    assert not commutators(logicals, block.stabilizers).any()
    for rows in logicals, named_basis(block, 60):
        assert np.array_equal(times(rows, classes), np.eye(2 * block.k))


@each_code
def test_no_two_things_are_drawn_in_one_place(name):
    _, data = drawn(name)
    places = data["qubitPlaces"] + data["checkPlaces"]
    assert len(set(map(tuple, places))) == len(places)
    if data["torus"]:
        sites = np.array(data["qubitSites"] + data["checkSites"])[:, 1:]
        assert np.array_equal(np.array(places) // data["pitch"], sites)


def test_a_toric_check_is_drawn_between_its_four_qubits():
    _, data = drawn("rectangle")
    for place, entries in zip(data["checkPlaces"], data["checks"], strict=True):
        steps = np.array(data["qubitPlaces"])[np.array(entries) % data["n"]] - place
        assert set(abs(steps).sum(axis=1)) == {1}


@each_code
def test_types_are_those_of_the_anyon_theory(name):
    block, data = drawn(name)
    if not block.is_topological:
        assert data["anyons"] is None and "not topological" in data["whyNoAnyons"]
        return
    for check, own in enumerate(data["anyons"]["types"] if has_types(block) else ()):
        expected = type_of(block, [check])
        assert own == (None if expected is None else np.flatnonzero(expected).tolist())
    for direction, step in STEPS.items():
        columns = bits(data["anyons"]["steps"][direction], 2 * block.anyons().toric_copies)
        assert np.array_equal(columns.T, block.anyons().translation(*step))
    assert data["anyons"]["hasRedundancy"] == (name == "redundant")


@each_code
def test_a_shift_moves_each_qubit_and_check_by_one_site(name):
    block, data = drawn(name)
    for direction, step in STEPS.items():
        for kind, sites in ("qubits", block.qubit_sites), ("checks", block.check_sites):
            images = np.array(data["shifts"][direction][kind])
            if data["torus"]:
                moved = block.translate(np.eye(len(sites), dtype=int), *step)
                assert np.array_equal(moved.argmax(axis=1), images)
            else:
                assert (sites[images] - sites == (0, *step))[images >= 0].all()
                assert (images < 0).any()
                assert (images >= 0).any() or kind == "checks"


@each_code
def test_a_symmetry_has_an_edge_for_each_error_that_it_sees_and_true_logicals(name):
    block, data = drawn(name)
    assert bool(data["symmetries"]) == bool(block.k)
    for symmetry in data["symmetries"]:
        members = bits([symmetry["checks"]], block.stabilizers.shape[0])
        assert not data["torus"] or not times(members, block.stabilizers).any()
        for entry, violated in enumerate(data["syndromes"]):
            ends = [end for *pair, own in symmetry["edges"] if own == entry for end in pair]
            assert set(ends) - {-1} == set(violated) & set(symmetry["checks"])
        for logical in symmetry["logicals"]:
            operator = bits([logical["entries"]], 2 * block.n)
            assert not commutators(operator, block.stabilizers).any()
            if "loop" in logical:
                assert rank(np.vstack([dense(block.stabilizers), operator])) > block.n - block.k
                # The errors of the crossing edges are those that anticommute with it.
                entries = [symmetry["edges"][edge][2] for edge in logical["edges"]]
                crossed = np.bincount(entries, minlength=2 * block.n) % 2
                assert np.array_equal(crossed, np.roll(operator[0], block.n))


@each_code
def test_the_graphs_of_the_verdict_decide_independent_logicals(name):
    """Whatever one error does to a logical, the edges that have its syndrome cross it as often."""
    block, data = drawn(name)
    logicals = [(graph, each) for graph in data["deciders"] for each in graph["logicals"]]
    operators = bits([each["entries"] for _, each in logicals], 2 * block.n)
    assert not commutators(operators, block.stabilizers).any()
    assert rank(times(operators, bits(data["classes"], 2 * block.k))) == len(logicals)
    assert name not in ("gross", "rectangle", "not CSS") or len(logicals) == 2 * block.k
    for (graph, logical), operator in zip(logicals, operators, strict=True):
        if name in ("gross", "rectangle"):
            ends = bits(
                [[u for u in edge if u >= 0] for edge in graph["edges"]], len(graph["checks"])
            )
            matching = Matching(ends.T, faults_matrix=bits([logical["edges"]], len(ends)))
            syndromes = bits(data["syndromes"], block.stabilizers.shape[0])[:, graph["checks"]]
            assert np.array_equal(
                matching.decode_batch(syndromes)[:, 0], np.roll(operator, block.n)
            )


@pytest.mark.parametrize("name", LAYERED)
def test_other_kinds_have_their_steps_and_a_place_for_everything(name):
    page = with_layers(name)
    data, block = data_of(page), page.block
    places = data["qubitPlaces"] + data["checkPlaces"]
    assert len(set(map(tuple, places))) == len(places) == block.n + block.stabilizers.shape[0]
    steps = data["layers"]["steps"]
    if name == "morphing":
        gates = {frozenset(gate[:2]) for step in steps for gate in step.get("gates", ())}
        assert gates == set(map(frozenset, tdn.stored_morphing(6, 4).couplers.edges))
    else:
        measured = bits([own for step in steps for own in step["operators"]], 2 * block.n)
        assert commutators(measured, measured).any() != name.startswith("merge")
    assert np.array_equal(dense(eval(data["source"]).stabilizers), dense(block.stabilizers))


def test_an_error_may_be_given_and_follows_its_qubits_into_a_lift():
    assert data_of(tdn.explore(TORIC.on(3, 3), error="x1, Y2"))["error"] == [1, 2, 20]
    given = shuffled(TORIC.on(4, 3))
    with pytest.warns(tdn.ReadingWarning):
        page = tdn.explore(given, error=dense(given.stabilizers)[0])
    assert data_of(page)["error"] in data_of(page)["checks"]
    with pytest.raises(tdn.InputError, match="qubit 18, but there are 18"):
        tdn.explore(TORIC.on(3, 3), error="X18")


def test_the_symmetries_offered_span_all_of_the_gross_code():
    block, data = drawn("gross")
    assert rank(bits([each["checks"] for each in data["symmetries"]], 144)) == block.k


@pytest.mark.parametrize("name", ["best", "IBM"])
def test_the_steps_are_those_of_the_memory_circuit(name):
    block = tdn.named("IBM72")
    table = data_of(tdn.explore(block, schedule=name))["schedule"]
    circuit = decoders.memory_circuit(block, 0.001, rounds=3, schedule=name).flattened()
    theirs, tick = set(), 0
    for operation in circuit:
        tick += operation.name == "TICK"
        for group in operation.target_groups() if operation.name[0] in "CRM" else ():
            qubits = sorted(target.value for target in group)
            if qubits[-1] >= block.n:
                theirs.add((operation.name[0], tick % table["steps"], *qubits))
    ours = set()
    for check, (reset, life) in enumerate(zip(table["resets"], table["lives"], strict=True)):
        events = [("R", 0), ("M", life), *(("C", age, q) for q, _, age in table["gates"][check])]
        for kind, age, *qubit in events:
            ours.add((kind, (reset + age) % table["steps"], *qubit, block.n + check))
    assert ours == theirs and table["isChosen"]


class Parts(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)


@pytest.mark.parametrize("code", [TORIC, tdn.bicycle("1+x", "1+x")])
def test_a_name_stays_text(code):
    page, plain = (tdn.explore(code.on(3, 3, name=name)) for name in (HOSTILE, "plain"))
    assert Parts(page.html).tags == Parts(plain.html).tags
    assert Parts(page.html).texts.count(page.block.label) == 2
    ((tag, frame),) = Parts(page._repr_html_()).tags
    assert (tag, frame["srcdoc"], frame["sandbox"]) == ("iframe", page.html, "allow-scripts")


def test_the_page_names_no_address_and_has_the_colours_of_the_plots():
    text = tdn.explore(TORIC.on(2, 2)).html
    assert not re.search(r"https?:|\bsrc=|@import", text)
    assert dict(re.findall(r"--([XYZ]): (#\w+)", text)) == PAULI_COLOURS


def test_matrices_are_drawn_as_their_lift():
    given = shuffled(TORIC.on(4, 3))
    with pytest.warns(tdn.ReadingWarning, match="own order of qubits"):
        page = tdn.explore(given)
    assert tdn.same_code(page.block, given) is not None and "is a lift" in page.html


@pytest.mark.parametrize(
    ("block", "message"),
    [
        (TORIC.on(36, 35), "at most 2,500 qubits .* has 2,520"),
        (TORIC, "needs a finite code"),
        (TORIC.on(1, 1), "no checks"),
        (tdn.from_matrices(stabilizers=["XXXX", "ZZII", "IZZI"]), "needs a lattice"),
    ],
)
def test_what_cannot_be_drawn_is_refused(block, message):
    with pytest.raises(tdn.TdnError, match=message):
        tdn.explore(block)


def test_too_many_anyons_are_left_out_with_the_limit(monkeypatch):
    monkeypatch.setattr(tdn.limits, "MAX_DRAWN_COPIES", 1)
    assert "K = 2 is over the limit of 1" in data_of(tdn.explore("colour"))["whyNoAnyons"]


def test_the_command_writes_the_page_or_keeps_the_old_one(tmp_path, capsys):
    path = tmp_path / "page.html"
    assert main(["explore", "toric", "-o", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"files": [str(path)]}
    limit = "2,500 qubits and as many checks, and this code has 81,000,000 sites"
    too_large = [([f"--{shape}", "9000x9000"], limit) for shape in ("torus", "patch")]
    for wrong, cause in [*too_large, (["--schedule", "IBM"], "three terms")]:
        assert main(["explore", "toric", "-o", str(path), *wrong]) == 2
        assert cause in capsys.readouterr().err
    assert path.read_bytes() == tdn.explore("toric").html.encode()
