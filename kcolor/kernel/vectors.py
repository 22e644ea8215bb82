"""Work on many array elements at once. LLVM turns each into the widest vector instructions at hand.

A comparison reads a whole block from a C-contiguous array, so rows are padded to a multiple of the block.

This is the one module that uses llvmlite's IR and numba's private names, so two uses of pointers are here too.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

GENE_BLOCK = 32
SET_BLOCK = 16


def _load(context: Any, builder: Any, array_type: Any, array: Any, offset: Any, lanes: int) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    vector = ir.VectorType(context.get_data_type(array_type.dtype), lanes)
    return builder.load(builder.bitcast(builder.gep(data, [offset]), vector.as_pointer()), align=1, typ=vector)


def _repeat(builder: Any, value: Any, like: Any) -> Any:
    if value.type != like.type.element:
        value = builder.trunc(value, like.type.element)
    one = builder.insert_element(like.type(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), like.type.count)(None))


def _as_word(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), ir.IntType(64))


def _equal_to(_context: Any, genes: Any, _offset: Any, _color: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        block = _load(context, builder, genes, args[0], args[1], GENE_BLOCK)
        return _as_word(builder, builder.icmp_signed("==", block, _repeat(builder, args[2], block)))

    return types.int64(genes, types.int64, types.int64), generate


def _different(_context: Any, genes: Any, _first: Any, _second: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        first, second = (_load(context, builder, genes, args[0], offset, GENE_BLOCK) for offset in args[1:])
        return _as_word(builder, builder.icmp_signed("!=", first, second))

    return types.int64(genes, types.int64, types.int64), generate


def _disjoint_from(_context: Any, sets: Any, _offset: Any, _word: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        block = _load(context, builder, sets, args[0], args[1], SET_BLOCK)
        shared = builder.and_(block, _repeat(builder, args[2], block))
        return _as_word(builder, builder.icmp_signed("==", shared, block.type(None)))

    return types.int64(sets, types.int64, types.int64), generate


def _copy_row(_context: Any, array: Any, _source: Any, _target: Any, _count: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        rows = context.make_array(array)(context, builder, args[0])
        stride = builder.extract_value(rows.strides, 0)
        source, target = (cgutils.pointer_add(builder, rows.data, builder.mul(row, stride)) for row in args[1:3])
        cgutils.raw_memcpy(builder, target, source, args[3], rows.itemsize)

    return types.void(array, types.int64, types.int64, types.int64), generate


def _call_at(_context: Any, _address: Any, argument: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        function = ir.FunctionType(ir.IntType(64), [args[1].type])
        return builder.call(builder.inttoptr(args[0], function.as_pointer()), [args[1]])

    return types.int64(types.int64, argument), generate


def _read_like(_context: Any, words: Any, like: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        data = context.make_array(words)(context, builder, args[0]).data
        return builder.load(builder.bitcast(data, args[1].type.as_pointer()), typ=args[1].type)

    return like(words, like), generate


read_like: Any = intrinsic(_read_like)  # (words, like): the words as a tuple of int64s and float64s of the same type

# (address, argument): call a `numba.cfunc` that takes this one argument, of exactly this type, and returns an int64.
# The address is a plain number, so the caller's cached code serves every such function.
call_at: Any = intrinsic(_call_at)

copy_row: Any = intrinsic(_copy_row)  # (array, source, target, count): the first elements of array[source]

# Each returns a word with one bit per element of the block. Offsets count elements of the flattened array.
equal_to: Any = intrinsic(_equal_to)  # (genes, offset, color): the genes that have this colour
different: Any = intrinsic(_different)  # (genes, offset, other offset): where two blocks differ
disjoint_from: Any = intrinsic(_disjoint_from)  # (sets, offset, word): the sets that miss this one
