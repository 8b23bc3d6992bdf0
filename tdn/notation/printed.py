"""0/1 matrices as scripts define them and as programs print them, with their names and sizes."""

import re

import numpy as np

from tdn.errors import InputError
from tdn.notation.cells import rows_of
from tdn.notation.readings import Reading, combined, kind_of, names_by_kind
from tdn.notation.tables import by_type, table_readings

_ORDER = re.compile(r"(?:order\s*=\s*|GF\()([\d^*]+)")
_WRAPPING = re.compile(
    r",?\s*(dtype|order|shape)\s*=\s*(\([^)]*\)|[\w.]+)"
    r"|GF\(2\)\s*,?"
    r"|(?<![\w.])(?!(?i:true|false))[A-Za-z][\w.]+(\{\w+\})?(?=[(\[])"
    r"|\\begin\{\w+\}(\{[lcr|]+\})?|\\end\{\w+\}|\\(left|right|hline)|[$\"']"
    r"|\.\.\. *\n|^[ |:]*-[-|: ]+$",
    re.MULTILINE,
)
_NAME = re.compile(r"(?:^|(?<=[;,]))[ \t\[]*([^\W\d][\w ]*?)\s*(?::=|[=:])", re.MULTILINE)
_SIZE = re.compile(r"\s*(\d+)(?:\s*[×x]\s*(\d+)[^\n]*|[ ,\t]+(\d+)[ ,\t]*)\n")
_LATEX_ROW_END = re.compile(r"\\\\\s*")
_BRACKETS = str.maketrans("({})", "[[]]")


def unwrapped(text: str) -> str:
    """Return the text without what stands around a matrix in Python, Julia, MATLAB, LaTeX or
    Markdown.
    """
    for order in _ORDER.findall(text):
        require_binary(order)
    text = re.sub(r"_\{(\w+)\}", r"_\1", text)
    text = re.sub(r"(?m)^(\s*\d+×\d+) .*", r"\1", text)
    return _LATEX_ROW_END.sub("\n", _WRAPPING.sub("", text)).translate(_BRACKETS)


def require_binary(order: object) -> None:
    if str(order).strip() not in ("2", "2^1"):
        raise InputError(f"it is over the field GF({order}), but tdn's codes are on qubits")


def printed_readings(text: str, kind: str) -> list[Reading]:
    """Return the readings of `unwrapped` text with one matrix, or with several that have names."""
    if text.lstrip().startswith("[") and _NAME.match(text.lstrip()):
        text = text.strip().removesuffix("]")
    start, *rest = _NAME.split(text)
    named = list(zip(rest[::2], (body.rstrip(" ;,\n") for body in rest[1::2]), strict=True))
    if not named:
        return _matrix_readings(text, kind)
    if start.strip(" \n\t,;"):
        raise InputError(f"the rows before {named[0][0]} have no name")
    stated = {name: int(body) for name, body in named if _is_stated(name, body)}
    named = [(name, body) for name, body in named if name not in stated]
    names = [name for name, _ in named]
    if len(named) > 1 and not any(map(kind_of, names)):
        rows = [[name, *row] for name, body in named for row in rows_of(body)]
        if len(rows) == len(named):
            return combined([table_readings(rows, kind), [Reading(stated)]])
    chosen, bodies = names_by_kind(names, kind), dict(named)
    parts = [_matrix_readings(bodies[name], own) for own, name in chosen.items()]
    return combined([*parts, [Reading(stated)]])


def _is_stated(name: str, body: str) -> bool:
    return name in ("n", "k", "d") and body.strip().isdigit()


def _matrix_readings(text: str, kind: str) -> list[Reading]:
    size = _SIZE.match(text)
    shape = size and (int(size[1]), int(size[2] or size[3]))
    could_be_a_row = size and size[3] and not re.search("[2-9]", size[0])
    if size and could_be_a_row and not _fits(text[size.end() :], shape):
        size = None
    text = text[size.end() :] if size else text
    if not (rows := rows_of(text)):
        if "[" not in text:
            raise InputError("it has no checks")
        return [Reading({kind: []})]
    readings = table_readings(rows, kind)
    found = next(iter(readings[0].matrices.values())).shape
    if size and shape and shape != found:
        sizes = "{} rows of {} entries"
        raise InputError(
            f"its header says {sizes.format(*shape)}, but it has {sizes.format(*found)}"
        )
    return readings + (_two_blocks(text, readings[0]) if kind == "stabilizers" else [])


def _fits(text: str, shape: object) -> bool:
    rows = rows_of(text)
    if not rows or not all(rows[0]):
        return False
    return shape in ((len(rows), len(rows[0])), (len(rows), len("".join(rows[0]))))


def _two_blocks(text: str, reading: Reading) -> list[Reading]:
    """A blank line may part H_X from H_Z."""
    blocks = [block for block in re.split(r"\n[ ,;\t]*\n", text) if re.search(r"\d", block)]
    matrix = reading.matrices.get("stabilizers")
    if len(blocks) != 2 or matrix is None or blocks[1].count("[") != blocks[1].count("]"):
        return []
    is_x = np.arange(len(matrix)) < len(matrix) - len(rows_of(blocks[1]))
    if not is_x.any() or any(by_type(reading, rows) is reading for rows in (is_x, ~is_x)):
        return []
    how = *reading.how, "with H_X above its blank line and H_Z below"
    return [by_type(reading, is_x)._replace(how=how)]
