"""The manual as a site: `make docs`. Its pages stay plain Markdown, in the order of index.md."""

import re
import shutil
import sys
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert

sys.path.insert(0, str(Path(__file__).parent))

import reference_pages
import search_index
import tutorial_page

import tdn

GENERATED = Path(__file__).with_name("generated")
# A cell with more letters than these is a sentence, and needs some width.
_SHORT_CELL = 40

project, release, copyright = "tdn", tdn.__version__, "The tdn developers"
extensions = ["myst_parser"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
html_theme, html_title = "furo", f"tdn {release}"
templates_path, html_static_path, html_css_files = ["theme"], ["theme/static"], ["site.css"]
html_copy_source = False
# MathML is made at build time, so that the site loads nothing from elsewhere.
html_math_renderer = "mathml"
toc_object_entries = False
smartquotes = False


def generate(_: Any) -> None:
    """Write the pages that only the site has."""
    shutil.rmtree(GENERATED, ignore_errors=True)
    GENERATED.mkdir()
    for name, text in (
        reference_pages.pages() | {"tutorial": tutorial_page.page(GENERATED)}
    ).items():
        (GENERATED / f"{name}.md").write_text(text, encoding="utf-8")


def navigation(index: str) -> str:
    """Return a part of the sidebar for each list of links under a heading."""
    parts = []
    for section in index.split("\n## ")[1:]:
        links = re.findall(r"^- \[(.*)\]\((.*)\.md\)$", section, re.MULTILINE)
        head = ["```{toctree}", ":hidden:", f":caption: {section.splitlines()[0]}"]
        pages = [f"{title} <{page}>".replace("`", "") for title, page in links]
        parts += [*head, *pages, "```"] if pages else []
    return "\n".join(parts)


def extend_pages(_: Any, name: str, source: list[str]) -> None:
    """Put the site's own pages in place of the notebook and of the short reference."""
    source[0] = source[0].replace("../examples/tutorial.ipynb", "generated/tutorial.md")
    if name == "index":
        source[0] += "\n" + navigation(source[0])
    elif name == "api":
        source[0] = reference_pages.overview()


def link_papers(text: nodes.Text) -> None:
    """Make each arXiv number in some text a link."""
    pieces = re.split(r"(arXiv:\d{4}\.\d{4,5}|quant-ph/\d{7})", text.astext())
    if len(pieces) > 1 and not isinstance(text.parent, nodes.reference | nodes.FixedTextElement):
        parts = [nodes.Text(piece) for piece in pieces]
        for place in range(1, len(pieces), 2):
            address = f"https://arxiv.org/abs/{pieces[place].removeprefix('arXiv:')}"
            parts[place] = nodes.reference("", pieces[place], refuri=address)
        text.parent.replace(text, parts)


def finish_page(_: Any, tree: nodes.document, name: str) -> None:
    """Link papers and pictures at their full size, and mark the long cells of tables."""
    for text in list(tree.findall(nodes.Text)):
        link_papers(text)
    for image in list(tree.findall(nodes.image)):
        address = "../" * name.count("/") + f"_images/{Path(image['uri']).name}"
        link = nodes.reference(refuri=address, reftitle="Open at full size")
        image.parent.replace(image, link)
        link.append(image)
    for cell in tree.findall(nodes.entry):
        cell["classes"] += ["long"] if len(cell.astext()) > _SHORT_CELL else []


def typeset(writer: Any, node: nodes.Element) -> None:
    """Write a formula as MathML."""
    is_block = isinstance(node, nodes.math_block)
    formula = convert(node.astext(), display="block" if is_block else "inline")
    writer.body.append(f'<div class="math-wrapper">{formula}</div>' if is_block else formula)
    raise nodes.SkipNode


def setup(app: Any) -> None:
    """Hook these steps into Sphinx."""
    app.connect("builder-inited", generate)
    app.connect("source-read", extend_pages)
    app.connect("doctree-resolved", finish_page)
    app.connect("build-finished", search_index.write_index)
    app.add_html_math_renderer("mathml", (typeset, None), (typeset, None))
