"""A node and then its neighbours on each row, as networkx and DeepWalk write them."""

import numpy as np
import pyarrow.compute as pc

from dmpviz.base.arrays import Ints
from dmpviz.reading.listing import Listing
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.grid import Grid, Texts, matches
from dmpviz.reading.tables.locate import may_list_neighbours

_AFTER_THE_NODE = r"^(\s*[^\s:,;]+)\s*:(\s+|$)"


def without_colons(lines: Texts) -> Texts | None:
    """Of rows such as "a: b, c", or None if they are not all so."""
    for rows in (lines[:200], lines):
        rows = rows.filter(matches(rows, r"^\s*[^\s#%]"))
        if not len(rows) or not matches(rows, _AFTER_THE_NODE).all():
            return None
    has_commas = matches(lines, ",").any()
    lines = pc.replace_substring_regex(lines, _AFTER_THE_NODE, r"\1," if has_commas else r"\1 ")
    return pc.replace_substring_regex(lines, r"[\[\]]", "")


def is_adjacency_list(grid: Grid) -> bool:
    """Every neighbour has a row of its own, and the rows differ in length or agree on each edge."""
    lengths = len(np.unique(grid.widths))
    if grid.widths.max() < 3 or (lengths == 1 and len(grid) < 5) or not may_list_neighbours(grid):
        return False
    labels, ends = _edges(grid)
    if len(labels) > len(grid) or (ends[:, 0] == ends[:, 1]).mean() > 0.2:
        return False
    if len(np.unique(ends[:, 0] * len(labels) + ends[:, 1])) < len(ends):
        return False
    has_leaf = not set(ends[:, 1].tolist()) <= set(ends[:, 0].tolist())  # with a row of its own
    return lengths > 2 or has_leaf or _is_mutual(ends, len(labels))


def read_adjacency_list(grid: Grid, reading: Reading) -> Listing:
    reading.limits.check("edges", (grid.widths.sum() - len(grid)) / 2)
    labels, ends = _edges(grid)
    title = "Adjacency list"
    reading.revisions.append("The file is now read as an adjacency list.")
    if _is_mutual(ends, len(labels)):
        ends = ends[ends[:, 0] <= ends[:, 1]]
        return Listing(title, labels.to_pylist(), ends, np.zeros(len(ends), dtype=np.bool_))
    return Listing(title, labels.to_pylist(), ends)


def _edges(grid: Grid) -> tuple[Texts, Ints]:
    cells, rows = grid.filled_cells()
    coded = cells.dictionary_encode()
    codes, is_first = coded.indices.to_numpy().astype(np.int64), np.diff(rows, prepend=-1) > 0
    owners = codes[is_first][np.cumsum(is_first) - 1]
    return coded.dictionary, np.column_stack([owners, codes])[~is_first]


def _is_mutual(ends: Ints, size: int) -> bool:
    there, back = (np.sort(ends[:, at] * size + ends[:, 1 - at]) for at in (0, 1))
    return np.array_equal(there, back)
