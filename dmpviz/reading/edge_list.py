"""Edge lists, with the habits of SNAP, KONECT, Gephi and networkx."""

import ast
import json
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dmpviz.base.arrays import Flags, Ints
from dmpviz.base.checks import is_number, shown
from dmpviz.base.errors import LineError
from dmpviz.networks.network import Column
from dmpviz.reading.formats.konect import with_removals
from dmpviz.reading.listing import Attributes, Listing
from dmpviz.reading.options import SEPARATORS, Reading
from dmpviz.reading.roles.blanks import find_blanks, note_blanks
from dmpviz.reading.roles.ends import ARROW, DATE, Ends, as_option, find_ends, joined
from dmpviz.reading.roles.former import former_ends
from dmpviz.reading.roles.header import WEIGHT, find_table
from dmpviz.reading.roles.time_columns import recur_in_time
from dmpviz.reading.tables.grid import Grid, Texts, flags, matches
from dmpviz.reading.tables.locate import Table, is_row_numbers, simplified

_DICTIONARY = r"""[\s,;|]\{(|["'].*)\}\s*$"""
_KONECT = re.compile(r"%\s*(sym|asym|bip)\b(\s+dynamic)?")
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
    reading.limits.check("edges", len(table.body))
    remarks = [" ".join(cells) for cells in comments]
    konect = next(filter(None, map(_KONECT.match, remarks)), None)
    kind = konect[1] if konect else None
    ends = find_ends(table, reading, come_first=konect is not None)
    if not (reading.was_told("ends") or konect):
        _note_other_ends(table, ends, reading)
    has_index = table.has_header and table.names[0] == "column 1" and is_row_numbers(table, 0)
    blank = find_blanks(table, ends, reading)
    labels, pairs = _labels(table, ends, blank, kind == "bip", reading)
    if blank.any():
        table = replace(table, body=table.body.select(note_blanks(blank, reading)))
    body = table.body
    reading.progress(0.6)

    used = {*ends[0], *ends[1], *[0] * has_index}
    others = {name: at for at, name in enumerate(table.names) if at not in used}
    if ends == ((0,), (2,)) and (backward := matches(body.column(1), "^(<-+|←)$")).any():
        pairs[backward] = pairs[backward, ::-1]
    one_way = _direction_column(table, others)
    if one_way is None:
        stated = [not found[1] for found in map(_SNAP.match, remarks) if found]
        if konect or stated:
            one_way = np.full(len(body), kind == "asym" if konect else stated[0])
    columns = _columns(table, others, konect is not None, reading)
    if dictionaries is not None:
        columns |= _dictionary_columns(dictionaries.take(body.lines - 1), body.lines, reading)
    elif not (table.has_header or konect):
        columns = _with_times_named(columns, pairs, reading)
    lines, gaps = body.lines, SEPARATORS.get(body.separator, shown(body.separator))
    listing = Listing(
        f"Edge list, split at {gaps}" if body.separator else "Edge list in a workbook",
        labels,
        pairs,
        one_way,
        columns,
        end_names=(joined(table.names, ends[0]), joined(table.names, ends[1])),
        table_columns=tuple(table.names),
        line_of=lambda row: int(lines[row]),
        end_columns=as_option(table, ends),
        has_header=table.has_header,
    )
    return with_removals(listing, reading) if konect and konect[2] else listing


def _note_other_ends(table: Table, ends: Ends, reading: Reading) -> None:
    tail, head = former_ends(table)
    if ends != ((tail,), (head,)):
        now = " and ".join(shown(joined(table.names, end)) for end in ends)
        before = f"{shown(table.names[tail])} and {shown(table.names[head])}"
        reading.revisions.append(f"The ends are now {now}, and were {before}.")


def _labels(
    table: Table, ends: Ends, blank: Flags, two_sided: bool, reading: Reading
) -> tuple[list[str], Ints]:
    """The labels in the order of their first mention, and each whole row's two indices."""
    sides = []
    for end, name in zip(ends, ("left", "right"), strict=True):
        side, *more = map(table.body.column, end)
        if more:
            side = pc.binary_join_element_wise(side, *more, pa.scalar("-", side.type))
        if (faulty := flags(pc.match_substring(side, "\n"))).any():
            cause = "a label runs over two lines. Is a quotation mark left open?"
            raise LineError(table.body.lines[faulty.argmax()], cause)
        sides.append(pc.utf8_replace_slice(side, 0, 0, f"{name} ") if two_sided else side)
    if two_sided:
        reading.notes.append("The network is bipartite, so labels are marked left and right.")
    coded = pa.concat_arrays(sides).dictionary_encode()
    codes, whole = coded.indices.to_numpy().reshape(2, -1).T, ~(blank[:, 0] | blank[:, 1])
    mentions = codes[whole].ravel()
    alone = codes[~whole][~blank[~whole]] if reading.options.blanks == "nodes" else mentions[:0]
    indices, order = pd.factorize(np.append(mentions, alone))
    pairs = indices[: len(mentions)].astype(np.int64).reshape(-1, 2)
    return coded.dictionary.take(order).to_pylist(), pairs


def _with_times_named(
    columns: dict[str, Column], pairs: Ints, reading: Reading
) -> dict[str, Column]:
    """A third column is the weight, unless it behaves like a time and nothing was said of it."""
    options = reading.options
    if "weight" not in columns or options.time or options.repeats:
        return columns
    if not recur_in_time(pairs, columns["weight"]):
        return columns
    reading.revisions.append("The third column is now the time, and was the weight.")
    return {"time" if name == "weight" else name: values for name, values in columns.items()}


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
