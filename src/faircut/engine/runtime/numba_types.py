"""The quickest way to compile, which sees a vector as a pointer and a length.

Numba's own array type would let indices count from the end, which costs a third of the instructions
of a kernel, and would compile each helper again for 32-bit arguments. This is the only module that
uses Numba's private names.
"""

import operator
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, njit, types
from numba.core import cgutils, event
from numba.core.typing import templates

from faircut.engine.runtime.kernels import KERNELS, SUBROUTINES, copy_of, lowest_bit, prefetch
from faircut.model.messages import Message, announce

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


@cache
def _register(helper: Callable[..., Any]) -> None:
    inlined = helper not in SUBROUTINES
    extending.register_jitable(no_cpython_wrapper=True, forceinline=inlined, **_OPTIONS)(helper)


def dispatcher_of(entry: Callable[..., Any], name: str, *, cache: bool) -> Any:
    """Return Numba's dispatcher for a kernel, with all others as its helpers."""
    for helper in KERNELS:
        _register(helper)
    return njit(cache=cache, **_OPTIONS)(copy_of(entry, name, entry.__globals__))


def compile_for(dispatcher: Any, signature: tuple[object, ...]) -> Any:
    """Return the compiled function itself, since the dispatcher would not know its arguments."""
    with event.install_listener("numba:compile", _Announcer()):
        return dispatcher.compile(signature)


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        _announce_compile()

    def on_end(self, _: object) -> None:
        pass


@cache
def _announce_compile() -> None:
    announce(
        Message("compiling for large inputs: this happens once, and takes under half a minute")
    )


class VectorType(types.Type):  # type: ignore[misc]
    """Entries are stored as `item`, and lie `step` items apart."""

    def __init__(self, item: Any, step: int) -> None:
        self.item, self.step = item, step
        super().__init__(f"Vector({item}, {step})")


def type_of(value: object) -> Any:
    """Return the Numba type of a kernel's argument."""
    if isinstance(value, np.ndarray):
        item = {"int32": types.int32, "int64": types.int64}[value.dtype.name]
        return VectorType(item, max(value.strides[0] // value.itemsize, 1))
    if isinstance(value, tuple):
        return types.BaseTuple.from_types(list(map(type_of, value)), type(value))
    return types.int64


@extending.register_model(VectorType)
class _Model(extending.models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: VectorType) -> None:
        fields = [("data", types.CPointer(vector.item)), ("size", types.int64)]
        super().__init__(manager, vector, fields)


def _unbox(vector: VectorType, given: Any, c: Any) -> Any:
    kind = types.Array(vector.item, 1, "A")
    unboxed = c.unbox(kind, given)
    array = c.context.make_array(kind)(c.context, c.builder, unboxed.value)
    fields = cgutils.make_anonymous_struct(c.builder, [array.data, array.nitems])
    return extending.NativeValue(fields, unboxed.is_error, unboxed.cleanup)


def _address(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    index = builder.mul(arguments[1], context.get_constant(types.int64, call.args[0].step))
    return builder.gep(builder.extract_value(arguments[0], 0), [index])


def _get(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    entry = builder.load(_address(context, builder, call, arguments))
    return context.cast(builder, entry, call.args[0].item, types.int64)


def _set(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    entry = context.cast(builder, arguments[2], types.int64, call.args[0].item)
    builder.store(entry, _address(context, builder, call, arguments))
    return context.get_dummy_value()


def _length(_context: Any, builder: Any, _call: Any, arguments: Any) -> Any:
    return builder.extract_value(arguments[0], 1)


def _hint(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    pointer, word = ir.IntType(8).as_pointer(), ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
    hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
    address = builder.bitcast(_address(context, builder, call, arguments), pointer)
    builder.call(hint, [address, word(0), word(3), word(1)])  # To read, to keep, as data.
    return context.get_dummy_value()


def _count_zeros(_context: Any, builder: Any, _call: Any, arguments: Any) -> Any:
    return builder.cttz(arguments[0], ir.IntType(1)(1))


def _define(function: Any, lowering: Any, result: Any, integers: int) -> None:
    """Teach Numba a function of a vector and that many integers."""

    class Typer(templates.AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, given: Any, _: Any) -> Any:
            known = isinstance(given[0], VectorType)
            return (
                templates.signature(result, given[0], *[types.int64] * integers) if known else None
            )

    templates.infer_global(function)(Typer)
    extending.lower_builtin(function, VectorType, *[types.int64] * integers)(lowering)


extending.unbox(VectorType)(_unbox)
_define(operator.getitem, _get, types.int64, 1)
_define(operator.setitem, _set, types.none, 2)
_define(len, _length, types.int64, 0)
_define(prefetch, _hint, types.none, 1)
extending.type_callable(lowest_bit)(lambda _: lambda number: number)
extending.lower_builtin(lowest_bit, types.Integer)(_count_zeros)
