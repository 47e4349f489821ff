"""Tables whose rows and columns are different nodes, such as people by events."""

import numpy as np

from dmpviz.base.checks import shown
from dmpviz.base.errors import AmbiguityError, LineError
from dmpviz.reading.formats.entries import filled_entries, from_two_modes
from dmpviz.reading.listing import Listing
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.grid import Grid, matches
from dmpviz.reading.tables.locate import is_numeric, may_list_neighbours
from dmpviz.reading.tables.numbers import NUMERIC, is_missing, to_numbers

CHOICES = {"Two kinds of node, such as people by events": "two-mode", "A list of edges": "edges"}
_SAMPLE_CELLS = 100_000


def is_two_mode(grid: Grid) -> bool:
    """Other labels down than across, around numbers of which many are 0. In doubt, it asks."""
    top, below = grid.row(0), grid.select(slice(1, None))
    if len(top) < 3 or len(below) < 2 or (top[0] and all(is_numeric([*filter(None, top[1:])]))):
        return False
    if not may_list_neighbours(below):
        return False
    sample = below.select(slice(2 + _SAMPLE_CELLS // len(top)))
    width = max(len(top), int(sample.widths.max())) - 1
    side, cells = sample.column(0), sample.without_columns(1).block(width)
    if width > len(top) or len(set(top) & set(side.to_pylist())) > min(width, len(side)) / 2:
        return False
    if not (matches(cells, NUMERIC) | is_missing(cells)).all():
        return False
    is_zero = matches(cells, r"^0([.,]0*)?$") | is_missing(cells)
    is_binary = (is_zero | matches(cells, r"^1([.,]0*)?$")).all()
    is_worded = not matches(side, NUMERIC).any()
    if is_binary and is_zero.any() and (is_worded or width > 3):
        return True
    if is_worded and is_zero.mean() > 0.25 and width > 3:
        return True
    if is_worded and (is_zero.mean() > 0.25 or not top[0]):
        question = "Each row has a label and then numbers. What is this table?"
        raise AmbiguityError(question, "format", CHOICES)
    return False


def read_two_mode(grid: Grid, reading: Reading) -> Listing:
    top, has_header = grid.row(0), reading.options.header
    if has_header is None:
        has_header = not top[0] or not all(is_numeric([cell for cell in top[1:] if cell]))
    body = grid.select(slice(int(has_header), None))
    if not len(body):
        raise LineError(grid.lines[0], "the matrix has labels and no rows.")
    side = body.column(0)
    has_side = not (matches(side, NUMERIC) | is_missing(side)).all()
    has_side |= has_header and (not top[0] or (len(body) > 2 and may_list_neighbours(body)))
    body = body.without_columns(int(has_side))
    width = max(int(body.widths.max()), (len(top) - has_side) * has_header, 1)
    if has_header and width > len(top):
        cause = f"this row has {width} values, and the header has {len(top)}."
        raise LineError(body.lines[body.widths.argmax()], cause)
    reading.limits.check("cells", width * len(body))
    cells = body.block(width)
    if (wrong := ~matches(cells, NUMERIC) & ~is_missing(cells)).any():
        at = int(wrong.argmax())
        raise LineError(body.lines[at // width], f"{shown(cells[at].as_py())} is not a number.")
    entries = np.nan_to_num(to_numbers(cells, reading.options.decimal, grid.separator))
    return from_two_modes(
        *filled_entries(entries.reshape(-1, width), reading),
        (len(body), width),
        reading,
        side.to_pylist() if has_side else None,
        top[-width:] if has_header else None,
    )
