"""Whatever stands for a code in an argument, as the kind of code that a function needs."""

from typing import Any

from tdn.codes.block import CodeBlock
from tdn.codes.catalog import named
from tdn.codes.code import Code
from tdn.codes.finite import FiniteCode
from tdn.errors import InputError
from tdn.support.arguments import described


def as_any_code(value: Any) -> Code | CodeBlock:
    if isinstance(value, str):
        if "." in value[1:-1]:
            raise InputError(f"{value} names a file; tdn.load reads the code in it")
        return named(value)
    if not isinstance(value, Code | CodeBlock):
        raise InputError(
            f"expected a code, such as tdn.bicycle(A, B) or the name 'gross', "
            f"not {described(value)}"
        )
    return value


def as_code(value: Any) -> Code:
    """The plane code of a name or of a finite code, under that name."""
    code = as_any_code(value)
    return code if isinstance(code, Code) else code.code.with_name(code.name)


def as_block(value: Any) -> CodeBlock:
    block = as_any_code(value)
    if isinstance(block, Code):
        raise InputError(
            "this needs a finite code, such as code.on(12, 6) or tdn.named('gross'), "
            "not a code on the plane"
        )
    return block


def as_finite(value: Any) -> FiniteCode:
    block = as_block(value)
    if not isinstance(block, FiniteCode):
        raise InputError(f"this needs a plane code on a torus, not {block.label}")
    return block
