"""The tutorial notebook as a page of the site, with the outputs of a fresh run."""

import base64
import html
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[1] / "examples" / "tutorial.ipynb"


def executed() -> Any:
    """Return the notebook after it has run with this Python."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"} | {"PATH": path}
    with tempfile.TemporaryDirectory() as folder:
        return NotebookClient(nbformat.read(NOTEBOOK, 4)).execute(env=env, cwd=folder)


def shown(output: Any, picture: Path) -> str:
    """Return one output as Markdown. If it is a picture, that is written to this file."""
    data = output.get("data", {})
    if "image/png" in data:
        picture.write_bytes(base64.b64decode(data["image/png"]))
        return f"![The picture that this step draws]({picture.name})"
    if "text/latex" in data:
        return f"$$\n{data['text/latex'].strip('$')}\n$$"
    if "text/html" in data:
        return f"```{{raw}} html\n{data['text/html']}\n```"
    text = html.escape(output.get("text") or data["text/plain"]).rstrip()
    return f'```{{raw}} html\n<pre class="output">{text}</pre>\n```'


def blocks(folder: Path) -> Iterator[str]:
    """Yield the text of each cell and of each output."""
    for number, cell in enumerate(executed().cells):
        yield f"```python\n{cell.source}\n```" if cell.cell_type == "code" else cell.source
        outputs = [each for each in cell.get("outputs", []) if each.get("name") != "stderr"]
        for index, output in enumerate(outputs):
            yield shown(output, folder / f"tutorial-{number}-{index}.png")


def page(folder: Path) -> str:
    """Return the page, and put its pictures and the notebook itself into the folder."""
    shutil.copy(NOTEBOOK, folder)
    title, *others = blocks(folder)
    offer = f"You can also {{download}}`download this page as a notebook <{NOTEBOOK.name}>`."
    return "\n\n".join([title, offer, *others]) + "\n"
