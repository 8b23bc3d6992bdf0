"""Numba compilation with an on-disk cache."""

import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _fingerprint(folder: Path) -> str:
    """Of the files that a kernel in this folder may take its steps from."""
    files = sorted([*folder.glob("*.py"), *folder.parent.glob("lanes.py")])
    return f"{zlib.crc32(b''.join(file.read_bytes() for file in files)):08x}"


def _compiled(function: Function, **more: Any) -> Function:
    """Numba caches beside the source, or in the user's cache folder if that is read-only.

    Where neither can be written it raises, and the kernel is compiled anew in each process.
    """
    # Numba names a cache after the function, and would miss a change to a step in another file.
    function.__qualname__ += "_" + _fingerprint(Path(function.__code__.co_filename).parent)
    options = {"nogil": True, "error_model": "numpy", **more}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**options)(function))


def kernel(function: Function) -> Function:
    """Compile on first call, releasing the GIL."""
    return _compiled(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so counts no references.

    Otherwise every step that is handed a named tuple of arrays counts a reference to each.
    """
    return _compiled(function, _nrt=False)


def subkernel(function: Function) -> Function:
    """A lean kernel that only kernels can call, which saves most of the time to compile it."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def inlined(function: Function) -> Function:
    """A step of a kernel. Numba copies it into its caller, so the call costs nothing."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


@inlined
def variable(number: int) -> int:
    """The number, but not as a literal, for each of which numba would compile a callee anew."""
    return int(numba.int64(number))
