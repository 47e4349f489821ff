"""Edge lists, with the habits of SNAP, KONECT, Gephi and networkx."""

import ast
import json
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow.compute as pc

from dmpviz.base.arrays import Flags, Ints
from dmpviz.base.checks import is_number, shown
from dmpviz.base.errors import LineError
from dmpviz.networks.network import Column
from dmpviz.reading.formats.konect import with_removals
from dmpviz.reading.listing import Attributes, Listing
from dmpviz.reading.options import SEPARATORS, Reading
from dmpviz.reading.roles.candidates import ARROW, DATE
from dmpviz.reading.roles.ends import Ends, find_ends
from dmpviz.reading.roles.former import former_ends
from dmpviz.reading.roles.header import WEIGHT, find_table
from dmpviz.reading.roles.pairs import mentions_in, on_nodes, pairs_of, personal_columns
from dmpviz.reading.roles.time_columns import recur_in_time
from dmpviz.reading.tables.grid import Grid, Texts, matches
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
    elif ends.each and not reading.was_told("several"):
        reading.revisions.append("Each of the several columns is now an end.")
    has_index = table.has_header and table.names[0] == "column 1" and is_row_numbers(table, 0)
    mentions = mentions_in(table, ends, kind == "bip", reading)
    found, people = pairs_of(mentions, ends, reading)
    labels, pairs = mentions.words.take(found.labels).to_pylist(), found.ends
    reading.progress(0.6)

    used = {*ends.columns, *[0] * has_index}
    others = {name: at for at, name in enumerate(table.names) if at not in used}
    of_people = {
        name: on_nodes(table.values(others.pop(name), reading), people, len(labels))
        for name in personal_columns(list(others), people, reading)
    }
    if ends.each or len(pairs) < len(table.body):
        table = replace(table, body=table.body.select(found.rows))
    body = table.body
    if ends == Ends((0,), (2,)) and (backward := matches(body.column(1), "^(<-+|←)$")).any():
        pairs[backward] = pairs[backward, ::-1]
    one_way = _direction_column(table, others)
    if one_way is None and ends.each:
        one_way = np.ones(len(body), dtype=np.bool_)
    elif one_way is None:
        stated = [not found[1] for found in map(_SNAP.match, remarks) if found]
        if konect or stated:
            one_way = np.full(len(body), kind == "asym" if konect else stated[0])
    others = {name: at for name, at in others.items() if matches(body.column(at), ".").any()}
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
        of_people,
        end_names=ends.in_words(table.names),
        positions=dict(zip(columns, others.values(), strict=False)),
        line_of=lambda row: int(lines[row]),
        end_columns=ends.as_option(table),
        several=ends.several,
        has_header=table.has_header,
    )
    return with_removals(listing, reading) if konect and konect[2] else listing


def _note_other_ends(table: Table, ends: Ends, reading: Reading) -> None:
    tail, head = former_ends(table)
    if ends != Ends((tail,), (head,)):
        now = " and ".join(map(shown, ends.in_words(table.names)))
        before = f"{shown(table.names[tail])} and {shown(table.names[head])}"
        reading.revisions.append(f"The ends are now {now}, and were {before}.")


def _with_times_named(
    columns: dict[str, Column], pairs: Ints, reading: Reading
) -> dict[str, Column]:
    """A third column is the weight, unless it behaves like a time and nothing was said of it."""
    options = reading.options
    if "weight" not in columns or options.time is not None or options.repeats:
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
