"""A DataFrame as text cells, so that its columns get their roles as a file's do."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from dmpviz.base.errors import InputError
from dmpviz.reading.tables.grid import Grid, texts
from dmpviz.reading.tables.locate import Table, distinct_names


def with_index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """An index with a name or with levels holds data, as after a ``groupby``.

    It goes last, so that the other columns keep their positions.
    """
    index = frame.index
    if index.nlevels == 1 and index.name is None:
        return frame
    levels = [at for at, name in enumerate(index.names) if name not in frame.columns]
    moved = frame.reset_index(levels, allow_duplicates=True) if levels else frame
    return moved.iloc[:, np.roll(np.arange(moved.shape[1]), -len(levels))]


def frame_table(frame: pd.DataFrame, every: int = 1) -> Table:
    """Of one row in ``every``. Its lines count the rows from 1."""
    has_header = list(frame.columns) != list(range(frame.shape[1]))
    names = distinct_names([str(name) * has_header for name in frame.columns])
    columns = [texts(_as_texts(frame.iloc[::every, at])) for at in range(len(names))]
    if frame.empty or not len(body := Grid.of_columns(columns)):
        raise InputError("The DataFrame is empty.")
    return Table(names, body, has_header)


def as_labels(columns: Sequence[pd.Series]) -> Any:
    """Whole numbers stay whole where a gap or a matrix has made floats of them."""
    if len(columns) > 1:
        parts = zip(*(as_labels([column]) for column in columns), strict=True)
        return np.fromiter((None if any(map(pd.isna, p)) else p for p in parts), object)
    column = columns[0]
    if (
        pd.api.types.is_float_dtype(column)
        and (column.dropna() % 1 == 0).all()
        and column.abs().max() < 2**53
    ):
        column = column.astype("Int64")
    return column.astype(object).where(column.notna(), None).to_numpy()


def _as_texts(column: pd.Series) -> list[str]:
    return ["" if value is None else str(value) for value in as_labels([column])]
