"""A table with a row for each node: its rates, its first state, its position."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pyarrow.compute as pc

from dmpviz.base.checks import counted, shown
from dmpviz.base.errors import AmbiguityError, InputError, LineError
from dmpviz.base.guesses import Guess
from dmpviz.networks.network import Column, Network
from dmpviz.reading.opening.archives import NODES
from dmpviz.reading.options import Reading
from dmpviz.reading.roles.former import former_key
from dmpviz.reading.roles.header import header_in
from dmpviz.reading.roles.key import KEY, choose_key, labels_of
from dmpviz.reading.tables.grid import Grid, Texts, flags, matches, texts
from dmpviz.reading.tables.locate import (
    Table,
    below_title,
    is_numeric,
    simplified,
    split_comments,
)
from dmpviz.reading.tables.numbers import NOTHING_MARKS, NUMERIC, is_missing
from dmpviz.reading.tables.source import file_grid

_USUAL_NAMES = re.compile(
    r"person|people|who|user|student|participant|individual|member|actor|index|key|state|status"
    r"|class|group|type|role|age|sex|gender|x|y|mu|nu|recovery|initial|start|colou?r|observed"
    r"|code|town|city|country|region|school|household"
)
_SAMPLE_ROWS = 5000


@dataclass(frozen=True)
class NodeTable:
    key: str  # the column with the labels
    labels: list[str]
    lines: list[int]
    columns: Mapping[str, Column]
    guesses: tuple[Guess, ...]
    has_header: bool  # among its rows, and not in a comment
    former_names: Mapping[str, str]  # of columns that the first release only numbered
    revisions: tuple[str, ...]
    notes: tuple[str, ...]


def read_node_table(name: str, content: bytes, network: Network, reading: Reading) -> NodeTable:
    reading.options.refuse_others(["key"], "a node table")
    table, keys = keyed_table(name, content, network, reading)
    (key,) = reading.roles["key"]
    columns = {
        name: table.values(at, reading)
        for at, name in enumerate(table.names)
        if at != key and matches(table.body.column(at), ".").any()
    }
    if not columns:
        raise InputError("A node table needs a column of labels, and at least one more.")
    has_header = bool(reading.options.header)
    in_comment = table.names if table.has_header and not has_header else ()
    return NodeTable(
        table.names[key],
        keys,
        table.body.lines.tolist(),
        columns,
        tuple(reading.guesses),
        has_header,
        {f"column {at}": name for at, name in enumerate(in_comment, start=1)},
        tuple(reading.revisions),
        tuple(reading.notes),
    )


def keyed_table(
    name: str, content: bytes, network: Network, reading: Reading, may_add: bool = True
) -> tuple[Table, list[str]]:
    """The table and each row's label. ``may_add`` says that a row can bring a new node."""
    grid, comments = split_comments(file_grid(name, content, reading, NODES), reading)
    grid, first_line = below_title(grid, reading), grid.lines[0]
    own, first = set(map(str, network.nodes)), grid.row(0)
    has_header = reading.options.header
    if has_header is None:
        has_header = _starts_with_header(grid, labels_of(network), may_add)
    had_header = _names_its_key(first) or first[0] not in own
    if has_header != had_header and not reading.was_told("header"):
        role = "the header" if has_header else "a node's row"
        reading.revisions.append(f"Line {grid.lines[0]} is now {role}.")
    reading.options = replace(reading.options, header=has_header)
    body = grid.select(slice(int(has_header), None))
    reading.limits.check("nodes", len(body))
    in_comment = None if has_header or grid.lines[0] > first_line else header_in(comments, grid)
    table = Table.of(body, first if has_header else in_comment, reading)

    key = choose_key(table, reading, network)
    if not reading.was_told("key") and (before := former_key(table, labels_of(network))) != key:
        now, then = (shown(table.names[at]) for at in (key, before))
        reading.revisions.append(f"The nodes are now in {now}, and were in {then}.")
    keys = table.body.column(key).to_pylist()
    keys = [label if label in own else network.aliases.label(label) for label in keys]
    return row_labels(table, keys, own, reading)


def row_labels(
    table: Table, keys: list[str], known: Collection[str], reading: Reading
) -> tuple[Table, list[str]]:
    """Each label must stand once. Rows with a mark for nothing in its place are passed over."""
    is_marked = [key in NOTHING_MARKS and key not in known for key in keys]
    counts = Counter(compress(keys, is_marked))
    # A single NA may be a name, as of Namibia.
    marks = [mark for mark, count in counts.items() if count > 1 or mark == "\\N"]
    if marks and (kept := ~np.isin(keys, marks)).any():
        passed = counted(int((~kept).sum()), "row")
        reading.notes.append(f"Passed over {passed} with {' or '.join(marks)} for a label.")
        table, keys = replace(table, body=table.body.select(kept)), list(compress(keys, kept))
    seen: set[str] = set()
    for label, line in zip(keys, table.body.lines, strict=True):
        if not label or label in seen:
            cause = (
                f"the node {shown(label)} has a row already." if label else "the node is missing."
            )
            raise LineError(line, cause)
        seen.add(label)
    return table, keys


def _names_its_key(row: list[str]) -> bool:
    return any(name and KEY.fullmatch(simplified(name)) for name in row)


def _starts_with_header(grid: Grid, labels: Texts, may_add: bool) -> bool:
    """Signs for a header and signs for a node's row are gathered. Only one kind must be found."""
    first, rest = grid.row(0), grid.select(slice(1, _SAMPLE_ROWS))
    if _names_its_key(first) or not first[0]:
        return True
    is_known = flags(pc.is_in(texts(first), labels))
    if is_known[0] or not len(rest):
        return not is_known.any()
    below = [rest.column(at) for at in range(min(len(first), 50))]
    key = int(np.argmax([flags(pc.is_in(pc.unique(cells), labels)).sum() for cells in below]))
    for_row, for_header = bool(is_known[key]), False
    for cell, is_number, cells in zip(first, is_numeric(first), below, strict=False):
        if is_missing(texts([cell]))[0] or not len(cells := cells.filter(~is_missing(cells))):
            continue
        if matches(cells, NUMERIC).all():
            for_row, for_header = for_row or is_number, for_header or not is_number
        elif flags(pc.equal(cells, cell)).any():
            for_row = True
        else:
            is_longer = len(cell) > 2 * pc.max(pc.utf8_length(cells)).as_py()
            for_header |= is_longer or bool(_USUAL_NAMES.fullmatch(simplified(cell)))
    if for_header != for_row and first != list(map(str, range(len(first)))):
        return for_header
    if not may_add:  # a doubtful row is then a node's only if it names one
        return not is_known[key]
    choices = [("A header", True), ("A node's row", False)]
    question = f"Line {grid.lines[0]} is {shown(', '.join(first))}. Is that a header or a node?"
    raise AmbiguityError(question, "header", dict(choices[:: -1 if for_row > for_header else 1]))
