"""The examples of the README, the docs and the notebook run as they are written."""

import os
import re
import subprocess
import sys

import pytest
from support import BIN, ROOT

import decoders
import tdn
from tdn import plots

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(language):
    """Each block of the README stands alone; the blocks of another page continue each other."""
    for page in PAGES:
        blocks = re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)
        alone = page.name == "README.md"
        for index, text in enumerate(blocks if alone else filter(None, ["\n".join(blocks)])):
            yield pytest.param(text, id=f"{page.stem}-{index}")


def run(command, folder):
    environment = {**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr


@pytest.mark.parametrize("text", list(examples("python")))
def test_python_example_as_a_script(tmp_path, text):
    (tmp_path / "example.py").write_text(text)
    run([sys.executable, "example.py"], tmp_path)


@pytest.mark.parametrize("text", list(examples("sh")))
def test_shell_example(tmp_path, text):
    run(["bash", "-ec", text], tmp_path)


def test_the_tutorial_notebook(monkeypatch):
    import nbformat
    from nbclient import NotebookClient

    monkeypatch.delenv("MPLBACKEND")
    monkeypatch.setenv("PATH", f"{BIN}{os.pathsep}{os.environ['PATH']}")
    notebook = NotebookClient(nbformat.read(ROOT / "examples" / "tutorial.ipynb", 4)).execute()
    shown = {
        kind
        for cell in notebook.cells
        for out in cell.get("outputs", [])
        for kind in out.get("data", {})
    }
    assert {"text/latex", "image/png"} <= shown


@pytest.mark.parametrize("package", [tdn, decoders, plots])
def test_every_public_name_exists_and_is_in_the_reference(package):
    reference = (ROOT / "docs" / "api.md").read_text()
    for name in package.__all__:
        assert getattr(package, name) is not None
        assert re.search(rf"`(plots\.)?{name}\b", reference), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
