"""`CodeBlock.distance`."""

from __future__ import annotations

import os

from tdn.codes.block import CodeBlock
from tdn.distance.bounds import bounds_of
from tdn.distance.proof import Proof
from tdn.distance.value import Distance
from tdn.errors import InputError
from tdn.support.arguments import budget, whole
from tdn.support.journal import open_journal
from tdn.support.progress import progress_bar
from tdn.support.threads import Clock
from tdn.support.workers import core_count


def require_logicals(block: CodeBlock, lacking: str) -> None:
    if not block.k:
        raise InputError(f"the code has no logical qubits here (k = 0), so it has no {lacking}")


def find_distance(
    block: CodeBlock,
    seconds: float,
    seed: int,
    threads: int | None,
    out: str | os.PathLike[str] | None,
    progress: bool,
) -> Distance:
    seconds, threads = budget(seconds), core_count(threads, "threads")
    require_logicals(block, "distance")
    bounds = bounds_of(block, whole(seed, "the seed", 0))
    if not seconds and out is None:
        return bounds.distance
    with open_journal(out) as journal, progress_bar(progress) as bar:
        task = bar.add_task("", total=100)

        def show(share: float) -> None:
            bar.update(task, completed=int(100 * share), description=str(bounds.distance))

        Proof(bounds, Clock(seconds), threads, journal, show).run()
    return bounds.distance
