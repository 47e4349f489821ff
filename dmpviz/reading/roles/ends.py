"""Telling an edge list's two ends from its other columns.

They are those that the caller or the header names. Otherwise a layout is taken only if the
evidence clearly favours it over every other, and we ask if it does not.
"""

import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import pyarrow.compute as pc

from dmpviz.base.checks import shown
from dmpviz.base.errors import AmbiguityError, InputError, LineError
from dmpviz.reading.options import End, Reading
from dmpviz.reading.roles.evidence import CLEAR_LEAD, Evidence, Layout
from dmpviz.reading.roles.header import SAMPLE_ROWS, TIME, WEIGHT, named_ends
from dmpviz.reading.tables.grid import Grid, flags, matches
from dmpviz.reading.tables.locate import (
    Table,
    is_row_numbers,
    may_list_neighbours,
    neighbours_question,
    simplified,
)
from dmpviz.reading.tables.numbers import NUMERIC, to_numbers

ARROW = r"^(-+>|<-+|--+|-|→|←|=>)$"
DATE = r"^\d+[-/.]\d+[-/.]\d+([ T].*)?$"
_CLOCK = r"^\d{1,2}:\d\d(:\d\d(\.\d+)?)?$"
_MEASURE = re.compile(r"(time)?step|duration.*|distance.*|rssi|seconds|minutes|hours|met(re|er)s")
_MOST_COLUMNS, _MOST_CHOICES = 16, 15

Ends: TypeAlias = tuple[tuple[int, ...], tuple[int, ...]]  # the columns of each


def find_ends(table: Table, reading: Reading, come_first: bool = False) -> Ends:
    if len(table.names) < 2:
        raise LineError(
            table.body.lines[0],
            f"{shown(table.body.row(0)[0])} is one value, and an edge needs two. Put a comma, a "
            "semicolon, a tab or a space between its ends.",
        )
    if asked := reading.options.ends:
        tail, head = (_positions(table, end) for end in asked)
        if tail == head:
            raise InputError("ends must be two different columns.")
        return tail, head
    sample = table.body.select(slice(None, None, 1 + len(table.body) // SAMPLE_ROWS))
    named = named_ends(table.names) if table.has_header else None
    if named and not _may_be_times(table, sample, named):
        _ask_if_in_groups(table, sample, named)
        return named[:1], named[1:]
    if list(map(simplified, table.names[:2])) == ["id", "label"]:
        raise InputError("This is a table of nodes. Load the edges, and then this as a node table.")
    if len(table.names) == 2 and {"weight", "date", "time"} & set(map(simplified, table.names)):
        raise InputError(f"The columns are {shown(table.names)}, and an edge needs two ends.")
    if come_first or len(table.names) == 2:
        return (0,), (1,)
    if reading.options.format is None:
        _ask_if_neighbours(table)
    times = named if named and min(named) >= 2 else ()
    return _by_evidence(table, [at for at in _possible_ends(table, sample) if at not in times])


def as_option(table: Table, ends: Ends) -> tuple[End, End]:
    """The value of ``ends`` that gives these."""

    def spelled(columns: tuple[int, ...]) -> End:
        names = tuple(table.names[at] if table.has_header else at for at in columns)
        return names if len(names) > 1 else names[0]

    return spelled(ends[0]), spelled(ends[1])


def joined(words: Sequence[str], columns: tuple[int, ...], mark: str = " + ") -> str:
    return mark.join(words[at] for at in columns)


def _positions(table: Table, end: End) -> tuple[int, ...]:
    return tuple(
        table.position(part, "ends") for part in (end if isinstance(end, tuple) else [end])
    )


def _by_evidence(table: Table, columns: list[int]) -> Ends:
    if len(columns) == 2:
        return (columns[0],), (columns[1],)
    if len(columns) < 2:  # the labels look like fractions or dates
        columns = list(range(min(len(table.names), _MOST_COLUMNS)))
    evidence = Evidence(table.body, columns, table.has_header)
    best, second, *_ = layouts = evidence.layouts()
    if evidence.is_believable(best) and best.points - second.points >= CLEAR_LEAD:
        return best.tail, best.head
    raise _question(table, layouts)


def _possible_ends(table: Table, sample: Grid) -> list[int]:
    width = min(len(table.names), 3 * _MOST_COLUMNS)
    columns = [at for at in range(width) if _could_be_end(table, sample, at)][:_MOST_COLUMNS]
    # One word all the way down, between two others, is a kind of edge: "A binds B".
    if columns[:3] == [0, 1, 2] and len(pc.unique(sample.column(1))) == 1:
        is_number = [matches(sample.column(at), NUMERIC).all() for at in range(3)]
        if not is_number[1] and is_number[0] == is_number[2]:
            columns.remove(1)
    return columns


def _could_be_end(table: Table, sample: Grid, at: int) -> bool:
    column, name = sample.column(at), simplified(table.names[at])
    if any(kind.fullmatch(name) for kind in (WEIGHT, TIME, _MEASURE)):
        return False
    if table.has_header and name == "column1" and is_row_numbers(table, at):
        return False
    if matches(column, f"^$|{DATE}|{_CLOCK}").mean() > 0.5 or matches(column, ARROW).all():
        return False
    if matches(column, NUMERIC).mean() <= 0.5:
        return True
    numbers = to_numbers(pc.replace_substring(column, ",", "."), ".")
    return not (numbers[np.isfinite(numbers)] % 1).any()


def _may_be_times(table: Table, sample: Grid, ends: tuple[int, int]) -> bool:
    """As in person, contact, start, end."""
    name, (start, end) = simplified(table.names[ends[0]]), map(sample.column, ends)
    if name not in ("start", "from", "von") or len(table.names) < 4:
        return False
    if matches(start, f"{DATE}|{_CLOCK}").all():
        return True
    if not matches(start, NUMERIC).all():
        return False
    are_ordered = not (to_numbers(start, ".") > to_numbers(end, ".")).any()
    has_others = len(set(_possible_ends(table, sample)) - set(ends)) >= 2
    return min(ends) >= 2 or (are_ordered and has_others)


def _ask_if_in_groups(table: Table, sample: Grid, named: tuple[int, int]) -> None:
    """As in house1, id1, house2, id2, where an id meets itself in another house."""
    if len(table.names) < 4 or flags(pc.equal(*map(sample.column, named))).mean() < 0.02:
        return
    columns = sorted({*_possible_ends(table, sample), *named})
    for layout in Evidence(table.body, columns, has_header=True).grouped_layouts():
        if set(named) < {*layout.tail, *layout.head} and layout.points > 0:
            raise _question(table, [layout, Layout(named[:1], named[1:], 0)])


def _ask_if_neighbours(table: Table) -> None:
    """Rows of different lengths, whose third cells are labels too."""
    body = table.body
    if table.has_header or body.widths.min() == body.widths.max() or not may_list_neighbours(body):
        return
    third = body.column(2).filter(body.widths > 2)
    names_nodes = flags(pc.is_in(third, body.column(0))) | flags(pc.is_in(third, body.column(1)))
    is_worded = not matches(body.column(0), NUMERIC).all()
    if (is_worded and names_nodes.any()) or (body.widths.min() <= 2 and len(set(body.widths)) > 2):
        line, cause = body.lines[body.widths.argmax()], "the rows differ in length."
        raise neighbours_question(line, cause, ("A list of edges", "edges"))


def _question(table: Table, layouts: list[Layout]) -> AmbiguityError:
    example = [cell[:20] for cell in table.body.row(0)] + [""] * len(table.names)
    choices = {
        f"{joined(table.names, each.tail)} and {joined(table.names, each.head)} "
        f"({joined(example, each.tail, '-')}, {joined(example, each.head, '-')})": as_option(
            table, (each.tail, each.head)
        )
        for each in layouts[:_MOST_CHOICES]
    }
    return AmbiguityError("Which two columns are the ends of an edge?", "ends", choices)
