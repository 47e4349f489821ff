"""Array type names, and the decorator that compiles a kernel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from dmpviz.base.numba_internals import compile_lazily

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.uint64]  # unsigned, so that a kernel need not test for negative ones
Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy"}


def kernel(function: F) -> F:
    """Compile on first use and keep the machine code on disk, if there is a place for it.

    Kernels release the GIL and never use ``parallel=True``: Numba's own thread pool can abort
    the process when two of the app's visitors enter it together.
    """
    return cast(F, compile_lazily(function, count_references=True, **_OPTIONS))


def inner_kernel(function: F) -> F:
    """A kernel that makes no arrays. It skips reference counting, which is slow on threads."""
    return cast(F, compile_lazily(function, count_references=False, **_OPTIONS))


def kernel_part(function: F) -> F:
    """An `inner_kernel` that only kernels call, and that is written out in each of them.

    A real call copies every array of a named tuple, which can cost more than the work.
    """
    within = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, compile_lazily(function, count_references=False, **within, **_OPTIONS))
