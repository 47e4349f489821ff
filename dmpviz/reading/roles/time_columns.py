"""Which columns say when an edge acts. One is taken only if no other has as good a claim."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dmpviz.base.arrays import Ints
from dmpviz.base.checks import is_number, shown
from dmpviz.base.guesses import Guess
from dmpviz.networks.network import Column
from dmpviz.reading.listing import Listing, edge_column
from dmpviz.reading.options import ReadOptions
from dmpviz.reading.roles.candidates import COMPACT_DATE
from dmpviz.reading.roles.header import TIME, WEIGHT
from dmpviz.reading.tables.grid import matches, texts
from dmpviz.reading.tables.locate import simplified
from dmpviz.reading.tables.numbers import runs_in_order

_EXACT = re.compile(rf"{TIME.pattern}|time(step|point|slot|bin|index|ms|s|sec|seconds|utc)|step")
_HINT = re.compile(r"time|date|stamp|step|day|hour|week|month|year|frame|round|wave|second|period")
_UNIT = "time|date|datetime|timestamp|day|step|at|t|ts"
_BEGIN = re.compile(rf"({_UNIT}|contact)?(start(ed)?|begin|onset|from|since|von)({_UNIT})?|t0")
_END = re.compile(rf"({_UNIT}|contact)?(end(ed)?|stop|finish|terminus|to|until|bis)({_UNIT})?|t1")
_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+|\d{1,2}:\d\d|\d{1,2} [A-Za-z]{3,9},? \d{4}")
_OF_A_LIFE = re.compile("birth|born|death")
_UNIX_SECONDS = 3e8, 4e9


@dataclass(frozen=True)
class TimeColumns:
    time: str | None  # None if that is not clear
    until: str | None  # where contacts last
    likely: tuple[str, ...]  # all that may hold times, the likeliest first
    guess: Guess | None = None  # unless the time is stated


def time_columns(listing: Listing, options: ReadOptions) -> TimeColumns:
    layers = edge_column(listing, options.layers, "layers")
    columns = {n: np.asarray(values) for n, values in listing.edge_columns.items() if n != layers}
    exact = [name for name in columns if _EXACT.fullmatch(simplified(name))]
    span = _span(columns)
    others = [n for n in columns if n not in (*exact, *span) and _shows_times(listing, n)]
    if not (exact or span or others):
        others = [n for n, v in columns.items() if _are_compact_dates(v) or _has_dates(v)]
    likely = sorted([*exact, *others], key=lambda name: _doubt(name, columns[name]))
    likely = [*likely, *span] if exact else [*span, *likely]
    time, until = (edge_column(listing, name, "time") for name in (options.time, options.until))
    likely = [name for name in likely if name != until]
    if time is not None:
        return TimeColumns(time, until, tuple(likely))
    if not exact and len(span) == 2:
        time, until = span[0], until or span[1]
    elif list(map(simplified, exact)) == ["date", "time"]:
        time = exact[0]  # the clock times are added to it
    else:
        time = _finest(columns, [name for name in likely if name not in span] or likely)
    if time is None:
        return TimeColumns(time, until, tuple(likely))
    names = [name for name in columns if name not in (time, until)]
    is_named = time in (*exact, *span) and listing.has_header is not False
    rivals = [name for name in likely if name in names and not _is_clock(columns[name])]
    if not is_named:
        rivals += [name for name in names if _could_be_times(name, columns[name])]
    guess = Guess(f"The times are in {shown(time)}.", "time", time, rivals[0]) if rivals else None
    return TimeColumns(time, until, tuple(likely), guess)


def time_choices(listing: Listing, found: TimeColumns) -> list[str]:
    """Every column, the likeliest first."""
    columns = {name: np.asarray(values) for name, values in listing.edge_columns.items()}

    def doubt(name: str) -> tuple[bool, ...]:
        values = columns[name]
        return not _could_be_times(name, values), not _are_unix(values), *_doubt(name, values)

    rest = sorted(columns, key=doubt)
    return list(dict.fromkeys([*found.likely, *rest]))


def _could_be_times(name: str, values: np.ndarray) -> bool:
    if values.dtype == object:
        return _has_dates(values)
    return not WEIGHT.fullmatch(simplified(name)) and bool((values != values[:1]).any())


def _doubt(name: str, values: np.ndarray) -> tuple[bool, bool]:
    return bool(_OF_A_LIFE.search(simplified(name))), not _is_ordered(values)


def _is_clock(values: np.ndarray) -> bool:
    return _has_dates(values) and ":" in str(values[0])[:3]


def _span(columns: dict[str, np.ndarray]) -> list[str]:
    """A column of starts and one of ends, or the starts alone."""
    begins, ends = (
        [
            name
            for name, values in columns.items()
            if kind.fullmatch(simplified(name)) and (values.dtype != object or _has_dates(values))
        ]
        for kind in (_BEGIN, _END)
    )
    return [*begins, *ends[:1]] if len(begins) == 1 else []


def _shows_times(listing: Listing, name: str) -> bool:
    """For a column whose name leaves it open."""
    values, word = np.asarray(listing.edge_columns[name]), simplified(name)
    is_nameless = listing.has_header is False
    if WEIGHT.fullmatch(word) or not (is_nameless or _HINT.search(word)):
        return False
    if values.dtype == object:
        return _has_dates(values)
    if _are_compact_dates(values) or _are_unix(values):
        return True
    return recur_in_time(listing.ends, values) if is_nameless else runs_in_order(values)


def _are_unix(values: np.ndarray) -> bool:
    if values.dtype == object or not len(values):
        return False
    return bool(_UNIX_SECONDS[0] < values.min() and values.max() < _UNIX_SECONDS[1])


def _are_compact_dates(values: np.ndarray) -> bool:
    if values.dtype == object or not len(values):
        return False
    return bool(matches(texts(f"{value:.0f}" for value in values[:100]), COMPACT_DATE).all())


def recur_in_time(ends: Ints, values: Column) -> bool:
    """The values run in order, and pairs come again at later ones."""
    values = np.asarray(values)
    if values.dtype == object or not runs_in_order(values):
        return False
    pairs = ends[:, 0] * (ends.max() + 1) + ends[:, 1]
    first = pd.Series(values).groupby(pairs).transform("first")
    return bool((first != values).mean() > 0.05)


def _has_dates(values: np.ndarray) -> bool:
    words = [value for value in values[:100] if value is not None]
    return bool(words) and all(not is_number(word) and _DATE.match(str(word)) for word in words)


def _is_ordered(values: np.ndarray) -> bool:
    return values.dtype != object and runs_in_order(values)


def _finest(columns: dict[str, np.ndarray], names: list[str]) -> str | None:
    """The one from which all others follow, as a day does from a time in seconds."""
    if len(names) < 2:
        return next(iter(names), None)
    pair = [columns[name] for name in names[:2]]
    if len(names) == 2 and all(map(_has_dates, pair)) and ":" not in str(pair[0][0]):
        order = list(columns)
        if order.index(names[1]) == order.index(names[0]) + 1 and ":" in str(pair[1][0])[:3]:
            return names[0]  # a date, and the time of day beside it
    codes = {name: pd.factorize(columns[name], use_na_sentinel=False)[0] for name in names}
    finest = max(names, key=lambda name: codes[name].max(initial=0))
    size = codes[finest].max(initial=0) + 1
    follow = all(len(pd.unique(each * size + codes[finest])) == size for each in codes.values())
    same_size = [name for name in names if codes[name].max(initial=0) + 1 == size]
    # Seconds beside the same moments as dates: either will do, and the dates say more.
    dated = [
        name
        for name in same_size
        if _has_dates(columns[name]) and ":" not in str(columns[name][0])[:3]
    ]
    if (
        follow
        and len(same_size) == len(names) == 2
        and dated
        and not any(map(_are_compact_dates, pair))
    ):
        return next((name for name in names if TIME.fullmatch(simplified(name))), dated[0])
    return finest if follow and len(same_size) == 1 and _is_ordered(columns[finest]) else None
