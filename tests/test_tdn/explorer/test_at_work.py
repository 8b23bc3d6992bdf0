"""The page as a user works with it, in Chromium and in Firefox."""

import re
from functools import cache

import numpy as np
import pytest
from pymatching import Matching
from support import GROSS, TORIC, times
from support.browsers import BROWSERS
from support.pages import DRAWN, LAYERED, data_of, error_shown, numbers, with_layers

import tdn
from tdn.paulis import as_text

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("browser", BROWSERS, indirect=True)]


@cache
def gross(error=None):
    return tdn.explore("gross", error=error).html


@cache
def gross_patch():
    return tdn.explore(tdn.shaped_patch(GROSS, tdn.Shape.rectangle(11, 11)))


def value(tab, selector):
    return tab.each(selector, "node.value")[0]


def test_an_error_outlasts_a_reload_and_comes_from_a_link_a_field_or_a_flag(opened):
    tab = opened(gross())
    for qubit in 20, 33, 110:
        tab.click(f"#qubit-{qubit}")
    tab.driver.refresh()
    assert tab.text("#error") == "X20 X33 X110"
    assert tab.open(tab.driver.current_url).text("#error") == "X20 X33 X110"
    tab.type("#paste", "z5*Y_7, X1\n")
    assert tab.text("#error") == "X1 Z5 Y7"
    for wrong, cause in ("X144", "0 to 143"), ("<b>X1", "Cannot read"):
        tab.type("#paste", wrong)
        tab.click("#set")
        assert cause in tab.text("#refusal") and tab.text("#error") == "X1 Z5 Y7"
    assert opened(gross("X20 Z3")).text("#error") == "Z3 X20"
    tab.click("#clear")
    tab.driver.refresh()
    assert tab.text("#error") == ""


def test_a_wrong_address_gives_the_usual_view(opened):
    tab = opened(gross(), "#view=layers&symmetry=99&step=-1&zoom=x&follow=7&error=X999")
    assert "another code" in tab.text("#refusal") and value(tab, "[name=view]:checked") == "error"
    assert (value(tab, "#symmetry"), value(tab, "#zoom"), tab.count("#lattice .followed")) == (
        "0",
        "1",
        0,
    )


def test_after_back_the_controls_and_the_drawing_agree(opened, tmp_path):
    tab, symmetry = opened(gross()), data_of(tdn.explore("gross"))["symmetries"][6]
    tab.choose("view", "symmetry")
    tab.select("#symmetry", 6)
    tab.slide("#zoom", 2)
    before = tab.text("#logical-facts"), tab.box("#lattice")["width"]
    (tmp_path / "other.html").write_text("elsewhere")
    tab.driver.get((tmp_path / "other.html").as_uri())
    tab.driver.back()
    tab.click("#qubit-2")
    assert (value(tab, "#symmetry"), value(tab, "#zoom")) == ("6", "2")
    assert numbers(tab, ".member") == symmetry["checks"]
    assert (tab.text("#logical-facts"), tab.box("#lattice")["width"]) == before


def test_the_ancillas_start_empty_and_end_with_the_syndrome(opened):
    tab = opened(gross("X33 X110"))
    violated = numbers(tab, ".check.on")
    tab.choose("view", "schedule")
    assert not numbers(tab, ".check.on") and "72 resets" in tab.text("#step-facts")
    tab.click("#earlier")
    assert numbers(tab, ".check.on") == violated and "72 measurements" in tab.text("#step-facts")


def test_an_anyon_that_leaves_a_patch_is_said_to_have_left(opened):
    page = gross_patch()
    data, seen = data_of(page), set()
    tab, up = opened(page.html), data["shifts"]["up"]
    top = sorted(range(data["n"]), key=lambda q: -data["qubitSites"][q][2])
    for qubit in [q for q in top if up["qubits"][q] >= 0 and data["syndromes"][q]][:60:4]:
        tab.type("#paste", f"X{qubit}\n")
        if typed := [check for check in data["syndromes"][qubit] if data["anyons"]["types"][check]]:
            tab.click("#up")
            stays = up["checks"][typed[0]] in data["syndromes"][up["qubits"][qubit]]
            assert ("has left" in tab.text("#anyon-facts")) != stays
            assert ("multiplies the type" in tab.text("#action-facts")) == stays
            seen.add(stays)
    assert seen == {False, True}


def test_all_violated_checks_are_listed_and_a_click_finds_each(opened):
    tab = opened(gross("X5 X33 X57 X90 X110"))
    rows = tab.each("#violated tr, #total", "node.getBoundingClientRect().bottom")
    assert len(rows) == 16 and max(rows) <= tab.box("#panels")["bottom"]
    assert tab.each("#violated-frame", "node.scrollHeight <= node.clientHeight + 1") == [True]
    tab.click("#violated tr:last-child button")
    spot, check = tab.box(".spot"), tab.box(f"#check-{numbers(tab, '.check.on')[-1]}")
    assert spot["left"] < check["left"] < check["right"] < spot["right"]


def test_no_control_moves_while_it_is_used(opened):
    tab = opened(gross(), "#view=symmetry")
    controls = "#panels > :first-child :is(button, select, input), #zoom"
    before = tab.each(controls, "node.getBoundingClientRect().toJSON()")
    tab.click("#add-logical")
    assert "logical operator" in tab.text("#verdict")
    tab.mouse().click().perform()
    assert tab.text("#error") == ""
    tab.click("#add-symmetry-logical")
    tab.click("#random")
    tab.slide("#zoom", 4)
    assert tab.each(controls, "node.getBoundingClientRect().toJSON()") == before


def test_nothing_is_followed_once_the_error_is_gone(opened):
    tab = opened(gross("X33"))
    tab.click(f"#check-{numbers(tab, '.check.on')[1]}")
    tab.click("#qubit-33")
    tab.click("#right")
    assert tab.text("#anyon-facts") == "No anyon is followed." and not tab.text("#action-facts")


def test_the_page_explains_its_words(opened):
    tab = opened(gross("X20 X33 X110 X57"), "#view=symmetry")
    tab.click("#qubit-5")
    text = " ".join(tab.element("body").text.split())
    assert text.startswith("The gross code")
    for words in (
        "K = 8 copies of the toric code",
        "type has 16 bits",
        "L, the first qubit",
        "shortest loop that crosses it has d_Σ",
        "tells whether that was flipped",
        "frustrated: going once around",
    ):
        assert words in text


def test_a_narrow_screen_has_targets_for_a_finger_and_details_on_a_tap(opened):
    tab = opened(gross(), width=390)
    assert tab.box("#qubit-2")["width"] >= 35 and tab.box("#undo")["height"] >= 40
    tab.run(
        "document.querySelector('#check-80').dispatchEvent(new Event('click', {bubbles: true}))"
    )
    assert tab.text("#pointed").startswith("Z check 80 at")


def test_undo_and_redo_work_wherever_the_focus_is(opened):
    tab = opened(gross("X1"))
    tab.click("#qubit-2")
    for step, expected in [
        (lambda: tab.press("Control+z"), "X1"),
        (lambda: tab.press("Control+y"), "X1 X2"),
        (lambda: tab.click("#clear"), ""),
        (lambda: tab.press("u"), "X1 X2"),
        (lambda: tab.click("#clear") or tab.click("#clear") or tab.click("#undo"), "X1 X2"),
        (lambda: tab.click("#redo"), ""),
    ]:
        step()
        assert tab.text("#error") == expected


def _weight_by_pymatching(symmetry, violated):
    nodes = {check: node for node, check in enumerate(symmetry["checks"])}
    graph = Matching()
    for first, second in {tuple(edge[:2]) for edge in symmetry["edges"]}:
        if second < 0:
            graph.add_boundary_edge(nodes[first], merge_strategy="keep-original")
        else:
            graph.add_edge(nodes[first], nodes[second], merge_strategy="keep-original")
    syndrome = violated[symmetry["checks"]][: graph.num_detectors]
    return round(graph.decode(syndrome, return_weight=True)[1]) if syndrome.any() else 0


@pytest.mark.parametrize("name", ["gross", "twisted", "not CSS", "rectangle", "triangle", "shrunk"])
def test_the_matching_has_the_weight_of_pymatching(opened, name):
    page, dice = tdn.explore(block := DRAWN[name]()), np.random.default_rng(0)
    tab, symmetries = opened(page.html), data_of(page)["symmetries"]
    for turn in range(40):
        error, number = dice.random(2 * block.n) < min(8 / block.n, 0.2), turn % len(symmetries)
        address = f"#view=symmetry&symmetry={number}&error={as_text(error.astype(np.uint8))}"
        tab.run(
            "history.replaceState(null, '', arguments[0]); dispatchEvent(new Event('hashchange'))",
            address,
        )
        violated = times(block.detector_matrix(), error)
        if violated[symmetries[number]["checks"]].sum() > 22:
            assert "too many" in tab.text("#matching-facts")
            continue
        weight = _weight_by_pymatching(symmetries[number], violated)
        assert f"by {weight} edge" in tab.text("#matching-facts")
        assert tab.count("#lattice .matched") == weight


def test_the_verdict_turns_at_half_the_distance(opened):
    block = TORIC.on(5, 5)
    string = np.flatnonzero(block.with_logicals("lightest").logicals("X")[0])
    tab = opened(tdn.explore(block).html, "#view=symmetry")
    for count, verdict in (2, "right on all 4 logicals"), (3, "wrong on 1 logical"):
        tab.type("#paste", " ".join(f"X{qubit}" for qubit in string[:count]) + "\n")
        assert verdict in tab.text("#decoded")


def test_too_many_checks_are_not_matched_but_python_still_decodes_them(opened, capsys):
    block = TORIC.on(16, 16)
    tab = opened(tdn.explore(block).html, "#view=symmetry")
    tab.type("#weight", "40")
    tab.click("#random")
    error = error_shown(tab, block.n)
    assert error.sum() == 40 and all(
        "too many" in tab.text(f"#{i}") for i in ("matching-facts", "decoded")
    )
    exec(tab.text("#python"), {})
    qubits = list(map(int, re.findall(r"\d+", capsys.readouterr().out.split("]")[0])))
    assert np.array_equal(block.hz[:, qubits].getnnz(axis=1) % 2, times(block.hz, error[: block.n]))


@pytest.mark.parametrize("name", LAYERED)
def test_each_step_of_the_other_kinds_is_drawn(opened, name, capsys):
    page = with_layers(name)
    tab, steps = opened(page.html, "#view=layers&error=Y1"), data_of(page)["layers"]["steps"]
    for step in steps:
        ends = sum(len({e % page.block.n for e in own}) for own in step.get("operators", ()))
        drawn = [tab.count(f"#lattice .{kind}") for kind in ("measured", "cx", "marked")]
        assert drawn == [ends, len(step.get("gates", ())), len(step.get("marks", ()))]
        assert tab.text("#layer-facts").startswith(step["title"])
        tab.click("#later-layer")
    tab.choose("view", "symmetry")
    exec(tab.text("#python"), {})
    assert "array" in capsys.readouterr().out
