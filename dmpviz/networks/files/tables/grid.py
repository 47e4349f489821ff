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
from dmpviz.networks.files.options import FileLimits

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

    @classmethod
    def of(cls, rows: Any, lines: Ints, marked: Flags, separator: str = "") -> "Grid":
        """From an Arrow array of lists. Cells are trimmed, and empty rows left out."""
        cells = pc.utf8_trim_whitespace(rows.flatten())
        offsets = rows.offsets.to_numpy().astype(np.int64)
        filled = np.flatnonzero(flags(pc.not_equal(cells, "")))
        last = np.append(-1, filled)[np.searchsorted(filled, offsets[1:])]
        widths = last + 1 - offsets[:-1]
        return cls(cells, offsets[:-1], widths, lines, marked, separator).select(widths > 0)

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

    def select(self, rows: Flags | slice) -> "Grid":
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
