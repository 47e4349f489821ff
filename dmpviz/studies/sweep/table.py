"""A sweep's cells as a tidy table."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dmpviz.base.arrays import Ints
from dmpviz.base.checks import counted, shown
from dmpviz.base.errors import InputError
from dmpviz.studies.sweep.cell import Cell
from dmpviz.studies.sweep.measures import Readings
from dmpviz.studies.sweep.questions import Grid

_SAMPLED = ("mc", "mean_error", "noise_floor")
_COLUMNS = ("t", "state", "dmp", *_SAMPLED, "stderr")
MISSING = "missing"


def check_names(grid: Grid) -> None:
    for name in grid.keys() & _COLUMNS:
        raise InputError(f"The table has a column {shown(name)} of its own. Rename that axis.")


def curves_table(grid: Grid, cells: Mapping[int, Cell]) -> pd.DataFrame:
    """A row for each ``t`` and ``state`` of each cell, and a single one for a missing cell."""
    order = sorted(cells)
    each = [cells[index] for index in order]
    is_sampled = any("mc" in cell.arrays for cell in each)
    lengths = np.array([cell.arrays["dmp"].size if cell.arrays else 1 for cell in each])
    owner = np.repeat(np.arange(len(each)), lengths)
    row = np.arange(len(owner)) - (lengths.cumsum() - lengths)[owner]
    counts = np.array([len(cell.states) or 1 for cell in each])
    t, state = np.divmod(row, counts[owner])
    states = pd.Series([name for cell in each for name in cell.states or [None]], dtype="str")
    table = _places(grid, np.array(order)[owner])
    table |= {"t": t, "state": states.array.take((counts.cumsum() - counts)[owner] + state)}
    for name in ("dmp", *_SAMPLED * is_sampled):
        table[name] = np.concatenate(
            [
                cell.arrays[name].ravel() if name in cell.arrays else np.full(length, np.nan)
                for cell, length in zip(each, lengths, strict=True)
            ]
        )
    frame = pd.DataFrame(table)
    if any(cell.missing for cell in each):
        frame[MISSING] = pd.Series([cell.missing or None for cell in each]).array.take(owner)
        frame["t"] = frame["t"].astype("Int64").mask(frame[MISSING].notna())
    return frame


def measure_table(grid: Grid, found: Readings) -> pd.DataFrame:
    """A row for each cell."""
    table, first = _places(grid, np.arange(found.first.size)), next(iter(found.values))
    for name, values in found.values.items():
        if name == first or not np.isnan(values).all():
            table[name] = values.ravel()
    if found.reasons:
        table[MISSING] = [found.reasons.get(index) for index in range(found.first.size)]
    return pd.DataFrame(table)


def _places(grid: Grid, cells: Ints) -> dict[str, Any]:
    places = np.unravel_index(cells, [len(values) for values in grid.values()])
    return {
        name: pd.Series(values).array.take(place)
        for (name, values), place in zip(grid.items(), places, strict=True)
    }


def missing_note(reasons: Mapping[int, str], size: int) -> str:
    if not reasons:
        return ""
    first, is_one = reasons[min(reasons)], len(set(reasons.values())) == 1
    verb = "has" if len(reasons) == 1 else "have"
    count = f"{len(reasons):,} of {counted(size, 'cell')} {verb} no value."
    return f"{count} {'' if is_one else 'The first: '}{first}"
