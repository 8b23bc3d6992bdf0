"""Named tuples that kernels hand to each other by reference.

Numba passes each array of a tuple as seven numbers, and copies them all at each use. For nested
tuples that makes most of the code that LLVM has to compile.
"""

import zlib
from typing import Any, TypeVar

from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.extending import (
    NativeValue,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Record = TypeVar("Record", bound=type)


class _Reference(types.NamedTuple):  # type: ignore[misc]
    def __init__(self, members: tuple[Any, ...], record: type) -> None:
        super().__init__(members, record)
        # The name is part of the symbol of each function that takes it.
        self.name = f"{record.__name__}_{zlib.crc32(repr((record, members)).encode()):08x}"


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        self.fields = ir.LiteralStructType([manager[each].get_value_type() for each in kind])
        super().__init__(manager, kind, ir.IntType(8).as_pointer())


def _field(context: Any, builder: Any, kind: _Reference, pointer: Any, place: int) -> Any:
    fields = context.data_model_manager[kind].fields
    return cgutils.gep_inbounds(builder, builder.bitcast(pointer, fields.as_pointer()), 0, place)


def _read(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    place = kind.fields.index(name)
    value = builder.load(_field(context, builder, kind, pointer, place))
    # A tuple never changes, so LLVM may keep a field in registers across any store.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    if context.enable_nrt:
        context.nrt.incref(builder, kind[place], value)
    return value


def _write(kind: _Reference, given: Any, call: Any) -> Any:
    """The fields live on the stack of the call from Python."""
    members = call.unbox(types.Tuple(kind.types), given)
    builder, plain = call.builder, call.context.data_model_manager[kind]
    pointer = builder.bitcast(cgutils.alloca_once(builder, plain.fields), plain.get_value_type())
    for place in range(len(kind)):
        address = _field(call.context, builder, kind, pointer, place)
        builder.store(builder.extract_value(members.value, place), address)

    def release() -> None:
        if members.cleanup:
            members.cleanup()
        if call.context.enable_nrt:
            call.context.nrt.decref(builder, types.Tuple(kind.types), members.value)

    return NativeValue(pointer, is_error=members.is_error, cleanup=release)


lower_getattr_generic(_Reference)(_read)
unbox(_Reference)(_write)


def by_reference(record: Record) -> Record:
    """Mark a named tuple that only Python makes, and of which kernels only read fields by name."""
    typeof_impl.register(record)(lambda value, _: _Reference(tuple(map(typeof, value)), record))
    return record
