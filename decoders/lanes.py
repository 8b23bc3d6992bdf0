"""Numba types for LLVM vectors: 16 lanes of int16, int32 or float32, or 8 words of bits.

Numba's own vectoriser gives up on belief propagation's indexed loops. With these operations a
kernel is vector code by construction. LLVM maps a vector to the widest registers there are: 16
floats are one on AVX-512, two on AVX2, and four on SSE and NEON. Every operation is exact or
rounds as IEEE 754 says, and none is fused, so no result depends on the processor.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES, WORDS = 16, 8
ALL_LANES = (1 << LANES) - 1
_CACHE_LINE = 64
_SHORTS = ir.VectorType(ir.IntType(16), LANES)
_WIDE = ir.VectorType(ir.IntType(32), LANES)
_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_BITS = ir.VectorType(ir.IntType(64), WORDS)
_LAYOUTS = {"int16": _SHORTS, "int32": _WIDE, "float32": _FLOATS, "uint64": _BITS}


def aligned(rows: int, columns: int, dtype: Any) -> Any:
    """Return an array, not filled in, none of whose vectors straddles two cache lines."""
    size = rows * columns * np.dtype(dtype).itemsize
    spare = np.empty(size + _CACHE_LINE, np.uint8)
    start = -spare.ctypes.data % _CACHE_LINE
    return spare[start : start + size].view(dtype).reshape(rows, columns)


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = str(element)
        super().__init__(name=f"Vector({element})")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _LAYOUTS[kind.element])


register_model(_Vector)(_VectorModel)


def _constant(value: float, kind: Any = _SHORTS) -> Any:
    return ir.Constant(kind, [value] * kind.count)


def _unary(build: Callable[[Any, Any], Any], result: Any = None) -> Any:
    def typed(context: Any, a: Any) -> Any:
        return (result or a)(a), lambda _, builder, __, args: build(builder, *args)

    return intrinsic(typed)


def _binary(build: Callable[[Any, Any, Any], Any], result: Any = None) -> Any:
    def typed(context: Any, a: Any, b: Any) -> Any:
        return (result or a)(a, a), lambda _, builder, __, args: build(builder, *args)

    return intrinsic(typed)


def _call(builder: Any, name: str, *args: Any, result: Any = None) -> Any:
    """Write a call of LLVM's own function.

    The result has the type of the first argument, unless it is given.
    """
    kind = ir.FunctionType(result or args[0].type, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)


def _llvm(name: str, element: str = "i16") -> Callable[..., Any]:
    return lambda builder, *args: _call(builder, f"llvm.{name}.v{LANES}{element}", *args)


def _as_number(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), ir.IntType(64))


# Memory. Vector number `place` of a C-ordered array is its row, if a row is one vector long.


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = signature.args[0]
    layout = _LAYOUTS[str(array.dtype)]
    data = context.make_array(array)(context, builder, args[0]).data
    return builder.gep(builder.bitcast(data, layout.as_pointer()), [args[1]], source_etype=layout)


def _load(context: Any, array: Any, place: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args)
        return builder.load(address, align=2, typ=_LAYOUTS[str(array.dtype)])

    return _Vector(array.dtype)(array, types.intp), build


def _store(context: Any, array: Any, place: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args), align=2)
        return context.get_dummy_value()

    return types.void(array, types.intp, _Vector(array.dtype)), build


def _repeater(element: Any) -> Any:
    layout = _LAYOUTS[str(element)]

    def build(_: Any, builder: Any, __: Any, args: Any) -> Any:
        first = builder.insert_element(_constant(0, layout), args[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, _constant(0, _WIDE))

    return intrinsic(lambda context, value: (_Vector(element)(element), build))


load, store = intrinsic(_load), intrinsic(_store)
splat, floats = _repeater(types.int16), _repeater(types.float32)

# Integers.


def _high_product(builder: Any, a: Any, b: Any) -> Any:
    product = builder.mul(builder.sext(a, _WIDE), builder.sext(b, _WIDE))
    return builder.trunc(builder.lshr(product, _constant(16, _WIDE)), _SHORTS)


def _with_sign(builder: Any, size: Any, sign: Any) -> Any:
    negative = builder.ashr(sign, _constant(15))
    return builder.sub(builder.xor(size, negative), negative)


def _compared_with_zero(relation: str) -> Any:
    """Bit i of the result is set where lane i stands in this relation to zero."""

    def build(builder: Any, a: Any) -> Any:
        return _as_number(builder, builder.icmp_signed(relation, a, _constant(0, a.type)))

    return _unary(build, types.int64)


def _bit_count(builder: Any, a: Any) -> Any:
    counts = _call(builder, f"llvm.ctpop.v{WORDS}i64", a)
    return _call(builder, f"llvm.vector.reduce.add.v{WORDS}i64", counts, result=ir.IntType(64))


bit_count = _unary(_bit_count, types.int64)
add, subtract = _binary(_llvm("sadd.sat")), _binary(_llvm("ssub.sat"))
# Unsigned, so that the size of −32768 still compares as large.
smaller, larger = _binary(_llvm("umin")), _binary(_llvm("umax"))
xor = _binary(lambda builder, a, b: builder.xor(a, b))
both = _binary(lambda builder, a, b: builder.and_(a, b))
either = _binary(lambda builder, a, b: builder.or_(a, b))
equal = _binary(lambda builder, a, b: builder.sext(builder.icmp_signed("==", a, b), _SHORTS))
high_product, with_sign = _binary(_high_product), _binary(_with_sign)
magnitude = _unary(lambda builder, a: _llvm("abs")(builder, a, cgutils.false_bit))
negatives, nonzeros = _compared_with_zero("<"), _compared_with_zero("!=")

# Floats. They also have + − * and /.


def _define_operator(symbol: Any, instruction: str) -> None:
    vector = _Vector(types.float32)
    type_callable(symbol)(lambda context: lambda a, b: vector if a == b == vector else None)
    lower_builtin(symbol, _Vector, _Vector)(
        lambda context, builder, signature, args: getattr(builder, instruction)(*args)
    )


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


def _pick(relation: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(relation, a, b), a, b)


def _below(builder: Any, a: Any, b: Any) -> Any:
    """Bit i of the result is set where lane i of a is below that of b."""
    return _as_number(builder, builder.fcmp_ordered("<", a, b))


def _least_lane(builder: Any, a: Any) -> Any:
    for step in 8, 4, 2, 1:
        partners = ir.Constant(_WIDE, [lane ^ step for lane in range(LANES)])
        a = _pick("<")(builder, a, builder.shuffle_vector(a, a, partners))
    return builder.extract_element(a, ir.IntType(32)(0))


def _logarithm(builder: Any, a: Any) -> Any:
    """Good to 0.006 for positive a: its bits are nearly log₂ a, and a parabola mends the rest."""

    def times(value: Any, factor: float) -> Any:
        return builder.fmul(value, _constant(factor, _FLOATS))

    def fixed_point(bits: Any) -> Any:
        return times(builder.sitofp(bits, _FLOATS), 2.0**-23)

    bits = builder.sub(builder.bitcast(a, _WIDE), _constant(127 << 23, _WIDE))
    fraction = fixed_point(builder.and_(bits, _constant((1 << 23) - 1, _WIDE)))
    bulge = builder.fmul(fraction, builder.fsub(_constant(1.0, _FLOATS), fraction))
    return times(builder.fadd(fixed_point(bits), times(bulge, 0.3466)), float(np.log(2)))


def _where(context: Any, bits: Any, a: Any, b: Any) -> Any:
    """Lane i is that of a if bit i is set, else that of b. Higher bits do not count."""

    def build(_: Any, builder: Any, __: Any, args: Any) -> Any:
        low = builder.trunc(args[0], ir.IntType(LANES))
        return builder.select(builder.bitcast(low, ir.VectorType(ir.IntType(1), LANES)), *args[1:])

    return a(types.int64, a, a), build


minimum, maximum = _binary(_pick("<")), _binary(_pick(">"))
absolute, logarithm = _unary(_llvm("fabs", "f32")), _unary(_logarithm)
below, least_lane = _binary(_below, types.int64), _unary(_least_lane, types.float32)
where = intrinsic(_where)

# Lanes in an order that is known only at run time. LLVM has no portable instruction for that.


def _permuted_in_halves(builder: Any, values: Any, order: Any) -> Any:
    """AVX2 permutes eight floats at a time, by the low three bits of their places."""
    half = LANES // 2

    def lanes(first: Any, second: Any, start: int, count: int) -> Any:
        kind = ir.VectorType(ir.IntType(32), count)
        places = ir.Constant(kind, list(range(start, start + count)))
        return builder.shuffle_vector(first, second, places)

    def from_half(start: int) -> Any:
        source = lanes(values, values, start, half)
        orders = (lanes(order, order, place, half) for place in (0, half))
        low, high = (_call(builder, "llvm.x86.avx2.permps", source, own) for own in orders)
        return lanes(low, high, 0, LANES)

    is_low = builder.icmp_signed("<", order, _constant(half, _WIDE))
    return builder.select(is_low, from_half(0), from_half(half))


def _permuted(context: Any, values: Any, order: Any) -> Any:
    """Lane i is lane order[i] of the floats."""

    def build(context: Any, builder: Any, _: Any, args: Any) -> Any:
        features = context.codegen().magic_tuple()[2].split(",")
        if "+avx512f" in features:
            return _call(builder, "llvm.x86.avx512.permvar.sf.512", *args)
        if "+avx2" in features:
            return _permuted_in_halves(builder, *args)
        result = args[0]
        for lane in map(ir.IntType(32), range(LANES)):
            value = builder.extract_element(args[0], builder.extract_element(args[1], lane))
            result = builder.insert_element(result, value, lane)
        return result

    return values(values, order), build


permuted = intrinsic(_permuted)
