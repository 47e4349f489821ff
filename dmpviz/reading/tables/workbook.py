"""One sheet of an xlsx workbook as text cells."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import Any

import pyarrow.compute as pc

from dmpviz.base.errors import InputError, LimitError
from dmpviz.reading.opening.archives import DAMAGE, choose
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.delimited import COMMENT
from dmpviz.reading.tables.grid import Grid, gather, matches

_EXCEL_ROWS = 2**20
_SLOWER_THAN_TEXT = 30
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")


def read_sheet(content: bytes, reading: Reading, wanted: re.Pattern[str]) -> Grid:
    import openpyxl  # slow to load, and only workbooks need it

    # Its warnings are about styles and extensions, which are not read.
    warnings.filterwarnings("ignore", module=r"openpyxl\.")
    try:
        book = openpyxl.load_workbook(_transitional(content), read_only=True, data_only=True)
        with closing(book):
            sheets = {s.title: s for s in book.worksheets if next(_rows(s, reading), None)}
            sheet = sheets[choose(list(sheets), reading, wanted, "sheet")]
            most = reading.most_rows and reading.most_rows // _SLOWER_THAN_TEXT
            rows, lines = gather(islice(_rows(sheet, reading), most), reading.limits)
            reading.is_cut_short = len(lines) == most
    except (InputError, LimitError):
        raise
    except (*DAMAGE, LookupError, TypeError, AttributeError, SyntaxError) as error:
        raise InputError(f"The workbook is damaged: {str(error)[:200]}") from None
    return Grid.of(rows, lines, matches(pc.list_element(rows, 0), COMMENT))


def _transitional(content: bytes) -> io.BytesIO:
    """Strict Open XML holds its cells as the usual kind does, under other namespaces."""
    with zipfile.ZipFile(io.BytesIO(content)) as strict:
        if not _STRICT.search(strict.read("xl/workbook.xml")):
            return io.BytesIO(content)
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as usual:
            for name in dict.fromkeys(strict.namelist()):
                part = _STRICT.sub(
                    rb"http://schemas.openxmlformats.org/\1/2006/", strict.read(name)
                )
                usual.writestr(name, part)
    return copy


def _rows(sheet: Any, reading: Reading) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs state a wrong size
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        if number > _EXCEL_ROWS:
            raise InputError("The workbook is damaged: it has more rows than Excel allows.")
        reading.limits.check("cells", cells := cells + len(row))
        if number % 5000 == 0:
            reading.progress(0.7 * number / _EXCEL_ROWS)
        if any(values := [_as_shown(cell) for cell in row]):
            yield number, values


def _as_shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and set(cell.number_format) == {"0"}:  # how Excel keeps 007
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)
