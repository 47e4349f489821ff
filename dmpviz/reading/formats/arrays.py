"""Matrices in NumPy's .npy and .npz files, and MATLAB's. Nothing in them is ever unpickled."""

import io
import math
import re
import tokenize
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
from scipy import sparse

from dmpviz.base.checks import shown
from dmpviz.base.errors import AmbiguityError, InputError, LimitError
from dmpviz.reading.formats.entries import filled_entries, from_square, from_two_modes
from dmpviz.reading.formats.matlab import is_matlab, matlab_variables
from dmpviz.reading.formats.two_mode import CHOICES
from dmpviz.reading.listing import Listing
from dmpviz.reading.opening.archives import DAMAGE, choose, is_npz, read_within
from dmpviz.reading.options import MAX_COLUMNS, Reading
from dmpviz.reading.tables.grid import Grid, texts

_NPY = b"\x93NUMPY"
_ANY_NAME = re.compile("")
_SPARSE_PARTS = ("data", "indices", "indptr", "row", "col", "coords", "offsets", "shape", "format")
_EDGE_LIST_WIDTH = 8


def holds_arrays(content: bytes) -> bool:
    return content.startswith(_NPY) or is_matlab(content) or is_npz(content)


def read_array(content: bytes, reading: Reading) -> Listing | Grid:
    """A matrix's network, or the cells of an array that lists edges."""
    try:
        if is_matlab(content):
            title, first, array = (
                "MATLAB matrix",
                1,
                _chosen(matlab_variables(content, reading), reading),
            )
        elif content.startswith(_NPY):
            title, first, array = "NumPy matrix", 0, _from_npy(content)
        else:
            title, first, array = "NumPy matrix", 0, _chosen(_from_npz(content, reading), reading)
    except (InputError, LimitError):
        raise
    except (*DAMAGE, LookupError, TypeError, SyntaxError, tokenize.TokenError) as error:
        raise InputError(f"The file is damaged or cut short: {str(error)[:200]}") from None
    if array.ndim != 2 or not min(array.shape):
        raise InputError(f"The array has the shape {array.shape}, and a network needs a matrix.")
    kind = reading.options.format or _kind_of(array, reading)
    if kind == "edges" and not sparse.issparse(array):
        return _as_grid(array, reading)
    if kind == "two-mode" or array.shape[0] != array.shape[1]:
        return from_two_modes(*filled_entries(array, reading), array.shape, reading)
    reading.limits.check("nodes", array.shape[0])
    return from_square(title, array, [str(first + at) for at in range(array.shape[0])], reading)


def _kind_of(array: Any, reading: Reading) -> str:
    if reading.options.ends or array.dtype.kind == "U":
        return "edges"
    if array.shape[0] == array.shape[1]:
        return "matrix"
    if sparse.issparse(array) or array.dtype.kind == "b":
        return "two-mode"
    is_narrow = array.shape[1] <= _EDGE_LIST_WIDTH or array.shape[0] == 2
    is_binary = bool(((array == 0) | (array == 1)).all())
    if is_narrow and not is_binary and np.count_nonzero(array) > array.size * 0.6:
        return "edges"
    if is_binary and min(array.shape) > 2:
        return "two-mode"
    choices = dict(reversed(CHOICES.items())) if is_narrow and not is_binary else CHOICES
    question = f"The array is {array.shape[0]:,} by {array.shape[1]:,}, so not square. What is it?"
    raise AmbiguityError(question, "format", choices)


def _as_grid(array: Any, reading: Reading) -> Grid:
    if array.dtype.kind not in "iufU":
        raise InputError(f"Edges must be numbers or text, not of type {array.dtype}.")
    if array.shape[0] == 2 < array.shape[1]:
        reading.notes.append("The array has two rows, so each of its columns is an edge.")
        array = array.T
    reading.limits.check("edges", len(array))
    reading.limits.check("cells", array.size)
    if array.shape[1] > MAX_COLUMNS:
        raise InputError(
            f"The table has {array.shape[1]:,} columns, and the limit is {MAX_COLUMNS}."
        )
    if array.dtype.kind == "U":
        return Grid.of_columns([texts(column.tolist()) for column in array.T])
    native = array.astype(np.float64 if array.dtype.kind == "f" else np.int64)
    return Grid.of_columns([pa.array(column).cast(pa.large_string()) for column in native.T])


def _chosen(arrays: Mapping[str, Any], reading: Reading) -> Any:
    matrices = [name for name, each in arrays.items() if each.ndim == 2 and min(each.shape) > 1]
    if reading.options.member is None:
        matrices = [n for n in matrices if arrays[n].shape[0] == arrays[n].shape[1]] or matrices
    if not matrices:
        raise InputError(f"There is no matrix of numbers in it, only {shown(list(arrays))}.")
    name = choose(matrices, reading, _ANY_NAME, "array")
    if others := [other for other in arrays if other != name]:
        reading.notes.append(f"The array {shown(name)} was read, and not {shown(others)}.")
    return arrays[name]


def _from_npy(content: bytes) -> Any:
    """A view of the bytes, so a header that claims more than there is allocates nothing."""
    stream = io.BytesIO(content)
    is_first = np.lib.format.read_magic(stream) == (1, 0)
    read = np.lib.format.read_array_header_1_0 if is_first else np.lib.format.read_array_header_2_0
    shape, by_column, kind = read(stream)
    if kind.hasobject:
        raise InputError(
            "The array holds pickled objects, and opening those can run code. Save a matrix of "
            "numbers, or a sparse one with scipy.sparse.save_npz."
        )
    values = np.frombuffer(content, kind, math.prod(shape), stream.tell())
    return values.reshape(shape, order="F" if by_column else "C")


def _from_npz(content: bytes, reading: Reading) -> dict[str, Any]:
    arrays, refusal = {}, None
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.namelist():
            with archive.open(member) as stream:
                stored = read_within(stream, reading.limits)
            try:
                arrays[member.removesuffix(".npy")] = _from_npy(stored)
            except InputError as error:
                refusal = error
                reading.notes.append(f"Passed over {shown(member)}, which is pickled.")
    for prefix in [name.removesuffix("shape") for name in arrays if name.endswith("shape")]:
        if f"{prefix}data" in arrays:
            parts = {p: arrays.pop(prefix + p) for p in _SPARSE_PARTS if prefix + p in arrays}
            arrays[prefix.rstrip("_.") or "matrix"] = _sparse(parts, reading)
    if refusal and not any(array.ndim == 2 for array in arrays.values()):
        raise refusal
    return {name: array for name, array in arrays.items() if name != "_is_array"}


def _sparse(parts: Mapping[str, Any], reading: Reading) -> Any:
    """From the arrays that `scipy.sparse.save_npz` writes."""
    shape, data = tuple(map(int, parts["shape"][:3])), parts["data"]
    reading.limits.check("nodes", max(shape))
    reading.limits.check("edges", data.size / 2)
    kind = parts["format"].astype(str).item() if "format" in parts else "csr"
    if kind == "coo":
        places = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
        return sparse.coo_array((data, tuple(places)), shape=shape)
    if kind == "dia":
        return sparse.dia_array((data, parts["offsets"]), shape=shape).tocoo()
    build = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}[kind]
    matrix = build((data, parts["indices"], parts["indptr"]), shape=shape, copy=True)
    matrix.check_format(full_check=True)
    if (np.diff(matrix.indptr) < 0).any():  # SciPy checks this only if there are entries
        raise ValueError("its row pointers run backwards")
    return matrix
