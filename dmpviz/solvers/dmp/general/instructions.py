"""The vector instructions behind `bundles`, in LLVM's terms. LLVM fits them to any processor."""

import hashlib
import inspect
import operator
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from llvmlite import ir
from numba import extending, types

from dmpviz.base.arrays import F

WIDTH = 8

_VECTOR, _SMALL = ir.VectorType(ir.DoubleType(), WIDTH), ir.IntType(32)
_ALIGNMENT = 8  # bytes: a bundle may start at any number
_SOURCE = hashlib.sha256(Path(__file__).read_bytes()).digest()


class _BundleType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Bundle")


class _BundleModel(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _BundleType) -> None:
        super().__init__(manager, kind, _VECTOR)


extending.register_model(_BundleType)(_BundleModel)

# The types that each kind of argument may have.
_BUNDLE = (_BundleType(),)
_ARRAY = types.float64[::1], types.float64[:, ::1]
_TABLE = (types.float64[:, ::1],)
_ROWS = (types.int64[::1],)
_INDEX = types.int64, types.uint64


class Instruction(NamedTuple):
    emit: Callable[..., Any]  # given a builder and the arguments, gives the result
    arguments: Sequence[Sequence[Any]]
    result: Any = types.none


def compiled_as(instruction: Instruction) -> Callable[[F], F]:
    def typer(*kinds: Any) -> Any:
        fits = all(kind in ok for kind, ok in zip(kinds, instruction.arguments, strict=True))
        return instruction.result if fits else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arguments = [
            context.make_array(kind)(context, builder, value)
            if isinstance(kind, types.Array)
            else value
            for kind, value in zip(signature.args, values, strict=True)
        ]
        result = instruction.emit(builder, *arguments)
        return context.get_dummy_value() if result is None else result

    def register(function: F) -> F:
        typer.__signature__ = inspect.signature(function)  # type: ignore[attr-defined]
        extending.type_callable(function)(lambda _: typer)
        classes = (type(kinds[0]) for kinds in instruction.arguments)
        extending.lower_builtin(function, *classes)(lower)
        if inspect.isfunction(function):  # so that the kernel cache sees changes to this file
            vars(function)["compiled_from"] = _SOURCE, instruction.emit.__name__
        return function

    return register


def _address(builder: Any, data: Any, n: Any) -> Any:
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [n])


def _row(builder: Any, table: Any, row: Any) -> Any:
    return builder.gep(table.data, [builder.mul(row, builder.extract_value(table.shape, 1))])


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    function = builder.module.globals.get(name) or ir.Function(builder.module, kind, name)
    return builder.call(function, arguments)


def _load(builder: Any, array: Any, n: Any) -> Any:
    return builder.load(_address(builder, array.data, n), align=_ALIGNMENT)


def _store(builder: Any, array: Any, n: Any, bundle: Any) -> None:
    builder.store(bundle, _address(builder, array.data, n), align=_ALIGNMENT)


def _filled(builder: Any, value: Any) -> Any:
    bundle = ir.VectorType(value.type, WIDTH)(ir.Undefined)
    for lane in range(WIDTH):
        bundle = builder.insert_element(bundle, value, _SMALL(lane))
    return bundle


def _within_row(builder: Any, table: Any, n: Any) -> tuple[Any, Any]:
    """Whether all of a row's n-th bundle lies within the row, and which of its lanes do."""
    left = builder.sub(builder.extract_value(table.shape, 1), builder.mul(n, n.type(WIDTH)))
    lanes = ir.VectorType(n.type, WIDTH)(list(range(WIDTH)))
    is_whole = builder.icmp_signed(">=", left, n.type(WIDTH))
    return is_whole, builder.icmp_signed("<", lanes, _filled(builder, left))


def _read_rows(builder: Any, table: Any, rows: Sequence[Any], n: Any) -> list[Any]:
    """Masks are slow on some processors, so whole bundles go without."""
    is_whole, mask = _within_row(builder, table, n)
    places = [_address(builder, _row(builder, table, row), n) for row in rows]
    with builder.goto_entry_block():  # within a loop, each turn would take more of the stack
        found = [builder.alloca(_VECTOR) for _ in rows]
    with builder.if_else(is_whole) as (whole, partly):
        with whole:
            for place, bundle in zip(places, found, strict=True):
                builder.store(builder.load(place, align=_ALIGNMENT), bundle)
        with partly:
            for place, bundle in zip(places, found, strict=True):
                how = place, _SMALL(_ALIGNMENT), mask, _VECTOR(None)
                builder.store(_call(builder, "llvm.masked.load.v8f64.p0", _VECTOR, *how), bundle)
    return [builder.load(bundle) for bundle in found]


def _write_rows(builder: Any, table: Any, rows: Sequence[Any], n: Any, bundles: list[Any]) -> None:
    is_whole, mask = _within_row(builder, table, n)
    places = [_address(builder, _row(builder, table, row), n) for row in rows]
    with builder.if_else(is_whole) as (whole, partly):
        with whole:
            for place, bundle in zip(places, bundles, strict=True):
                builder.store(bundle, place, align=_ALIGNMENT)
        with partly:
            for place, bundle in zip(places, bundles, strict=True):
                how = bundle, place, _SMALL(_ALIGNMENT), mask
                _call(builder, "llvm.masked.store.v8f64.p0", ir.VoidType(), *how)


def _read(builder: Any, table: Any, row: Any, n: Any) -> Any:
    return _read_rows(builder, table, [row], n)[0]


def _write(builder: Any, table: Any, row: Any, n: Any, bundle: Any) -> None:
    _write_rows(builder, table, [row], n, [bundle])


def _transposed(builder: Any, square: list[Any]) -> list[Any]:
    """Each round swaps one bit of the row's number with the same bit of the lane's."""
    picks = ir.VectorType(_SMALL, WIDTH)
    for bit in (1, 2, 4):
        low = picks([WIDTH + lane - bit if lane & bit else lane for lane in range(WIDTH)])
        high = picks([WIDTH + lane if lane & bit else lane + bit for lane in range(WIDTH)])
        square = [
            builder.shuffle_vector(square[n & ~bit], square[n | bit], high if n & bit else low)
            for n in range(WIDTH)
        ]
    return square


def _square(builder: Any, rows: Any, n: Any) -> tuple[list[Any], list[Any]]:
    """The numbers of the eight rows, and of the n-th eight columns."""
    lanes, first = [n.type(lane) for lane in range(WIDTH)], builder.mul(n, n.type(WIDTH))
    numbers = [builder.load(builder.gep(rows.data, [lane])) for lane in lanes]
    return numbers, [builder.add(first, lane) for lane in lanes]


def _gather(builder: Any, table: Any, rows: Any, n: Any, bundles: Any) -> None:
    numbers, columns = _square(builder, rows, n)
    turned = _transposed(builder, _read_rows(builder, table, numbers, n))
    for column, bundle in zip(columns, turned, strict=True):
        _store(builder, bundles, column, bundle)


def _scatter(builder: Any, table: Any, rows: Any, n: Any, bundles: Any) -> None:
    numbers, columns = _square(builder, rows, n)
    turned = _transposed(builder, [_load(builder, bundles, column) for column in columns])
    _write_rows(builder, table, numbers, n, turned)


def _prefetch(builder: Any, table: Any, row: Any) -> None:
    to_read, into_nearest_cache, as_data = _SMALL(0), _SMALL(3), _SMALL(1)
    how = _row(builder, table, row), to_read, into_nearest_cache, as_data
    _call(builder, "llvm.prefetch.p0", ir.VoidType(), *how)


def _arithmetic(name: str, builder: Any, first: Any, second: Any) -> Any:
    return getattr(builder, name)(first, second, flags=["contract"])  # a + b * c is then one step


LOAD = Instruction(_load, (_ARRAY, _INDEX), *_BUNDLE)
STORE = Instruction(_store, (_ARRAY, _INDEX, _BUNDLE))
FILLED = Instruction(_filled, ((types.float64,),), *_BUNDLE)
READ = Instruction(_read, (_TABLE, _INDEX, _INDEX), *_BUNDLE)
WRITE = Instruction(_write, (_TABLE, _INDEX, _INDEX, _BUNDLE))
GATHER = Instruction(_gather, (_TABLE, _ROWS, _INDEX, _TABLE))
SCATTER = Instruction(_scatter, (_TABLE, _ROWS, _INDEX, _TABLE))
PREFETCH = Instruction(_prefetch, (_TABLE, _INDEX))

for _name, _operators in {
    "fadd": (operator.add, operator.iadd),
    "fsub": (operator.sub, operator.isub),
    "fmul": (operator.mul, operator.imul),
}.items():
    for _operator in _operators:
        compiled_as(Instruction(partial(_arithmetic, _name), [_BUNDLE] * 2, *_BUNDLE))(_operator)
