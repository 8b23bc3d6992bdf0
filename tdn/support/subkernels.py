"""A compiler for the functions that only kernels call.

Numba would optimise each one and make machine code of it, and do so again inside each caller. Here
that is left to the kernel into which they are all linked.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _NoMachineCode:
    """It stands for the code generator when numba stores a function's Python objects there."""

    def set_env(self, name: str, environment: Any) -> None:
        """A subkernel has no address to store them at, and uses none."""


class _LinkedOnly(JITCodeLibrary):  # type: ignore[misc]
    codegen = _NoMachineCode()

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class SubkernelCompiler(Compiler):  # type: ignore[misc]
    """Its functions cannot be called from Python."""

    def compile_extra(self, function: Any) -> Any:
        """Compile a function into a library that is only ever linked into others."""
        self.state.library = _LinkedOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
