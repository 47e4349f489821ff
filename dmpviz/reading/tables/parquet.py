"""A Parquet file as text cells. Each piece of it is counted before it is spelled out."""

import uuid
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError, LimitError
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.grid import Grid, Texts, texts

_BATCH = 8192
_NOTHING_PLAIN = "The Parquet file has no columns of plain values."
_PANDAS_INDEX = "__index_level_0__"


def is_parquet(content: bytes) -> bool:
    return content.startswith(b"PAR1") and (content.endswith(b"PAR1") or b"\0" in content[:100])


def read_parquet(content: bytes, reading: Reading) -> Grid:
    """Its first row holds the names of the columns."""
    try:
        return _read(content, reading)
    except (InputError, LimitError):
        raise
    except (pa.ArrowException, OSError, ValueError, LookupError) as error:
        raise InputError(f"The Parquet file is damaged: {str(error)[:200]}") from None


def _read(content: bytes, reading: Reading) -> Grid:
    import pyarrow.parquet as pq  # slow to load

    file, limits = pq.ParquetFile(pa.BufferReader(content)), reading.limits
    about, fields = file.metadata, list(file.schema_arrow)
    limits.check("edges", about.num_rows)
    limits.check("cells", about.num_rows * about.num_columns)
    groups = map(about.row_group, range(about.num_row_groups))
    limits.check("bytes", sum(group.total_byte_size for group in groups))
    names = [field.name for field in fields if _is_plain(field.type)]
    if not names:
        raise InputError(_NOTHING_PLAIN)
    names.sort(key=lambda name: name != _PANDAS_INDEX)
    columns = {name: [texts(["" if name == _PANDAS_INDEX else name])] for name in names}
    # A long text that stands in every row is stored once, and stays so until it has been counted.
    file = pq.ParquetFile(pa.BufferReader(content), read_dictionary=names)
    of_bytes = {field.name for field in fields if _holds_bytes(field.type)}
    rows = size = 0
    for batch in file.iter_batches(_BATCH, columns=names, use_threads=False):
        limits.check("cells", (rows := rows + len(batch)) * len(names))
        for name in list(columns):
            limits.check("bytes", size := size + _bytes_as_text(batch[name]))
            try:
                columns[name].append(_as_text(batch[name]))
            except pa.ArrowInvalid:
                if name not in of_bytes:
                    raise
                del columns[name]
        reading.progress(0.3 * min(1, rows / max(about.num_rows, 1)))
        if reading.most_rows and rows > reading.most_rows:
            reading.is_cut_short = True
            break
    if not columns:
        raise InputError(_NOTHING_PLAIN)
    if passed := [field.name for field in fields if field.name not in columns]:
        reading.notes.append(f"Passed over columns of lists, bytes or the like: {shown(passed)}.")
        reading.unusable = passed
    return Grid.of_columns([pa.concat_arrays(pieces) for pieces in columns.values()])


def _is_plain(kind: Any) -> bool:
    is_odd = pa.types.is_nested(kind) or pa.types.is_fixed_size_binary(kind)
    return _is_uuid(kind) or not (is_odd or isinstance(kind, pa.BaseExtensionType))


def _is_uuid(kind: Any) -> bool:
    return bool(getattr(kind, "storage_type", kind) == pa.binary(16))


def _holds_bytes(kind: Any) -> bool:
    """Some programs store text so, and only reading it shows which it is."""
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    return kind in (pa.binary(), pa.large_binary(), pa.binary_view())


def _bytes_as_text(values: Any) -> int:
    if not pa.types.is_dictionary(values.type):
        return int(values.nbytes)
    kind = pa.large_binary() if _holds_bytes(values.type) else pa.large_string()
    lengths = pc.binary_length(values.dictionary.cast(kind))
    return int(pc.sum(lengths.take(values.indices)).as_py() or 0)


def _as_text(values: Any) -> Texts:
    if _is_uuid(values.type):
        coded = getattr(values, "storage", values).dictionary_encode()
        spelled = texts(str(uuid.UUID(bytes=each)) for each in coded.dictionary.to_pylist())
        return spelled.take(coded.indices)
    if pa.types.is_duration(values.type):
        values = pa.array(values.to_numpy(zero_copy_only=False) / np.timedelta64(1, "s"))
    elif pa.types.is_timestamp(values.type):  # in UTC, whatever its zone
        values = values.cast(pa.timestamp(values.type.unit))
    elif pa.types.is_boolean(values.type):
        values = values.cast(pa.int8())
    return values.cast(pa.large_string())
