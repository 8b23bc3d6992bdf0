"""A code from the files of its matrices: one file, a pair, or those that `export` wrote."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tdn.codes.matrix_code import MatrixCode, code_of
from tdn.codes.subsystem_block import SubsystemBlock, block_of
from tdn.errors import InputError
from tdn.files.forms import blamed_on, content_of, matrix_readings
from tdn.notation.readings import CHOSEN, GAUGES, Reading, combined, remarked
from tdn.support.arguments import file_path

CHECKS = "hx", "hz", "stabilizers"
_FOR_OTHERS = [f"{a}{b}" for a in ("logicals", "symmetries") for b in ("", "_x", "_z")]
_WITH_GAUGES = GAUGES, "centre", "bare_logicals", "round_checks", "rounds", "relabel", "action"
EXPORTED = *CHECKS, *_FOR_OTHERS, CHOSEN, *_WITH_GAUGES
# The letter in such names as Hx, code_hz and QDistRnd's QX80.
_TYPE_IN_NAME = re.compile(r"(?<![a-z])([hq]_?)([xz])(?![a-z])", re.IGNORECASE)


def exported_name(path: Path, matrix: str) -> Path:
    """Return the name of a matrix's file, as gross.hx.mtx for gross.mtx."""
    return path.with_name(f"{path.stem}.{matrix}{path.suffix}")


def exported_checks(path: Path) -> dict[str, Path]:
    """Return the files of checks for which this path stands, if it stands for any."""
    stem, _, matrix = path.stem.rpartition(".")
    if path.is_file() and stem and matrix in EXPORTED:
        own = _existing(path.with_name(stem + path.suffix))
        if matrix == "stabilizers" or own.keys() >= {"hx", "hz"} - {matrix}:
            wanted = {"stabilizers": ["stabilizers"], "hx": CHECKS[:2], "hz": CHECKS[:2]}
            return {kind: own[kind] for kind in wanted.get(matrix, own)}
        return {} if matrix in CHECKS else own
    files = _existing(path) if path.name and not path.is_dir() else {}
    if files and path.exists():
        if max(file.stat().st_mtime for file in files.values()) >= path.stat().st_mtime:
            raise InputError(
                f"{path} names both that file and the later {next(iter(files.values())).name}; "
                "load that one, or rename either"
            )
        return {}
    return files


def _existing(path: Path) -> dict[str, Path]:
    return {kind: file for kind in CHECKS if (file := exported_name(path, kind)).is_file()}


def read_export(files: dict[str, Path]) -> MatrixCode:
    """Return the code of the `exported_checks`, with the basis beside them if one was chosen."""
    block, (kind, path) = read_matrices(files), next(iter(files.items()))
    basis = exported_name(path.with_stem(path.stem.removesuffix(f".{kind}")), CHOSEN)
    if not basis.is_file():
        return block
    rows = _readings(basis, "hx")[0].matrices["hx"]
    with blamed_on(basis):
        return block.with_logicals(rows)


def read_matrices(files: dict[str, Any]) -> MatrixCode:
    """Read a code from a file for each of hx and hz, or one for the stabilizers, or all three."""
    parts = {kind: _readings(file_path(path), kind) for kind, path in files.items()}
    if len(parts) == 3:
        whole = parts.pop("stabilizers")[0].matrices.get("stabilizers")
        parts["in_order"] = [Reading({"in_order": whole})]
    source = " and ".join(dict.fromkeys(map(str, files.values())))
    with blamed_on(source):
        return code_of(combined(parts.values()), source)


def read_gauges(paths: Sequence[Any]) -> SubsystemBlock:
    """Return the subsystem code in one file of all gauge checks, or in those of X and of Z."""
    if len(paths) > 2:
        raise InputError("gauge checks are in one file, or in two: those of X, and those of Z")
    kinds = ["stabilizers"] if len(paths) == 1 else ["hx", "hz"]
    readings = combined(map(_readings, map(file_path, paths), kinds))
    with blamed_on(source := " and ".join(map(str, paths))):
        return block_of(readings, source)


def exported_gauges(path: Path) -> Path | None:
    """Return the file of gauge checks that `export` wrote, if this path is it or stands for it."""
    if path.stem.endswith(f".{GAUGES}"):
        return path
    return (
        file
        if path.name and not path.exists() and (file := exported_name(path, GAUGES)).is_file()
        else None
    )


def _readings(path: Path, kind: str) -> list[Reading]:
    content = content_of(path)
    with blamed_on(path):
        return matrix_readings(content, path, kind)


def read_whole_code(content: bytes | str, path: Path) -> MatrixCode | SubsystemBlock:
    """Read a code from one file, whose one matrix is [X | Z] unless the file is named as one of a
    pair.
    """
    readings = matrix_readings(content, path, "stabilizers")
    if GAUGES in readings[0].matrices:
        return block_of(readings, str(path))
    is_lone = "stabilizers" in readings[0].matrices and not readings[0].is_of_paulis
    if is_lone and (named := _TYPE_IN_NAME.search(path.stem)):
        letter = named[2].translate(str.maketrans("xzXZ", "zxZX"))
        twin = path.with_stem(path.stem[: named.start(2)] + letter + path.stem[named.end(2) :])
        if twin.is_file():
            files = {f"h{named[2].lower()}": path, f"h{letter.lower()}": twin}
            pair = combined(_readings(file, kind) for kind, file in files.items())
            return code_of(remarked(pair, f"together with {twin.name}"), str(path))
        readings = remarked(readings, "as [X | Z], in spite of its name")
    try:
        return code_of(readings, str(path))
    except InputError as error:
        hint = ". One matrix is read as [X | Z]; give H_X and H_Z with --hx and --hz" * is_lone
        raise InputError(f"{error}{hint}") from None
