"""Finding the table in a grid: below its comments and title, and with or without a header."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dmpviz.base.arrays import Flags
from dmpviz.base.checks import counted, shown
from dmpviz.base.errors import AmbiguityError, InputError, LineError
from dmpviz.networks.network import Column
from dmpviz.reading.excerpt import EXCERPT_ROWS, Excerpt
from dmpviz.reading.options import MAX_COLUMNS, Reading
from dmpviz.reading.tables.grid import Grid, Texts, flags, matches, texts
from dmpviz.reading.tables.numbers import NUMERIC, typed

TITLE_ROWS = 20  # a header is looked for this far down
_MARK = r"^(#|%|//)+\s*"


def simplified(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.lower())


def is_numeric(cells: list[str]) -> list[bool]:
    return list(matches(texts(cells), NUMERIC).tolist())


def split_comments(grid: Grid, reading: Reading) -> tuple[Grid, list[list[str]]]:
    """The rows of data, and the cells of the comments above them."""
    kept = ~grid.marked
    if reading.options.comments is False:
        kept[:] = True
    elif reading.options.comments is None and grid.marked.any():
        kept[grid.marked] = _labelled_like_comments(grid)
    if not kept.any():
        raise InputError("The file has no rows of data.")
    first = int(kept.argmax())
    if later := int((~kept[first:]).sum()):
        reading.notes.append(f"Passed over {counted(later, 'comment line')} among the rows.")
    rows = grid.select(kept)
    above = [grid.row(index) for index in range(max(0, first - 100), first)]
    # A table need not start in a sheet's first column.
    margin = 0
    while margin < MAX_COLUMNS and not matches(rows.column(margin), ".").any():
        margin += 1
    return rows.without_columns(margin), above


def comment_cells(comment: list[str]) -> list[str]:
    """Without its mark, as the names of columns."""
    cells = [comment[0].lstrip("#%/ "), *comment[1:]]
    cells = cells if cells[0] else cells[1:]
    return cells if len(cells) > 1 else "".join(cells).split()


def _labelled_like_comments(grid: Grid) -> Flags:
    """Which marked rows are data after all, since their first label is something like #tag."""
    marked, plain = grid.select(grid.marked), grid.select(~grid.marked)
    first, second = marked.column(0), marked.column(1)
    bare = pc.replace_substring_regex(first, _MARK, "")
    rowlike: Flags = (marked.widths == grid.usual_width) & (marked.widths > 1) & matches(bare, ".")
    if not rowlike.any():
        return rowlike
    known = pc.unique(pa.concat_arrays([plain.column(0), plain.column(1)]))

    def among(values: Texts, labels: Texts) -> Flags:
        return rowlike & flags(pc.is_in(values, labels))

    seen = among(first, known) | among(first, second)
    tight = rowlike & matches(first, r"^(#|%|//)[^\s#%]")
    if seen.any() or (tight & matches(second, _MARK)).any():
        return np.asarray(seen | tight | among(second, known))
    switched_off = among(bare, known) | matches(bare, NUMERIC)  # an edge that was commented out
    doubtful = among(second, known) & ~switched_off
    if tight.sum() > max(len(plain), 2):
        doubtful |= tight & ~switched_off
    if doubtful.any():
        at = int(doubtful.argmax())
        question = f"Line {marked.lines[at]} starts with {shown(first[at].as_py())}. What is it?"
        raise AmbiguityError(question, "comments", {"A label": False, "A comment": True})
    return np.zeros(len(marked), dtype=np.bool_)


def below_title(grid: Grid, reading: Reading, header_row: int | None = None) -> Grid:
    """Without the rows above the header or, with no header known, those that cannot be data."""
    top = header_row or 0
    while header_row is None and top < min(TITLE_ROWS, len(grid) - 1) and _is_title(grid, top):
        top += 1
    if top:
        words = " ".join(filter(None, grid.row(0)))
        reading.notes.append(f"Passed over {counted(top, 'line')} of title, from {shown(words)}.")
    return grid.select(slice(top, None))


def _is_title(grid: Grid, index: int) -> bool:
    row, usual = grid.row(index), grid.usual_width
    cells = list(filter(None, row))
    if len(cells) == 1 and usual > 1:
        return not row[1:] or not row[0]
    if grid.separator != " " or len(row) in (usual, usual - 1):
        return False
    # Among words split at spaces, a sentence shows by its length and by naming no node.
    below = grid.select(slice(index + 1, None))
    return not all(is_numeric(cells)) and not any(
        flags(pc.is_in(below.column(column), texts(cells[:2]))).any() for column in (0, 1)
    )


@dataclass(frozen=True)
class Table:
    names: list[str]
    body: Grid
    has_header: bool

    @classmethod
    def of(cls, body: Grid, header: list[str] | None, reading: Reading) -> "Table":
        if not len(body):
            raise InputError("The file has a header and no rows.")
        body = _without_side_notes(body, header, reading)
        width = int(body.widths.max())
        if header is not None:
            # R and some others leave out the cell above their row names.
            if len(header) + 1 == width == body.widths.min() and _is_index(body.column(0)):
                header = ["", *header]
            body = _without_repeated_header(body, header, reading)
        allowed = body.usual_width if header is None else len(header)
        if header is not None:
            is_odd = body.widths > allowed
        elif body.separator == " ":  # a missing value would shift the others
            is_odd = body.widths != allowed
        else:  # cells at the end of a row can be empty
            is_odd = body.widths > max(allowed, int(body.widths[0]), body.least_width)
        if is_odd.any():
            at = int(is_odd.argmax())
            cause = (
                f"this row has {counted(body.widths[at], 'value')}, where the table has {allowed}."
            )
            if header is None and may_list_neighbours(body):
                raise neighbours_question(body.lines[at], cause)
            if body.widths[at] > allowed:
                cause += " A label that contains the separator needs quotation marks."
            raise LineError(body.lines[at], cause)
        if (width := max(width, len(header or ()))) > MAX_COLUMNS:
            raise InputError(f"The table has {width:,} columns, and the limit is {MAX_COLUMNS}.")
        names = distinct_names(header or [""] * width)
        first = [body.row(index) for index in range(min(EXCERPT_ROWS, len(body)))]
        reading.head = Excerpt(names, [row + [""] * (width - len(row)) for row in first], len(body))
        return cls(names, body, header is not None)

    @property
    def listed(self) -> str:
        return ", ".join(map(shown, self.names))

    def position(self, column: str | int, role: str) -> int:
        if isinstance(column, int) and column < len(self.names):
            return column
        for spelling in (str, simplified):
            names = list(map(spelling, self.names))
            if isinstance(column, str) and names.count(spelling(column)) == 1:
                return names.index(spelling(column))
        if str(column) in map(str, range(len(self.names))):  # a flag gives a position as text
            return int(column)
        raise InputError(f"Unknown column {shown(column)} in {role}. The file has: {self.listed}.")

    def values(self, index: int, reading: Reading) -> Column:
        return typed(self.body.column(index), reading.options.decimal, self.body.separator)


def may_list_neighbours(body: Grid) -> bool:
    """In an adjacency list, no two rows start with the same node."""
    return all(
        len(pc.unique(c)) == len(c)
        for c in (body.select(slice(most)).column(0) for most in (1000, None))
    )


def neighbours_question(line: int, cause: str, *others: tuple[str, str]) -> AmbiguityError:
    question = f"{cause} Is the file an adjacency list, with a node and its neighbours on each row?"
    return AmbiguityError(
        question, "format", dict([("An adjacency list", "adjlist"), *others]), int(line)
    )


def _is_index(column: Texts) -> bool:
    start = 0 if column[0].as_py() == "0" else 1
    return bool(column.equals(pa.array(np.arange(start, start + len(column))).cast(column.type)))


def is_row_numbers(table: Table, index: int) -> bool:
    return len(table.body) > 1 and _is_index(table.body.column(index))


def _without_side_notes(body: Grid, header: list[str] | None, reading: Reading) -> Grid:
    """What a few rows have to the right of the table, beyond a column that is empty throughout."""
    width = body.usual_width if header is None else len(header)
    is_wide = body.widths > width
    if not is_wide.any() or (header is None and max(body.least_width, body.widths[0]) > width):
        return body
    wide = body.select(is_wide)
    is_apart = not matches(wide.column(width), ".").any()
    # In a sheet, no separator can have split a label in two.
    if not (is_apart or (header and not body.separator and is_wide.mean() < 0.5)):
        return body
    words = next(filter(None, wide.row(0)[width:]))
    reading.notes.append(
        f"Passed over what stands beside the table, such as {shown(words)} at line {wide.lines[0]}."
    )
    body = replace(body, widths=body.widths.clip(max=width))
    kept = np.zeros(len(body), dtype=np.bool_)
    kept[body.filled_cells()[1]] = True
    if not kept.any():
        raise InputError("The file has a header and no rows.")
    return body.select(kept)


def _without_repeated_header(body: Grid, header: list[str], reading: Reading) -> Grid:
    repeated = body.widths == len(header)
    for index, name in enumerate(header[:3]):
        repeated &= flags(pc.equal(body.column(index), name))
    if not repeated.any() or repeated.all():
        return body
    reading.notes.append(f"The header stands again at line {body.lines[repeated][0]}.")
    return body.select(~repeated)


def distinct_names(header: list[str]) -> list[str]:
    names: list[str] = []
    for position, name in enumerate(header, start=1):
        name = name or f"column {position}"
        names.append(f"{name} ({position})" if name in names else name)
    return names
