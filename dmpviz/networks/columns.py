"""The attributes of nodes or edges, held a column at a time."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# One value for each node or edge, with None or NaN where it is missing.
Column: TypeAlias = Sequence[Any] | NDArray[Any]
Columns: TypeAlias = Mapping[str, Column]


def value_at(column: Column, index: int) -> Any:
    """As a plain Python value, or None if it is missing."""
    value = column[index]
    if isinstance(column, np.ndarray) and column.dtype != object:
        return None if np.isnan(value) else value.item()
    return value


def row_at(columns: Columns, index: int) -> dict[str, Any]:
    """Without the values that are missing."""
    values = {name: value_at(column, index) for name, column in columns.items()}
    return {name: value for name, value in values.items() if value is not None}
