"""The binary files of numpy and MATLAB. Only the arrays that are needed are unpacked."""

import io
import math
import zipfile
from collections.abc import Callable
from typing import Any

import numpy as np

from tdn.codes.matrix_code import named_readings, readings_of
from tdn.errors import InputError
from tdn.notation.readings import CHOSEN, GAUGES, Reading, combined, kind_of, names_by_kind
from tdn.ring import gf2
from tdn.support.notices import notify

MARKS = b"PK", b"\x93NUMPY", b"MATLAB"


def array_readings(data: bytes, kind: str) -> list[Reading]:
    if data.startswith(b"\x93NUMPY"):
        return readings_of(_npy(io.BytesIO(data), "it"), kind)
    return _npz(data, kind) if data.startswith(b"PK") else _mat(data, kind)


def _named(names: list[str], read: Callable[[str], Any], kind: str) -> list[Reading]:
    if GAUGES in names and kind == "stabilizers":
        return [Reading({GAUGES: read(GAUGES)})]
    chosen = names_by_kind(names, kind)
    readings = named_readings({own: read(name) for own, name in chosen.items()})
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
    # The variables of the workspace have no struct's name.
    groups: dict[str, dict[str, Any]] = {"": {}}
    for name, shape, form in whosmat(io.BytesIO(data)):
        gf2.check_entries(max(shape, default=0) if form == "sparse" else math.prod(shape), name)
        value = loadmat(io.BytesIO(data), variable_names=[name])[name]
        fields = value.dtype.names if form == "struct" and value.size == 1 else None
        if fields:
            groups[name] = {field: value[field].item() for field in fields}
        else:
            groups[""][name] = value
    values = _of_one_code(groups)
    # A workspace holds numbers too, such as the sides of the torus.
    matrices = [name for name, v in values.items() if v.shape != (1, 1) or v.dtype.kind == "O"]
    return _named(matrices or list(values), lambda name: _of_matlab(values[name]), kind)


def _of_one_code(groups: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """The workspace's own checks come before those in a struct. Two structs have no such order."""
    both = {"hx": {"hx"}, "hz": {"hz"}, "stabilizers": {"hx", "hz"}, None: set()}
    kinds = {
        name: set().union(*(both[kind_of(key)] for key in own)) for name, own in groups.items()
    }
    rivals = [a for a in kinds if any(kinds[a] & kinds[b] for b in kinds.keys() - {a})]
    if not rivals:
        return {key: value for own in [*groups.values()][::-1] for key, value in own.items()}
    if rivals[0]:
        raise InputError(f"both {rivals[0]} and {rivals[1]} hold a code; save just one of them")
    notify(f"the workspace's own checks were read, and not those in the struct {rivals[1]}")
    return groups[""]


def _of_matlab(value: Any) -> Any:
    if value.dtype.kind == "O":
        return ["".join(map(str, np.ravel(cell))) for cell in value.ravel()]
    return _sound(value)
