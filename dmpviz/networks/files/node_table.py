"""A table with a row for each node: its rates, its first state, its position."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError, LineError
from dmpviz.networks.files.archives import NODES, is_workbook, unpack
from dmpviz.networks.files.decoding import decode
from dmpviz.networks.files.options import Reading
from dmpviz.networks.files.tables.delimited import split_cells, split_lines
from dmpviz.networks.files.tables.grid import flags, matches, texts
from dmpviz.networks.files.tables.locate import (
    Table,
    below_title,
    is_row_numbers,
    simplified,
    split_comments,
)
from dmpviz.networks.files.tables.workbook import read_sheet
from dmpviz.networks.network import Column

_KEY = re.compile(r"(node|vertex)?(id|label|name)?")


@dataclass(frozen=True)
class NodeTable:
    key: str  # the column with the labels
    labels: list[str]
    lines: list[int]
    columns: Mapping[str, Column]
    assumptions: tuple[str, ...]


def read_node_table(
    name: str, content: bytes, known: Sequence[Hashable], reading: Reading
) -> NodeTable:
    """``known`` are the network's labels. They show which column holds the table's."""
    content = unpack(name, content, reading, NODES)
    if is_workbook(content):
        grid = read_sheet(content, reading, NODES)
    else:
        grid = split_cells(split_lines(decode(content, reading), reading.limits), reading)
    grid = below_title(split_comments(grid, reading)[0], reading)
    labels, first = texts(map(str, known)), grid.row(0)
    is_named = any(name and _KEY.fullmatch(simplified(name)) for name in first)
    has_header = is_named or not flags(pc.is_in(texts(first[:1]), labels))[0]
    if reading.options.header is not None:
        has_header = reading.options.header
    body = grid.select(slice(int(has_header), None))
    reading.limits.check("nodes", len(body))
    table = Table.of(body, first if has_header else None, reading)

    key = _key_column(table, labels)
    keys = table.body.column(key).to_pylist()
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
        table.names[key], keys, table.body.lines.tolist(), columns, tuple(reading.assumptions)
    )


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
