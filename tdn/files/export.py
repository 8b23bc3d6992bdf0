"""Check matrices, logicals and symmetries in formats that other tools read."""

import io
import os
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import vstack

from tdn.codes.block import CodeBlock
from tdn.codes.given import as_block, block_of_any_kind
from tdn.codes.subsystem_block import SubsystemBlock
from tdn.dynamics.floquet_block import FloquetBlock
from tdn.files.alist import alist_bytes
from tdn.files.challenge import entry_bytes
from tdn.files.matrix_files import EXPORTED, exported_name
from tdn.files.matrix_market import market_bytes
from tdn.files.writing import written_whole
from tdn.notation.readings import CHOSEN, GAUGES
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Sparse
from tdn.support.arguments import budget, choose, file_path
from tdn.support.inputs import require_no_input

FORMATS = ("npz", "alist", "mtx", "json")
# Their files say so, as QDistRnd would order the columns otherwise.
_OF_PAULIS = "stabilizers", GAUGES, "centre", "round_checks"


def export(
    block: Any,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    seconds: float = 10.0,
) -> list[Path]:
    """Write the matrices and return the files. The format defaults to the path's suffix.

    A CSS code has hx, hz, logicals_x, logicals_z, symmetries_x and symmetries_z; any other has
    stabilizers, logicals and symmetries. "npz" holds them all as dense arrays. "alist" and "mtx"
    (Matrix Market) take one file each, so `gross.mtx` gives `gross.hx.mtx` and so on, and replaces
    all the files of an earlier export under that name. The logicals are those of `block.logicals`.
    If they were chosen, chosen_logicals has them again, and `load` chooses them too.

    A subsystem code has gauges, centre (its stabilizers) and bare_logicals. A Floquet code has
    round_checks, bare_logicals and action, a row in rounds that marks the checks of each round, and
    relabel as a permutation matrix.

    "json" is an entry of unitaryfoundation/qldpc-challenge: a CSS code's checks, with a witness
    each for d_X and d_Z, which get `seconds` between them.
    """
    block, path, seconds = block_of_any_kind(block), file_path(path), budget(seconds)
    format = choose(format or path.suffix[1:], FORMATS, "format")
    if path.suffix.lower() != f".{format}":
        path = path.with_name(f"{path.name}.{format}")
    contents = _contents(block, path, format, seconds)
    earlier = set() if path in contents else {exported_name(path, name) for name in EXPORTED}
    for target in earlier:
        require_no_input(target)
    # No file is replaced before all are written.
    with ExitStack() as stack:
        for target, data in contents.items():
            stack.enter_context(written_whole(target)).write_bytes(data)
    for stale in earlier - contents.keys():
        stale.unlink(missing_ok=True)
    return list(contents)


def _contents(block: Any, path: Path, format: str, seconds: float) -> dict[Path, bytes]:
    if format == "json":
        return {path: entry_bytes(as_block(block), seconds)}
    matrices = {name: gf2.mod2(matrix) for name, matrix in _matrices(block).items()}
    # Every export has logicals, so only this one tells `load` that they were chosen.
    if isinstance(block, CodeBlock) and (chosen := block.chosen_logicals) is not None:
        matrices[CHOSEN] = gf2.mod2(chosen)
    if format == "alist":
        return {exported_name(path, name): alist_bytes(m) for name, m in matrices.items()}
    if format == "mtx":
        return {
            exported_name(path, name): market_bytes(m, name + " [X | Z]" * (name in _OF_PAULIS))
            for name, m in matrices.items()
        }
    for name, matrix in matrices.items():
        gf2.check_entries(matrix.shape[0] * matrix.shape[1], f"{name} as a dense array")
    np.savez_compressed(file := io.BytesIO(), **{name: m.toarray() for name, m in matrices.items()})
    return {path: file.getvalue()}


def _matrices(block: Any) -> dict[str, Bits | Sparse]:
    # No reader may take these for the checks of a stabilizer code, so their names differ.
    if isinstance(block, SubsystemBlock):
        return {
            GAUGES: block.gauges,
            "centre": block.stabilizers,
            "bare_logicals": block.logicals(),
        }
    if isinstance(block, FloquetBlock):
        rounds = np.repeat(range(len(block.rounds)), [each.shape[0] for each in block.rounds])
        return {
            "round_checks": vstack(block.rounds),
            "rounds": gf2.sparse(rounds, range(len(rounds)), (len(block.rounds), len(rounds))),
            "relabel": gf2.sparse(range(block.n), block.relabel, (block.n, block.n)),
            "bare_logicals": block.logicals(),
            "action": np.asarray(block.action),
        }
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
    # hx and hz alone would lose the order of the checks.
    if (block.check_indices("X") >= block.hx.shape[0]).any():
        matrices["stabilizers"] = block.stabilizers
    return matrices
