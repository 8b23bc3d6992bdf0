"""MacKay's alist format: sizes, weights, and then the 1s of each column and of each row, from 1."""

import re

import numpy as np

from tdn.codes.block import check_shape
from tdn.errors import InputError
from tdn.notation.printed import require_binary
from tdn.notation.readings import Reading
from tdn.ring import gf2
from tdn.ring.gf2 import Sparse

_START = re.compile(r"\s*\d+[ \t]+\d+([ \t]+\d+)?[ \t]*\n\s*\d+[ \t]+\d+[ \t]*\n")
# ldpc's save_alist ends each line with a blank, but for the first two.
_START_OF_LDPC = re.compile(r"\d+ \d+\n\d+ \d+\n[\d ]+ \n")


def is_alist(text: str, suffix: str) -> bool:
    bare = re.sub("#.*", "", text)
    if suffix == ".alist":
        return bool(re.search(r"(?<![\w.])\d*[2-9]", bare) or re.match(r"\s*1\s+[01]\s*\n", bare))
    return bool(_START.match(bare) and re.search("[2-9]", bare.strip().partition("\n")[2]))


def alist_readings(text: str, kind: str) -> list[Reading]:
    """Return the readings of an alist file, of which ldpc writes the transpose, with the rows
    first.
    """
    matrix = _matrix(text)
    usual = Reading({kind: matrix})
    transposed = Reading({kind: matrix.T}, ("transposed, with rows first as ldpc writes them",))
    if _START_OF_LDPC.match(text) and matrix.shape[0] >= matrix.shape[1]:
        return [transposed, usual._replace(is_fallback=matrix.shape[0] > matrix.shape[1])]
    return [usual, transposed._replace(is_fallback=not _START_OF_LDPC.match(text))]


def _matrix(text: str) -> Sparse:
    lines = [line.partition("#")[0] for line in text.split("\n")]
    for number, line in enumerate(lines, start=1):
        if not re.fullmatch(r"[\s0-9]*", line):
            raise InputError(f"line {number} has more than the whole numbers of an alist")
    rows = [list(map(int, line.split())) for line in lines if line.strip()]
    if len(rows) > 1 and len(rows[0]) == 3 and len(rows[1]) == 2:
        require_binary(rows[0].pop())
    numbers = [number for row in rows for number in row]
    if len(numbers) < 4:
        raise InputError("it has no sizes")
    width, height = numbers[:2]
    check_shape((height, width))
    weights = numbers[4 : 4 + width + height]
    listed = np.array([n - 1 for n in numbers[4 + width + height :] if n], np.int64)
    by_columns = sum(weights[:width])
    if len(weights) < width + height or len(listed) != sum(weights):
        raise InputError(f"its weights promise {sum(weights)} entries, but it lists {len(listed)}")
    if max(weights, default=0) > max(numbers[2:4]):
        raise InputError(f"its header allows {max(numbers[2:4])} 1s in a list, not {max(weights)}")
    if (listed >= np.repeat([height, width], [by_columns, len(listed) - by_columns])).any():
        raise InputError(f"an entry lies outside its header's {height} rows and {width} columns")
    owners = np.repeat([*range(width), *range(height)], weights)
    matrix = gf2.sparse(listed[:by_columns], owners[:by_columns], (height, width))
    again = gf2.sparse(owners[by_columns:], listed[by_columns:], (height, width))
    if matrix.nnz != by_columns or (matrix != again).nnz:
        raise InputError("its lists of columns and of rows disagree")
    return matrix


def alist_bytes(matrix: Sparse) -> bytes:
    """Return the bytes of an alist file, with short lists padded with zeros."""
    sides = [matrix.T.tolil().rows, matrix.tolil().rows]
    widest = [max(map(len, side), default=0) for side in sides]
    lines = [[len(side) for side in sides], widest, *(list(map(len, side)) for side in sides)]
    for side, width in zip(sides, widest, strict=True):
        lines += [[index + 1 for index in row] + [0] * (width - len(row)) for row in side]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines).encode()
