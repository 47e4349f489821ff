"""Getting one file out of its compression or archive, without ever holding more than the limit."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Sequence
from pathlib import PurePosixPath
from typing import IO, Any

import pyarrow as pa

from dmpviz.base.checks import look_up, shown
from dmpviz.base.errors import AmbiguityError, InputError
from dmpviz.reading.options import FileLimits, Reading

EDGES = re.compile(r"edge|link|^out\.|\.(gml|graphml|gexf|net|paj|mtx|dl|lgl|tgf)$", re.IGNORECASE)
NODES = re.compile(r"node|vert", re.IGNORECASE)

_STREAMS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
    b"\x28\xb5\x2f\xfd": lambda file: pa.CompressedInputStream(file, "zstd"),
}
_CLUTTER = re.compile(
    r"(^|/)(\.[^/]|__MACOSX|read\W?me|notes?\b|about\b|licen[cs]e|meta\.|thumbs\.db)", re.IGNORECASE
)
_PICKLE = re.compile(rb"\x80[\x02-\x05]")
_LAYERS = 4  # a zipped .tar.gz has three
_MOST_MEMBERS = 1000
# What the standard library's unpackers raise for a damaged file.
DAMAGE = (
    *(OSError, EOFError, NotImplementedError, OverflowError, ValueError),
    *(zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError),
)


def unpack(
    name: str, content: bytes, reading: Reading, wanted: re.Pattern[str]
) -> tuple[str, bytes]:
    """The inner name and content. ``wanted`` matches the likely member's name, among several."""
    for _ in range(_LAYERS):
        reading.limits.check("bytes", len(content))
        if _PICKLE.match(content) or name.lower().endswith(("pickle", ".pkl")):
            raise InputError("This is a pickle, and opening one can run code. Save it as GraphML.")
        try:
            inner = _open_layer(name, content, reading, wanted)
        except InputError:
            raise
        except DAMAGE as error:
            raise InputError(f"The archive is damaged or cut short: {error}.") from None
        if inner is None:
            return name, content
        name, content = inner
    raise InputError("The file is packed too many times over. Unpack it first.")


def is_workbook(content: bytes) -> bool:
    """After `unpack`, the only archives left are workbooks and NumPy's."""
    return content.startswith(b"PK\x03\x04") and not is_npz(content)


def is_npz(content: bytes) -> bool:
    if not content.startswith(b"PK\x03\x04"):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return _holds_arrays(archive)


def _holds_arrays(archive: zipfile.ZipFile) -> bool:
    return bool(names := archive.namelist()) and all(name.endswith(".npy") for name in names)


def _open_layer(
    name: str, content: bytes, reading: Reading, wanted: re.Pattern[str]
) -> tuple[str, bytes] | None:
    for mark, opener in _STREAMS.items():
        if content.startswith(mark):
            with opener(io.BytesIO(content)) as stream:
                return PurePosixPath(name).stem, read_within(stream, reading.limits)
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _from_zip(content, reading, wanted)
    if content[257:262] == b"ustar":
        with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
            files = {member.name: member for member in archive if member.isfile()}
            member = files[choose(list(files), reading, wanted, "file")]
            return member.name, read_within(
                archive.extractfile(member) or io.BytesIO(), reading.limits
            )
    return None


def _from_zip(
    content: bytes, reading: Reading, wanted: re.Pattern[str]
) -> tuple[str, bytes] | None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = {member.filename: member for member in archive.infolist() if member.file_size}
        if any(member.flag_bits & 1 for member in files.values()):
            raise InputError("The archive has a password. Unpack it first.")
        # Only these two are read in pieces, and so can be stopped at the limit.
        if {m.compress_type for m in files.values()} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise InputError("The archive uses an unusual compression. Unpack it first.")
        if "xl/workbook.xml" in files or _holds_arrays(archive):
            reading.limits.check("bytes", sum(member.file_size for member in files.values()))
            return None
        if "mimetype" in files and "content.xml" in files:
            raise InputError("This is an OpenDocument file. Save it as xlsx or CSV.")
        if "Project_xml" in files:
            raise InputError("This is a Gephi project. Export its graph as GEXF.")
        member = files[choose(list(files), reading, wanted, "file")]
        reading.limits.check("bytes", member.file_size)
        with archive.open(member) as stream:
            return member.filename, read_within(stream, reading.limits)


def read_within(stream: IO[bytes] | io.BufferedIOBase, limits: FileLimits) -> bytes:
    unpacked = io.BytesIO()
    while piece := stream.read(2**22):
        unpacked.write(piece)
        limits.check("bytes", unpacked.tell())
    return unpacked.getvalue()


def choose(names: Sequence[str], reading: Reading, wanted: re.Pattern[str], kind: str) -> str:
    """One of an archive's files, or of a workbook's sheets."""
    if len(names) > _MOST_MEMBERS:
        raise InputError(f"There are more than {_MOST_MEMBERS:,} {kind}s in it. Unpack it first.")
    member = reading.options.member
    useful = [name for name in names if not _CLUTTER.search(name)] or names
    if member is not None and (member in names or len(useful) != 1 or kind != "file"):
        return look_up(kind, member, {name: name for name in names})
    if not useful:
        raise InputError(f"There is no {kind} with data in it.")
    likely = [name for name in useful if wanted.search(PurePosixPath(name).name)] or useful
    if len(likely) > 1:
        question = f"There are {len(useful)} {kind}s in it. Which one is meant?"
        raise AmbiguityError(question, "member", {name: name for name in useful})
    if len(names) > 1:
        reading.notes.append(f"Of {len(names)} {kind}s, {shown(likely[0])} was read.")
    return likely[0]
