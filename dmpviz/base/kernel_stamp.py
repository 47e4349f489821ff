"""A digest of everything in the project that goes into a kernel's machine code.

It covers the kernel's module, the modules of the kernels that it calls, and the value of each
constant that they read, in whichever file that was worked out. It covers their bytecode too: a
server that runs through an upgrade must not file its old code under the new sources.
"""

import dis
import hashlib
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.extending import is_jitted

# Their versions stand for their content.
_LIBRARIES = {"numba", "numpy", *sys.stdlib_module_names}
_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes, range, slice, np.dtype)


class UntraceableError(Exception):
    """A kernel reads something whose changes could go unseen, so it must not be cached."""


def stamp(kernel: Any) -> bytes:
    return hashlib.sha256(repr(_describe(kernel, (), [])).encode()).digest()


def _describe(value: Any, attributes: tuple[str, ...], seen: list[object]) -> object:
    """``attributes`` are the names that the kernel might look up, if ``value`` is a module."""
    if is_jitted(value):
        return _describe_kernel(value, seen)
    if isinstance(value, np.ndarray | np.generic):
        return value.dtype.descr, value.shape, value.strides, value.tobytes()
    if isinstance(value, _PLAIN):
        return value
    if isinstance(value, tuple):
        return getattr(value, "_fields", ()), [_describe(item, attributes, seen) for item in value]
    if isinstance(value, frozenset):  # its order differs from one process to the next
        return sorted(repr(_describe(item, attributes, seen)) for item in value)
    if isinstance(value, CodeType):
        names = value.co_names, value.co_varnames, value.co_freevars
        return value.co_code, value.co_exceptiontable, names, _describe(value.co_consts, (), seen)
    if isinstance(value, ModuleType):
        return _describe_module(value, attributes, seen)
    if isinstance(value, type) and hasattr(value, "_field_defaults"):  # a named tuple's class
        fields, defaults = getattr(value, "_fields", ()), tuple(value._field_defaults.items())
        return value.__module__, value.__name__, fields, _describe(defaults, (), seen)
    if isinstance(value, FunctionType) and "compiled_from" in vars(value):  # it writes its own code
        return value.__module__, value.__qualname__, vars(value)["compiled_from"]
    if isinstance(value, np.ufunc):
        return value.__name__
    if hasattr(value, "__qualname__") and _is_library(str(getattr(value, "__module__", ""))):
        return value.__module__, value.__qualname__
    raise UntraceableError(repr(value))


def _describe_kernel(kernel: Any, seen: list[object]) -> object:
    if kernel in seen:
        return seen.index(kernel)
    seen.append(kernel)
    function: FunctionType = kernel.py_func
    code = function.__code__
    try:
        source = hashlib.sha256(Path(code.co_filename).read_bytes()).digest()
    except OSError as error:
        raise UntraceableError(code.co_filename) from error
    steps = [step for block in _blocks(code) for step in dis.get_instructions(block)]
    read = sorted({step.argval for step in steps if step.opname == "LOAD_GLOBAL"})
    attributes = tuple(sorted({name for block in _blocks(code) for name in block.co_names}))
    inputs = (
        code,
        tuple(sorted(kernel.targetoptions.items())),
        function.__defaults__,
        tuple(cell.cell_contents for cell in function.__closure__ or ()),
        tuple(function.__globals__.get(name) for name in read),
    )
    return function.__module__, function.__qualname__, source, _describe(inputs, attributes, seen)


def _describe_module(module: ModuleType, attributes: tuple[str, ...], seen: list[object]) -> object:
    if _is_library(module.__name__) or (module, attributes) in seen:
        return module.__name__
    seen.append((module, attributes))
    found = tuple((name, getattr(module, name)) for name in attributes if hasattr(module, name))
    return _describe(found, attributes, seen)


def _blocks(code: CodeType) -> Iterator[CodeType]:
    """A function's code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _blocks(constant)


def _is_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES
