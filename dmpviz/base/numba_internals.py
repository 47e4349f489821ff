"""Everything that leans on Numba's private parts. `test_numba_internals.py` watches them.

Numba's own cache needs a writable folder at import, sees only the kernel's own file, and trusts
what it reads. We put ours in its place. Without a private part, kernels are slower to start or to
run, and give the same results.
"""

import hashlib
import logging
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.extending import is_jitted

from dmpviz.base import kernel_store
from dmpviz.base.kernel_stamp import UntraceableError, stamp

_VERSIONS = f"{sys.version} {numba.__version__} {llvmlite.__version__} {np.__version__}".encode()
_NO_CACHE = "kernels are compiled anew at each start"


def compile_lazily(function: Callable[..., Any], *, count_references: bool, **options: Any) -> Any:
    """`numba.njit`, with our cache."""
    if not count_references:
        with _or_else("solvers gain less from threads"):
            _private("cpu:CPUTargetOptions._nrt")
            options["_nrt"] = False
    dispatcher = numba.njit(**options)(function)
    if is_jitted(dispatcher):  # NUMBA_DISABLE_JIT leaves the plain function
        with _or_else(_NO_CACHE):
            dispatcher._cache.load_overload  # noqa: B018 (raises unless ours would be used)
            dispatcher._cache = _StampedCache(dispatcher, dispatcher._cache)
    return dispatcher


def _private(name: str) -> Any:
    return resolve_name(f"numba.core.{name}")


@contextmanager
def _or_else(consequence: str) -> Iterator[None]:
    try:
        yield
    except (AttributeError, ImportError, TypeError):
        _say_once(consequence)
    except Exception:  # such as a kernel that cannot be stamped, or a damaged file
        pass


@cache
def _say_once(consequence: str) -> None:
    logging.getLogger("dmpviz").warning(
        "Numba %s has changed a private part that dmpviz uses, so %s.",
        numba.__version__,
        consequence,
    )


class _StampedCache:
    """Whatever goes wrong in here costs a compilation, and never the result."""

    def __init__(self, dispatcher: Any, idle_cache: Any) -> None:
        self._dispatcher, self._idle_cache = dispatcher, idle_cache

    def __getattr__(self, name: str) -> Any:
        return getattr(vars(self).get("_idle_cache"), name)

    def load_overload(self, *arguments: Any, **named: Any) -> Any:
        with _or_else(_NO_CACHE):
            return self._load(*arguments, **named)
        return None

    def save_overload(self, *arguments: Any, **named: Any) -> None:
        with _or_else(_NO_CACHE):
            self._save(*arguments, **named)

    def _load(self, sig: Any, target_context: Any) -> Any:
        rebuild = _private("compiler:CompileResult._rebuild")
        target_context.refresh()
        code = kernel_store.load(*self._entry(sig, target_context.codegen()))
        return code and rebuild(target_context, *pickle.loads(code))

    def _save(self, sig: Any, cres: Any) -> None:
        # Such code holds addresses that mean nothing to another process.
        if not (cres.lifted or cres.library.has_dynamic_globals):
            code = _private("serialize:dumps")(cres._reduce())
            kernel_store.save(*self._entry(sig, cres.codegen), code)

    def _entry(self, sig: Any, codegen: Any) -> tuple[Path, str, bytes]:
        """The source, file name and stamp. An edit keeps the name, so old code is overwritten."""
        function = self._dispatcher.py_func
        source = Path(function.__code__.co_filename).absolute()
        arguments = [_describe_type(kind) for kind in getattr(sig, "args", sig)]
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
