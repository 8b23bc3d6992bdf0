"""Reading check matrices: npz, alist, Matrix Market, and text with Pauli strings or 0/1 rows."""

import io
import os
import re
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from tdn import limits
from tdn.codes.matrix_code import MatrixCode, from_matrices
from tdn.errors import InputError, LimitError, TdnError
from tdn.files.text import read_bytes, read_text
from tdn.ring import gf2
from tdn.support.arguments import file_path

SUFFIXES = (".npz", ".npy", ".alist", ".mtx", ".txt")
_KINDS = "hx", "hz", "stabilizers"
_MAX_BYTES = 1 << 28
# A spreadsheet's error, such as #REF!, must not hide the rest of its row.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*")


def read_block(path: str | os.PathLike[str]) -> MatrixCode:
    """An npz of named matrices, a file with [X | Z], or the files that `export` wrote."""
    path = file_path(path)
    stem = re.sub(r"\.(hx|hz|stabilizers)$", "", path.stem)
    siblings = {kind: path.with_name(f"{stem}.{kind}{path.suffix}") for kind in _KINDS}
    files = {kind: file for kind, file in siblings.items() if file.is_file()}
    if files and (path in files.values() or not path.exists()):
        # A stale file of the other form must not be mixed in.
        whole = path == siblings["stabilizers"] or list(files) == ["stabilizers"]
        wanted = _KINDS[2:] if whole else _KINDS[:2]
        return read_matrices({kind: siblings[kind] for kind in wanted})
    found = _read(path)
    matrices = _by_kind(found, path) if isinstance(found, dict) else {"stabilizers": found}
    return _block(matrices, str(path))


def read_matrices(files: dict[str, Any]) -> MatrixCode:
    """From a file for each of hx and hz, or one for the stabilizers."""
    matrices = {}
    for kind, path in files.items():
        found = _read(file_path(path))
        if isinstance(found, dict) and len(found) == 1:
            (found,) = found.values()
        elif isinstance(found, dict):
            found = _by_kind(found, path).get(kind)
        matrices[kind] = found
    return _block(matrices, " and ".join(dict.fromkeys(map(str, files.values()))))


def _block(matrices: dict[str, Any], source: str) -> MatrixCode:
    try:
        return from_matrices(**matrices)
    except TdnError as error:
        lone = len(matrices) == 1 and "npz" not in source
        hint = ". One file is read as [X | Z]; give H_X and H_Z with --hx and --hz" * lone
        raise type(error)(f"{source}: {error}{hint}") from None


def _by_kind(arrays: dict[str, Any], path: object) -> dict[str, Any]:
    plain = {re.sub(r"[\W_]", "", key).lower(): value for key, value in arrays.items()}
    for kinds in _KINDS[:2], _KINDS[2:]:
        if all(kind in plain for kind in kinds):
            return {kind: plain[kind] for kind in kinds}
    raise InputError(
        f"{path} needs arrays named hx and hz, or stabilizers; it has {', '.join(arrays)}"
    )


def _read(path: Path) -> Any:
    suffix = path.suffix.lower()
    content: Any = (read_bytes if suffix in (".npz", ".npy") else read_text)(path, _MAX_BYTES)
    reader: dict[str, Any] = {
        ".npz": _numpy,
        ".npy": _numpy,
        ".alist": _alist,
        ".mtx": _matrix_market,
    }
    try:
        return reader.get(suffix, _rows)(content)
    except LimitError:
        raise
    except (ValueError, OSError, EOFError, KeyError, OverflowError, zipfile.BadZipFile) as error:
        raise InputError(f"{path} is not a valid {suffix[1:] or 'text'} file: {error}") from None


def _numpy(data: bytes) -> Any:
    from scipy.sparse import load_npz

    if not data.startswith((b"PK", b"\x93NUMPY")):
        raise ValueError("numpy did not write it")
    if data.startswith(b"PK"):
        gf2.check_entries(
            sum(m.file_size for m in zipfile.ZipFile(io.BytesIO(data)).infolist()) // 8,
            "its arrays",
        )
    # Pickled objects would run code, so they stay unread.
    arrays = np.load(io.BytesIO(data), allow_pickle=False)
    if isinstance(arrays, np.ndarray):
        return arrays
    return load_npz(io.BytesIO(data)) if {"format", "shape"} <= set(arrays) else dict(arrays)


def _check_shape(shape: tuple[int, int]) -> None:
    if max(shape) > 2 * limits.MAX_QUBITS:
        raise LimitError(
            f"a matrix of shape {shape} is over the limit of {limits.MAX_QUBITS:,} qubits"
        )


def _matrix_market(text: str) -> Any:
    from scipy.io import mminfo, mmread

    data = (text.lstrip() + "\n").encode()
    _check_shape(mminfo(io.BytesIO(data))[:2])
    return mmread(io.BytesIO(data))


def _alist(text: str) -> Any:
    """MacKay's format: the columns' lists and then the rows', from 1, with or without padding."""
    numbers: list[int] = []
    for line_number, line in enumerate(text.split("\n"), start=1):
        if not re.fullmatch(r"[\s0-9]*", line := line.partition("#")[0]):
            raise ValueError(f"line {line_number} has more than whole numbers")
        numbers += map(int, line.split())
    if len(numbers) < 4:
        raise ValueError("it has no sizes")
    width, height = numbers[:2]
    _check_shape((height, width))
    weights = numbers[4 : 4 + width + height]
    listed = np.array([n - 1 for n in numbers[4 + width + height :] if n], np.int64)
    by_columns = sum(weights[:width])
    if len(weights) < width + height or len(listed) != sum(weights):
        raise ValueError(f"its weights promise {sum(weights)} entries, but it lists {len(listed)}")
    owners = np.repeat([*range(width), *range(height)], weights)
    matrix = gf2.sparse(listed[:by_columns], owners[:by_columns], (height, width))
    again = gf2.sparse(owners[by_columns:], listed[by_columns:], (height, width))
    if matrix.nnz != by_columns or (matrix != again).nnz:
        raise ValueError("its lists of columns and of rows disagree")
    return matrix


def _rows(text: str) -> Any:
    """One check a line: a Pauli string, or 0s and 1s."""
    bare = _COMMENT.sub("", text).replace('"', "").replace("'", "")
    lines = [line for written in bare.split("\n") if (line := written.strip(", ;\t\r"))]
    if not lines:
        raise ValueError("it is empty")
    if re.search(r"[XYZxyz]", "".join(lines)):
        return lines
    cells = [re.findall(r"[^\s,;|\[\]]+", line) for line in lines]
    packed = all(len(row) <= 2 and "".join(row).isdigit() for row in cells)
    return [list(map(float, "".join(row) if packed else row)) for row in cells]
