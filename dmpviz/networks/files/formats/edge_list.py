"""Edge lists, with the habits of SNAP, KONECT, Gephi and networkx."""

import ast
import json
import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dmpviz.base.arrays import Flags, Ints
from dmpviz.base.checks import is_number, shown
from dmpviz.base.errors import LineError
from dmpviz.networks.files.listing import Attributes, Listing
from dmpviz.networks.files.options import SEPARATORS, Reading
from dmpviz.networks.files.tables.ends import ARROW, DATE, find_ends
from dmpviz.networks.files.tables.grid import Grid, Texts, matches, texts
from dmpviz.networks.files.tables.header import WEIGHT, find_table
from dmpviz.networks.files.tables.locate import Table, is_row_numbers, simplified
from dmpviz.networks.network import Column

_DICTIONARY = r"""[\s,;|]\{(|["'].*)\}\s*$"""
_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_SNAP = re.compile(r"#\s*(un)?directed\b", re.IGNORECASE)
_LONGEST_DICTIONARY = 10_000


def split_dictionaries(lines: Texts) -> tuple[Texts, Texts | None]:
    """Take off the ``{'weight': 3}`` with which networkx ends each line."""
    if not matches(lines[:200], _DICTIONARY).any():
        return lines, None
    parts = pc.extract_regex(lines, r"""^(?P<row>.*?)(?:[\s,;|](?P<data>\{(?:|["'].*)\})\s*)?$""")
    return parts.field("row"), parts.field("data")


def read_edge_list(
    grid: Grid, comments: list[list[str]], dictionaries: Texts | None, reading: Reading
) -> Listing:
    if dictionaries is None:
        table = find_table(grid, comments, reading)
    else:
        table = Table.of(grid, None, reading)
        if len(table.names) > 2 and not reading.options.ends:
            cause = "a label holds a space, so its end cannot be told. Write it with delimiter=','."
            raise LineError(grid.lines[0], cause)
    body = table.body
    reading.limits.check("edges", len(body))
    remarks = [" ".join(cells) for cells in comments]
    konect = next((found[1] for found in map(_KONECT.match, remarks) if found), None)
    ends = find_ends(table, reading, come_first=konect is not None)
    labels, pairs = _labels(table, ends, two_sided=konect == "bip")
    if konect == "bip":
        reading.notes.append("The network is bipartite, so labels are marked left and right.")
    _note_twins(labels, reading)
    reading.progress(0.6)

    others = {name: at for at, name in enumerate(table.names) if at not in ends}
    if "column 1" in others and is_row_numbers(table, 0):
        del others["column 1"]
    if ends == (0, 2) and (backward := matches(body.column(1), "^(<-+|←)$")).any():
        pairs[backward] = pairs[backward, ::-1]
    one_way = _direction_column(table, others)
    if one_way is None:
        stated = [not found[1] for found in map(_SNAP.match, remarks) if found]
        if konect or stated:
            one_way = np.full(len(body), konect == "asym" if konect else stated[0])
    columns = _columns(table, others, konect is not None, reading)
    if dictionaries is not None:
        columns |= _dictionary_columns(dictionaries.take(body.lines - 1), body.lines, reading)
    lines, gaps = body.lines, SEPARATORS.get(body.separator, shown(body.separator))
    return Listing(
        f"Edge list, split at {gaps}" if body.separator else "Edge list in a workbook",
        labels,
        pairs,
        one_way,
        columns,
        end_names=(table.names[ends[0]], table.names[ends[1]]),
        table_columns=tuple(table.names),
        line_of=lambda row: int(lines[row]),
    )


def _labels(table: Table, ends: tuple[int, int], two_sided: bool) -> tuple[list[str], Ints]:
    """The labels in the order of their first mention, and each row's two indices."""
    sides = [table.body.column(end) for end in ends]
    for side, end in zip(sides, ends, strict=True):
        if (faulty := matches(side, r"^$|\n")).any():
            row = int(faulty.argmax())
            cause = f"this edge lacks an end: {table.names[end]} is empty."
            if side[row].as_py():
                cause = "a label runs over two lines. Is a quotation mark left open?"
            raise LineError(table.body.lines[row], cause)
    if two_sided:
        sides = [
            pc.utf8_replace_slice(side, 0, 0, f"{name} ")
            for side, name in zip(sides, ("left", "right"), strict=True)
        ]
    coded = pa.concat_arrays(sides).dictionary_encode()
    indices, order = pd.factorize(coded.indices.to_numpy().reshape(2, -1).T.ravel())
    return coded.dictionary.take(order).to_pylist(), indices.astype(np.int64).reshape(-1, 2)


def _note_twins(labels: list[str], reading: Reading) -> None:
    """Labels stay as typed, but 2.0 beside 2 is nearly always a program's doing."""
    odd = np.flatnonzero(matches(texts(labels), r"^\d{1,15}(\.0+|(\.\d+)?e\+[01]\d)$"))
    known = set(labels) if len(odd) else set()
    for label in (labels[at] for at in odd):
        if (twin := f"{float(label):.0f}") in known:
            reading.assumptions.append(
                f"Labels such as {twin} and {label} are different nodes here. If they are meant "
                "to be one, save both columns as whole numbers."
            )
            return


def _direction_column(table: Table, others: dict[str, int]) -> Flags | None:
    """Gephi's Type column, or an arrow between the ends. It is taken out of ``others``."""
    for name, at in others.items():
        column = table.body.column(at)
        if simplified(name) == "type" and matches(column, r"(?i)^((un)?directed|mutual)$").all():
            one_way = matches(column, r"(?i)^directed")
        elif at == 1 and matches(column, ARROW).all():
            one_way = matches(column, "[<>→←]")
        else:
            continue
        del others[name]
        return one_way
    return None


def _columns(
    table: Table, others: dict[str, int], is_konect: bool, reading: Reading
) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    for name, at in others.items():
        if not matches(table.body.column(at), ".").any():
            continue
        values = np.asarray(table.values(at, reading))
        is_mixed = values.dtype == object and any(map(is_number, values[:100]))
        if not table.has_header and at == 2 and (is_mixed or values.dtype != object):
            name = "time" if not is_konect and not is_mixed and values.min() > 1e8 else "weight"
        elif not table.has_header and at == 2 and matches(table.body.column(at), DATE).all():
            name = "date"
        elif not table.has_header and at == 3 and is_konect:
            name = "time"
        if is_mixed and WEIGHT.fullmatch(simplified(name)):
            row = next(row for row, value in enumerate(values) if isinstance(value, str))
            raise LineError(
                table.body.lines[row], f"the {name} {shown(values[row])} is not a number."
            )
        columns[name] = values
    return columns


def _dictionary_columns(found: Texts, lines: Ints, reading: Reading) -> dict[str, Column]:
    coded, attributes = found.dictionary_encode(), Attributes()
    codes = coded.indices.to_numpy()
    for code, text in enumerate(coded.dictionary.to_pylist()):
        if (record := _literal(text or "{}")) is None:
            line = lines[int((codes == code).argmax())]
            raise LineError(line, f"{shown(text)} is not a dictionary of plain values.")
        attributes.add(code, record)
    distinct = attributes.columns(len(coded.dictionary), reading)
    reading.limits.check("cells", len(codes) * len(distinct))
    return {name: np.asarray(values)[codes] for name, values in distinct.items()}


def _literal(text: str) -> dict[str, Any] | None:
    """Parsed as data, and never run. JSON's parser is tried first for its speed."""
    if len(text) > _LONGEST_DICTIONARY:
        return None
    if "np." in text:
        text = re.sub(r"np\.(?:float|int|uint)\d+\(([^()]*)\)", r"\1", text)
    as_json = text if '"' in text or "\\" in text else text.replace("'", '"')
    for parse, source in ((json.loads, as_json), (ast.literal_eval, text)):
        try:
            record = parse(source)
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            continue
        if isinstance(record, dict):
            return {str(name): value for name, value in record.items()}
    return None
