"""From the cells of a table's ends to nodes and pairs of them."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dmpviz.base.arrays import Flags, Ints
from dmpviz.base.checks import counted
from dmpviz.base.errors import AmbiguityError, LineError
from dmpviz.networks.network import Column
from dmpviz.reading.options import Reading
from dmpviz.reading.roles.blanks import Mentions, Pairs, blanks_question, survey_pairs, whole_pairs
from dmpviz.reading.roles.ends import Ends
from dmpviz.reading.roles.header import TIME
from dmpviz.reading.tables.grid import Texts, flags
from dmpviz.reading.tables.locate import Table, simplified


def mentions_in(table: Table, ends: Ends, two_sided: bool, reading: Reading) -> Mentions:
    body, groups, sides = table.body, ends.label_columns, []
    _ask_about_bare_na(table, ends, reading)
    for at, columns in enumerate(groups):
        side, *more = parts = [_cells(table, column, reading) for column in columns]
        if more:
            side = pc.binary_join_element_wise(side, *more, pa.scalar("-", side.type))
            lacking = np.any([flags(pc.equal(part, "")) for part in parts], axis=0)
            side = pc.if_else(lacking, "", side)
        if two_sided:
            marked = pc.utf8_replace_slice(side, 0, 0, "right " if at else "left ")
            side = pc.if_else(pc.equal(side, ""), side, marked)
        sides.append(side)
    if two_sided:
        reading.notes.append("The network is bipartite, so labels are marked left and right.")
    coded = pa.concat_arrays(sides).dictionary_encode()
    codes, words = coded.indices.to_numpy().reshape(len(sides), -1).T, coded.dictionary
    if (faulty := flags(pc.match_substring(words, "\n"))).any():
        cause = "a label runs over two lines. Is a quotation mark left open?"
        raise LineError(body.lines[faulty[codes].any(axis=1).argmax()], cause)
    if (empty := pc.index(words, "").as_py()) >= 0:
        codes = np.where(codes == empty, -1, codes)

    def lacks(row: int, side: int) -> AmbiguityError:
        cells = body.row(row) + [""] * len(table.names)
        at = min(groups[side], key=lambda column: cells[column] != "")
        cause = f"this edge lacks an end: {table.names[at]} is {cells[at] or 'empty'}."
        return blanks_question(cause, int(body.lines[row]))

    return Mentions(codes, words, lacks, body.lines if len(table.names) > 2 else None)


def _bare_na(table: Table, column: int) -> Flags:
    body = table.body
    lines = () if body.bare_na is None else body.bare_na
    return flags(pc.equal(body.column(column), "NA")) & np.isin(body.lines, lines)


def _ask_about_bare_na(table: Table, ends: Ends, reading: Reading) -> None:
    options = reading.options
    if table.body.bare_na is None or options.missing is not None or options.blanks == "keep":
        return
    found = np.any([_bare_na(table, at) for at in ends.columns], axis=0)
    if found.any() and options.blanks is None and not ends.each:
        cause = f"an NA without quotes is missing, and is an end in {counted(found.sum(), 'row')}."
        raise blanks_question(cause, int(table.body.lines[found.argmax()]), may_be_nodes=True)
    if found.any():
        reading.revisions.append("An NA without quotes now stands for nobody, and was a node.")


def _cells(table: Table, column: int, reading: Reading) -> Texts:
    cells, options = table.body.column(column), reading.options
    if table.body.bare_na is None or options.missing is not None or options.blanks == "keep":
        return cells
    return pc.if_else(_bare_na(table, column), "", cells)


def pairs_of(mentions: Mentions, ends: Ends, reading: Reading) -> tuple[Pairs, Ints | None]:
    """For a survey, also the node whose row each is."""
    if not ends.each:
        return whole_pairs(mentions, reading), None
    pairs, people = survey_pairs(mentions, reading)
    reading.limits.check("edges", len(pairs.ends))
    return replace(pairs, ends=pairs.ends[:, ::-1]) if len(ends.tail) > 1 else pairs, people


def personal_columns(names: list[str], people: Ints | None, reading: Reading) -> list[str]:
    """Where each person has one row, its other columns are theirs, but for times and layers."""
    options = reading.options
    if people is None or len(np.unique(people[people >= 0])) < (people >= 0).sum():
        return []
    if any(told is not None for told in (options.time, options.until, options.layers)):
        return []
    return [name for name in names if not TIME.fullmatch(simplified(name))]


def on_nodes(values: Column, people: Ints | None, size: int) -> Column:
    values = np.asarray(values)
    column = np.full(size, None if values.dtype == object else np.nan)
    if people is not None:
        column[people[people >= 0]] = values[people >= 0]
    return column
