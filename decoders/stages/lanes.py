"""A numba type for 16 shots side by side, as an LLVM vector of int16.

Numba's own vectoriser gives up on belief propagation's indexed loops. With these operations a
kernel is vector code by construction: one AVX2 register, or two on SSE and NEON.
Numba's cache does not see edits to this file; delete `__pycache__` after one.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES = 16
_SHORTS = ir.VectorType(ir.IntType(16), LANES)
_WIDE = ir.VectorType(ir.IntType(32), LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _SHORTS)


register_model(_LanesType)(_LanesModel)
_LANES = _LanesType()


def _constant(value: int, kind: Any = _SHORTS) -> Any:
    return ir.Constant(kind, [value] * LANES)


def _binary(build: Callable[[Any, Any, Any], Any]) -> Any:
    def typed(context: Any, a: Any, b: Any) -> Any:
        return _LANES(_LANES, _LANES), lambda _, builder, __, args: build(builder, *args)

    return intrinsic(typed)


def _llvm(name: str) -> Callable[..., Any]:
    def call(builder: Any, *args: Any) -> Any:
        kind = ir.FunctionType(_SHORTS, [arg.type for arg in args])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}i16")
        return builder.call(function, args)

    return call


def _high_product(builder: Any, a: Any, b: Any) -> Any:
    product = builder.mul(builder.sext(a, _WIDE), builder.sext(b, _WIDE))
    return builder.trunc(builder.lshr(product, _constant(16, _WIDE)), _SHORTS)


def _with_sign(builder: Any, size: Any, sign: Any) -> Any:
    negative = builder.ashr(sign, _constant(15))
    return builder.sub(builder.xor(size, negative), negative)


add, subtract = _binary(_llvm("sadd.sat")), _binary(_llvm("ssub.sat"))
# Unsigned, so that the size of −32768 still compares as large.
smaller, larger = _binary(_llvm("umin")), _binary(_llvm("umax"))
xor = _binary(lambda builder, a, b: builder.xor(a, b))
both = _binary(lambda builder, a, b: builder.and_(a, b))
equal = _binary(lambda builder, a, b: builder.sext(builder.icmp_signed("==", a, b), _SHORTS))
high_product, with_sign = _binary(_high_product), _binary(_with_sign)


def _magnitude(context: Any, a: Any) -> Any:
    def build(_: Any, builder: Any, __: Any, args: Any) -> Any:
        return _llvm("abs")(builder, args[0], cgutils.false_bit)

    return _LANES(_LANES), build


def _negatives(context: Any, a: Any) -> Any:
    """Bit i of the result is set where lane i is negative."""

    def build(_: Any, builder: Any, __: Any, args: Any) -> Any:
        return builder.bitcast(builder.icmp_signed("<", args[0], _constant(0)), ir.IntType(LANES))

    return types.uint16(_LANES), build


def _splat(context: Any, value: Any) -> Any:
    def build(_: Any, builder: Any, __: Any, args: Any) -> Any:
        first = builder.insert_element(_constant(0), args[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, _constant(0, _WIDE))

    return _LANES(types.int16), build


def _row(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.gep(builder.bitcast(data, _SHORTS.as_pointer()), [args[1]], source_etype=_SHORTS)


def _load(context: Any, array: Any, row: Any) -> Any:
    """A row of a C-ordered int16 array with LANES columns."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_row(context, builder, signature, args), align=2, typ=_SHORTS)

    return _LANES(array, types.intp), build


def _store(context: Any, array: Any, row: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _row(context, builder, signature, args), align=2)
        return context.get_dummy_value()

    return types.void(array, types.intp, _LANES), build


magnitude, negatives, splat = intrinsic(_magnitude), intrinsic(_negatives), intrinsic(_splat)
load, store = intrinsic(_load), intrinsic(_store)
