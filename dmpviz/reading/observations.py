"""Moves or tests as people keep them: a row for each, or a row for each person with their dates."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError, LineError
from dmpviz.networks.contacts import (
    DAY,
    Contacts,
    as_length,
    describe_length,
    describe_time,
    parse_time,
)
from dmpviz.networks.network import Network
from dmpviz.reading.any_table import TableLike, opened_table
from dmpviz.reading.options import Reading
from dmpviz.reading.roles.choice import choose_column, told_column
from dmpviz.reading.roles.key import KEY, choose_key
from dmpviz.reading.tables.grid import Texts, matches
from dmpviz.reading.tables.locate import Table, simplified
from dmpviz.reading.tables.numbers import NUMERIC, is_missing, typed
from dmpviz.reading.times import as_times

OPTIONS = "table_options"
# For a view of the table.
ROLES = {
    "moves": {"key": "Node", "time": "Time or onset", "until": "Recovery", "state": "New state"},
    "tests": {"key": "Node", "time": "Time", "state": "State"},
}
ROLES = {name: roles | {"run": "Outbreak"} for name, roles in ROLES.items()}

_WHEN = r"(time|date|day|week|step|t)"
_ONSET = re.compile(r".*onset.*|toa|" + rf"({_WHEN}(of)?)?(infect|adopt)(ed|ion)({_WHEN}|at|on)?")
_TIME = re.compile(rf"(test|sample)?{_WHEN}|timestamp|when|month|year|period")
_RECOVERY = re.compile(rf".*(recover|remov).*|(end|until){_WHEN}?")
_STATE, _RUN = re.compile(r"(new)?state|status|result"), re.compile(r"run|outbreak|replicate")
_HEADER = re.compile("|".join(names.pattern for names in (KEY, _ONSET, _TIME, _RECOVERY, _STATE)))
_NO_VALUE = r"(?i)^(never|inf|nat|<na>|unknown|hidden)$"
_DATE = r"\d[-/. ]\w+[-/.,] ?\d|\w{3} \d+,? \d{4}"
_MARGIN = 1e-9  # keeps 0.3 / 0.1 from landing in step 2


@dataclass(frozen=True)
class Vocabulary:
    """What a model calls things."""

    states: tuple[str, ...]
    find_state: Callable[[str], int | None]
    onset: str | None  # the state that an onset leads to
    recovery: str | None


@dataclass
class Clock:
    """How times become steps. The first table that is read settles what was left open."""

    contacts: Contacts | None
    length: float | None
    start: tuple[float, bool] | None  # and whether it is a date
    note: str = ""

    @classmethod
    def of(cls, network: Network, step_length: object, start_time: object) -> "Clock":
        if network.contacts is not None and (step_length, start_time) != (None, None):
            raise InputError(
                "A changing network has its own steps, and the observations use them. Give "
                "step_length and start_time to load_network instead."
            )
        length = None if step_length is None else as_length(step_length)
        start = None if start_time is None else parse_time(str(start_time))
        return cls(network.contacts, length, start)

    def steps(self, times: Floats, dated: bool, are_steps: bool) -> Floats:
        """``are_steps`` if their column's name says so."""
        if (contacts := self.contacts) is not None:
            if dated and not contacts.dated:
                raise InputError("The times are dates, but the network's are plain numbers.")
            if not dated and (are_steps or contacts.dated):
                return times
            self.length, self.start = contacts.length, (contacts.start, dated)
        elif not dated and self.length is None and self.start is None:
            return times
        length = self.length = self.length or (DAY if dated else 1.0)
        first = float(np.nanmin(times)) if dated else 0.0
        start, is_date = self.start = self.start or (first - first % min(length, DAY), dated)
        if is_date != dated:
            kinds = ("a date", "plain numbers") if is_date else ("a plain number", "dates")
            raise InputError("The start is {}, but the times are {}.".format(*kinds))
        moment = describe_time(start, dated, in_days=start % DAY == 0)
        self.note = f"Step 0 starts at {moment}, and a step is {describe_length(length, dated)}."
        return np.asarray(np.floor((times - start) / length + _MARGIN))


def read_observations(
    source: TableLike,
    role: str,
    network: Network,
    words: Vocabulary,
    clock: Clock,
    options: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """``role`` is "moves" or "tests". Gives the columns node, t and state, and perhaps run.

    A snapshot, which is tests without times, has no column t.
    """
    with opened_table(source, role, _HEADER, options, OPTIONS) as (table, reading):
        for argument in ("time", "until", "state", "run"):  # so that no other role takes them
            told_column(table, reading, argument)
        run = _optional(table, reading, "run", "the outbreaks", _RUN)
        state = _state_column(table, reading, role, words)
        until = None
        if state is None:
            until = _optional(table, reading, "until", "the recoveries", _RECOVERY)
        names = _ONSET if state is None and _named(table, reading, _ONSET) else _TIME
        time = _optional(table, reading, "time", "the times", names)
        key = choose_key(table, reading, network, once=False)
        if time is None:
            time = _unnamed_time(table, reading, role)

        rows = pd.DataFrame(index=pd.Index(table.body.lines, name="line"))
        rows["node"] = _nodes(table, key, network)
        if run is not None:
            rows["run"] = table.body.column(run).to_pylist()
        columns = [at for at in (time, until) if at is not None]
        steps = _steps(table, reading, columns, clock)
        if state is None:
            return _by_person(rows, steps, words)
        rows["state"] = _states(table, state, words, may_be_blank=role == "tests")
        return (rows.assign(t=steps[0]) if columns else rows).dropna(subset="state")


def _named(table: Table, reading: Reading, names: re.Pattern[str]) -> list[int]:
    taken = {at for columns in reading.roles.values() for at in columns}
    found = (at for at, name in enumerate(table.names) if names.fullmatch(simplified(name)))
    return [at for at in found if at not in taken]


def _optional(
    table: Table, reading: Reading, argument: str, what: str, names: re.Pattern[str]
) -> int | None:
    if getattr(reading.options, argument) is not None:
        return told_column(table, reading, argument)
    if not (named := _named(table, reading, names)):
        return None
    likely = [at for at in named if _holds_times(table.body.column(at))]
    return choose_column(table, reading, argument, what, names, likely, has_lead=True)


def _state_column(table: Table, reading: Reading, role: str, words: Vocabulary) -> int | None:
    """None for a table with a row for each person."""
    if role == "moves":
        if reading.options.state is not None:
            return told_column(table, reading, "state")
        if reading.options.until or any(_named(table, reading, n) for n in (_ONSET, _RECOVERY)):
            return None
    likely = []
    for at in range(len(table.names)):
        cells = table.body.column(at)
        distinct = pc.unique(cells.filter(~_is_blank(cells)))[: 4 * len(words.states)].to_pylist()
        if 2 * sum(words.find_state(cell) is not None for cell in distinct) > len(distinct):
            likely.append(at)
    if role == "moves" and not likely and not _named(table, reading, _STATE):
        return None
    return choose_column(table, reading, "state", "the states", _STATE, likely, has_lead=True)


def _unnamed_time(table: Table, reading: Reading, role: str) -> int | None:
    taken = {at for columns in reading.roles.values() for at in columns}
    free = [at for at in range(len(table.names)) if at not in taken]
    likely = [at for at in free if _holds_times(table.body.column(at))]
    if role == "tests" and (reading.options.time == "" or not likely):
        return None
    dated = [at for at in likely if matches(table.body.column(at), _DATE).any()]
    likely.sort(key=lambda at: at not in dated)
    time = choose_column(table, reading, "time", "the times", None, likely, len(dated) == 1)
    if role == "tests" and len(likely) == 1 and table.has_header:  # it may be a snapshot's ages
        name = table.names[time]
        reading.guess(f"The times are in {shown(name)}.", "time", name, "")
    return time


def _is_blank(cells: Texts) -> np.ndarray:
    return is_missing(cells) | matches(cells, _NO_VALUE)


def _holds_times(cells: Texts) -> bool:
    cells = cells.filter(~_is_blank(cells))
    return bool(len(cells) and (matches(cells, NUMERIC) | matches(cells, _DATE)).mean() > 0.5)


def _nodes(table: Table, key: int, network: Network) -> Any:
    by_text, cells = (
        {str(label): label for label in network.nodes},
        table.body.column(key).to_pylist(),
    )
    labels = [cell if cell in by_text else network.aliases.label(cell) for cell in cells]
    if unknown := [row for row, label in enumerate(labels) if label not in by_text]:
        others = len({labels[row] for row in unknown}) - 1
        raise LineError(
            table.body.lines[unknown[0]],
            f"the network has no node {shown(cells[unknown[0]])}"
            + f", and lacks {others:,} more of the table's" * bool(others)
            + ". If they are people without edges, add them with a node table.",
        )
    return np.fromiter((by_text[label] for label in labels), object, len(labels))


def _states(table: Table, column: int, words: Vocabulary, may_be_blank: bool) -> list[str | None]:
    cells, found = table.body.column(column), []
    for cell, is_blank, line in zip(
        cells.to_pylist(), _is_blank(cells), table.body.lines, strict=True
    ):
        if (state := words.find_state(cell)) is None and not (is_blank and may_be_blank):
            raise LineError(line, f"{shown(cell)} is none of the states {', '.join(words.states)}.")
        found.append(None if state is None else words.states[state])
    return found


def _steps(table: Table, reading: Reading, columns: list[int], clock: Clock) -> Floats:
    """(columns, rows), with NaN for no time. They are read as one, to get the same units."""
    cells = [table.body.column(at) for at in columns]
    stated = np.flatnonzero(~np.array([_is_blank(each) for each in cells], dtype=np.bool_))
    steps = np.full((len(columns), len(table.body)), np.nan)
    if not len(stated):
        return steps
    known = pc.take(pa.concat_arrays(cells), stated)

    def refuse(at: int, cause: str = "is not a time.") -> InputError:
        line = table.body.lines[stated[at] % len(table.body)]
        return LineError(line, f"{shown(known[at].as_py())} {cause}")

    name = table.names[columns[0]]
    values = np.asarray(typed(known, reading.options.decimal, table.body.separator))
    times, dated = as_times(values, name, reading.options, refuse)
    found = clock.steps(times, dated, simplified(name) in ("t", "step"))
    if (found < 0).any():
        raise refuse(int(found.argmin()), "lies before step 0. Give an earlier start_time.")
    if (is_between := found != found.round()).any():
        raise refuse(int(is_between.argmax()), "is no whole step. Give a step_length.")
    steps.flat[stated] = found
    return steps


def _by_person(rows: pd.DataFrame, steps: Floats, words: Vocabulary) -> pd.DataFrame:
    parts = []
    for what, t in zip(("onset", "recovery"), steps, strict=False):
        if (state := getattr(words, what)) is None:
            raise InputError(
                f"The model has no move that stands for {what}. Give a row for each move instead, "
                "with the columns node, t and state."
            )
        parts.append(rows.assign(t=t, state=state))
    moves = pd.concat(parts)
    # Someone who fell ill twice may have recovered only once.
    own = moves.groupby([name for name in moves if name != "t"], sort=False)["t"]
    return moves[moves["t"].notna().to_numpy() | (own.transform("count") == 0).to_numpy()]
