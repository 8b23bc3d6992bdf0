"""`search`."""

import os
import time
from contextlib import suppress
from typing import Any

from tdn.design.campaign import Campaign
from tdn.design.finds import Find
from tdn.design.front import FoundCode, Front
from tdn.design.request import Request, lengths_of, splits_of
from tdn.errors import LimitError, NotTopologicalError
from tdn.lifting.lift import lift
from tdn.support.arguments import budget
from tdn.support.clock import time_limit, with_allowance
from tdn.support.journal import open_journal
from tdn.support.progress import progress_bar
from tdn.support.workers import IN_PROCESS, Pool, core_count, open_pool

# A search shorter than this would end before its workers had started.
_START_SECONDS = 2.0


def search(
    n: Any,
    weight: int = 6,
    *,
    terms: Any = None,
    min_k: int = 1,
    max_k: int | None = None,
    min_d: int = 1,
    max_d: int | None = None,
    max_span: int | None = None,
    self_dual: bool = False,
    seconds: float = 60.0,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Front:
    """Return the connected two-block codes on n qubits whose (k, d) no other beats, over all tori.

    It gives a `Front`, a list with one code for each such (k, d), written as its most local lift.

    Args:
        n: one even number, or several.
        weight, terms: the checks' weight, and how A and B share it: equally by default, or as a
            pair such as (2, 4), or in "all" ways.
        max_span: only codes that can be written with at most this `span`.
        self_dual: only codes with B = Aᵀ, so that H_X = H_Z.
        seconds: the time for each n, with its set-up. A space that takes longer is sampled, and
            is not `complete`.
        out: a file to resume from.
        seed, workers, scheduler, progress: as for `decoders.simulate`.

    >>> from tdn import search
    >>> front = search(30, weight=6)
    >>> [(code.k, code.d) for code in front], front.complete
    ([(4, 6), (8, 4)], True)
    """
    splits, seconds = splits_of(weight, terms), budget(seconds)
    bounds = min_k, max_k, min_d, max_d, max_span, bool(self_dual)
    requests = [Request(length, splits, *bounds, seed) for length in lengths_of(n)]
    bar, front, began = progress_bar(progress), Front(), time.monotonic()
    threads = core_count(workers, "the number of workers")
    with open_pool(workers, scheduler) as pool, open_journal(out) as journal, bar:
        task = bar.add_task("")

        def current_pool() -> Pool:
            return pool if scheduler or time.monotonic() > began + _START_SECONDS else IN_PROCESS

        def show(done: int) -> None:
            bar.update(task, completed=done)

        for request in requests:
            campaign, complete = Campaign(request, journal), False
            with time_limit(with_allowance(seconds)):
                with suppress(TimeoutError):
                    bar.reset(task, total=campaign.tasks.count, description=f"n = {request.n}")
                    campaign.run(seconds, threads, current_pool, show)
                    complete = campaign.is_complete
                front += [_most_local(find, request, complete) for find in campaign.front]
            front.searched[request.n] = complete
    return front


def _most_local(find: Find, request: Request, complete: bool) -> FoundCode:
    finite = find.finite
    with suppress(NotTopologicalError, LimitError, TimeoutError):
        lifted = lift(finite).finite
        # Polynomials with a common factor may be more local than any lift.
        finite = lifted if lifted.span <= (request.max_span or lifted.span) else finite
    return FoundCode(finite.code, finite.torus, find.upper, find.is_proved, complete)
