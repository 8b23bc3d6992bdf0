"""Numba compilation with an on-disk cache."""

import gc
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from inspect import isclass, ismodule
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from tdn.support.clock import STOPWATCH
from tdn.support.kernel_cache import KernelCache
from tdn.support.notices import PACKAGES, announce_compilation
from tdn.support.subkernels import SubkernelCompiler

Function = TypeVar("Function", bound=Callable[..., Any])
_NEW_OBJECTS = 200_000


def _source_of(value: Any) -> str:
    """The module that defines a step or a named tuple, or the module that the value is."""
    if ismodule(value):
        return "" if hasattr(value, "__path__") else value.__name__
    is_step = type(value).__module__.startswith("numba")
    is_record = isclass(value) and issubclass(value, tuple)
    return getattr(value, "__module__", "") if is_step or is_record else ""


def _is_constant(value: Any) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_constant, value))
    return isinstance(value, int | float | np.generic | np.dtype)


@cache
def _fingerprint(name: str) -> str:
    """Return a hash of a module's text, of its constants, and of the modules that it takes steps
    from.

    Numba builds all these into a kernel, but looks only at the kernel's own file for changes.
    """
    module, packages = sys.modules[name], (*PACKAGES, name.split(".")[0])
    values = [value for key, value in vars(module).items() if not key.startswith("__")]
    sources = {each for each in map(_source_of, values) if each.split(".")[0] in packages}
    facts = [*filter(_is_constant, values), *map(_fingerprint, sorted(sources - {name}))]
    return f"{zlib.crc32(Path(str(module.__file__)).read_bytes() + repr(facts).encode()):08x}"


class _Listener(event.Listener):  # type: ignore[misc]
    """Numba sends no event for a kernel that it loads from the cache."""

    def __init__(self) -> None:
        self._thresholds = list[tuple[int, ...]]()

    def on_start(self, started: Any) -> None:
        STOPWATCH.pause()
        # The collector would take an eighth of the time, walking through numba's live objects.
        self._thresholds.append(usual := gc.get_threshold())
        gc.set_threshold(usual[0] and max(usual[0], _NEW_OBJECTS))
        if started.data["dispatcher"].py_func.__module__.split(".")[0] in PACKAGES:
            announce_compilation()

    def on_end(self, ended: Any) -> None:
        gc.set_threshold(*self._thresholds.pop())
        STOPWATCH.resume()


event.register("numba:compile", _Listener())


def _compiled(function: Function, **more: Any) -> Function:
    """Numba caches beside the source, or in the user's cache folder if that is read-only.

    Where neither can be written it raises, and the kernel is compiled anew in each process.
    """
    # Numba names a cache after the function.
    function.__qualname__ += "_" + _fingerprint(function.__module__)
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **more)(function)
    with suppress(RuntimeError, OSError):
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile on first call, releasing the GIL."""
    return _compiled(function)


def lean_kernel(function: Function) -> Function:
    """Compile a kernel that allocates nothing, and so counts no references.

    Otherwise every step that is handed a named tuple of arrays counts a reference to each.
    """
    return _compiled(function, _nrt=False)


def specialised(compiled: Function, *examples: Any) -> Function:
    """Return the kernel for arguments of just the types of these, which it then does not check.

    Finding the types of nested named tuples takes numba longer than a short kernel runs.
    """
    compile_for = getattr(compiled, "compile", None)
    return cast(
        Function, compile_for(tuple(map(numba.typeof, examples))) if compile_for else compiled
    )


def would_compile(compiled: Any) -> bool:
    """Return whether a kernel has yet to be compiled at all, into a cache that others can read."""
    stored = getattr(compiled, "_cache", None)
    return isinstance(stored, KernelCache) and not compiled.signatures and stored.is_empty


def cache_folder() -> str | None:
    """Return the folder within which kernels are cached, or None if none can be written."""
    try:
        own = Path(KernelCache(_fingerprint.__wrapped__).cache_path)
    except (RuntimeError, OSError):
        return None
    # Numba takes a __pycache__ beside each source file, or else one folder for each of those.
    return str(own.parents[2] if own.name == "__pycache__" else own.parent)


def subkernel(function: Function) -> Function:
    """Compile a lean kernel that only kernels can call, which saves most of the time
    to compile it.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    compiled = numba.njit(error_model="numpy", pipeline_class=SubkernelCompiler, **options)
    return cast(Function, compiled(function))


def inlined(function: Function) -> Function:
    """Compile a short step of a kernel.

    Numba copies it into its caller, which is slow for a long one.
    """
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


@inlined
def variable(number: int) -> int:
    """Return the number, but not as a literal, for each of which numba would compile
    a callee anew.
    """
    return int(numba.int64(number))


@inlined
def copy_into(source: Any, target: Any) -> None:
    """Copy an array into another, several times faster than numba's own slice assignment."""
    for place in range(len(source)):
        target[place] = source[place]
