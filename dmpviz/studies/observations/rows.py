"""A table of moves or tests, checked against a network and a model."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dmpviz.base.arrays import Ints
from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError
from dmpviz.models.spelling import state_finder
from dmpviz.networks.network import Network

NEVER = -1
_LATEST = 2**40


@dataclass(frozen=True, eq=False)
class Rows:
    """Indices of nodes and states. ``t`` is `NEVER` where a row has no time."""

    node: Ints
    t: Ints
    state: Ints
    run: list[Hashable] | None  # each row's label, if the table has any

    def run_indices(self, runs: tuple[Hashable, ...]) -> Ints:
        index = {label: at for at, label in enumerate(runs)}
        return np.array([index[run] for run in self.run or runs[:1] * len(self.t)], dtype=np.int64)


def checked_rows(
    name: str, table: pd.DataFrame | None, network: Network, states: tuple[str, ...]
) -> Rows:
    """``table`` has the columns node, t and state, and perhaps run. Its index names its rows."""
    if table is None or not len(table):
        nothing = np.zeros(0, dtype=np.int64)
        return Rows(nothing, nothing, nothing, None)

    def refuse(row: int, cause: str) -> InputError:
        return InputError(f"{name}, {table.index.name or 'row'} {table.index[row]}: {cause}")

    def looked_up(column: str, index_of: Callable[[Any], int]) -> Ints:
        codes, distinct = pd.factorize(table[column])
        if (codes < 0).any():
            raise refuse(int(codes.argmin()), f"The {column} is missing.")
        found = []
        for code, value in enumerate(distinct):
            try:
                found.append(index_of(value))
            except InputError as error:
                raise refuse(int((codes == code).argmax()), str(error)) from None
        return np.asarray(np.array(found, dtype=np.int64)[codes])

    node = looked_up("node", network.index_of)
    state = looked_up("state", lambda word: state_index(word, states))
    t = pd.to_numeric(table["t"], errors="coerce").to_numpy(dtype=np.float64, na_value=np.nan)
    is_blank = table["t"].isna().to_numpy()
    if (is_bad := ~(is_blank | ((t >= 0) & (t <= _LATEST) & (t == t.round())))).any():
        row = int(is_bad.argmax())
        raise refuse(row, f"The time {shown(table['t'].iloc[row])} is no whole step from 0 on.")
    if name == "tests" and is_blank.any():
        raise refuse(int(is_blank.argmax()), "A test needs a time.")
    if "run" in table:
        looked_up("run", lambda _: 0)
    run = table["run"].tolist() if "run" in table else None
    return Rows(node, np.where(is_blank, NEVER, t).astype(np.int64), state, run)


def state_index(word: object, states: tuple[str, ...]) -> int:
    if (index := state_finder(states)(str(word).strip())) is None:
        raise InputError(f"Unknown state {shown(word)}. The model has {', '.join(states)}.")
    return index


def listed(name: str, values: Iterable[Any], example: str) -> list[Any]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list, such as [{example}], not {shown(values)}.")
    return list(values)
