"""Telling an edge list's two ends from its other columns."""

from itertools import combinations

import numpy as np

from dmpviz.base.checks import shown
from dmpviz.base.errors import AmbiguityError, InputError, LineError
from dmpviz.networks.files.options import Reading
from dmpviz.networks.files.tables.grid import Grid, matches
from dmpviz.networks.files.tables.header import SAMPLE_ROWS, TIME, WEIGHT, named_ends
from dmpviz.networks.files.tables.locate import ADJACENCY_LISTS, Table, is_row_numbers, simplified
from dmpviz.networks.files.tables.numbers import NUMERIC, to_numbers

ARROW = r"^(-+>|<-+|--+|-|→|←|=>)$"
DATE = r"^\d+[-/.]\d+[-/.]\d+([ T].*)?$"
_FRACTION_OR_EMPTY = r"^(-?\d*[.,]\d+([eE].*)?|)$"

Pair = tuple[int, int]


def find_ends(table: Table, reading: Reading, come_first: bool) -> Pair:
    if len(table.names) < 2:
        raise LineError(
            table.body.lines[0],
            f"{shown(table.body.row(0)[0])} is one value, and an edge needs two. Put a comma, a "
            "semicolon, a tab or a space between its ends.",
        )
    if asked := reading.options.ends:
        tail, head = (table.position(end, "ends") for end in asked)
        if tail == head:
            raise InputError("ends must be two different columns.")
        return tail, head
    ends = named_ends(table.names) if table.has_header else None
    if ends and not _may_be_times(table, ends):
        return ends
    if list(map(simplified, table.names[:2])) == ["id", "label"]:
        raise InputError("This is a table of nodes. Load the edges, and then this as a node table.")
    if len(table.names) == 2 and {"weight", "date", "time"} & set(map(simplified, table.names)):
        raise InputError(f"The columns are {shown(table.names)}, and an edge needs two ends.")
    if come_first or len(table.names) == 2:
        return 0, 1
    evidence = _Evidence(table)
    evidence.refuse_adjacency_lists()
    if found := evidence.clear_pair():
        return found
    raise _question(table, evidence.pairs)


def _may_be_times(table: Table, ends: Pair) -> bool:
    """As in person, contact, start, end."""
    is_vague = simplified(table.names[ends[0]]) in ("start", "from", "von")
    values = table.body.column(ends[0])[:100]
    return is_vague and min(ends) >= 2 and bool(matches(values, f"{NUMERIC}|{DATE}|:").all())


class _Evidence:
    """The two ends draw on the same labels, and those are not fractions or dates."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.sample: Grid = table.body.select(slice(None, None, 1 + len(table.body) // SAMPLE_ROWS))
        self.labels = {
            at: set(self.sample.column(at).to_pylist())
            for at in range(min(len(table.names), 12))
            if self._could_be_end(at)
        }
        self.worded = [
            at for at in self.labels if not matches(self.sample.column(at), NUMERIC).all()
        ]
        self.pairs = sorted(combinations(self.labels, 2), key=self.overlap, reverse=True) or [
            (0, 1)
        ]

    def _could_be_end(self, at: int) -> bool:
        table, column, name = self.table, self.sample.column(at), simplified(self.table.names[at])
        if WEIGHT.fullmatch(name) or TIME.fullmatch(name) or matches(column, ARROW).all():
            return False
        if table.has_header and name == "column1" and is_row_numbers(table, at):
            return False
        return bool(matches(column, f"{_FRACTION_OR_EMPTY}|{DATE}").mean() <= 0.5)

    def overlap(self, pair: Pair) -> float:
        one, other = (self.labels.get(at, set()) - {""} for at in pair)
        return len(one & other) / max(len(one | other), 1)

    def refuse_adjacency_lists(self) -> None:
        widths = self.table.body.widths
        if self.table.has_header or widths.min() == widths.max():
            return
        third = set(self.sample.column(2).to_pylist()) - {""}
        names_nodes = 0 in self.worded and third & (self.labels[0] | self.labels.get(1, set()))
        if names_nodes or (widths.min() == 2 and len(set(widths.tolist())) > 2):
            line = self.table.body.lines[widths.argmax()]
            raise LineError(line, f"the rows differ in length. {ADJACENCY_LISTS}")

    def clear_pair(self) -> Pair | None:
        if len(self.labels) == 2:
            return self.pairs[0]
        # Words that follow two columns of numbers may well be those nodes' classes.
        if len(self.worded) > 1 and sum(at < self.worded[0] for at in self.labels) < 2:
            return self._among_words()
        first, others = self.overlap((0, 1)), [p for p in self.pairs if p != (0, 1)]
        rival = max(
            (self.overlap(pair) for pair in others if pair[0] not in self.worded), default=0
        )
        if self.table.has_header:
            return (0, 1) if first > 2 * rival else None
        # By custom the ends come first, unless that column looks like times or row numbers.
        if len(self.labels.get(0, ())) == 1:
            return 0, 1
        second = self.overlap((1, 2))
        counts_rows = is_row_numbers(self.table, 0) and len(self.sample) > 5 and second > first
        return (
            None
            if second > 2 * first + 0.05 or counts_rows or self._starts_with_times()
            else (0, 1)
        )

    def _among_words(self) -> Pair | None:
        # One word all the way down is a kind of edge, unless it is the hub of a star.
        varied = [at for at in self.worded if at == self.worded[0] or len(self.labels[at]) > 1]
        shared = [pair for pair in combinations(self.worded, 2) if self.overlap(pair)]
        shared.sort(key=lambda pair: -len(self.labels[pair[0]] | self.labels[pair[1]]))
        if shared and (len(shared) == 1 or not set(shared[0]) & set(shared[1])):
            is_late = len(self.worded) > 3 and shared[0][0] >= self.worded[2]
            return None if is_late else shared[0]
        for columns in (self.worded, varied):
            if len(columns) == 2 and columns[1] <= 2 and columns[0] == 0:
                return columns[0], columns[1]
        return None

    def _starts_with_times(self) -> bool:
        if self.overlap((0, 1)) or not {0, 1, 2} <= set(self.labels) - set(self.worded):
            return False
        first, *rest = (to_numbers(self.sample.column(at), ".") for at in range(3))
        return bool(
            (np.diff(first) >= 0).all() and (first.max() > np.max(rest) or not (first % 10).any())
        )


def _question(table: Table, pairs: list[Pair]) -> AmbiguityError:
    names, example = table.names, [*table.body.row(0), *[""] * len(table.names)]
    choices = {
        f"{names[a]} and {names[b]} ({example[a]}, {example[b]})": (
            (names[a], names[b]) if table.has_header else (a, b)
        )
        for a, b in pairs[:15]
    }
    return AmbiguityError("Which two columns are the ends of an edge?", "ends", choices)
