"""A table with a row for each node: its rates, its first state, its position."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from dmpviz.base.checks import shown
from dmpviz.base.errors import AmbiguityError, InputError, LineError
from dmpviz.base.guesses import Guess
from dmpviz.networks.network import Column, Network
from dmpviz.reading.opening.archives import NODES, is_workbook, unpack
from dmpviz.reading.opening.decoding import decode
from dmpviz.reading.opening.foreign import refuse_binary
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.delimited import split_cells, split_lines
from dmpviz.reading.tables.grid import Grid, Texts, flags, matches, texts
from dmpviz.reading.tables.locate import (
    Table,
    below_title,
    comment_cells,
    is_numeric,
    is_row_numbers,
    simplified,
    split_comments,
)
from dmpviz.reading.tables.numbers import NUMERIC, is_missing
from dmpviz.reading.tables.parquet import is_parquet, read_parquet
from dmpviz.reading.tables.workbook import read_sheet

_KEY = re.compile(r"(node|vertex)?(id|label|name)?")
_USUAL_NAMES = re.compile(
    r"person|people|who|user|student|participant|individual|member|actor|index|key|state|status"
    r"|class|group|type|role|age|sex|gender|x|y|mu|nu|recovery|initial|start|colou?r|observed"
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


def read_node_table(name: str, content: bytes, network: Network, reading: Reading) -> NodeTable:
    """The network's labels show which column holds the table's."""
    grid, comments = split_comments(_grid(name, content, reading), reading)
    grid, first_line = below_title(grid, reading), grid.lines[0]
    own = set(map(str, network.nodes))
    labels, first = texts([*own, *network.aliases.labels]), grid.row(0)
    has_header = reading.options.header
    if has_header is None:
        has_header = _starts_with_header(grid, labels)
    had_header = _names_its_key(first) or first[0] not in own
    if has_header != had_header and not reading.was_told("header"):
        role = "the header" if has_header else "a node's row"
        reading.revisions.append(f"Line {grid.lines[0]} is now {role}.")
    body = grid.select(slice(int(has_header), None))
    reading.limits.check("nodes", len(body))
    in_comment = None if has_header or grid.lines[0] > first_line else _header_in(comments, grid)
    table = Table.of(body, first if has_header else in_comment, reading)

    key = _key_column(table, labels)
    keys = table.body.column(key).to_pylist()
    keys = [label if label in own else network.aliases.label(label) for label in keys]
    seen: set[str] = set()
    for label, line in zip(keys, table.body.lines, strict=True):
        if not label or label in seen:
            cause = (
                f"the node {shown(label)} has a row already." if label else "the node is missing."
            )
            raise LineError(line, cause)
        seen.add(label)
    columns = {
        name: table.values(at, reading)
        for at, name in enumerate(table.names)
        if at != key and matches(table.body.column(at), ".").any()
    }
    if not columns:
        raise InputError("A node table needs a column of labels, and at least one more.")
    return NodeTable(
        table.names[key],
        keys,
        table.body.lines.tolist(),
        columns,
        tuple(replace(guess, of_node_table=True) for guess in reading.guesses),
        has_header,
        {f"column {at}": name for at, name in enumerate(in_comment or (), start=1)},
        tuple(reading.revisions),
    )


def _grid(name: str, content: bytes, reading: Reading) -> Grid:
    name, content = unpack(name, content, reading, NODES)
    if is_workbook(content):
        return read_sheet(content, reading, NODES)
    if is_parquet(content):
        reading.options = replace(reading.options, header=True)
        return read_parquet(content, reading)
    refuse_binary(name, content)
    return split_cells(split_lines(decode(content, reading), reading.limits), reading)


def _names_its_key(row: list[str]) -> bool:
    return any(name and _KEY.fullmatch(simplified(name)) for name in row)


def _starts_with_header(grid: Grid, labels: Texts) -> bool:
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
    choices = [("A header", True), ("A node's row", False)]
    question = f"Line {grid.lines[0]} is {shown(', '.join(first))}. Is that a header or a node?"
    raise AmbiguityError(question, "header", dict(choices[:: -1 if for_row > for_header else 1]))


def _header_in(comments: list[list[str]], grid: Grid) -> list[str] | None:
    """As in "# user,smoker"."""
    cells = comment_cells(comments[-1]) if comments else []
    is_header = len(cells) == grid.widths.max() and not any(is_numeric(cells))
    return cells if is_header else None


def _key_column(table: Table, labels: object) -> int:
    found = [
        int(flags(pc.is_in(pc.unique(table.body.column(at)), labels)).sum())
        for at in range(len(table.names))
    ]
    named = [
        count * bool(_KEY.fullmatch(simplified(name)))
        for name, count in zip(table.names, found, strict=True)
    ]
    is_numbered = table.has_header and table.names[0] == "column 1" and is_row_numbers(table, 0)
    if is_numbered and max(found[1:], default=0) >= found[0]:
        found[0] = named[0] = 0  # R's and pandas' row numbers match small labels by chance
    if not any(found):
        example = shown(table.body.row(0)[0])
        raise LineError(
            table.body.lines[0], f"no column holds the network's labels; {example} is none."
        )
    return int(np.argmax(named if any(named) else found))
