"""Telling a table's header from its first row of data."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from dmpviz.base.checks import shown
from dmpviz.base.errors import AmbiguityError
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.grid import Grid, Texts, flags, matches, texts
from dmpviz.reading.tables.locate import (
    TITLE_ROWS,
    Table,
    below_title,
    comment_cells,
    is_numeric,
    simplified,
    split_comments,
)
from dmpviz.reading.tables.numbers import NUMERIC, is_missing

# In order of trust: "start" and "end" may be times.
_END_NAMES = [
    ("source|src", "target|tgt|trg|dst|dest|destination|sink"),
    ("from", "to"),
    ("sender", "receiver|recipient"),
    ("origin", "destination|dest"),
    ("ego", "alter"),
    ("tail", "head"),
    ("parent", "child"),
    ("quelle|von", "ziel|nach"),
    ("u", "v"),
    ("i", "j"),
    ("start", "end"),
]
_NOUNS = "node|vertex|id|user|person|name|label|actor|protein|gene"
_PATTERNS = [
    *([f"({_NOUNS})*({word})({_NOUNS})*" for word in pair] for pair in _END_NAMES),
    *([f"({_NOUNS})+{mark}({_NOUNS})*" for mark in pair] for pair in ("12", "ab", "ij", "uv")),
]
_ROLES = [
    [f"({_NOUNS})*({word})({_NOUNS}|code)*" for word in pair]
    for pair in (
        ("caller|actor|giver|donor|initiator", "callee|recipient|receiver"),
        ("infector|indexcase", "infectee|secondarycase"),
        ("follower", "followee|followed"),
        ("infectedby|infector|sourcecase", "case|patient|id"),
    )
]
WEIGHT = re.compile(r"w|weights?|value|count|strength|prob(ability)?|p|rate|contacts|gewicht")
TIME = re.compile(r"t|ts|(unix|date)?time(stamp)?|date|day|when|datum|zeit")
SAMPLE_ROWS = 50_000


def named_ends(header: list[str], by_roles: bool = True) -> tuple[int, int] | None:
    return next(iter(named_pairs(header, by_roles)), None)


def named_pairs(header: list[str], by_roles: bool = True) -> list[tuple[int, int]]:
    """All that the header names as ends, the most trusted first."""
    names, pairs = [simplified(name[:40]) for name in header[:300]], []
    for patterns in _PATTERNS + _ROLES * by_roles:
        tails, heads = (
            [at for at, name in enumerate(names) if re.fullmatch(pattern, name)]
            for pattern in patterns
        )
        if len(tails) == len(heads) == 1:
            pairs.append((tails[0], heads[0]))
    return pairs


def find_table(grid: Grid, comments: list[list[str]], reading: Reading) -> Table:
    told = reading.options.header
    header_row = None if told is False else _named_header_row(grid, reading)
    grid = below_title(grid, reading, header_row)
    if header_row is None and not told:
        for comment in comments[::-1]:  # as in SNAP's "# FromNodeId ToNodeId"
            cells = comment_cells(comment)
            if len(cells) == grid.usual_width and named_ends(cells):
                return Table.of(grid, cells, reading)
    if told is None:
        told = header_row is not None or _starts_with_header(grid)
    if not told:
        return Table.of(grid, None, reading)
    header = grid.row(0)
    if all(is_numeric(header)):  # counts or column numbers, not names
        return Table.of(grid.select(slice(1, None)), None, reading)
    return Table.of(grid.select(slice(1, None)), header, reading)


def headed_table(grid: Grid, reading: Reading, names: re.Pattern[str]) -> Table:
    """Of a table that is no edge list. ``names`` matches simplified names that a header has."""
    grid, comments = split_comments(grid, reading)
    grid = below_title(grid, reading)
    first, rest = grid.row(0), grid.select(slice(1, SAMPLE_ROWS))
    if (has_header := reading.options.header) is None:
        has_header = _heads_columns(first, rest, names, int(grid.lines[0]))
    if has_header:
        return Table.of(grid.select(slice(1, None)), first, reading)
    return Table.of(grid, header_in(comments, grid), reading)


def _heads_columns(first: list[str], rest: Grid, names: re.Pattern[str], line: int) -> bool:
    below = [rest.column(at) for at in range(min(len(first), 50))]
    cells = list(zip(first, below, strict=False))
    if any(is_numeric(first)) or any(c and flags(pc.equal(each, c)).any() for c, each in cells):
        return False
    if any(cell and names.fullmatch(simplified(cell)) for cell in first):
        return True
    for cell, each in cells:
        known = each.filter(~is_missing(each))
        if len(known) and matches(known, NUMERIC).all() and not is_missing(texts([cell]))[0]:
            return True
    question = f"Line {line} is {shown(', '.join(first))}. Is that a header?"
    raise AmbiguityError(question, "header", {"A header": True, "A row of data": False})


def header_in(comments: list[list[str]], grid: Grid) -> list[str] | None:
    """As in "# user,smoker"."""
    cells = comment_cells(comments[-1]) if comments else []
    is_header = len(cells) == grid.widths.max() and not any(is_numeric(cells))
    return cells if is_header else None


def _named_header_row(grid: Grid, reading: Reading) -> int | None:
    asked = {simplified(end) for end in reading.options.ends or () if isinstance(end, str)}
    for index in range(min(TITLE_ROWS, len(grid))):
        row = grid.row(index)
        if len(asked) == 2 and asked <= set(map(simplified, row)):
            return index
        if (ends := named_ends(row)) is None:
            continue
        below = grid.select(slice(index + 1, None))
        if grid.separator == " " and len(below) and len(row) > below.widths.max():
            continue  # a sentence, such as "Mail from staff to students"
        # u and v, or node1 and node2, may just as well be labels.
        names, others = [row[end] for end in ends], grid.select(grid.lines != grid.lines[index])
        is_plain = len(names[0]) > 1 and not re.search(r"[12ab]$", names[0].lower())
        if is_plain and index == 0:
            return index
        if not _recur(names, others) and (is_plain or not _look_alike(names[0], others)):
            return index
    return None


def _labels_of(grid: Grid) -> Texts:
    return pa.concat_arrays([grid.column(at) for at in range(min(3, grid.usual_width))])


def _recur(names: list[str], grid: Grid) -> bool:
    return len(grid) > 0 and bool(flags(pc.is_in(texts(names), _labels_of(grid))).any())


def _look_alike(name: str, grid: Grid) -> bool:
    """Whether the labels below are spelled like ``name``, as node7 is like node1."""
    pattern = r"^\pL$" if len(name) == 1 else f"^{re.escape(name[:-1][:100])}\\w+$"
    return len(grid) > 0 and bool(matches(grid.column(0), pattern).all())


def _starts_with_header(grid: Grid) -> bool:
    first, rest = grid.row(0), grid.select(slice(1, None))
    if not len(rest):
        return False
    numeric = is_numeric(first)
    sample = rest.select(slice(SAMPLE_ROWS))
    if all(numeric):
        # pandas numbers the columns that have no names.
        if (
            first == list(map(str, range(len(first))))
            and not matches(sample.column(0), NUMERIC).any()
        ):
            return True
        return _starts_with_counts(first, rest, int(grid.lines[0]))
    if not first[0] and len(first) > 2:  # pandas leaves the cell above its index empty
        return True
    names = [cell for cell, is_number in zip(first[:3], numeric, strict=False) if not is_number]
    if _recur(names[:2], rest):
        return False
    above_numbers = False
    for at, cell in enumerate(first[:50]):
        below = sample.column(at)
        below = below.filter(~is_missing(below))
        if len(below) and matches(below, r"^[-+−]?[.,]?[0-9][^\pL]*(\pL[^\pL]*)?$").all():
            if numeric[at] or cell[:1].isdigit():
                return False
            above_numbers |= not is_missing(texts([cell]))[0]
    if above_numbers and (len(rest) > 2 or len(first) > 2):
        return True
    if _look_alike(first[0], sample) and len(first[0]) <= len(sample.row(0)[0]):
        return False
    raise _header_question(first, int(grid.lines[0]))


def _starts_with_counts(first: list[str], rest: Grid, line: int) -> bool:
    """Some files open with their numbers of nodes and edges."""
    if len(first) > 3 or first[-1] != str(len(rest)) or len(rest) < 4:
        return False
    labels = pa.concat_arrays([rest.column(0), rest.column(1)])
    if first[0] != str(len(pc.unique(labels))):
        return False
    if len(first) == rest.usual_width:
        raise _header_question(first, line)
    return True


def _header_question(first: list[str], line: int) -> AmbiguityError:
    question = f"Line {line} is {shown(', '.join(first))}. Is that a header or an edge?"
    return AmbiguityError(question, "header", {"A header": True, "An edge": False})
