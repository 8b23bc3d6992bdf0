"""Where batches run: in this process, in local processes, or on a Dask cluster."""

import logging
import multiprocessing
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from tdn.errors import InputError, TdnError
from tdn.support.arguments import instance, thread_count
from tdn.support.clock import heed_limit
from tdn.support.notices import share_announcement

Result = TypeVar("Result")
_CONNECT_SECONDS, _WAIT_SECONDS = 10, 0.2
_ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")


@dataclass(frozen=True)
class Pool:
    """`submit` is an executor's, or None to run in this process. `size` counts its workers."""

    submit: Callable[..., Any] | None
    size: Callable[[], int]

    def in_order(
        self, work: Callable[..., Result], calls: Iterable[tuple[Any, ...]]
    ) -> Iterator[Result]:
        """Yield results in the order of the calls, which are drawn only as workers become free."""
        if self.submit is None:
            yield from (work(*call) for call in calls)
            return
        # Abandoned futures are not cancelled: Dask drops them, and loky's shutdown trips on those.
        flying: deque[Any] = deque()
        try:
            for call in calls:
                flying.append(self.submit(work, *call))
                while len(flying) > self.size():
                    yield awaited(flying.popleft())
            while flying:
                yield awaited(flying.popleft())
        except BrokenExecutor:
            raise TdnError(
                "a worker process died (out of memory?); finished batches are kept"
            ) from None


def awaited(future: Any) -> Any:
    """Return the result of a future, which must not hold a call beyond its limit."""
    while not future.done():
        heed_limit()
        with suppress(TimeoutError):
            future.exception(timeout=_WAIT_SECONDS)
    return future.result()


IN_PROCESS = Pool(None, lambda: 1)


def _is_alive(parent: int) -> bool:
    if sys.platform != "win32":
        return os.getppid() == parent
    # Windows keeps a dead parent's number, but a handle on the process can be waited for.
    import _winapi

    try:
        handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
    except OSError:
        return False
    try:
        return _winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_TIMEOUT
    finally:
        _winapi.CloseHandle(handle)


def _start_worker(parent: int, announcement: Any) -> None:
    share_announcement(announcement)

    def watch() -> None:
        """End this worker when its parent is killed, which gives it no other notice."""
        while _is_alive(parent):
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def core_count(wanted: int | None, what: str) -> int:
    """Return all the cores that this process may use, unless a number is `wanted`."""
    import loky

    return thread_count(loky.cpu_count() if wanted is None else wanted, what)


@contextmanager
def open_pool(workers: int | None, scheduler: str | None) -> Iterator[Pool]:
    # loky's workers do not import the caller's script, which so needs no __main__ guard.
    import loky

    if scheduler is not None:
        with _cluster(scheduler) as client:
            yield Pool(
                lambda *call: client.submit(*call, pure=False),
                lambda: 2 * max(1, sum(client.nthreads().values())),
            )
        return
    count = core_count(workers, "the number of workers")
    # A worker of a pool may start no process of its own.
    if count > 1 and multiprocessing.current_process().daemon:
        if workers is not None:
            raise InputError(
                "this process is a worker of a pool, and may start no workers of its own; "
                "give workers=1"
            )
        count = 1
    if count == 1:
        yield IN_PROCESS
        return
    share_announcement(announcement := loky.backend.get_context().Lock())
    executor = loky.ProcessPoolExecutor(
        count, initializer=_start_worker, initargs=(os.getpid(), announcement), env=_ONE_THREAD
    )
    try:
        yield Pool(executor.submit, lambda: count)
    finally:
        executor.shutdown(kill_workers=True)
        share_announcement(threading.Lock())


@contextmanager
def _cluster(address: str) -> Iterator[Any]:
    """A Dask client whose troubles become one error, in place of Dask's logged tracebacks."""
    client = _connect(instance(address, str, "the scheduler's address"))
    logger = logging.getLogger("distributed")
    from distributed import KilledWorker
    from distributed.comm import CommClosedError

    loggers = logger, logger.getChild("client"), logger.getChild("batched")
    levels = [each.level for each in loggers]
    for each in loggers:
        each.setLevel(logging.CRITICAL)
    try:
        with client:
            try:
                yield client
            except KilledWorker:
                raise TdnError(
                    "a batch killed several Dask workers; finished batches are kept"
                ) from None
            except Exception as error:
                if client.status == "running" and not isinstance(
                    error, CancelledError | CommClosedError
                ):
                    raise
                raise TdnError(
                    f"lost the Dask scheduler at {address}; finished batches are kept"
                ) from None
    finally:
        for each, level in zip(loggers, levels, strict=True):
            each.setLevel(level)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: install tdn with its extra, pip install ".[dask]"'
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
