"""The intervals of 8-bit rows, in the processor's best vector instructions. All give the same integers."""

from functools import cache
from typing import Any, NamedTuple

from cosviz.search.kernels.compiling import COMPILED, intrinsic
from cosviz.search.kernels.plain import ALONG, BLOCK_ROWS, ERROR, GROUP, LENGTH, REST, ROW_OFFSET, SPAN, STEP
from cosviz.search.kernels.simd import in_every_lane, prefetch_address

if COMPILED:
    from llvmlite import binding, ir
    from numba import types
    from numba.core import cgutils, registry

GROUPS_AT_ONCE, BLOCKS_AT_ONCE = 2, 4
_BYTES_AHEAD = 4096  # the processor does not look beyond a page by itself


class Instructions(NamedTuple):
    """A way to multiply codes: `rows` of them in a register, and so many `blocks` at once.

    `dot` is LLVM's name for an instruction that adds four products of bytes to each 32-bit lane.
    """

    name: str
    rows: int
    blocks: int = 1
    dot: str = ""


AVX512_VNNI = Instructions("avx512vnni", 16, BLOCKS_AT_ONCE, "x86.avx512.vpdpbusd.512")
AVX_VNNI = Instructions("avxvnni", 8, 1, "x86.avx512.vpdpbusd.256")
AVX2 = Instructions("avx2", 8)
SDOT = Instructions("sdot", 4, 1, "aarch64.neon.sdot.v4i32.v16i8")
PORTABLE = Instructions("portable", 8)

_A_DOT_PRODUCT = """
declare i32 @llvm.vector.reduce.add.v16i32(<16 x i32>)
define i32 @product(<16 x i8> %x, <16 x i8> %y) {
  %xs = sext <16 x i8> %x to <16 x i32>
  %ys = sext <16 x i8> %y to <16 x i32>
  %terms = mul <16 x i32> %xs, %ys
  %sum = call i32 @llvm.vector.reduce.add.v16i32(<16 x i32> %terms)
  ret i32 %sum
}
"""


@cache
def instructions() -> Instructions:
    """The best for the processor that numba compiles for. ARM's features hide `sdot`, so LLVM is asked."""
    triple, processor, features = registry.cpu_target.target_context.codegen().magic_tuple()
    if triple.startswith(("aarch64", "arm64")):
        machine = binding.Target.from_triple(triple).create_target_machine(processor, features)
        return SDOT if "sdot" in machine.emit_assembly(binding.parse_assembly(_A_DOT_PRODUCT)) else PORTABLE
    return next(
        (way for way in (AVX512_VNNI, AVX_VNNI, AVX2) if f"+{way.name}" in features.split(",")), PORTABLE
    )


@intrinsic
def block_intervals(
    _: Any,
    rows: Any,
    start: Any,
    end: Any,
    queries: Any,
    first: Any,
    count: Any,
    ceilings: Any,
    opposite: Any,
) -> Any:
    """Write the ceilings of the blocks from `start` to `end` for `count` queries, which share each load.

    `count` is a constant. Unless `opposite` has no columns, it gets the ceilings for the opposite queries.
    """
    if not isinstance(count, types.IntegerLiteral):
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def arrays(argument: int) -> list[_Array]:
            members = zip(
                signature.args[argument], cgutils.unpack_tuple(builder, arguments[argument]), strict=True
            )
            return [_Array(context, builder, *member) for member in members]

        (codes, sketches), (weights, offsets, whole_offsets, own) = arrays(0), arrays(3)
        # Constant strides spare the multiplications of an address.
        codes.shape[2:], sketches.shape[2:], offsets.shape[2:] = (BLOCK_ROWS, GROUP), (BLOCK_ROWS,), (2,)
        upper, lower = (_Array(context, builder, signature.args[i], arguments[i]) for i in (6, 7))
        way, number = instructions(), arguments[1].type
        # A dot product takes some cycles, and a single query has too few sums to fill them.
        together = BLOCKS_AT_ONCE if way.dot and count.literal_value == 1 else way.blocks
        asked = [builder.add(arguments[4], number(i)) for i in range(count.literal_value)]
        last = builder.sub(arguments[2], number(1))
        with cgutils.for_range_slice(builder, arguments[1], arguments[2], number(together)) as (block, _):
            # Past the end, the last block is computed again.
            blocks = [_least(builder, builder.add(block, number(i)), last) for i in range(together)]
            tile = _Tile(builder, way, blocks, asked, codes, weights)
            products = tile.by_dot_products(whole_offsets) if way.dot else tile.by_16_bit_sums(offsets)
            intervals = tile.intervals(products, sketches, own)
            for cell, (centre, radius) in intervals.items():
                tile.store(builder.fadd(centre, radius), upper, cell)
            with builder.if_then(cgutils.is_not_null(builder, lower.shape[1]), likely=False):
                for cell, (centre, radius) in intervals.items():
                    tile.store(builder.fsub(radius, centre), lower, cell)
        return context.get_dummy_value()

    return types.none(rows, types.intp, types.intp, queries, types.intp, count, ceilings, opposite), generate


def _least(builder: Any, x: Any, y: Any) -> Any:
    return builder.select(builder.icmp_signed("<", x, y), x, y)


class _Array:
    """An array in row order, as the generated code sees it."""

    def __init__(self, context: Any, builder: Any, kind: Any, value: Any) -> None:
        array = context.make_array(kind)(context, builder, value)
        self._builder, self._data = builder, array.data
        self.shape = cgutils.unpack_tuple(builder, array.shape)

    def at(self, place: tuple[Any, ...], element: Any) -> Any:
        builder, number = self._builder, self.shape[0].type
        offset = number(0)
        for step in zip(self.shape, place, strict=True):
            length, index = (number(value) if isinstance(value, int) else value for value in step)
            offset = builder.add(builder.mul(offset, length), index)
        return builder.bitcast(builder.gep(self._data, [offset]), element.as_pointer())

    def vector(self, place: tuple[Any, ...], lanes: Any) -> Any:
        return self._builder.load(self.at(place, lanes), align=1)

    def repeated(self, place: tuple[Any, ...], lanes: Any) -> Any:
        return in_every_lane(self._builder, self.vector(place, lanes.element), lanes)


class _Cell(NamedTuple):
    """A register: one query, and the rows of one block from number `row` on."""

    query: Any
    block: Any
    row: int


class _Tile:
    """The code for a few queries and blocks."""

    def __init__(
        self,
        builder: Any,
        way: Instructions,
        blocks: list[Any],
        queries: list[Any],
        codes: _Array,
        weights: _Array,
    ) -> None:
        self._builder, self._way, self._codes, self._weights = builder, way, codes, weights
        self._number, self._is_single = blocks[0].type, len(queries) == 1
        rows = range(0, BLOCK_ROWS, way.rows)
        self._cells = [_Cell(query, block, row) for query in queries for block in blocks for row in rows]
        self._bytes, self._shorts, self._ints = (
            ir.VectorType(ir.IntType(bits), 32 * way.rows // bits) for bits in (8, 16, 32)
        )
        self._floats = ir.VectorType(ir.FloatType(), way.rows)

    def by_dot_products(self, offsets: _Array) -> dict[_Cell, Any]:
        """VNNI multiplies unsigned bytes by signed ones. For `sdot`, the rows lose their offset first."""
        builder, is_signed = self._builder, self._way is SDOT

        def add(total: Any, rows: Any, weights: Any) -> Any:
            if is_signed:
                rows, weights = (builder.bitcast(codes, self._bytes) for codes in (rows, weights))
                rows = builder.xor(rows, self._bytes(ROW_OFFSET))
            return self._call(self._way.dot, self._ints, total, rows, weights)

        starts = {
            cell: self._ints(None) if is_signed else offsets.repeated((cell.query,), self._ints)
            for cell in self._cells
        }
        return self._summed(starts, self._number(0), self._codes.shape[1], add)

    def by_16_bit_sums(self, offsets: _Array) -> dict[_Cell, Any]:
        builder, groups = self._builder, self._number(SPAN // GROUP)

        def add(total: Any, rows: Any, weights: Any) -> Any:
            return builder.add(total, self._pair_products(rows, weights))

        totals = {cell: cgutils.alloca_once_value(builder, self._ints(None)) for cell in self._cells}
        with cgutils.for_range(builder, offsets.shape[1]) as span:
            starts = {
                cell: builder.bitcast(offsets.repeated((cell.query, span.index, 0), self._ints), self._shorts)
                for cell in self._cells
            }
            start = builder.mul(span.index, groups)
            end = _least(builder, builder.add(start, groups), self._codes.shape[1])
            for cell, sums in self._summed(starts, start, end, add).items():
                builder.store(builder.add(builder.load(totals[cell]), self._widened(sums)), totals[cell])
        return {cell: builder.load(total) for cell, total in totals.items()}

    def _summed(self, starts: dict[_Cell, Any], start: Any, end: Any, add: Any) -> dict[_Cell, Any]:
        """The inner loop, over some groups of dimensions. The compiler merges the loads that cells share."""
        builder, number = self._builder, self._number
        sums = {cell: cgutils.alloca_once_value(builder, value) for cell, value in starts.items()}
        with cgutils.for_range_slice(builder, start, end, number(GROUPS_AT_ONCE)) as (first, _):
            for group in (builder.add(first, number(ahead)) for ahead in range(GROUPS_AT_ONCE)):
                for cell, total in sums.items():
                    place = cell.block, group, cell.row, 0
                    if self._is_single and not cell.row:  # it waits for memory, and several for arithmetic
                        address = self._codes.at(place, ir.IntType(8))
                        prefetch_address(builder, builder.gep(address, [number(_BYTES_AHEAD)]))
                    rows = self._codes.vector(place, self._ints)
                    weights = self._weights.repeated(
                        (cell.query, builder.mul(group, number(GROUP))), self._ints
                    )
                    builder.store(add(builder.load(total), rows, weights), total)
        return {cell: builder.load(total) for cell, total in sums.items()}

    def _pair_products(self, unsigned: Any, signed: Any) -> Any:
        """In each 16-bit lane, the sum of the products of its two bytes."""
        builder, shorts, eight = self._builder, self._shorts, self._shorts(8)
        if self._way is AVX2:
            factors = (builder.bitcast(codes, self._bytes) for codes in (unsigned, signed))
            return self._call("x86.avx2.pmadd.ub.sw", shorts, *factors)
        unsigned, signed = builder.bitcast(unsigned, shorts), builder.bitcast(signed, shorts)
        low = builder.mul(
            builder.and_(unsigned, shorts(255)), builder.ashr(builder.shl(signed, eight), eight)
        )
        return builder.add(low, builder.mul(builder.lshr(unsigned, eight), builder.ashr(signed, eight)))

    def _widened(self, sums: Any) -> Any:
        """In each 32-bit lane, the sum of its two 16-bit numbers."""
        builder, sixteen = self._builder, self._ints(16)
        if self._way is AVX2:
            return self._call("x86.avx2.pmadd.wd", self._ints, sums, self._shorts(1))
        pairs = builder.bitcast(sums, self._ints)
        return builder.add(builder.ashr(builder.shl(pairs, sixteen), sixteen), builder.ashr(pairs, sixteen))

    def _call(self, instruction: str, result: Any, *arguments: Any) -> Any:
        kind = ir.FunctionType(result, [argument.type for argument in arguments])
        function = cgutils.get_or_insert_function(self._builder.module, kind, f"llvm.{instruction}")
        return self._builder.call(function, arguments)

    def intervals(self, products: dict[_Cell, Any], sketches: _Array, own: _Array) -> dict[_Cell, Any]:
        """Each cell's centre and radius."""
        builder, floats, fused = self._builder, self._floats, ["contract"]

        def term(cell: _Cell, of_row: Any, of_query: Any) -> Any:
            rows = sketches.vector((cell.block, of_row, cell.row), floats)
            return builder.fmul(rows, own.repeated((cell.query, of_query), floats), flags=fused)

        centres = {
            cell: cgutils.alloca_once_value(
                builder, builder.fmul(builder.sitofp(product, floats), term(cell, STEP, STEP))
            )
            for cell, product in products.items()
        }
        with cgutils.for_range(builder, own.shape[1], start=self._number(ALONG)) as field:
            for cell, centre in centres.items():
                along = term(cell, field.index, field.index)
                builder.store(builder.fadd(builder.load(centre), along, flags=fused), centre)
        intervals = {}
        for cell, centre in centres.items():
            rounding = builder.fadd(term(cell, ERROR, LENGTH), term(cell, LENGTH, ERROR), flags=fused)
            intervals[cell] = (
                builder.load(centre),
                builder.fadd(rounding, term(cell, REST, REST), flags=fused),
            )
        return intervals

    def store(self, values: Any, out: _Array, cell: _Cell) -> None:
        builder, number = self._builder, self._number
        position = builder.add(builder.mul(cell.block, number(BLOCK_ROWS)), number(cell.row))
        builder.store(values, out.at((cell.query, position), self._floats), align=4)
