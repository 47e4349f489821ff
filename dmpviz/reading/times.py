"""A column of times, as numbers or as dates in the ways that people write them."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.checks import is_number, shown
from dmpviz.base.errors import AmbiguityError, InputError, LineError
from dmpviz.networks.contacts import DAY, Ending, Lasting
from dmpviz.networks.network import Column, Columns
from dmpviz.reading.listing import Listing
from dmpviz.reading.options import ReadOptions
from dmpviz.reading.roles.time_columns import TimeColumns, time_choices
from dmpviz.reading.tables.locate import simplified

_DAY_AND_MONTH = r"^(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d{2})(?!\d),?(.*)$"
_YEAR_FIRST = r"^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?!\d),?(.*)$"
_CLOCK = r"^(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?$"
_EXCEL_1970 = 25_569  # spreadsheets count days from 1900
_UNIX_FROM = 1e8  # 1973: smaller numbers are counted in units of the file's own


@dataclass(frozen=True, eq=False)
class Times:
    """When a listing's rows act."""

    rows: Ints  # the row that each time belongs to
    begin: Floats
    lasting: Lasting | None
    dated: bool  # they are Unix seconds
    note: str


def read_times(listing: Listing, options: ReadOptions, found: TimeColumns) -> Times:
    columns, rows = listing.edge_columns, np.arange(len(listing.ends))
    if (timeline := listing.timeline) and options.time in (None, "time"):
        rows, sides = timeline.rows, [timeline.begin, timeline.end]
        name, note = "", "The times are the file's own."
    elif found.time is None:
        if not columns:
            raise InputError("The edges have no column of times, so they cannot be cut into steps.")
        choices = {name: name for name in time_choices(listing, found)}
        raise AmbiguityError("Which column holds the times?", "time", choices)
    else:
        name, names = found.time, [found.time, *filter(None, [found.until])]
        timeline, sides = None, [_with_clock(columns, each) for each in names]
        note = f"The times are in {' and '.join(map(shown, names))}."
    # Both sides are read as one column, so that they get the same units and order of day and month.
    column = np.concatenate([np.asarray(side) for side in sides])

    def refuse(at: int, cause: str = "") -> InputError:
        row, value = int(rows[at % len(rows)]), column[at]
        cause = cause or (
            f"{shown(value)} is not a time." if pd.notna(value) else "the time is missing."
        )
        if listing.line_of:
            return LineError(listing.line_of(row), cause)
        return InputError(f"Edge {row + 1}: {cause}")

    stated = np.flatnonzero(pd.notna(column))
    if len(sides) == 1 and len(stated) < len(column):
        raise refuse(int(pd.isna(column).argmax()))
    times = np.repeat([-np.inf, np.inf][: len(sides)], len(rows))
    times[stated], dated = as_times(column[stated], name, options, lambda at: refuse(stated[at]))
    if len(sides) == 1:
        return Times(rows, times, None, dated, note)
    begin, until = times.reshape(2, -1)
    if (until < begin).any():
        raise refuse(int((until < begin).argmax()), "this contact ends before it starts.")
    # A meeting until 11:00 is over at 11:00, but one until the 5th lasts through that day.
    is_open = (dated and (times[stated] % DAY).any()) or simplified(found.until or "") == "terminus"
    ending = timeline.ending if timeline else Ending.EXCLUDED if is_open else Ending.INCLUDED
    if (begin < until).any():
        note += f" {ending.value}"
    if not timeline and len(stated) < len(column):
        note += " Where one is missing, the edge is there from the first time or until the last."
    return Times(rows, begin, Lasting(until, ending), dated, note)


def as_times(
    column: np.ndarray, name: str, options: ReadOptions, refuse: Callable[[int], InputError]
) -> tuple[Floats, bool]:
    """The times, and whether those are Unix seconds."""
    if not len(column):
        return np.zeros(0), False
    if column.dtype == object and all(map(is_number, column)):
        column = column.astype(np.float64)
    if column.dtype != object:
        if not np.isfinite(column).all():
            raise refuse(int(np.isfinite(column).argmin()))
        if "dat" in simplified(name) and column.min() > 20_000 and column.max() < 70_000:
            return (column - _EXCEL_1970) * DAY, True
        return _from_numbers(column)
    if any(words := [isinstance(value, str) for value in column]) and not all(words):
        raise refuse(words.index(True))
    codes, distinct = pd.factorize(pd.Series(column).astype(str))
    texts = pd.Series(distinct)
    seconds = _from_texts(texts, options.day_first, lambda at: refuse(int((codes == at).argmax())))
    return seconds[codes], True


def _with_clock(columns: Columns, name: str) -> Column:
    """The dates, with the next column if that holds their times of day."""
    names, values = list(columns), np.asarray(columns[name])
    if values.dtype != object or not len(values) or ":" in str(values[0]) or pd.isna(values).any():
        return values
    for following in names[names.index(name) + 1 :][:1]:
        clock = pd.Series(columns[following]).astype(str)
        if clock.str.match(r"\d{1,2}:\d\d").fillna(False).all():
            return np.asarray(pd.Series(values).astype(str) + " " + clock, dtype=object)
    return values


def _from_numbers(numbers: Floats) -> tuple[Floats, bool]:
    for scale, form in ((1, "%Y%m%d"), (10**4, "%Y%m%d%H%M"), (10**6, "%Y%m%d%H%M%S")):
        if numbers.min() >= 19000101 * scale and numbers.max() <= 21001231 * scale:
            digits = pd.Series(numbers.astype(np.int64).astype(str))
            dates = pd.to_datetime(digits, format=form, errors="coerce", utc=True)
            if dates.notna().all():
                return _seconds(dates), True
    if numbers.min() < _UNIX_FROM:
        return numbers, False
    while numbers.min() > 1000 * _UNIX_FROM:  # milli-, micro- or nanoseconds
        numbers = numbers / 1000
    return numbers, True


def _from_texts(
    texts: pd.Series, day_first: bool | None, refuse: Callable[[int], InputError]
) -> Floats:
    clock = texts.str.extract(_CLOCK)
    if clock[0].notna().all():
        return np.asarray(clock.astype(float).fillna(0) @ [3600, 60, 1], dtype=np.float64)

    parts = texts.str.extract(_DAY_AND_MONTH).dropna()
    if len(parts):
        first, second, year = (parts[at].astype(int) for at in range(3))
        if day_first is None:
            day_first = _is_day_first(first, second, texts[parts.index])
        year = year + np.where(year >= 100, 0, np.where(year < 70, 2000, 1900))
        month, day = (second, first) if day_first else (first, second)
        texts = texts.mask(texts.index.isin(parts.index), _iso(year, month, day, parts[3]))
    parts = texts.str.extract(_YEAR_FIRST).dropna()
    texts = texts.mask(texts.index.isin(parts.index), _iso(*(parts[at] for at in range(4))))

    times = _seconds(pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True))
    # The general parser is slow, and would swap day and month or make up a year to succeed.
    for at in np.flatnonzero(np.isnan(times)):
        text = texts[at]
        is_iso = re.match(r"\d{4}-(0\d|1[0-2])-", text)
        if is_iso or (re.search("[A-Za-z]{3}", text) and len(re.findall(r"\d+", text)) > 1):
            times[at] = _seconds(
                pd.to_datetime(texts[at : at + 1], format="mixed", errors="coerce", utc=True)
            )[0]
        if np.isnan(times[at]):
            raise refuse(int(at))
    return times


def _iso(year: pd.Series, month: pd.Series, day: pd.Series, rest: pd.Series) -> pd.Series:
    month, day = (part.astype(str).str.zfill(2) for part in (month, day))
    return year.astype(str) + "-" + month + "-" + day + rest.astype(str)


def _is_day_first(first: pd.Series, second: pd.Series, texts: pd.Series) -> bool:
    if (first > 12).any() or (second > 12).any() or (first == second).all():
        return bool((first > 12).sum() >= (second > 12).sum())
    example = shown(texts[first != second].iloc[0])
    choices = {"The day comes first": True, "The month comes first": False}
    raise AmbiguityError(f"Does {example} start with the day or the month?", "day_first", choices)


def _seconds(times: pd.Series) -> Floats:
    return np.array((times - pd.Timestamp(0, tz="UTC")).dt.total_seconds(), dtype=np.float64)
