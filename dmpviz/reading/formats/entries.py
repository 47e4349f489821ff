"""From a matrix's entries to edges, wherever the matrix came from."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.checks import counted, shown
from dmpviz.base.errors import InputError
from dmpviz.reading.listing import Listing
from dmpviz.reading.options import Reading

_TOTALS = {"total", "totals", "grand total", "sum", "all"}


def weighted(
    title: str, labels: Sequence[Hashable], ends: Ints, weights: Floats, one_way: bool | None
) -> Listing:
    columns = {} if (weights == 1).all() else {"weight": weights}
    return Listing(
        title, labels, ends, None if one_way is None else np.full(len(ends), one_way), columns
    )


def filled_entries(matrix: Any, reading: Reading) -> tuple[Ints, Floats]:
    """The places and values of a dense or sparse matrix's entries, row by row and without 0."""
    if matrix.ndim != 2:
        raise InputError(f"A matrix has two dimensions, and this has the shape {matrix.shape}.")
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"A matrix's entries must be real numbers, not of type {matrix.dtype}.")
    reading.limits.check("nodes", max(matrix.shape))
    if sparse.issparse(matrix):
        reading.limits.check("edges", matrix.nnz / 2)
        entries = sparse.coo_array(matrix, dtype=np.float64, copy=True)
        entries.sum_duplicates()
        ends, values = np.column_stack([entries.row, entries.col]), entries.data
    else:
        reading.limits.check("edges", np.count_nonzero(matrix) / 2)
        ends = np.argwhere(matrix)
        values = np.asarray(matrix)[ends[:, 0], ends[:, 1]].astype(np.float64)
    if unknown := int((~np.isfinite(values)).sum()):
        reading.assumptions.append(
            f"Took {counted(unknown, 'missing or infinite value')} in the matrix for no edge."
        )
    kept = np.isfinite(values) & (values != 0)
    return ends[kept].astype(np.int64), values[kept]


def from_square(title: str, matrix: Any, labels: Sequence[Hashable], reading: Reading) -> Listing:
    """Undirected if it is symmetric. Otherwise each row acts on its columns."""
    ends, weights = filled_entries(matrix, reading)
    mirrored = np.lexsort((ends[:, 0], ends[:, 1]))
    if np.array_equal(ends, ends[mirrored, ::-1]) and np.array_equal(weights, weights[mirrored]):
        upper = ends[:, 0] <= ends[:, 1]
        return weighted(title, labels, ends[upper], weights[upper], False)
    reading.notes.append("The matrix is not symmetric: each row acts on its columns.")
    return weighted(title, labels, ends, weights, True)


def from_two_modes(
    ends: Ints,
    weights: Floats,
    shape: tuple[int, int],
    reading: Reading,
    rows: list[str] | None = None,
    columns: list[str] | None = None,
) -> Listing:
    """Rows and columns are different nodes, such as people and the events that they went to."""
    reading.limits.check("nodes", sum(shape))
    rows, columns = (
        given or [f"{side} {at}" for at in range(1, size + 1)]
        for given, side, size in zip((rows, columns), ("row", "column"), shape, strict=True)
    )
    if set(rows) & set(columns):
        rows, columns = [f"row {name}" for name in rows], [f"column {name}" for name in columns]
    if len({*rows, *columns} - {""}) < sum(shape):
        raise InputError("Every row and column of a matrix needs a label of its own.")
    if totals := [name for name in (*rows, *columns) if name.lower() in _TOTALS]:
        reading.assumptions.append(
            f"{shown(totals[0])} is read as a node. Take it out if it is a sum."
        )
    reading.notes.append(
        f"Its {counted(shape[0], 'row')} and {counted(shape[1], 'column')} are two kinds of node."
    )
    listing = weighted(
        "Two-mode matrix", [*rows, *columns], ends + np.array([0, shape[0]]), weights, False
    )
    modes = np.repeat(np.array(["row", "column"], dtype=object), shape)
    return replace(listing, node_columns={"mode": modes})
