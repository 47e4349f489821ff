"""Adjacency matrices: as a table with or without labels, and in the Matrix Market format."""

import re
from dataclasses import dataclass, replace

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import shown
from dmpviz.base.errors import AmbiguityError, InputError, LineError
from dmpviz.reading.formats import two_mode
from dmpviz.reading.formats.entries import filled_entries, from_square, from_two_modes, weighted
from dmpviz.reading.listing import Listing
from dmpviz.reading.options import Reading, ReadOptions
from dmpviz.reading.roles.header import named_ends
from dmpviz.reading.roles.survey import find_survey
from dmpviz.reading.tables.delimited import split_cells, split_lines
from dmpviz.reading.tables.grid import Grid, matches
from dmpviz.reading.tables.locate import below_title, is_numeric, simplified
from dmpviz.reading.tables.numbers import NUMERIC, is_missing, to_numbers

_TITLE = "Adjacency matrix"
_EDGE_LIST_WIDTH = 4  # two ends, a weight and a time
_CHOICES = {"An adjacency matrix": "matrix", "A list of edges": "edges"}


@dataclass(frozen=True)
class _Square:
    body: Grid  # the entries alone
    rows: list[str] | None
    columns: list[str] | None


def read_matrix(grid: Grid, reading: Reading) -> Listing | None:
    """None if the table is no matrix, and was not said to be one."""
    told, trial = reading.options.format == "matrix", replace(reading, notes=[])
    grid = below_title(grid, trial)
    if reading.options.format == "two-mode":
        reading.notes += trial.notes
        return two_mode.read_two_mode(grid, reading)
    top = grid.row(0)
    names_ends = bool(top[0] and named_ends(top)) and sorted(top[1:]) != sorted(
        grid.column(0)[1 : len(top) + 1].to_pylist()
    )
    if not told and (reading.options.ends or names_ends):
        return None
    if not told and not any(is_numeric(top)) and find_survey(top, grid.select(slice(1, None))):
        return None
    if not told and _only_seems_labelled(grid):
        reading.revisions.append("The file is now read as a list of edges, and was a matrix.")
        return None
    square = _square(grid, told, reading.options.header)
    if not (square and square.rows and square.columns) and two_mode.is_two_mode(grid):
        reading.notes += trial.notes
        reading.revisions.append("The file is now read as a two-mode matrix.")
        return two_mode.read_two_mode(grid, reading)
    if square is None:
        if told or _is_ragged_matrix(grid):
            raise _not_square(grid)
        return None
    size = len(square.body)
    reading.limits.check("cells", size * size)
    cells = square.body.block(size)
    labelled_twice = square.rows is not None and square.columns is not None
    if (wrong := ~matches(cells, NUMERIC) & ~is_missing(cells)).any():
        if not (told or labelled_twice or (size > _EDGE_LIST_WIDTH and wrong.mean() < 0.5 / size)):
            return None
        at = int(wrong.argmax())
        raise LineError(
            square.body.lines[at // size], f"{shown(cells[at].as_py())} is not a number."
        )
    entries = to_numbers(cells, reading.options.decimal, grid.separator).reshape(size, size)
    entries = np.nan_to_num(entries, nan=0.0)
    if not (told or labelled_twice or _is_matrix(entries, square)):
        return None

    labels = square.columns or square.rows or list(map(str, range(size)))
    if len(set(labels)) < size or "" in labels:
        raise LineError(grid.lines[0], "every row and column of a matrix needs a label of its own.")
    if square.rows and square.rows != labels:
        row_of = {label: row for row, label in enumerate(square.rows)}
        entries = entries[[row_of[label] for label in labels]]
    reading.notes += trial.notes
    return _from_entries(entries, labels, reading)


def _only_seems_labelled(grid: Grid) -> bool:
    """As in 1 2, 1 3, 2 3: the first row repeats the first column, but leaves it no room."""
    top, is_small = grid.row(0), 2 < len(grid) <= _EDGE_LIST_WIDTH + 1
    if not is_small or (grid.widths != len(grid) - 1).any() or not all(is_numeric(top)):
        return False
    return sorted(top) == sorted(grid.column(0)[1:].to_pylist()) and len(set(top)) == len(top)


def _square(grid: Grid, told: bool, header: bool | None) -> _Square | None:
    count, top = len(grid), grid.row(0)
    if not count - 1 <= grid.widths.max() <= count + 1 or count < 2:
        return None
    below, side = grid.select(slice(1, None)), grid.column(0).to_pylist()
    names, only_numbers = top[-(count - 1) :], all(is_numeric(top))
    if len(top) in (count - 1, count) and not only_numbers and _are_renamed(names, side[1:]):
        names = side[1:]
    mirrored = len(top) in (count - 1, count) and sorted(names) == sorted(side[1:])
    if mirrored and count > 2 and below.widths.max() <= count and header is not False:
        inner = below.without_columns(1)
        if only_numbers and len(top) == count and header is None:
            _ask_if_numbered(grid, inner)
        elif count > _EDGE_LIST_WIDTH or matches(inner.column(0), NUMERIC + "|^-?$").all():
            return _Square(inner, side[1:], names)
    elif count > _EDGE_LIST_WIDTH and len(top) == count and not only_numbers:
        _refuse_unmatched(grid, names, side[1:])
    is_numbered = count > 3 and top == list(map(str, range(len(top))))  # as pandas does
    is_header = (
        told or is_numbered or not only_numbers or len(set(top)) == len(top) > _EDGE_LIST_WIDTH
    )
    if len(top) == count - 1 and below.widths.max() <= count - 1 and is_header:
        return _Square(below, None, top)
    if (grid.widths == count).all():
        return _Square(grid, None, None)
    if (grid.widths == count + 1).all() and len(set(side)) == count:
        return _Square(grid.without_columns(1), side, None)
    return None


def _are_renamed(across: list[str], down: list[str]) -> bool:
    """R makes up names for columns, or bends them: V1, X3, Ann.Lee."""
    return all(
        simplified(name) in (simplified(label), f"x{simplified(label)}") or name == f"V{place}"
        for place, (name, label) in enumerate(zip(across, down, strict=True), start=1)
    ) and sorted(across) != sorted(down)


def _refuse_unmatched(grid: Grid, across: list[str], down: list[str]) -> None:
    """Most labels stand on both sides, so it is meant as a matrix."""
    known = set(across)
    strays = [row for row, label in enumerate(down, start=1) if label not in known]
    if strays and len(known & set(down)) > len(across) / 2:
        cause = f"the row {shown(down[strays[0] - 1])} has no column of that name."
        raise LineError(grid.lines[strays[0]], cause)


def _ask_if_numbered(grid: Grid, inner: Grid) -> None:
    """The first row and column of any symmetric matrix agree, so that alone shows no labels."""
    counts_up = grid.row(0)[1:] == list(map(str, range(1, len(grid))))
    if counts_up and len(grid) > 3 and matches(inner.column(0), "^[01]$").all():
        question = f"Line {grid.lines[0]} counts 1, 2, 3. Are those labels or entries?"
        raise AmbiguityError(question, "header", {"Labels": True, "Entries": False})


def _is_matrix(entries: Floats, square: _Square) -> bool:
    """For a square table that could also be a short edge list."""
    size, has_loops = len(entries), entries.diagonal().any()
    like_matrix = not has_loops or bool(np.isin(entries, (0, 1)).all())
    like_matrix |= size > 2 and np.array_equal(entries, entries.T)
    ends = entries[:, :2]
    like_edges = size < 2 or ((ends == ends.round()).all() and (ends[:, 0] != ends[:, 1]).all())
    if square.rows is not None:
        like_edges = size < _EDGE_LIST_WIDTH
    if like_edges and not like_matrix and size <= _EDGE_LIST_WIDTH:
        return False
    if like_matrix and size > _EDGE_LIST_WIDTH:
        return True
    if not like_edges and (size >= _EDGE_LIST_WIDTH or (like_matrix and square.columns)):
        return True
    question = f"This table has {size} rows of {size} numbers. Is it a matrix or a list of edges?"
    raise AmbiguityError(question, "format", _CHOICES)


def _is_ragged_matrix(grid: Grid) -> bool:
    """Many columns of numbers, mostly zeros, must not pass for edges with many attributes."""
    if len(grid) < 3 or grid.usual_width < 3:
        return False
    rows = [grid.row(index) for index in range(1, min(len(grid), 30))]
    if grid.usual_width <= _EDGE_LIST_WIDTH:
        return 3 < len(grid) < 30 and all(set(row) <= {"0", "1", ""} for row in rows)
    in_binary = np.mean([set(row[1:]) <= {"0", "1", ""} for row in rows]) > 0.8
    zeros = np.mean([bool(re.fullmatch(r"0([.,]0*)?", cell)) for row in rows for cell in row])
    return bool(in_binary or zeros > 0.5)


def _not_square(grid: Grid) -> InputError:
    width = grid.usual_width
    if (odd := grid.widths[1:] != width).any() and grid.least_width < grid.widths.max():
        at = int(odd.argmax()) + 1
        return LineError(
            grid.lines[at], f"this row has {grid.widths[at]} values, and most have {width}."
        )
    question = (
        f"an adjacency matrix must be square, with the same labels down and across. This table has "
        f"{len(grid)} rows of {width}. What is it?"
    )
    return AmbiguityError(question, "format", two_mode.CHOICES, int(grid.lines[0]))


def _from_entries(entries: Floats, labels: list[str], reading: Reading) -> Listing:
    above, below = np.triu(entries, 1).any(), np.tril(entries, -1).any()
    if above == below:
        return from_square(_TITLE, entries, labels, reading)
    reading.notes.append("Only one half of the matrix is filled, which states no direction.")
    return weighted(_TITLE, labels, *filled_entries(entries, reading), None)


def read_matrix_market(text: str, reading: Reading) -> Listing:
    banner = re.search(
        r"(?i)MatrixMarket\s+matrix\s+(coordinate|array)\s+(\w+)\s+([\w-]+)", text[:5000]
    )
    if banner is None:
        raise LineError(1, "a Matrix Market file opens with %%MatrixMarket matrix coordinate.")
    layout, kind, symmetry = (word.lower() for word in banner.groups())
    if kind == "complex":
        raise LineError(1, "the entries are complex, and a network's weights must be real.")
    spaced = replace(reading, options=ReadOptions(separator=" "))
    grid = split_cells(split_lines(text, reading.limits), spaced)
    grid = grid.select(~grid.marked)
    shape = grid.row(0) if len(grid) else []
    line = int(grid.lines[0]) if len(grid) else 2
    if len(shape) != (3 if layout == "coordinate" else 2) or not all(
        re.fullmatch("[0-9]{1,15}", n) for n in shape
    ):
        raise LineError(line, "the numbers of rows, columns and entries should stand here.")
    size, across = int(shape[0]), int(shape[1])
    body, one_way = grid.select(slice(1, None)), symmetry == "general"
    if size != across and not one_way:
        raise LineError(line, f"the matrix is {size} by {across}, and it must be square.")
    reading.limits.check("nodes", max(size, across))
    strict = symmetry == "skew-symmetric"
    full = size * across if one_way else size * (size + 1 - 2 * strict) // 2
    if len(body) != (stated := int(shape[2]) if layout == "coordinate" else full):
        raise LineError(line, f"{stated:,} entries are announced, and {len(body):,} follow.")

    width = 1 if layout == "array" else 2 if kind == "pattern" else 3
    values = np.column_stack([to_numbers(body.column(at), ".") for at in range(width)])
    wrong = np.isnan(values).any(axis=1)
    if layout == "array":  # column by column
        pairs = (
            np.indices((across, size)).reshape(2, -1) if one_way else np.triu_indices(size, strict)
        )
        ends = np.column_stack([pairs[1], pairs[0]])
    else:
        ends = np.nan_to_num(values[:, :2]).clip(0, max(size, across) + 1).astype(np.int64) - 1
        wrong |= ((ends < 0) | (ends >= [size, across]) | (ends + 1 != values[:, :2])).any(axis=1)
    if wrong.any():
        at = int(wrong.argmax())
        entry = shown(" ".join(body.row(at)))
        raise LineError(body.lines[at], f"{entry} is no entry of a matrix with {size:,} rows.")
    weights = np.ones(len(body)) if width == 2 else values[:, -1]
    labels, kept = list(map(str, range(1, size + 1))), weights != 0
    if zeros := int((~kept).sum()) * (layout == "coordinate"):
        reading.notes.append(f"An entry of 0 is no edge, and the file lists {zeros:,}.")
    if size != across:
        return from_two_modes(ends[kept], weights[kept], (size, across), reading)
    return weighted("Matrix Market", labels, ends[kept], weights[kept], one_way)
