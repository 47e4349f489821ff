"""Telling an edge list's two ends from its other columns.

They are stated by the caller, by the header, or by there being no others. Otherwise the pair that
the evidence clearly favours is a guess, and without one we ask.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import pyarrow.compute as pc

from dmpviz.base.checks import shown
from dmpviz.base.errors import AmbiguityError, InputError, LineError
from dmpviz.reading.options import End, Reading
from dmpviz.reading.roles.candidates import (
    CLOCK,
    DATE,
    MOST_COLUMNS,
    Candidates,
    candidates,
    filled,
)
from dmpviz.reading.roles.choice import MOST_CHOICES
from dmpviz.reading.roles.evidence import Evidence
from dmpviz.reading.roles.header import SAMPLE_ROWS, named_ends, named_pairs
from dmpviz.reading.roles.survey import find_survey, is_each_an_end
from dmpviz.reading.tables.grid import Grid, flags, matches
from dmpviz.reading.tables.locate import (
    Table,
    may_list_neighbours,
    neighbours_question,
    simplified,
)
from dmpviz.reading.tables.numbers import NUMERIC, to_numbers

_MAY_BE_A_START = re.compile("start|from|von")


@dataclass(frozen=True)
class Ends:
    """The columns of each. Several make one label, unless ``each`` is an end by itself."""

    tail: tuple[int, ...]
    head: tuple[int, ...]
    each: bool = False

    @property
    def columns(self) -> tuple[int, ...]:
        return (*self.tail, *self.head)

    @property
    def several(self) -> str | None:
        """As the option would say it, where one column stands against several."""
        if (len(self.tail) == 1) == (len(self.head) == 1):
            return None
        return "each" if self.each else "joined"

    @property
    def label_columns(self) -> list[tuple[int, ...]]:
        """Those of each label in a row. In a survey, the person who was asked comes first."""
        if not self.each:
            return [self.tail, self.head]
        one, several = sorted((self.tail, self.head), key=len)
        return [one, *((at,) for at in several)]

    def in_words(self, words: Sequence[str], mark: str = " + ") -> tuple[str, str]:
        mark = ", " if self.each else mark
        return mark.join(words[at] for at in self.tail), mark.join(words[at] for at in self.head)

    def as_option(self, table: Table) -> tuple[End, End]:
        """The value of ``ends`` that gives these."""

        def spelled(columns: tuple[int, ...]) -> End:
            names = tuple(table.names[at] if table.has_header else at for at in columns)
            return names if len(names) > 1 else names[0]

        return spelled(self.tail), spelled(self.head)


def find_ends(
    table: Table, reading: Reading, come_first: bool = False, levels: Sequence[int] = ()
) -> Ends:
    """The format may say that they ``come_first``. ``levels`` were a DataFrame's index."""
    if len(table.names) < 2:
        raise LineError(
            table.body.lines[0],
            f"{shown(table.body.row(0)[0])} is one value, and an edge needs two. Put a comma, a "
            "semicolon, a tab or a space between its ends.",
        )
    if reading.options.layers is not None:
        reading.roles["layers"] = (table.position(reading.options.layers, "layers"),)
    ends = _told(table, reading) or _found(table, reading, come_first, levels)
    if set(ends.columns) & set(reading.roles.get("layers", ())):
        raise InputError(f"The column {shown(reading.options.layers)} is an end, and no layer.")
    more = "each" if ends.each else "joined"
    for side, columns in (("ends from", ends.tail), ("ends to", ends.head)):
        reading.roles |= {side: columns[:1], f"{side} {more}": columns[1:]}
    return ends


def _told(table: Table, reading: Reading) -> Ends | None:
    if not (asked := reading.options.ends):
        return None
    parts = [end if isinstance(end, tuple) else (end,) for end in asked]
    _refuse_unusable([name for end in parts for name in end], reading)
    tail, head = (tuple(table.position(name, "ends") for name in end) for end in parts)
    if tail == head:
        raise InputError("ends must be two different columns.")
    one, several = sorted((tail, head), key=len)
    if len(one) == 1 < len(several):
        return Ends(tail, head, is_each_an_end(table, one[0], several, reading))
    if reading.options.several == "each":
        raise InputError("several='each' needs ends of one column against several.")
    return Ends(tail, head)


def _refuse_unusable(names: Sequence[str | int], reading: Reading) -> None:
    for name in names:
        if name in reading.unusable:
            raise InputError(
                f"The column {shown(name)} is an end, but holds lists, bytes or the like. Save it "
                "as text or numbers, or give other ends."
            )


def _found(table: Table, reading: Reading, come_first: bool, levels: Sequence[int]) -> Ends:
    sample = table.body.select(slice(None, None, 1 + len(table.body) // SAMPLE_ROWS))
    names, taken = [*table.names, *reading.unusable], set(reading.roles.get("layers", ()))
    _refuse_unusable([names[at] for at in named_ends(names) or ()], reading)
    taken |= _told_times(table, reading)
    named = named_pairs(table.names) if table.has_header else []
    if named and not _may_be_times(table, sample, named[0], taken):
        return _named(table, sample, named, taken, reading)
    if list(map(simplified, table.names[:2])) == ["id", "label"]:
        raise InputError("This is a table of nodes. Load the edges, and then this as a node table.")
    if len(table.names) == 2 and {"weight", "date", "time"} & set(map(simplified, table.names)):
        raise InputError(f"The columns are {shown(table.names)}, and an edge needs two ends.")
    if come_first or (len(names) == 2 and not taken):
        return Ends((0,), (1,))
    if table.has_header and (survey := find_survey(table.names, table.body)):
        return _guessed(table, reading, Ends(survey[:1], survey[1], each=True))
    if reading.options.format is None:
        _ask_if_neighbours(table)
    times = set(named[0]) if named and min(named[0]) >= 2 else set()
    found = candidates(table, sample, taken | times)
    # Where a header seems to name the ends and is not followed, the user must hear of it.
    passed = [Ends(pair[:1], pair[1:]) for pair in named[:1]]
    if len(levels) == 2 and set(levels) <= set(found.columns) and len(table.names) > 2:
        return _by_evidence(table, found.columns, reading, Ends((levels[0],), (levels[1],)))
    if len(found.columns) == 2:
        ends = Ends((found.columns[0],), (found.columns[1],))
        is_sure = _has_no_rival(table, sample, found, times) and not reading.unusable
        return ends if is_sure else _guessed(table, reading, ends, *passed)
    if len(columns := found.columns) < 2:  # the labels look like fractions or dates
        columns = [at for at in range(min(len(table.names), MOST_COLUMNS)) if at not in taken]
    if len(columns) < 2:
        raise InputError(f"No two columns are left for the ends. The table has: {table.listed}.")
    return _by_evidence(table, columns, reading)


def _told_times(table: Table, reading: Reading) -> set[int]:
    told = {simplified(str(name)) for name in (reading.options.time, reading.options.until) if name}
    return {at for at, name in enumerate(table.names) if simplified(name) in told} | {
        at for at in (reading.options.time, reading.options.until) if isinstance(at, int)
    }


def _named(
    table: Table, sample: Grid, named: list[tuple[int, int]], taken: set[int], reading: Reading
) -> Ends:
    first = Ends(named[0][:1], named[0][1:])
    _ask_if_in_groups(table, sample, first, taken)
    rivals = [pair for pair in named[1:] if not {*pair} & {*named[0], *taken}]
    usable = set(candidates(table, sample, taken).columns) if rivals else set()
    for pair in rivals:
        if set(pair) <= usable and not _may_be_times(table, sample, pair, taken):
            return _guessed(table, reading, first, Ends(pair[:1], pair[1:]))
    return first


def _has_no_rival(table: Table, sample: Grid, found: Candidates, times: set[int]) -> bool:
    """Of two candidates: whether the columns that were set aside are surely no ends."""
    if any(matches(sample.column(at), NUMERIC).all() for at in times):
        return False
    one, other = map(sample.column, found.columns)
    if not found.doubtful:
        return True
    if flags(pc.equal(one, other)).mean() > 0.1:  # as two nodes' classes often are
        return False
    pairs = combinations(map(sample.column, found.doubtful), 2)
    if any(flags(pc.is_in(filled(a), b)).any() for a, b in pairs):  # they could be the ends
        return False
    if max(found.columns) < min(found.doubtful) and flags(pc.is_in(one, other)).any():
        return True
    return len(found.doubtful) == 1 and matches(sample.column(found.doubtful[0]), ".").mean() > 0.5


def _guessed(table: Table, reading: Reading, ends: Ends, other: Ends | None = None) -> Ends:
    tail, head = ends.in_words(list(map(shown, table.names)))
    choice = f"The ends are {tail} and {'each of ' * ends.each}{head}."
    reading.guess(choice, "ends", ends.as_option(table), other and other.as_option(table))
    return ends


def _by_evidence(
    table: Table, columns: list[int], reading: Reading, usual: Ends | None = None
) -> Ends:
    """``usual`` are taken unless others have more points."""
    evidence = Evidence(table.body, columns, table.has_header)
    layouts = evidence.layouts()
    best, *others = (Ends(each.tail, each.head) for each in layouts)
    if usual and evidence.is_as_good(usual.tail[0], usual.head[0], layouts[0]):
        return _guessed(table, reading, usual, next(e for e in (best, *others) if e != usual))
    if not evidence.favourite(layouts):
        raise _question(table, [best, *others])
    if evidence.is_only_pair(layouts[0]) and len(columns) == len(table.names):
        return best
    return _guessed(table, reading, best, *others[:1])


def _may_be_times(table: Table, sample: Grid, ends: tuple[int, int], taken: set[int]) -> bool:
    """As in person, contact, start, end."""
    start, end = map(sample.column, ends)
    if not _MAY_BE_A_START.fullmatch(simplified(table.names[ends[0]])) or len(table.names) < 4:
        return False
    if matches(start, f"{DATE}|{CLOCK}").all():
        return True
    if not matches(start, NUMERIC).all() or (to_numbers(start, ".") > to_numbers(end, ".")).any():
        return False
    return len(set(candidates(table, sample, taken).columns) - set(ends)) >= 2


def _ask_if_in_groups(table: Table, sample: Grid, named: Ends, taken: set[int]) -> None:
    """As in house1, id1, house2, id2, where an id meets itself in another house."""
    if len(table.names) < 4 or flags(pc.equal(*map(sample.column, named.columns))).mean() < 0.02:
        return
    columns = sorted({*candidates(table, sample, taken).columns, *named.columns})
    for layout in Evidence(table.body, columns, has_header=True).grouped_layouts():
        if set(named.columns) < {*layout.tail, *layout.head} and layout.points > 0:
            raise _question(table, [Ends(layout.tail, layout.head), named])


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


def _question(table: Table, offered: list[Ends]) -> AmbiguityError:
    example = [cell[:20] for cell in table.body.row(0)] + [""] * len(table.names)
    choices = {}
    for ends in offered[:MOST_CHOICES]:
        names, first = ends.in_words(table.names), ends.in_words(example, "-")
        choices[f"{' and '.join(names)} ({', '.join(first)})"] = ends.as_option(table)
    return AmbiguityError("Which two columns are the ends of an edge?", "ends", choices)
