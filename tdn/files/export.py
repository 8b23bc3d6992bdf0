"""Check matrices, logicals and symmetries in formats that other tools read."""

import os
from pathlib import Path

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.codes.given import as_block
from tdn.files.writing import written_whole
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Sparse
from tdn.support.arguments import choose, file_path

FORMATS = ("npz", "alist", "mtx")


def export(block: CodeBlock, path: str | os.PathLike[str], format: str | None = None) -> list[Path]:
    """Write the matrices and return the files. The format defaults to the path's suffix.

    A CSS code has hx, hz, logicals_x, logicals_z, symmetries_x and symmetries_z; any other has
    stabilizers, logicals and symmetries. "npz" holds them all as dense arrays; "alist" and
    "mtx" (Matrix Market) take one file each, so `gross.mtx` gives `gross.hx.mtx` and so on.
    """
    from scipy.io import mmwrite

    block, path = as_block(block), file_path(path)
    format = choose(format or path.suffix[1:], FORMATS, "format")
    stem = path.name.removesuffix(f".{format}")
    matrices = {name: gf2.mod2(matrix) for name, matrix in _matrices(block).items()}
    if format == "npz":
        target = path.with_name(f"{stem}.npz")
        with written_whole(target) as scratch, open(scratch, "wb") as file:
            np.savez_compressed(file, **{name: m.toarray() for name, m in matrices.items()})
        return [target]
    targets = [path.with_name(f"{stem}.{name}.{format}") for name in matrices]
    for target, matrix in zip(targets, matrices.values(), strict=True):
        with written_whole(target) as scratch, open(scratch, "wb") as file:
            if format == "alist":
                file.write(_alist(matrix).encode())
            else:
                mmwrite(file, matrix.astype(np.int64), field="integer", symmetry="general")
    return targets


def _matrices(block: CodeBlock) -> dict[str, Bits | Sparse]:
    if not block.is_css:
        return {
            "stabilizers": block.stabilizers,
            "logicals": block.logicals(),
            "symmetries": block.symmetries(),
        }
    matrices = {"hx": block.hx, "hz": block.hz}
    for basis in "xz":
        matrices[f"logicals_{basis}"] = block.logicals(basis)
        matrices[f"symmetries_{basis}"] = block.symmetries(basis)
    return matrices


def _alist(matrix: Sparse) -> str:
    """MacKay's format: columns first, counted from 1, short lists padded with zeros."""
    sides = [matrix.T.tolil().rows, matrix.tolil().rows]
    widest = [max(map(len, side), default=0) for side in sides]
    lines = [[len(side) for side in sides], widest, *(list(map(len, side)) for side in sides)]
    for side, width in zip(sides, widest, strict=True):
        lines += [[index + 1 for index in row] + [0] * (width - len(row)) for row in side]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)
