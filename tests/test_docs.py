"""The examples of the README, the docs and the notebook run, and print what they show."""

import builtins
import inspect
import os
import pkgutil
import re
import runpy
import symtable
import sys

import pytest
from support import BIN, ROOT, run_in

import decoders.cli.main
import tdn.cli.main
from tdn import plots

sys.path.insert(0, str(ROOT / "docs"))
API, REFERENCE, COMMANDS = (
    runpy.run_path(str(ROOT / "docs" / f"{name}.py"))
    for name in ("api_page", "reference_pages", "commands_page")
)
ENTRIES = dict(entry for title in API["SECTIONS"] for entry in REFERENCE["entries"](title))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
# Their examples search for longer than a quick test may take.
SEARCHING = {"chip.md", "identities.md", "measurements.md", "programs.md"}


def examples(language):
    """Each block of the README stands alone; the blocks of another page continue each other."""
    for page in PAGES:
        blocks = re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)
        alone = page.name == "README.md"
        for index, text in enumerate(blocks if alone else filter(None, ["\n".join(blocks)])):
            marks = [pytest.mark.slow] if page.name in SEARCHING else []
            yield pytest.param(text, id=f"{page.stem}-{index}", marks=marks)


SHOWS = """
def shows(expected, *values):
    printed = " ".join(map(str, values))
    assert printed == expected, f"the manual shows {expected!r}, but this prints {printed!r}"
"""


def comparing(text):
    """A comment after a call of print is the output."""
    shown = re.compile(r"^( *)print\((.*)\)  # (.*)$", re.MULTILINE)
    return SHOWS + shown.sub(lambda found: f"{found[1]}shows({found[3]!r}, {found[2]})", text)


@pytest.mark.parametrize("text", list(examples("python")))
def test_python_example(tmp_path, monkeypatch, text):
    monkeypatch.chdir(tmp_path)
    exec(comparing(text), {})


@pytest.mark.slow
@pytest.mark.parametrize("text", list(examples("python")))
def test_python_example_as_a_script(tmp_path, text):
    """Workers must start without a guard on `__main__`."""
    (tmp_path / "example.py").write_text(comparing(text), encoding="utf-8")
    run_in(tmp_path, [sys.executable, "example.py"])


def test_an_example_that_shows_another_output_fails():
    with pytest.raises(AssertionError, match="shows '1884 144', but this prints '1884 288'"):
        exec(comparing("print(1884, 2 * 144)  # 1884 144"), {})


@pytest.mark.slow
@pytest.mark.parametrize("text", list(examples("sh")))
def test_shell_example(tmp_path, text):
    run_in(tmp_path, ["bash", "-ec", text])


@pytest.mark.slow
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
    assert {"text/latex", "image/png", "text/html"} <= shown


def test_the_reference_is_made_from_the_docstrings():
    assert API["PAGE"].read_text(encoding="utf-8") == API["page"](), "run make api"


@pytest.mark.parametrize(
    "script", ["best_page.py", "commands_page.py", "morphings_page.py", "patches_page.py"]
)
def test_a_generated_page_is_up_to_date(script):
    best = runpy.run_path(str(ROOT / "docs" / script))
    assert best["PAGE"].read_text(encoding="utf-8") == best["page"](), "run make api"


@pytest.mark.parametrize("package", [tdn, decoders, plots, tdn.strategies])
def test_every_public_name_is_in_the_reference_and_answers_help(package):
    listed = [names.split() for owner, names in API["SECTIONS"].values() if owner is package]
    assert sorted(name for names in listed for name in names) == sorted(package.__all__)
    for name in set(package.__all__) - {"METHODS"}:
        value = getattr(package, name)
        assert value.__doc__ and not value.__doc__.startswith(f"{name}("), name
        for member, own in API["members"](value) if inspect.isclass(value) else ():
            assert inspect.getdoc(own), f"{name}.{member}"


@pytest.mark.parametrize("main", [tdn.cli.main, decoders.cli.main])
def test_every_command_and_flag_is_in_the_reference_and_in_the_help(main):
    parser, text = main.build_parser(), (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    for name, command in COMMANDS["subcommands"](parser).items():
        section = text.partition(f"### {parser.prog} {name}\n")[2].partition("\n#")[0]
        flags = {flag for action in command._actions for flag in action.option_strings}
        assert all(f"`{flag}`" in section for flag in flags - {"-h", "--help"}), name
        assert f"\n{parser.prog} {name}" in section and f"\n  {name} " in parser.format_help()


def test_the_reference_explains_every_argument():
    for path, value in ENTRIES.items():
        arguments = (
            REFERENCE["arguments_of"](path, value) if REFERENCE["is_called"](path, value) else ()
        )
        assert all(kind and meaning for _, kind, meaning in arguments), path


SCRIPTS = {
    path: text for path, value in ENTRIES.items() if (text := REFERENCE["example_of"](value))
}


def test_each_example_of_the_reference_imports_what_it_uses():
    for path, text in SCRIPTS.items():
        top = symtable.symtable(text, path, "exec")
        bound = {each.get_name() for each in top.get_symbols() if each.is_local()}
        tables = top, *top.get_children()
        used = {each.get_name() for own in tables for each in own.get_symbols() if each.is_global()}
        assert used <= bound | set(dir(builtins)), path


@pytest.mark.slow
@pytest.mark.parametrize("path", SCRIPTS)
def test_an_example_of_the_reference_runs_in_a_fresh_interpreter(tmp_path, path):
    run_in(tmp_path, [sys.executable, "-c", SCRIPTS[path]])


def test_the_architecture_has_a_line_for_every_package():
    text = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    for package in "tdn", "decoders":
        section = text.partition(f"### `{package}`")[2].partition("\n#")[0]
        for path in (ROOT / package).glob("*/__init__.py"):
            assert f"\n| `{path.parent.name}` |" in section, path


MAIN_NAMES = """
    tdn.poly tdn.bicycle tdn.css tdn.stabilizer tdn.named tdn.load tdn.save tdn.Torus tdn.Code.on
    tdn.Code.anyons tdn.AnyonTheory tdn.FiniteCode tdn.Patch tdn.CodeBlock.distance
    decoders.build decoders.from_dem decoders.Decoder.predict decoders.simulate decoders.exhaust
    decoders.memory_circuit decoders.read_results decoders.plot_results
"""


@pytest.mark.parametrize("name", MAIN_NAMES.split())
def test_each_main_name_has_an_example(name):
    assert ">>>" in pkgutil.resolve_name(name).__doc__


def anchors(page):
    """As GitHub and the site make them from the headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https:)([^)]+)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / (path or page.name)
        assert target.exists() and (not anchor or anchor in anchors(target)), link


def test_the_index_lists_every_page_once():
    listed = re.findall(r"\((.*\.md)\)", (ROOT / "docs" / "index.md").read_text())
    assert sorted([*listed, "index.md"]) == sorted(page.name for page in ROOT.glob("docs/*.md"))


def measured(heading):
    """The text of a section of the benchmarks, and the rows of its tables."""
    page = (ROOT / "docs" / "benchmarks.md").read_text(encoding="utf-8")
    text = re.search(rf"^#+ {heading}\n(.*?)^#", page + "#", re.DOTALL | re.MULTILINE)[1]
    rows = [line[2:-2].split(" | ") for line in text.splitlines() if line.startswith("| ")]
    return " ".join(text.split()), rows


def span(cells):
    numbers = sorted((cell.rstrip("×") for cell in cells), key=float)
    return f"{numbers[0]} to {numbers[-1]}"


def test_the_headlines_say_just_what_the_benchmarks_measured():
    flips = [r for r in measured("Bit flips")[1] if "gross" in r[0] and r[2] == "BP-OSD"]
    circuits = [r for r in measured("Circuits")[1] if r[1] == "1" and len(r) == 7 and r[6]]
    tesseract, gari = ([r[6] for r in circuits if kind in r[0]] for kind in ("si1000", "uniform"))
    guarantee, sycamore, proofs, distances = (
        {row[0]: row[1:] for row in measured(heading)[1]}
        for heading in (
            "Errors below d/2",
            "Hardware shots",
            "Distance and search",
            "Circuit distance",
        )
    )
    patches = re.search(r"for all (\d+),.* median of ([\d.]+)\.", measured("Patches")[0])
    lightest = next(row for row in measured("Logical measurements")[1] if "lightest" in row[0])
    assert len(tesseract) == 12 and guarantee["BB144"][3] == "0"
    times = [row[2].split() for row in circuits if "si1000" in row[0]]
    assert all(unit == "µs" and float(number) < 400 for number, unit in times)
    assert all(re.search(r"\((-|\+0\.0)", row[-1]) for row in flips)
    expected = f"""
        - Under bit flips on the gross and two-gross codes, the default decoder, `auto`, is
        {span(row[5] for row in flips)} times as fast as BP-OSD, and fails no more often. It
        corrects all {guarantee["BB144"][2]} errors of weight up to 5 on the gross code.
        - On twelve bivariate bicycle, colour and surface circuits, it fails {span(tesseract)} times
        as often as Tesseract's long beam, in under 0.4 ms a shot. On the gross circuit at
        p = 0.004 and 0.005, it fails {span(gari)} times as often as an ensemble of GARI decoders.
        Their rates are the published ones, and `auto` was tuned on these circuits.
        - On 50,000 real shots of Google's Sycamore it fails {sycamore["`auto`"][0]} times. Belief
        matching fails {sycamore["Belief matching"][0].rstrip(" |")} times, and a tensor network
        {sycamore["Tensor network"][0].rstrip(" |")} times.
        - tdn proves d = 24 for IBM's [[360,12]] code in
        {proofs["IBM360, the [[360,12]] code, d = 24"][0]}, and the distance {distances["gross"][0]}
        of IBM's gross circuit in {distances["gross"][1]}.
        - It finds a smaller patch than each of {patches[1]} published ones, which were not shrunk,
        with a median of {patches[2]} times the qubits.
        - It measures each lightest logical of the gross code with {lightest[1].partition(";")[0]}
        added qubits, and proves that the outcome and the other logicals keep d = 12.
    """
    section = PAGES[0].read_text("utf-8").partition("## Headline figures")[2].partition("## ")[0]
    assert section[section.index("\n- ") :].split() == expected.split()


def test_the_citation_is_of_this_version():
    assert f"\nversion: {tdn.__version__}\n" in (ROOT / "CITATION.cff").read_text()
