"""The site's reference: a page for each subject, with every argument, its type, and links."""

import ast
import doctest
import inspect
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from textwrap import dedent
from typing import Any

from api_page import CONVENTIONS, SECTIONS, UNLISTED, as_markdown, call, members, prose

ARGUMENTS = tomllib.loads(Path(__file__).with_name("arguments.toml").read_text(encoding="utf-8"))
# Users call these classes. Only the package makes the others.
CONSTRUCTED = {
    "Boundary", "Certificate", "Code", "Decoder", "ErrorModel", "GraphMaker", "Laurent",
    "MatrixCode", "Morphing", "NoiseModel", "Pauli", "Schedule", "Shape", "Torus", "Translations",
}  # fmt: skip
TYPE_WORDS = {
    "Bits": "0/1 array",
    "Floats": "float array",
    "Ints": "int array",
    "Site": "pair",
    "Sparse": "sparse 0/1 matrix",
    "Vector": "tuple of Laurent",
}


def entries(title: str) -> Iterator[tuple[str, Any]]:
    """Yield the full name and the value of each name of a subject, and of its members."""
    package, names = SECTIONS[title]
    for name in names.split():
        yield (path := f"{package.__name__}.{name}"), (value := getattr(package, name))
        own = members(value) if inspect.isclass(value) else ()
        yield from ((f"{path}.{member}", each) for member, each in own if member not in UNLISTED)


PATHS = {path for title in SECTIONS for path, _ in entries(title)}


def linked(text: str, owner: str = "") -> str:
    """Return Markdown in which each public name in backticks is a link to its entry."""

    def link(found: re.Match[str]) -> str:
        name = found[1].removesuffix("()")
        homes = owner, owner.rpartition(".")[0], "tdn", "decoders"
        path = next((p for p in (name, *(f"{home}.{name}" for home in homes)) if p in PATHS), None)
        return f"{{py:obj}}`{found[1]} <{path}>`" if path and path != owner else found[0]

    pieces = re.split(r"(`[^`]+`)", text)
    pieces[::2] = [re.sub(r"[*_<$\[]", r"\\\g<0>", piece) for piece in pieces[::2]]
    pieces[1::2] = [re.sub(r"^`(.*)`$", link, piece) for piece in pieces[1::2]]
    return "".join(pieces)


def annotations(value: Any) -> dict[str, str]:
    """Return the types of the arguments and of "return", as the source writes them."""
    value = getattr(value, "fget", None) or getattr(value, "func", value)
    if not callable(value):
        return {}
    tree = ast.parse(dedent(inspect.getsource(value))).body[0]
    if inspect.isclass(value):
        fields = (node for node in tree.body if isinstance(node, ast.AnnAssign))
        own = {node.target.id: ast.unparse(node.annotation) for node in fields}
        made = next((n for n in tree.body if getattr(n, "name", "") == "__init__"), None)
        inherited = annotations(value.__base__) if value.__base__.__module__[:4] == "tdn." else {}
        return inherited | own | (_of_function(made) if made else {}) | {"return": "Any"}
    return _of_function(tree) if isinstance(tree, ast.FunctionDef) else {}


def _of_function(tree: Any) -> dict[str, str]:
    arguments = (node for node in ast.walk(tree.args) if isinstance(node, ast.arg))
    written = {node.arg: node.annotation for node in arguments} | {"return": tree.returns}
    return {name: ast.unparse(node) for name, node in written.items() if node}


def type_text(written: str) -> str:
    """Return a type in words, with our classes in backticks."""
    written = re.sub(r"str \| (os\.)?PathLike\[str\]", "path", written)
    words = re.sub(r"\w+", lambda word: TYPE_WORDS.get(word[0], word[0]), written)
    homes = "tdn", "decoders"
    return re.sub(
        r"(?<![`\w.])(?:tdn\.)?([A-Z]\w+)",
        lambda word: f"`{word[1]}`" if any(f"{h}.{word[1]}" in PATHS for h in homes) else word[0],
        words,
    )


def listed_in(paragraph: str) -> dict[str, str]:
    """Return the meaning of each name in a docstring's list, which has lines `name: meaning`."""
    items = re.findall(r"^- `([\w, ]+)`: (.*)$", as_markdown(paragraph), re.MULTILINE)
    return {name: meaning for names, meaning in items for name in names.split(", ")}


def arguments_of(path: str, value: Any) -> Iterator[tuple[str, str, str]]:
    """Yield the name, the type and the meaning of each argument."""
    types, keys = annotations(value), (path.split(".", 1)[1], path.rpartition(".")[2], "all")
    own = {name: text for each in prose(value) for name, text in listed_in(each).items()}
    for name in inspect.signature(value).parameters:
        known = next((ARGUMENTS[key][name] for key in keys if name in ARGUMENTS.get(key, ())), "")
        kind, meaning = ("several", known) if isinstance(known, str) else known
        written = types.get(name, "Any")
        if name in own:
            meaning = own[name][0].upper() + own[name][1:] if own[name][:2] != "p " else own[name]
        if name != "self":
            yield name, kind if "Any" in written else type_text(written), meaning


def is_called(path: str, value: Any) -> bool:
    """Return whether users call it with arguments of their own."""
    if inspect.isclass(value):
        return path.rpartition(".")[2] in CONSTRUCTED
    return inspect.isroutine(value) and callable(value)


def example_of(value: Any) -> str:
    """Return a docstring's example as a script, with what each line gives in a comment."""
    lines = []
    for example in doctest.DocTestParser().get_examples(inspect.getdoc(value) or ""):
        lines += [example.source.rstrip(), *(f"# {line}" for line in example.want.splitlines())]
    return "\n".join(lines)


def body(path: str, value: Any) -> Iterator[str]:
    """Yield the paragraphs of an entry."""
    if isinstance(value, tuple):
        yield f"The names of the [methods](../decoders.md#methods) are {', '.join(value)}."
        return
    arguments = list(arguments_of(path, value)) if is_called(path, value) else []
    for paragraph in prose(value):
        listed = set(listed_in(paragraph))
        if not listed or not listed <= {name for name, *_ in arguments}:
            yield linked(as_markdown(paragraph), path)
    items = [
        f"- **{name}** ({linked(kind)}): {linked(text, path)}" for name, kind, text in arguments
    ]
    yield from ["Arguments:", "\n".join(items)] if items else ()
    result = "Any" if inspect.isclass(value) else annotations(value).get("return", "Any")
    if result not in ("Any", "None"):
        result = type_text(result.replace("Self", path.split(".")[-2]))
        yield f"{'Returns' if is_called(path, value) else 'Type'}: {linked(result)}"
    if example := example_of(value):
        yield f"```python\n{example}\n```"


def entry(path: str, value: Any, is_member: bool) -> str:
    """Return a name as a directive, which gives it an anchor."""
    kind = "class" if inspect.isclass(value) else "data" if isinstance(value, tuple) else "function"
    if is_member:
        kind = "method" if is_called(path, value) else "property"
    signature = path
    if is_called(path, value):
        signature = call(path, value)
    head = f"````{{py:{kind}}} {signature}\n"
    return "\n\n".join([head, *body(path, value), "````"])


def slug(title: str) -> str:
    """Return the name of a subject's page."""
    return "api-" + re.sub(r"\W+", "-", title.lower())


def pages() -> dict[str, str]:
    """Return the text of each subject's page, by its name."""
    texts = {}
    for title, (package, _) in SECTIONS.items():
        blocks = [f"# {title}"]
        for path, value in entries(title):
            is_member = path.count(".") > package.__name__.count(".") + 1
            blocks += [] if is_member else [f"## `{path.rpartition('.')[2]}`"]
            blocks += [entry(path, value, is_member)]
        texts[slug(title)] = "\n\n".join(blocks) + "\n"
    return texts


def overview() -> str:
    """Return the page that lists the names of each subject."""
    blocks = [
        "# API reference",
        "Each subject has a page. These words mean the same on all.",
        CONVENTIONS,
    ]
    for title, (package, names) in SECTIONS.items():
        links = (f"{{py:obj}}`{name} <{package.__name__}.{name}>`" for name in names.split())
        blocks += [f"**[{title}](generated/{slug(title)}.md):** {', '.join(links)}"]
    hidden = "\n".join(f"generated/{slug(title)}" for title in SECTIONS)
    return "\n\n".join([*blocks, f"```{{toctree}}\n:hidden:\n{hidden}\n```"])
