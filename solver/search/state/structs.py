"""Lets a kernel take all its arrays as one pointer, the way C passes a struct.

Numba's own containers copy seven words an array on every call, or count references on every access. Here a subclass of
`Struct` declares its fields; Python sees NumPy arrays and numbers, and a kernel sees the same memory under the same
names. Kernels read every integer as int64 and know no negative indices. NUMBA_BOUNDSCHECK=1 checks each access.
"""

import operator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, lower_builtin, models, register_model, type_callable, unbox

WORD = ir.IntType(64)
BYTES = ir.IntType(8).as_pointer()
ADDRESS, ROW_LENGTH, SIZE = range(3)  # the words that describe an array


@dataclass(frozen=True)
class _Field:
    dtype: np.dtype
    is_array: bool = False


def number(dtype: Any = np.int64) -> Any:
    return _Field(np.dtype(dtype))


def array(dtype: Any = np.int64) -> Any:
    """One or two dimensions, of numbers or of a structured dtype."""
    return _Field(np.dtype(dtype), is_array=True)


class Struct:
    _fields: ClassVar[dict[str, _Field]]
    _layout: ClassVar[Any]
    _numba_type_: ClassVar["StructType"]

    def __init_subclass__(cls) -> None:
        cls._fields = {name: field for name, field in vars(cls).items() if isinstance(field, _Field)}
        for name in cls._fields:
            delattr(cls, name)
        cls._layout = np.dtype(
            [(name, "3i8" if f.is_array else f.dtype) for name, f in cls._fields.items()], align=True
        )
        members = tuple((name, cls._layout.fields[name][1], field) for name, field in cls._fields.items())
        cls._numba_type_ = StructType(cls.__name__, members)

    def __init__(self, **values: Any) -> None:
        header = np.zeros(1, self._layout)
        vars(self).update(_header=header, _address=header.ctypes.data)
        for name, value in values.items():
            setattr(self, name, value)

    def __getattr__(self, name: str) -> Any:
        if name not in self._fields or self._fields[name].is_array:
            raise AttributeError(name)
        return self._header[name].item()

    def __setattr__(self, name: str, value: Any) -> None:
        field = self._fields[name]
        if field.is_array:
            vars(self)[name] = rows = np.ascontiguousarray(value, field.dtype)
            value = (rows.ctypes.data, rows.shape[-1], rows.size)
        self._header[name] = value


class StructType(types.Type):
    def __init__(self, name: str, members: tuple[tuple[str, int, _Field], ...]) -> None:
        self.members = {member: (offset, field) for member, offset, field in members}
        super().__init__(name)


class RowsType(types.Type):
    def __init__(self, name: str, dtype: np.dtype) -> None:
        self.dtype = dtype
        fields: Any = dtype.fields or {}
        members = tuple((member, place[1], _Field(place[0])) for member, place in fields.items())
        self.item = StructType(f"{name}_row", members) if members else _widened(dtype)
        super().__init__(name)


@register_model(StructType)
@register_model(RowsType)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, BYTES)


@unbox(StructType)
def _unbox(_: Any, instance: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(instance, "_address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(pointer)


def _widened(dtype: np.dtype) -> Any:
    return types.int64 if dtype.kind == "i" else from_dtype(dtype)


def _own_memory(builder: Any, instruction: Any, name: str) -> Any:
    """Tell LLVM that no two fields share memory, so that a store to one does not make it reload the others."""
    module = builder.module
    kind = module.add_metadata([name, module.add_metadata(["structs"]), WORD(0)])
    instruction.set_metadata("tbaa", module.add_metadata([kind, kind, WORD(0)]))
    return instruction


def _load(context: Any, builder: Any, pointer: Any, dtype: np.dtype, name: str) -> Any:
    stored = from_dtype(dtype)
    value = builder.load(builder.bitcast(pointer, context.get_value_type(stored).as_pointer()))
    return context.cast(builder, _own_memory(builder, value, name), stored, _widened(dtype))


def _store(context: Any, builder: Any, pointer: Any, dtype: np.dtype, name: str, value: Any, given: Any) -> None:
    value = context.cast(builder, value, given, from_dtype(dtype))
    _own_memory(builder, builder.store(value, builder.bitcast(pointer, value.type.as_pointer())), name)


@infer_getattr
class _Members(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        _, field = struct.members[name]
        return RowsType(name, field.dtype) if field.is_array else _widened(field.dtype)


@lower_getattr_generic(StructType)
def _get_member(context: Any, builder: Any, struct: StructType, pointer: Any, name: str) -> Any:
    offset, field = struct.members[name]
    member = builder.gep(pointer, [WORD(offset)], inbounds=True)
    return member if field.is_array else _load(context, builder, member, field.dtype, f"{struct}.{name}")


@lower_setattr_generic(StructType)
def _set_member(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    struct, given = signature.args
    offset, field = struct.members[name]
    member = builder.gep(args[0], [WORD(offset)], inbounds=True)
    _store(context, builder, member, field.dtype, f"{struct}.{name}", args[1], given)


def _index_type(index: Any) -> Any:
    return types.UniTuple(types.int64, 2) if isinstance(index, types.BaseTuple) else types.int64


@type_callable(operator.getitem)
def _type_getitem(_: Any) -> Any:
    return lambda rows, index: rows.item(rows, _index_type(index)) if isinstance(rows, RowsType) else None


@type_callable(operator.setitem)
def _type_setitem(_: Any) -> Any:
    return lambda rows, index, value: (
        types.none(rows, _index_type(index), rows.item) if isinstance(rows, RowsType) else None
    )


def _element(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    def word(position: int, kind: Any = WORD) -> Any:
        pointer = builder.bitcast(builder.gep(args[0], [WORD(8 * position)], inbounds=True), kind.as_pointer())
        return _own_memory(builder, builder.load(pointer), "array")

    index = args[1]
    if isinstance(signature.args[1], types.BaseTuple):
        row, column = cgutils.unpack_tuple(builder, index)
        if context.enable_boundscheck:
            cgutils.do_boundscheck(context, builder, column, word(ROW_LENGTH))
        index = builder.add(builder.mul(row, word(ROW_LENGTH)), column)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, index, word(SIZE))
    return builder.gep(
        word(ADDRESS, BYTES), [builder.mul(index, WORD(signature.args[0].dtype.itemsize))], inbounds=True
    )


@lower_builtin(operator.getitem, RowsType, types.Any)
def _get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    rows, element = signature.args[0], _element(context, builder, signature, args)
    return element if rows.dtype.fields else _load(context, builder, element, rows.dtype, rows.name)


@lower_builtin(operator.setitem, RowsType, types.Any, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    rows, element = signature.args[0], _element(context, builder, signature, args)
    _store(context, builder, element, rows.dtype, rows.name, args[2], rows.item)
    return context.get_dummy_value()
