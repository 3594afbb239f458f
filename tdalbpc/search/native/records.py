"""Lets compiled code read the kernel's named tuples straight from the words of `layout`.

Numba passes a tuple field by field, and an array as seven numbers. The kernel's functions would then take a
thousand arguments each, which are slow to compile. A record is passed as one pointer instead.
"""

from collections.abc import Iterator, Sequence
from typing import Any
from zlib import crc32

import numpy as np
from llvmlite import ir
from numba import typeof, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

WORD = ir.IntType(64)


class Record(types.Type):  # type: ignore[misc]
    """A named tuple in the table of words. Each field has a type, and the number of its first word."""

    def __init__(self, names: Sequence[str], examples: Sequence[Any], word: Iterator[int]) -> None:
        self.fields = {name: _field(value, word) for name, value in zip(names, examples, strict=True)}
        super().__init__(f"Record({', '.join(f'{name}: {kind}' for name, kind in self.fields.items())})")

    @property
    def mangling_args(self) -> tuple[str, list[int]]:
        """Its part in the symbols of the functions that take it, which its long name would swell."""
        return "Record", [crc32(self.name.encode())]


def _field(value: Any, word: Iterator[int]) -> tuple[Any, int]:
    if isinstance(value, tuple):
        return Record(value._fields, value, word), 0  # type: ignore[attr-defined]
    at = next(word)
    if isinstance(value, np.ndarray):
        for _ in value.shape:
            next(word)
        return typeof(value), at
    if isinstance(value, bool):
        return types.boolean, at
    return types.float64 if isinstance(value, float) else types.int64, at


def reader(record: Record) -> Any:
    """A compiled function that takes the address of the words for such a record."""

    def as_record(_context: Any, words: Any) -> Any:
        return record(words), lambda _context, _builder, _signature, arguments: arguments[0]

    return intrinsic(as_record)


@register_model(Record)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, record: Record) -> None:
        super().__init__(manager, record, WORD.as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Record

    def generic_resolve(self, record: Record, name: str) -> Any:
        return record.fields[name][0] if name in record.fields else None


@lower_getattr_generic(Record)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, record: Record, words: Any, name: str) -> Any:
    kind, at = record.fields[name]

    def word(offset: int = 0) -> Any:
        loaded = builder.load(builder.gep(words, [WORD(at + offset)]))
        loaded.set_metadata("invariant.load", builder.module.add_metadata([]))  # so loops need not reload it
        return loaded

    if isinstance(kind, Record):
        return words
    if kind == types.boolean:
        return builder.icmp_signed("!=", word(), WORD(0))
    if not isinstance(kind, types.Array):
        return builder.bitcast(word(), context.get_value_type(kind))
    shape = [word(1 + axis) for axis in range(kind.ndim)]
    strides = [WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(kind)(context, builder)
    data = builder.inttoptr(word(), array.data.type)
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None)
    return array._getvalue()
