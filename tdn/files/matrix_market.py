"""Matrix Market files, with QDistRnd's conventions for the field and for X beside Z."""

import io
import re
from typing import Any

import numpy as np
from scipy import sparse

from tdn.codes.block import check_shape
from tdn.errors import InputError
from tdn.notation.readings import Reading, remarked
from tdn.notation.text import check_field
from tdn.ring.gf2 import Sparse

BANNER = re.compile(r"^[ \t]*%%?MatrixMarket", re.IGNORECASE | re.MULTILINE)
_SAYS_HALVES = re.compile(r"X ?\| ?Z|pair\W*2", re.IGNORECASE)
_SAYS_PAIRS = re.compile(r"intercalated|interleaved|x1 z1|pair\W*1", re.IGNORECASE)
_VALUES = {"pattern": 0, "integer": 1, "real": 1, "complex": 2}


def market_readings(text: str, kind: str, is_exported: bool) -> list[Reading]:
    """Return the readings of a Matrix Market file, which is [X | Z] if it `is_exported` under a
    name that `export` gives.
    """
    comments = "\n".join(re.findall("[%#].*", text))
    has_field = check_field(comments)
    if re.search(r"Format\s*:\s*PowerInt", comments, re.IGNORECASE):
        raise InputError("its entries are powers (Format: PowerInt); write them as 0 and 1")
    matrix, how = _matrix(text), list[str]()
    if matrix.dtype.kind == "c":
        if kind != "stabilizers":
            raise InputError(f"its entries are X + iZ, so it is a whole code and not {kind} alone")
        matrix = sparse.hstack([matrix.real, matrix.imag], format="csr")
        is_exported = True
    if has_field and (matrix.data == -1).any():
        matrix.data[matrix.data == -1] = 1
        how.append("with −1 as 1")
    halves = Reading({kind: matrix})
    if kind != "stabilizers" or is_exported or matrix.shape[1] % 2 or _SAYS_HALVES.search(comments):
        return remarked([halves], *how)
    pairs = Reading({kind: sparse.hstack([matrix[:, ::2], matrix[:, 1::2]])})
    if _SAYS_PAIRS.search(comments):
        return remarked([pairs], *how)
    pairs = pairs._replace(how=("with QDistRnd's columns x1 z1 x2 z2 …",))
    if has_field:
        return remarked([pairs, halves._replace(how=("as [X | Z]",))], *how)
    return [halves, pairs]


def _matrix(text: str) -> Sparse:
    from scipy.io import mminfo, mmread

    banner, *rest = BANNER.split(text)[1].split("\n")
    lines = [line for written in rest if (line := " ".join(re.sub("[%#].*", "", written).split()))]
    data = "\n".join([f"%%MatrixMarket {' '.join(banner.lower().split())}", *lines, ""]).encode()
    height, width, count, layout, field, symmetry = mminfo(io.BytesIO(data))
    check_shape((height, width))
    if (layout == "coordinate" or symmetry == "general") and count != len(lines) - 1:
        raise InputError(f"its header promises {count} entries, but it lists {len(lines) - 1}")
    if not count:
        return sparse.csr_matrix((height, width), dtype=complex if field == "complex" else int)
    _check_entries(lines[1:], 2 * (layout == "coordinate") + _VALUES.get(field, 1), field)
    return sparse.csr_matrix(mmread(io.BytesIO(data)))


def _check_entries(lines: list[str], numbers: int, field: str) -> None:
    """scipy would skip what follows the numbers that it expects."""
    number = r"[-+]?[0-9]+" if field in ("integer", "pattern") else r"[-+.0-9eE]+"
    entry = re.compile(" ".join([number] * numbers))
    if wrong := next((line for line in lines if not entry.fullmatch(line)), None):
        raise InputError(f"its header says {field}, but {wrong[:40]!r} is no such entry")


def market_bytes(matrix: Any, comment: str) -> bytes:
    entries = matrix.tocoo()
    lines = ["%%MatrixMarket matrix coordinate integer general", "% Field: GF(2)", f"% {comment}"]
    lines.append("{} {} {}".format(*matrix.shape, matrix.nnz))
    lines += [f"{row} {column} 1" for row, column in np.column_stack(entries.coords) + 1]
    return "\n".join([*lines, ""]).encode()
