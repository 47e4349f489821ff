"""Everything that leans on Numba's private parts. `test_numba_internals.py` watches them.

Numba's own cache needs a writable folder at import, sees only the kernel's own file, and trusts
what it reads. We put ours in its place.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, cgutils, compiler, serialize, sigutils

from dmpviz.base import kernel_store
from dmpviz.base.kernel_stamp import UntraceableError, stamp

# For code that writes LLVM instructions.
declared_function, stack_slot = cgutils.get_or_insert_function, cgutils.alloca_once

_VERSIONS = f"{sys.version} {numba.__version__} {llvmlite.__version__} {np.__version__}".encode()


def compile_lazily(function: Callable[..., Any], *, count_references: bool, **options: Any) -> Any:
    """`numba.njit`, with our cache."""
    if not count_references:
        options["_nrt"] = False
    dispatcher = numba.njit(**options)(function)
    dispatcher._cache = _StampedCache(dispatcher)
    return dispatcher


class _StampedCache(caching.NullCache):  # type: ignore[misc]
    """Whatever goes wrong in here costs a compilation, and never the result."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):
            target_context.refresh()
            if code := kernel_store.load(*self._entry(sig, target_context.codegen())):
                return compiler.CompileResult._rebuild(target_context, *pickle.loads(code))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        with suppress(Exception):
            # Such code holds addresses that mean nothing to another process.
            if not (cres.lifted or cres.library.has_dynamic_globals):
                kernel_store.save(*self._entry(sig, cres.codegen), serialize.dumps(cres._reduce()))

    def _entry(self, sig: Any, codegen: Any) -> tuple[Path, str, bytes]:
        """The source, file name and stamp. An edit keeps the name, so old code is overwritten."""
        function = self._dispatcher.py_func
        source = Path(function.__code__.co_filename).absolute()
        arguments = [_describe_type(kind) for kind in sigutils.normalize_signature(sig)[0]]
        variant = repr((arguments, codegen.magic_tuple(), sys.implementation.cache_tag)).encode()
        digest = hashlib.sha256(function.__qualname__.encode() + variant).hexdigest()[:16]
        name = f"{source.stem}.{function.__name__}-{digest}.kernel"
        return source, name, stamp(self._dispatcher) + variant + _VERSIONS


def _describe_type(kind: Any) -> object:
    """A named tuple's type does not spell out its fields, but the code depends on their order."""
    if isinstance(kind, numba.types.BaseTuple):
        return str(kind), getattr(kind, "fields", ()), [_describe_type(item) for item in kind]
    if isinstance(kind, numba.types.Callable):
        raise UntraceableError(str(kind))
    return str(kind)
