"""Tables as CSV that a spreadsheet opens as data."""

import re

import pandas as pd
from pandas.api.types import is_numeric_dtype

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def to_csv(table: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    guarded = {
        name: column.map({value: _as_text(value) for value in column.unique()})
        for name, column in table.items()
        if not is_numeric_dtype(column)
    }
    return str(table.assign(**guarded).to_csv(index=False, lineterminator="\n"))


def _as_text(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
