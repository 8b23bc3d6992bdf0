"""The manual as a site, built once and then read in a browser."""

import re
import shutil
import subprocess
import sys

import pytest
from support import ROOT
from support.browsers import started

pytestmark = pytest.mark.slow


def build(folder):
    pytest.importorskip("myst_parser")
    command = [sys.executable, "-m", "sphinx", "-q", "-W", folder / "docs", folder / "site"]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    for name in "docs", "examples":
        shutil.copytree(ROOT / name, folder / name)
    done = build(folder)
    assert done.returncode == 0, done.stderr
    return folder / "site"


@pytest.fixture(scope="module")
def tab():
    with started("chromium") as own:
        yield own


def text_of(site, name):
    return (site / f"{name}.html").read_text(encoding="utf-8")


def test_it_typesets_and_stands_alone(site):
    pages = [page.read_text(encoding="utf-8") for page in site.rglob("*.html")]
    # The explorer in the tutorial's frame is JavaScript, which has backticks of its own.
    prose = [re.sub(r'srcdoc="[^"]*"', "", text) for text in pages]
    assert "<math" in text_of(site, "mathematics") and not any("`" in text for text in prose)
    assert not any(re.search(r'<(script|link|img)[^>]*="https?:', text) for text in pages)


def test_the_front_page_says_what_it_is_and_how_to_start(site):
    text = text_of(site, "index")
    assert all(words in text for words in ("defect network", "pip install", "<img", "MIT licence"))


def test_an_entry_of_the_reference_has_types_links_and_no_inner_constructor(site):
    text = text_of(site, "generated/api-logical-measurements")
    entry = text.partition('id="tdn.measure_logical"')[2].partition("</dd>")[0]
    assert entry.count("<li>") == 10 and "Returns: <a" in entry and "#tdn.Measurement" in entry
    assert "(" not in text.partition('id="tdn.Measurement"')[2].partition("</dt>")[0]


def test_the_tutorial_is_a_page_with_its_outputs(site):
    assert 'href="generated/tutorial.html"' in text_of(site, "first-steps")
    assert all(part in text_of(site, "generated/tutorial") for part in ("<img", "<math", "<iframe"))


def test_papers_and_pictures_are_links(site):
    assert 'href="https://arxiv.org/abs/2602.22770"' in text_of(site, "mathematics")
    for page in site.rglob("*.html"):
        for image in re.finditer(
            r'(<a [^>]*>)?<img [^>]*src="([^"]*_images[^"]*)"', page.read_text("utf-8")
        ):
            assert f'href="{image[2]}"' in image[1]


@pytest.mark.parametrize(
    ("query", "first", "excerpt"),
    [
        ("circuit distance", "circuit-distance.html", "fewest faults"),
        ("install", "index.html#install", "pip install"),
        ("144", "best-codes.html", "144 · "),
        ("K", "checking-k.html", "toric codes"),
        ("measure_logical", "#tdn.measure_logical", "added qubits"),
    ],
)
def test_search_finds_the_right_page_first(site, tab, query, first, excerpt):
    tab.open(f"{(site / 'search.html').as_uri()}?q={query}")
    assert first in tab.each("#results a", "node.href")[0] and excerpt in tab.text("#results p")
    assert tab.complaints() == []


def test_the_best_patches_fit_a_wide_screen_and_keep_their_labels_on_a_phone(site, tab):
    tab.open((site / "best-patches.html").as_uri())
    assert all(tab.each(".table-wrapper", "node.scrollWidth <= node.clientWidth"))
    tab.open((site / "benchmarks.html").as_uri(), width=390)
    labels = tab.each("td:first-child", "Math.round(node.getBoundingClientRect().left)")
    assert any(tab.each(".table-wrapper", "(node.scrollLeft = 9999, node.scrollLeft)"))
    after = tab.each("td:first-child", "Math.round(node.getBoundingClientRect().left)")
    assert max(abs(a - b) for a, b in zip(labels, after, strict=True)) <= 4
    assert tab.run("return document.documentElement.scrollWidth") == 390


def test_a_broken_link_fails_the_build(site, tmp_path):
    shutil.copytree(site.parent, tmp_path, dirs_exist_ok=True)
    links = "[a](no-page.md) [b](chip.md#no-heading) ![c](images/no-picture.png)"
    (tmp_path / "docs" / "glossary.md").write_text(f"# Glossary\n\n{links}\n")
    done = build(tmp_path)
    assert done.returncode and all(f"no-{k}" in done.stderr for k in ("page", "heading", "picture"))
