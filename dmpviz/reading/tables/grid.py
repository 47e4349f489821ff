"""Rows of text cells, held in Arrow arrays so that millions of them are quick and small."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dmpviz.base.arrays import Flags, Ints
from dmpviz.reading.options import FileLimits

Texts: TypeAlias = Any  # an Arrow array of strings

_BATCH = 2000  # rows held as Python lists at a time


def texts(values: Iterable[str]) -> Texts:
    return pa.array(values, pa.large_string())


def flags(array: Any) -> Flags:
    return np.asarray(array.to_numpy(zero_copy_only=False), dtype=np.bool_)


def matches(values: Texts, pattern: str) -> Flags:
    return flags(pc.match_substring_regex(values, pattern))


@dataclass(frozen=True, eq=False)
class Grid:
    """Row r is ``cells[starts[r]:][:widths[r]]``, without the empty cells at its end."""

    cells: Texts
    starts: Ints
    widths: Ints
    lines: Ints
    marked: Flags  # the row begins like a comment
    separator: str = ""
    least_width: int = 0  # of the rows that are no comments, counting the empty cells at their end
    bare_na: Ints | None = None  # the lines with an NA, in a file that quotes all its words

    @classmethod
    def of(cls, rows: Any, lines: Ints, marked: Flags, separator: str = "") -> "Grid":
        """From an Arrow array of lists. Cells are trimmed, and empty rows left out."""
        cells = pc.utf8_trim_whitespace(rows.flatten())
        offsets = rows.offsets.to_numpy().astype(np.int64)
        filled = np.flatnonzero(flags(pc.not_equal(cells, "")))
        last = np.append(-1, filled)[np.searchsorted(filled, offsets[1:])]
        widths = last + 1 - offsets[:-1]
        full = np.diff(offsets)[(widths > 1) & ~marked]
        least = int(full.min()) if len(full) else 0
        return cls(cells, offsets[:-1], widths, lines, marked, separator, least).select(widths > 0)

    @classmethod
    def of_columns(cls, columns: Sequence[Texts]) -> "Grid":
        """From columns of one length, with no comments among them."""
        width, count = len(columns), len(columns[0])
        order = np.arange(width * count).reshape(width, count).T.ravel()
        cells = pa.concat_arrays(list(columns)).take(order).fill_null("")
        rows = pa.LargeListArray.from_arrays(np.arange(count + 1) * width, cells)
        return cls.of(rows, np.arange(1, count + 1), np.zeros(count, dtype=np.bool_))

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def usual_width(self) -> int:
        """The commonest one, and of those the last, since titles come first."""
        counts = np.bincount(self.widths)
        return int(self.widths[counts[self.widths] == counts.max()][-1])

    def row(self, index: int) -> list[str]:
        return list(self.cells.slice(self.starts[index], self.widths[index]).to_pylist())

    def column(self, index: int) -> Texts:
        absent = self.widths <= index
        return self.cells.take(pa.array(self.starts + index, mask=absent)).fill_null("")

    def block(self, width: int) -> Texts:
        """So many cells of each row, row by row."""
        absent = np.arange(width) >= self.widths[:, None]
        places = pa.array((self.starts[:, None] + np.arange(width)).ravel(), mask=absent.ravel())
        return self.cells.take(places).fill_null("")

    def filled_cells(self) -> tuple[Texts, Ints]:
        """All cells that are not empty, row by row, and the row of each."""
        rows = np.repeat(np.arange(len(self)), self.widths)
        before = np.cumsum(self.widths) - self.widths
        cells = self.cells.take((self.starts - before)[rows] + np.arange(len(rows)))
        filled = flags(pc.not_equal(cells, ""))
        return cells.filter(filled), rows[filled]

    def select(self, rows: Flags | Ints | slice) -> "Grid":
        names = "starts", "widths", "lines", "marked"
        return replace(self, **{name: getattr(self, name)[rows] for name in names})

    def without_columns(self, count: int) -> "Grid":
        return replace(self, starts=self.starts + count, widths=(self.widths - count).clip(0))


def gather(rows: Iterable[tuple[int, Sequence[str]]], limits: FileLimits) -> tuple[Any, Ints]:
    """Numbered rows as an Arrow array of lists, and their numbers."""
    kind, numbered = pa.large_list(pa.large_string()), iter(rows)
    batches, lines, cells = [pa.array([], kind)], [np.zeros(0, np.int64)], 0
    while batch := list(islice(numbered, _BATCH)):
        cells += sum(len(row) for _, row in batch)
        limits.check("cells", cells)
        batches.append(pa.array([row for _, row in batch], kind))
        lines.append(np.array([line for line, _ in batch], dtype=np.int64))
    return pa.concat_arrays(batches), np.concatenate(lines)
