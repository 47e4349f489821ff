"""Which columns could hold nodes at all."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dmpviz.reading.roles.header import TIME, WEIGHT
from dmpviz.reading.tables.grid import Grid, Texts, flags, matches
from dmpviz.reading.tables.locate import Table, simplified
from dmpviz.reading.tables.numbers import NUMERIC, is_missing, to_numbers

ARROW = r"^(-+>|<-+|--+|-|→|←|=>)$"
DATE = r"^\d+[-/.]\d+[-/.]\d+([ T].*)?$"
COMPACT_DATE = r"^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?$"
CLOCK = r"^\d{1,2}:\d\d(:\d\d(\.\d+)?)?$"
MOST_COLUMNS = 16
_MEASURE = re.compile(r"(time)?step|duration.*|distance.*|rssi|seconds|minutes|hours|met(re|er)s")
_INDEX = re.compile(r"column1|unnamed0|indexlevel\d")


@dataclass(frozen=True)
class Candidates:
    columns: list[int]
    # Set aside for their values alone. Labels too can look like fractions or dates, or be rare.
    doubtful: list[int]


def candidates(table: Table, sample: Grid, taken: set[int]) -> Candidates:
    free = [at for at in range(len(table.names)) if at not in taken]
    free = [at for at in free if not is_index(table, sample, at)] if len(free) > 2 else free
    if len(free) <= 2:
        return Candidates(free, [])
    cells = {
        at: column
        for at in free[: 3 * MOST_COLUMNS]
        if not _is_named_measure(table.names[at])
        if not matches(column := sample.column(at), f"^$|{ARROW}").all()
    }
    labelled = [at for at, column in cells.items() if _holds_labels(column)]
    full = [at for at in labelled if flags(pc.equal(cells[at], "")).mean() <= 0.5]
    # A case list names an infector for few of its cases.
    columns = [
        at for at in labelled if at in full or any(refers(cells[at], cells[k]) for k in full)
    ]
    columns = columns[:MOST_COLUMNS]
    # One word all the way down, between two others, is a kind of edge: "A binds B".
    if columns[:3] == [0, 1, 2] and len(pc.unique(cells[1])) == 1:
        is_number = [matches(cells[at], NUMERIC).all() for at in range(3)]
        if not is_number[1] and is_number[0] == is_number[2]:
            columns.remove(1)
            del cells[1]
    return Candidates(columns, [at for at in cells if at not in columns])


def is_index(table: Table, sample: Grid, at: int) -> bool:
    """As pandas and R write one: with no name, and a whole number of its own for each row."""
    if not (table.has_header and _INDEX.fullmatch(simplified(table.names[at]))):
        return False
    column = sample.column(at)
    return bool(matches(column, r"^\d+$").all()) and len(pc.unique(column)) == len(column)


def filled(column: Texts) -> Texts:
    return column.filter(~is_missing(column))


def refers(column: Texts, key: Texts) -> bool:
    """Whether ``column`` mostly names other rows by their ``key``, which is each row's own."""
    named = filled(column)
    if not len(named) or len(pc.unique(key)) < 0.95 * len(key):
        return False
    own = pc.sum(pc.equal(column, key).cast(pa.int64())).as_py()
    return bool(flags(pc.is_in(named, key)).mean() >= 0.6 and own <= len(named) / 20)


def _is_named_measure(name: str) -> bool:
    return any(kind.fullmatch(simplified(name)) for kind in (WEIGHT, TIME, _MEASURE))


def _holds_labels(column: Texts) -> bool:
    if not len(known := filled(column)):
        return False
    if matches(known, f"{DATE}|{CLOCK}").mean() > 0.5 or matches(known, COMPACT_DATE).all():
        return False
    if matches(known, NUMERIC).mean() <= 0.5 or not matches(known, r"[.,eE%]").any():
        return True
    numbers = to_numbers(pc.replace_substring(known, ",", "."), ".")
    return not (numbers[np.isfinite(numbers)] % 1).any()
