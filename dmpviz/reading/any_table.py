"""The way in for a table that is no network, from a path, an upload or a DataFrame."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeAlias

import pandas as pd

from dmpviz.base.errors import AmbiguityError, InputError, LineError
from dmpviz.base.machine import memory_limit
from dmpviz.reading.load import PathLike, open_file, warn_of
from dmpviz.reading.options import FileLimits, Reading, ReadOptions
from dmpviz.reading.roles.header import headed_table
from dmpviz.reading.tables.frames import frame_table, with_index_as_columns
from dmpviz.reading.tables.locate import Table
from dmpviz.reading.tables.source import file_grid
from dmpviz.reading.upload import Upload

TableLike: TypeAlias = PathLike | pd.DataFrame | Upload


@contextmanager
def opened_table(
    source: TableLike,
    role: str,
    names: re.Pattern[str],
    options: Mapping[str, Any] | None = None,
    within: str = "",
) -> Iterator[tuple[Table, Reading]]:
    """The table as text cells, and the record in which its columns get their roles.

    ``role`` is its name in messages, such as "moves". ``names`` matches the simplified names
    that show a row to be the header. ``within`` is the caller's argument that holds ``options``.

    Errors in the block get the file's name. Guesses end in one warning, unless the source is an
    upload, whose ``excerpt`` and ``guesses`` have them for the app or the command to show.
    """
    how, limits = ReadOptions.of(options or {}), FileLimits.for_memory(memory_limit(None))
    try:
        if isinstance(source, pd.DataFrame):
            name, reading = role, Reading(how, limits, within=within)
            try:
                yield frame_table(with_index_as_columns(source)), reading
            except LineError as error:
                raise InputError(f"{role}, row {error.line}: {error.cause}") from None
        else:
            file = source if isinstance(source, Upload) else open_file(source, how, limits, role)
            name, reading = file.name, file.new_reading(within=within)
            with file.naming_the_file():
                grid = file_grid(name, file.content, reading, re.compile(re.escape(role), re.I))
                yield headed_table(grid, reading, names), reading
    except AmbiguityError as error:
        if isinstance(source, Upload) or not within:
            raise
        question = f"{error.question} The answer goes in {within}."
        raise AmbiguityError(question, error.argument, error.choices) from None
    if not isinstance(source, Upload):
        warn_of(name, reading.guesses)
