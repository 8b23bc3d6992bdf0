"""A library's call that heeds neither the time limit nor Ctrl-C, in a process that can be ended."""

import math
import multiprocessing
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from typing import Any, TypeVar

from tdn.errors import LimitError
from tdn.support.clock import STOPWATCH, time_left, time_limit
from tdn.support.workers import awaited, core_count

Result = TypeVar("Result")
# It is no multiprocessing child, so a worker of a pool may start it, and it imports no script.
_PROGRAM = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from tdn.support.apart import serve; serve()"
)


def run_apart(function: Callable[..., Result], *arguments: Any) -> Result:
    """Return what the function returns, or raise what it raises. TimeoutError at the limit.

    The start takes a tenth of a second, and as long again as the function's module takes to load.
    """
    request = pickle.dumps(sys.path) + pickle.dumps((function, arguments, time_left()))
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    try:
        command = [sys.executable or "", "-P", "-c", _PROGRAM]
        process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **pipes)
    except OSError:
        # A Python that is embedded in another program may have none to start.
        return function(*arguments)
    with ThreadPoolExecutor(1) as reader:
        try:
            reply, _ = awaited(reader.submit(process.communicate, request))
        finally:
            process.kill()
    if process.returncode:
        if time_left() < 0:
            raise TimeoutError
        raise LimitError("a helper process died, most likely for want of memory")
    has_failed, value = pickle.loads(reply)
    if has_failed:
        raise value
    result: Result = value
    return result


@contextmanager
def meanwhile(function: Callable[..., object], *arguments: Any) -> Iterator[None]:
    """Run a function on another core, for the kernels that it leaves in the cache.

    Whatever goes wrong there, the caller compiles them itself when it needs them.
    """
    if core_count(None, "") < 2 or multiprocessing.parent_process():
        yield
        return
    with ThreadPoolExecutor(1) as helper, time_limit(math.inf) as limit:
        done = helper.submit(copy_context().run, run_apart, function, *arguments)
        try:
            yield
            STOPWATCH.pause()
            try:
                done.exception()
            finally:
                STOPWATCH.resume()
        finally:
            limit.stop()


def serve() -> None:
    """Answer the one request of `run_apart`."""
    function, arguments, seconds = pickle.load(sys.stdin.buffer)
    # If the caller is killed, nothing else would end this process.
    if seconds < 1e6 and hasattr(signal, "alarm"):
        signal.alarm(max(math.ceil(seconds), 0) + 60)
    try:
        reply: tuple[bool, Any] = False, function(*arguments)
    except MemoryError:
        raise
    except Exception as error:
        reply = True, error
    pickle.dump(reply, sys.stdout.buffer)
