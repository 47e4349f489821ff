"""One grid of cells from a file in any of the tables' formats."""

import re
from dataclasses import replace

from dmpviz.reading.opening.archives import is_workbook, unpack
from dmpviz.reading.opening.decoding import decode
from dmpviz.reading.opening.foreign import refuse_binary
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.delimited import split_cells, split_lines
from dmpviz.reading.tables.grid import Grid
from dmpviz.reading.tables.parquet import is_parquet, read_parquet
from dmpviz.reading.tables.workbook import read_sheet


def file_grid(name: str, content: bytes, reading: Reading, wanted: re.Pattern[str]) -> Grid:
    """``wanted`` matches the name of the likely file in an archive, or sheet in a workbook."""
    name, content = unpack(name, content, reading, wanted)
    if is_workbook(content):
        return read_sheet(content, reading, wanted)
    if is_parquet(content):
        reading.options = replace(reading.options, header=True)
        return read_parquet(content, reading)
    refuse_binary(name, content)
    return split_cells(split_lines(decode(content, reading), reading.limits), reading)
