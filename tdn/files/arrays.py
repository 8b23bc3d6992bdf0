"""The binary files of numpy and MATLAB. Only the arrays that are needed are unpacked."""

import io
import math
import zipfile
from collections.abc import Callable
from typing import Any

import numpy as np

from tdn.codes.matrix_code import readings_of
from tdn.errors import InputError
from tdn.notation.readings import CHOSEN, Reading, combined, names_by_kind
from tdn.ring import gf2

MARKS = b"PK", b"\x93NUMPY", b"MATLAB"


def array_readings(data: bytes, kind: str) -> list[Reading]:
    if data.startswith(b"\x93NUMPY"):
        return readings_of(_npy(io.BytesIO(data), "it"), kind)
    return _npz(data, kind) if data.startswith(b"PK") else _mat(data, kind)


def _named(names: list[str], read: Callable[[str], Any], kind: str) -> list[Reading]:
    chosen = names_by_kind(names, kind)
    readings = combined(readings_of(read(name), own) for own, name in chosen.items())
    if len(chosen) == 2 and "stabilizers" in names:
        readings = combined([readings, [Reading({"in_order": read("stabilizers")})]])
    if CHOSEN in names and kind == "stabilizers":
        readings = combined([readings, [Reading({CHOSEN: read(CHOSEN)})]])
    return readings


def _npy(file: Any, what: str) -> Any:
    """Pickled objects would run code, so they stay unread."""
    formats = np.lib.format
    is_first = formats.read_magic(file) == (1, 0)
    header = formats.read_array_header_1_0 if is_first else formats.read_array_header_2_0
    shape, _, dtype = header(file)
    if dtype.hasobject:
        raise InputError(
            f"{what} is a pickled object, which tdn does not run; save a plain array, "
            "as .toarray() makes of a sparse matrix"
        )
    gf2.check_entries(math.prod(shape) * max(dtype.itemsize // 8, 1), "an array in the file")
    file.seek(0)
    return formats.read_array(file, allow_pickle=False)


def _npz(data: bytes, kind: str) -> list[Reading]:
    from scipy.sparse import load_npz

    archive = zipfile.ZipFile(io.BytesIO(data))
    names = [name[:-4] for name in archive.namelist() if name.endswith(".npy")]
    if not names:
        raise InputError("it is an archive without arrays; save a workbook's sheet as CSV")
    if not {"format", "shape"} <= set(names):
        return _named(names, lambda name: _npy(archive.open(f"{name}.npy"), name), kind)
    for name in names:
        _npy(archive.open(f"{name}.npy"), name)
    return readings_of(_sound(load_npz(io.BytesIO(data))), kind)


def _sound(matrix: Any) -> Any:
    """scipy's compiled routines trust the indices of a sparse matrix."""
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def _mat(data: bytes, kind: str) -> list[Reading]:
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB's format 7.3 is HDF5, which tdn does not read; save with -v7")
    values = dict[str, Any]()
    for name, shape, form in whosmat(io.BytesIO(data)):
        gf2.check_entries(max(shape, default=0) if form == "sparse" else math.prod(shape), name)
        value = loadmat(io.BytesIO(data), variable_names=[name])[name]
        fields = value.dtype.names if form == "struct" and value.size == 1 else None
        values |= {field: value[field].item() for field in fields} if fields else {name: value}
    # A workspace holds numbers too, such as the sides of the torus.
    matrices = [name for name, v in values.items() if v.shape != (1, 1) or v.dtype.kind == "O"]
    return _named(matrices or list(values), lambda name: _of_matlab(values[name]), kind)


def _of_matlab(value: Any) -> Any:
    if value.dtype.kind == "O":
        return ["".join(map(str, np.ravel(cell))) for cell in value.ravel()]
    return _sound(value)
