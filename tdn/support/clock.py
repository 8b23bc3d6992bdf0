"""Time budgets. A call's limit reaches its set-up and its inner loops without being handed down.

Searches look at a `Clock` and end with what they have. Steps that have nothing to show until they
are done call `heed_limit`, which raises a TimeoutError.
"""

import itertools
import math
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar

from tdn.errors import LimitError
from tdn.support.arguments import budget

Item = TypeVar("Item")
# A call's searches end at most so long after its `seconds`, so a short set-up costs them nothing.
_SET_UP_SECONDS = 2.5
# Then it has so long to put its answer together, before it gives up.
_CLOSING_SECONDS = 2.0


class _Stopwatch:
    """It stands still while a kernel compiles, which happens once on a machine."""

    def __init__(self) -> None:
        self._lost, self._pauses, self._paused_at = 0.0, 0, 0.0

    def now(self) -> float:
        return self._paused_at if self._pauses else time.monotonic() - self._lost

    def pause(self) -> None:
        self._paused_at = self.now()
        self._pauses += 1

    def resume(self) -> None:
        self._lost = time.monotonic() - self._paused_at
        self._pauses -= 1


STOPWATCH = _Stopwatch()


class Clock:
    """A deadline, which any thread may bring forward. It leaves its call the time to close."""

    def __init__(self, seconds: float) -> None:
        limit = _limit.get()
        latest = limit.deadline - _CLOSING_SECONDS if limit else math.inf
        self.deadline: float = min(STOPWATCH.now() + seconds, latest)

    @property
    def left(self) -> float:
        return self.deadline - STOPWATCH.now()

    def stop(self) -> None:
        self.deadline = -math.inf


_limit: ContextVar[Clock | None] = ContextVar("limit", default=None)


def time_left() -> float:
    return limit.left if (limit := _limit.get()) else math.inf


def heed_limit() -> None:
    if (limit := _limit.get()) and limit.left < 0:
        raise TimeoutError


def heeding(items: Iterable[Item]) -> Iterator[Item]:
    for item in items:
        heed_limit()
        yield item


@contextmanager
def interruptible() -> Iterator[None]:
    """Run a library's Python code so that it heeds the limit at each of its own calls."""
    if time_left() == math.inf or sys.getprofile():
        yield
        return
    calls = itertools.count()
    sys.setprofile(lambda *_: None if next(calls) % 1024 else heed_limit())
    try:
        yield
    finally:
        sys.setprofile(None)


@contextmanager
def time_limit(seconds: float) -> Iterator[Clock]:
    """Set a limit, within which `heed_limit` raises after so long, or once an outer limit does."""
    limit = Clock(0)
    limit.deadline = STOPWATCH.now() + min(seconds, time_left())
    token = _limit.set(limit)
    try:
        yield limit
    finally:
        _limit.reset(token)


@contextmanager
def share_of(clock: Clock, share: float) -> Iterator[Clock]:
    """Run a stage of a search for a share of the time left. It ends quietly if it is late."""
    seconds = clock.left * share
    with suppress(TimeoutError), time_limit(seconds + _CLOSING_SECONDS):
        yield Clock(seconds)


def with_allowance(seconds: float) -> float:
    """Return the limit of a call that is given so many seconds."""
    return seconds + _SET_UP_SECONDS + _CLOSING_SECONDS


@contextmanager
def budgeted(seconds: object, task: str, spent: float = 0) -> Iterator[float]:
    """Keep a public call within a user's `seconds`.

    If it ends with no answer, that is a LimitError.
    """
    given = budget(seconds)
    try:
        with time_limit(with_allowance(given) - spent):
            yield given
    except TimeoutError:
        raise LimitError(f"{given:g} s were too few to {task}; give more seconds") from None
