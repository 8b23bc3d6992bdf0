"""Work on threads, against a deadline."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

from tdn.support.clock import Clock


def on_threads(
    work: Callable[[int], None], numbers: Iterable[int], threads: int, clock: Clock
) -> None:
    """Run the work on threads, and stop the clock if this thread is interrupted or if any fails."""
    queue, lock = iter(numbers), threading.Lock()

    def serve() -> None:
        try:
            while clock.left > 0:
                with lock:
                    number = next(queue, None)
                if number is None:
                    return
                work(number)
        except BaseException:
            clock.stop()
            raise

    with ThreadPoolExecutor(threads) as pool:
        helpers = [pool.submit(copy_context().run, serve) for _ in range(threads - 1)]
        serve()
        try:
            for helper in helpers:
                helper.result()
        except BaseException:
            clock.stop()
            raise
