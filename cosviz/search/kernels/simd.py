"""What numba's Python cannot say: vector instructions in a fixed order, and a call to an address."""

from typing import Any

from cosviz.search.kernels import plain
from cosviz.search.kernels.compiling import COMPILED, intrinsic

if COMPILED:
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils

SUM_LANES, BLOCK_ROWS = plain.SUM_LANES, plain.BLOCK_ROWS


@intrinsic
def sums_in_lanes(_: Any, x: Any, x_start: Any, y: Any, y_starts: Any, steps: Any) -> Any:
    """For each of a tuple of starts in `y`, a dot product of `steps` × SUM_LANES float64 values.

    A compiler that is free to reorder a sum orders it differently in each caller. Here the order is fixed,
    so that a pair of vectors has the same similarity, bit for bit, in every index.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = ir.VectorType(ir.DoubleType(), SUM_LANES)
        xs = _address(context, builder, signature, arguments, 0, lanes)
        others = _addresses(context, builder, signature, arguments, 2, lanes)
        totals = [cgutils.alloca_once_value(builder, lanes(None)) for _ in others]
        with cgutils.for_range(builder, arguments[4]) as step:
            for ys, total in zip(others, totals, strict=True):
                factors = (builder.load(builder.gep(values, [step.index]), align=8) for values in (xs, ys))
                builder.store(builder.fadd(builder.load(total), builder.fmul(*factors)), total)
        sums = [
            builder.extract_element(builder.load(total), ir.IntType(32)(lane))
            for total in totals
            for lane in range(SUM_LANES)
        ]
        while len(sums) > len(totals):
            sums = [builder.fadd(*pair) for pair in zip(sums[::2], sums[1::2], strict=True)]
        return context.make_tuple(builder, signature.return_type, sums)

    starts, sums = (types.UniTuple(kind, len(y_starts)) for kind in (types.intp, types.float64))
    return sums(x, types.intp, y, starts, types.intp), generate


@intrinsic
def rows_reaching(
    _: Any, blocks: Any, start: Any, queries: Any, firsts: Any, stride: Any, dimension: Any, least: Any
) -> Any:
    """For each of up to four queries, a bit for each of a block's rows: does their product reach `least`?

    A block holds BLOCK_ROWS float32 rows column by column, from `blocks[start]` on. A query's values lie
    `stride` apart, from its place in the tuple `firsts` on. The products never leave the registers.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes, number = ir.VectorType(ir.FloatType(), BLOCK_ROWS), ir.IntType(64)
        columns = _address(context, builder, signature, arguments, 0, lanes)
        asked = _addresses(context, builder, signature, arguments, 2, ir.FloatType())
        totals = [cgutils.alloca_once_value(builder, lanes(None)) for _ in asked]
        with cgutils.for_range(builder, arguments[5]) as step:
            column = builder.load(builder.gep(columns, [step.index]), align=4)
            for weights, total in zip(asked, totals, strict=True):
                weight = builder.load(builder.gep(weights, [builder.mul(step.index, arguments[4])]))
                product = builder.fmul(column, in_every_lane(builder, weight, lanes), flags=["contract"])
                builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
        bits = number(0)
        for query, total in enumerate(totals):
            reaching = _bits_reaching(builder, builder.load(total), arguments[6])
            bits = builder.or_(bits, builder.shl(reaching, number(query * BLOCK_ROWS)))
        return bits

    places = types.UniTuple(types.intp, len(firsts))
    return types.int64(blocks, types.intp, queries, places, types.intp, types.intp, types.float32), generate


@intrinsic
def values_reaching(_: Any, values: Any, start: Any, least: Any) -> Any:
    """One bit for each of BLOCK_ROWS float32 values from `start` on: is it at least `least`?"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        block = _address(context, builder, signature, arguments, 0, ir.VectorType(ir.FloatType(), BLOCK_ROWS))
        return _bits_reaching(builder, builder.load(block, align=4), arguments[2])

    return types.int64(values, types.intp, types.float32), generate


@intrinsic
def prefetch(_: Any, array: Any, place: Any) -> Any:
    """Start fetching `array.flat[place]` from memory. A place outside the array does no harm."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        prefetch_address(builder, _address(context, builder, signature, arguments, 0, ir.IntType(8)))
        return context.get_dummy_value()

    return types.none(array, types.intp), generate


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    """The place of the lowest bit that is set."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return types.int64(types.int64), generate


@intrinsic
def call_ceilings(_: Any, address: Any, a: Any, lo: Any, hi: Any, out: Any, count: Any, rounding: Any) -> Any:
    """Call a C function with the signature of `ceilings.ceilings`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        arrays = [context.make_array(signature.args[i])(context, builder, arguments[i]) for i in (2, 3, 4)]
        passed = [arguments[1], *(array.data for array in arrays), *arguments[5:]]
        function = ir.FunctionType(ir.VoidType(), [value.type for value in passed])
        builder.call(builder.inttoptr(arguments[0], function.as_pointer()), passed)
        return context.get_dummy_value()

    return types.none(types.intp, types.float64, lo, hi, out, types.intp, types.float64), generate


def _address(context: Any, builder: Any, signature: Any, arguments: Any, array: int, element: Any) -> Any:
    """A pointer into argument number `array`, at the offset that the next argument gives."""
    data = context.make_array(signature.args[array])(context, builder, arguments[array]).data
    return builder.bitcast(builder.gep(data, [arguments[array + 1]]), element.as_pointer())


def _addresses(context: Any, builder: Any, signature: Any, arguments: Any, array: int, element: Any) -> Any:
    """`_address` for each of a tuple of offsets."""
    before, offsets = arguments[: array + 1], cgutils.unpack_tuple(builder, arguments[array + 1])
    return [_address(context, builder, signature, [*before, offset], array, element) for offset in offsets]


def _bits_reaching(builder: Any, values: Any, least: Any) -> Any:
    reaching = builder.fcmp_ordered(">=", values, in_every_lane(builder, least, values.type))
    return builder.zext(builder.bitcast(reaching, ir.IntType(BLOCK_ROWS)), ir.IntType(64))


def prefetch_address(builder: Any, address: Any) -> None:
    to_read, keep_close, as_data = (ir.IntType(32)(flag) for flag in (0, 3, 1))
    kind = ir.FunctionType(ir.VoidType(), [address.type, *[ir.IntType(32)] * 3])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, to_read, keep_close, as_data])


def in_every_lane(builder: Any, value: Any, lanes: Any) -> Any:
    first = builder.insert_element(lanes(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), lanes.count)(None))
