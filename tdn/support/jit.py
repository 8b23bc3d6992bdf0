"""Numba compilation with an on-disk cache."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def _compiled(function: Function, **more: Any) -> Function:
    """Numba caches beside the source, or in the user's cache folder if that is read-only.

    Where neither can be written it raises, and the kernel is compiled anew in each process.
    """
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


def inlined(function: Function) -> Function:
    """A step of a kernel. Numba copies it into its caller, so the call costs nothing."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))
