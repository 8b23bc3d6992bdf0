"""Whatever stands for a code in an argument, as the kind of code that a function needs."""

from typing import Any

from tdn.codes.block import CodeBlock
from tdn.codes.catalog import named
from tdn.codes.code import Code
from tdn.codes.finite import FiniteCode
from tdn.codes.finite_checks import Finite, FiniteChecks
from tdn.codes.plane_checks import PlaneChecks
from tdn.errors import InputError
from tdn.support.arguments import described


def as_any_kind(value: Any) -> Any:
    """Return a stabilizer, subsystem or Floquet code, on the plane or finite."""
    if isinstance(value, str):
        if "." in value[1:-1]:
            raise InputError(f"{value} names a file; tdn.load reads the code in it")
        return named(value)
    if not isinstance(value, PlaneChecks | Finite):
        raise InputError(
            f"expected a code, such as tdn.bicycle(A, B) or the name 'gross', "
            f"not {described(value)}"
        )
    return value


def as_any_code(value: Any) -> Code | CodeBlock:
    """Return a stabilizer code, on the plane or finite."""
    code = as_any_kind(value)
    if not isinstance(code, Code | CodeBlock):
        raise InputError(f"this needs a stabilizer code, and {code.why_no_stabilizer_code}")
    return code


def plane_code_of(value: Any) -> Any:
    """Return the plane code of any kind behind a name or a finite code, under that name."""
    code = as_any_kind(value)
    return code if isinstance(code, PlaneChecks) else code.code.with_name(code.name)


def block_of_any_kind(value: Any) -> Any:
    """Return a finite stabilizer, subsystem or Floquet code."""
    if isinstance(block := as_any_kind(value), PlaneChecks):
        raise InputError(
            "this needs a finite code, such as code.on(12, 6) or tdn.named('gross'), "
            "not a code on the plane"
        )
    return block


def as_finite_checks(value: Any) -> FiniteChecks:
    """Return a finite stabilizer or subsystem code."""
    if not isinstance(block := block_of_any_kind(value), FiniteChecks):
        raise InputError(
            "a Floquet code has no fixed checks, so it takes only the noise of a circuit; "
            "decode its decoders.memory_circuit, or one of its instantaneous codes"
        )
    return block


def as_code(value: Any) -> Code:
    """Return the plane code of a name or of a finite code, under that name."""
    code: Code = plane_code_of(as_any_code(value))
    return code


def as_block(value: Any) -> CodeBlock:
    block: CodeBlock = block_of_any_kind(as_any_code(value))
    return block


def as_finite(value: Any) -> FiniteCode:
    block = as_block(value)
    if not isinstance(block, FiniteCode):
        raise InputError(f"this needs a plane code on a torus, not {block.label}")
    return block
