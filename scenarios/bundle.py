"""Hands many arrays to kernels as one pointer.

numba passes a tuple of arrays field by field, some ten words to an array. In a kernel of many short
functions, that is most of the time to compile and much of the time to run.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.np.arrayobj import populate_array

from wastetwin.scenarios.arrays import Ints

_MOST_AXES = 4
_WORD = ir.IntType(64)
_known_types: dict[object, "_BundleType"] = {}  # each takes milliseconds to find


@dataclass(frozen=True, eq=False)
class Bundle:
    """The base of frozen dataclasses whose fields are all C-contiguous arrays."""

    @cached_property
    def _table(self) -> Ints:
        """A row for each array: its address, then its shape."""
        table = np.zeros((len(fields(self)), 1 + _MOST_AXES), np.int64)
        for row, array in zip(table, self._arrays().values(), strict=True):
            if not array.flags.c_contiguous:
                raise ValueError("the arrays of a bundle must be C-contiguous")
            row[: 1 + array.ndim] = array.ctypes.data, *array.shape
        return table

    @cached_property
    def _address(self) -> int:
        return int(self._table.ctypes.data)

    @cached_property
    def _numba_type_(self) -> "_BundleType":
        self._address  # noqa: B018 - so that a bad array is refused here, and not inside numba
        arrays = self._arrays().items()
        key = type(self), *((a.dtype, a.ndim, a.flags.writeable) for _, a in arrays)
        if key not in _known_types:
            members = tuple((name, numba.typeof(a).copy(layout="C")) for name, a in arrays)
            _known_types[key] = _BundleType(type(self).__name__, members)
        return _known_types[key]

    def _arrays(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __getstate__(self) -> dict[str, Any]:
        return self._arrays()  # addresses mean nothing in a copy


class _BundleType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, members: tuple[tuple[str, Any], ...]) -> None:
        self.members = members
        super().__init__(name)

    @property
    def key(self) -> object:
        return self.name, self.members


extending.register_model(_BundleType)(extending.models.OpaqueModel)


@extending.unbox(_BundleType)  # type: ignore[untyped-decorator]
def _unbox(kind: _BundleType, bundle: Any, unboxer: Any) -> Any:
    address = unboxer.pyapi.object_getattr_string(bundle, "_address")
    pointer = unboxer.pyapi.long_as_voidptr(address)
    unboxer.pyapi.decref(address)
    return extending.NativeValue(pointer)


@infer_getattr
class _Members(AttributeTemplate):  # type: ignore[misc]
    key = _BundleType

    def generic_resolve(self, kind: _BundleType, name: str) -> Any:
        return dict(kind.members).get(name)


@extending.lower_getattr_generic(_BundleType)  # type: ignore[untyped-decorator]
def _member(context: Any, builder: Any, kind: _BundleType, pointer: Any, name: str) -> Any:
    row, array_type = [*dict(kind.members)].index(name), dict(kind.members)[name]
    table = builder.bitcast(pointer, _WORD.as_pointer())

    def word(column: int) -> Any:
        value = builder.load(builder.gep(table, [_WORD(row * (1 + _MOST_AXES) + column)]))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    shape = [word(1 + axis) for axis in range(array_type.ndim)]
    strides = [_WORD(context.get_abi_sizeof(context.get_data_type(array_type.dtype)))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(array_type)(context, builder)
    data = builder.inttoptr(word(0), array.data.type)
    populate_array(array, data, shape, strides, itemsize=strides[-1], meminfo=None)
    return array._getvalue()
