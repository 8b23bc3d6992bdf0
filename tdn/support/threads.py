"""Work on threads, against a deadline."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor


class Clock:
    """A deadline, which any thread may bring forward."""

    def __init__(self, seconds: float) -> None:
        self.deadline = time.monotonic() + seconds

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    def stop(self) -> None:
        self.deadline = -math.inf


def on_threads(
    work: Callable[[int], None], numbers: Iterable[int], threads: int, clock: Clock
) -> None:
    """The clock is stopped if this thread is interrupted, or if any fails."""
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
        helpers = [pool.submit(serve) for _ in range(threads - 1)]
        serve()
        try:
            for helper in helpers:
                helper.result()
        except BaseException:
            clock.stop()
            raise
