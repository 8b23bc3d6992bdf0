"""The page in Chromium, by mouse and by keyboard. What it shows is compared with Python."""

import re

import numpy as np
import pytest
from support import GROSS, TORIC, times
from support.pages import DRAWN, STEPS, data_of, error_shown, has_types, numbers, type_of

import tdn

pytestmark = pytest.mark.slow
each_code = pytest.mark.parametrize("name", DRAWN)


def type_read(text):
    return None if text == "none" else [int(bit) for bit in re.findall("[01]", text)]


def as_list(anyon):
    return None if anyon is None else anyon.tolist()


def check_against_python(tab, block, error):
    violated = np.flatnonzero(times(block.detector_matrix(), error)).tolist()
    assert np.array_equal(error_shown(tab, block.n), error)
    assert numbers(tab, ".check.on") == violated
    if has_types(block) and violated:
        shown = map(type_read, tab.each("#violated .bits", "node.textContent"))
        assert list(shown) == [as_list(type_of(block, [check])) for check in violated]
        assert type_read(tab.text("#total")) == as_list(type_of(block, violated))


@each_code
def test_clicks_give_the_syndromes_and_types_of_python(opened, name):
    block, draw = DRAWN[name](), np.random.default_rng(0)
    tab, error = opened(tdn.explore(block).html), np.zeros(2 * block.n, np.int64)
    for letter in "XZYXZY":
        qubit = draw.integers(block.n)
        tab.choose("pauli", letter)
        tab.click(f"#qubit-{qubit}")
        error[[qubit, block.n + qubit]] ^= [letter != "Z", letter != "X"]
        check_against_python(tab, block, error)
    for direction, step in STEPS.items() if block.geometry.torus else ():
        tab.click(f"#{direction}")
        check_against_python(tab, block, error := block.translate(error, *step))


@each_code
def test_stabilizers_and_logicals_are_told_apart(opened, name):
    block = DRAWN[name]()
    tab = opened(tdn.explore(block).html)
    tab.choose("onCheck", "add")
    for check in 0, block.stabilizers.shape[0] - 1:
        tab.click(f"#check-{check}")
    assert tab.text("#verdict").endswith("is a stabilizer.")
    if block.k:
        for row in 0, 2 * block.k - 1:
            tab.select("#logical", str(row))
            tab.click("#add-logical")
        assert tab.text("#verdict").endswith(f"logical operator X̄0 Z̄{block.k - 1}.")
        named = block.with_logicals("lightest")
        flipped = times(named.observables(), error_shown(tab, block.n))
        assert np.flatnonzero(flipped).tolist() == [block.k - 1, block.k]


def test_a_shift_multiplies_the_type_until_the_anyon_crosses_a_frustrated_seam(opened):
    gross = tdn.named("gross")
    tab, inverse = opened(tdn.explore(gross).html), np.array(gross.anyons().py ** -1, int)
    tab.click("#qubit-38")
    for check in (pair := numbers(tab, ".check.on")[:2]):
        tab.click(f"#check-{check}")
    anyon = type_of(gross, pair)
    for _ in range(3):
        tab.click("#up")
        anyon[:8] = times(inverse, anyon[:8])
        assert type_read(tab.text("#type")) == anyon.tolist()
        assert "seam" not in tab.text("#action-facts")
    tab.click("#up")
    assert "crossed a seam" in tab.text("#action-facts")
    assert "do not cancel" in tab.text("#total-facts")


def test_an_error_is_not_shifted_off_a_patch(opened):
    patch = TORIC.patch(3, 3)
    tab = opened(tdn.explore(patch).html)
    tab.click("#qubit-0")
    before = error_shown(tab, patch.n)
    tab.click("#left")
    assert "off the patch" in tab.text("#refusal")
    check_against_python(tab, patch, before)
    tab.click("#right")
    (qubit,) = numbers(tab, ".qubit.on")
    assert (patch.qubit_sites[qubit] - patch.qubit_sites[0]).tolist() == [0, 1, 0]


@each_code
def test_a_symmetry_is_drawn_with_its_graph_and_logicals(opened, name):
    page = tdn.explore(block := DRAWN[name]())
    tab, symmetries = opened(page.html), data_of(page)["symmetries"]
    tab.choose("view", "symmetry")
    assert ("no symmetry" in tab.text("#symmetry-facts")) == (not symmetries)
    for number, symmetry in list(enumerate(symmetries))[::3]:
        tab.select("#symmetry", str(number))
        assert numbers(tab, ".member") == symmetry["checks"]
        assert tab.count("#lattice .link") == len(symmetry["edges"])
        if symmetry["logicals"]:
            tab.click("#add-symmetry-logical")
            error = error_shown(tab, block.n)
            assert np.flatnonzero(error).tolist() == symmetry["logicals"][0]["entries"]
            assert not numbers(tab, ".check.on")
            tab.click("#clear")


@each_code
def test_the_ancillas_of_a_round_measure_the_syndrome(opened, name):
    page = tdn.explore(block := DRAWN[name]())
    tab, measured, gates = opened(page.html), {}, 0
    tab.choose("pauli", "Y")
    for qubit in 1, block.n - 2:
        tab.click(f"#qubit-{qubit}")
    tab.choose("view", "schedule")
    for _ in range(int(tab.each("#step", "node.max")[0]) + 1):
        flipped = numbers(tab, ".check.on")
        letters = enumerate(tab.each("#lattice .check", "node.textContent"))
        measured |= {check: check in flipped for check, letter in letters if letter == "M"}
        gates += tab.count("#lattice .gate")
        tab.click("#later")
    syndrome = times(block.detector_matrix(), error_shown(tab, block.n))
    assert measured == dict(enumerate(syndrome == 1))
    assert gates == (block.stabilizers[:, : block.n] + block.stabilizers[:, block.n :]).nnz


def test_the_keyboard_alone(opened):
    block = TORIC.on(4, 4)
    tab = opened(tdn.explore(block).html)
    for _ in range(5):
        tab.press("Tab")
    for keys, expected in [
        ("Space", "X0"),
        ("ArrowRight ArrowRight z", "X0 Z4"),
        ("PageDown y", "X0 Z4 Y5"),
        ("Shift+ArrowUp", "X1 Z5 Y6"),
        ("Delete", ""),
        ("u u", "X0 Z4 Y5"),
    ]:
        tab.press(keys)
        assert tab.text("#error") == expected
        check_against_python(tab, block, error_shown(tab, block.n))
    assert tab.element("#lattice .cursor").is_displayed()
    tab.press(",")
    tab.choose("view", "schedule")
    assert tab.text("#step-facts").startswith("Step 8 of 8")


def test_in_a_notebook_two_pages_work_side_by_side_and_a_name_stays_text(opened):
    name = "</script><img src=x onerror=alert(1)>&lt;\"'"
    pages = tdn.explore(TORIC.on(3, 3, name=name)), tdn.explore("colour")
    tab = opened('<meta charset="utf-8">' + "".join(page._repr_html_() for page in pages))
    for number, page in enumerate(pages):
        tab.driver.switch_to.frame(number)
        tab.click("#qubit-2")
        assert tab.text("h1").endswith(page.block.label)
        check_against_python(tab, page.block, np.eye(2 * page.block.n, dtype=int)[2])
        tab.driver.switch_to.default_content()


def test_the_largest_page_works_on_a_narrow_screen(opened):
    block = GROSS.on(36, 33)
    tab = opened(tdn.explore(block).html, width=360)
    tab.slide("#zoom", 8)
    tab.click("#qubit-2000")
    check_against_python(tab, block, np.eye(1, 2 * block.n, 2000, dtype=int)[0])
    assert tab.run("return document.documentElement.scrollWidth") == 360
