"""What the site's search looks through: each section, each row of a table, and each public name.

Sphinx's own index has no numbers and no excerpts, and a browser will not fetch a local page.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes

_APART = nodes.section, nodes.table, nodes.raw, addnodes.desc, addnodes.toctree


def text_of(node: nodes.Node) -> str:
    """Return a node's own words, without those that are indexed apart."""
    if isinstance(node, nodes.TextElement):
        return " ".join(node.astext().split())
    own = (child for child in node.children if not isinstance(child, (*_APART, nodes.title)))
    return " ".join(map(text_of, own))


def entries(name: str, tree: nodes.document) -> Iterator[dict[str, Any]]:
    """Yield a record with a `kind` for each thing on a page that can be found."""
    sections = list(tree.findall(nodes.section))
    for section in sections:
        place = {"page": sections[0][0].astext(), "title": section[0].astext()}
        place["link"] = f"{name}.html#{section['ids'][0]}"
        if not name.startswith("generated/api"):
            kind = "page" if section is sections[0] else "section"
            yield {**place, "kind": kind, "text": text_of(section)}
        for table in (child for child in section.children if isinstance(child, nodes.table)):
            for row in (rows := next(table.findall(nodes.tbody)).children):
                cells = [text_of(cell) for cell in row.children]
                text = " · ".join(cells)
                yield {**place, "kind": "row", "key": cells[0], "text": text, "rows": len(rows)}
    for signature, content in tree.findall(addnodes.desc):
        path = signature["ids"][0]
        place = {"page": sections[0][0].astext(), "title": path, "link": f"{name}.html#{path}"}
        yield {**place, "kind": "name", "key": path.rpartition(".")[2], "text": text_of(content)}


def write_index(app: Any, error: Exception | None) -> None:
    """Write the records of all pages as a script."""
    if not error:
        names = sorted(app.env.found_docs)
        found = [each for name in names for each in entries(name, app.env.get_doctree(name))]
        script = f"const RECORDS = {json.dumps(found, ensure_ascii=False)};\n"
        Path(app.outdir, "_static", "records.js").write_text(script, encoding="utf-8")
