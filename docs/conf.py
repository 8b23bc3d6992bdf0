"""The manual as a site: `make docs`. Its pages stay plain Markdown, in the order of index.md."""

import re
import runpy
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert

import tdn

API = runpy.run_path(str(Path(__file__).with_name("api_page.py")))

project, release, copyright = "tdn", tdn.__version__, "The tdn developers"
extensions = ["myst_parser", "sphinx.ext.autodoc"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
html_theme, html_title = "furo", f"tdn {release}"
html_static_path, html_css_files = ["site.css"], ["site.css"]
html_copy_source = False
# A summary would fetch its page, which a browser refuses for a local file.
html_show_search_summary = False
# MathML is made at build time, so that the site loads nothing from elsewhere.
html_math_renderer = "mathml"
# Docstrings put code in single backticks.
default_role = "literal"
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"
smartquotes = False


def navigation(index: str) -> str:
    """Each list of links under a heading becomes a part of the sidebar."""
    parts = []
    for section in index.split("\n## ")[1:]:
        pages = [
            f"{title} <{page}>" for title, page in re.findall(r"\[(.*)\]\((.*)\.md\)", section)
        ]
        head = ["```{toctree}", ":hidden:", f":caption: {section.splitlines()[0]}"]
        parts += [*head, *(page.replace("`", "") for page in pages), "```"]
    return "\n".join(parts)


def extend_pages(_: Any, name: str, source: list[str]) -> None:
    if name == "index":
        source[0] += "\n" + navigation(source[0])
    elif name == "api":
        source[0] = API["site_page"]()


def as_restructured_text(_: Any, *facts: Any) -> None:
    """Docstrings are written for `help()`, where anything may touch a backtick, and | is a bar."""
    lines = facts[-1]
    prose, prompt, examples = "\n".join(lines).partition(">>>")
    pieces = re.split(r"(`[^`]+`)", prose)
    for number in range(0, len(pieces), 2):
        pieces[number] = re.sub(r"[|*]", r"\\\g<0>", pieces[number])
    for number in range(1, len(pieces), 2):
        # An escaped blank sets the code apart, and prints as nothing.
        before, after = pieces[number - 1][-1:].strip(), pieces[number + 1][:1].strip()
        pieces[number] = "\\ " * len(before) + pieces[number] + "\\ " * len(after)
    paragraphs = map(API["as_markdown"], "".join(pieces).rstrip().split("\n\n"))
    lines[:] = "\n\n".join([*paragraphs, prompt + examples]).split("\n")


def typeset(writer: Any, node: nodes.Element) -> None:
    is_block = isinstance(node, nodes.math_block)
    formula = convert(node.astext(), display="block" if is_block else "inline")
    writer.body.append(f'<div class="math-wrapper">{formula}</div>' if is_block else formula)
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.connect("source-read", extend_pages)
    app.connect("autodoc-process-docstring", as_restructured_text)
    app.add_html_math_renderer("mathml", (typeset, None), (typeset, None))
