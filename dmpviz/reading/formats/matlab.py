"""The matrices of a MATLAB file of versions 5 to 7.

SciPy's reader allocates whatever sizes a file claims. Here every array is a view of bytes that are
there, and those are counted as they are unpacked.
"""

import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from scipy import sparse

from dmpviz.reading.options import Reading

_HEADER = 128
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_MATRIX, _COMPRESSED = 14, 15
_STRUCT, _SPARSE, _NUMERIC = 2, 5, range(6, 16)
_COMPLEX = 0x800
_MOST_VARIABLES, _DEEPEST = 1000, 3


def is_matlab(content: bytes) -> bool:
    return content.startswith(b"MATLAB 5") and content[_HEADER - 2 : _HEADER] in (b"IM", b"MI")


def matlab_variables(content: bytes, reading: Reading) -> dict[str, Any]:
    """The real matrices by name. One in a structure is called as in ``Problem.A``."""
    reader = _Reader("<" if content[_HEADER - 2 : _HEADER] == b"IM" else ">", reading)
    found: dict[str, Any] = {}
    size = 0
    for kind, data in islice(reader.elements(memoryview(content)[_HEADER:]), _MOST_VARIABLES):
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(data, reading.limits.bytes - size + 1)
            reading.limits.check("bytes", size := size + len(unpacked))
            kind, data = next(reader.elements(memoryview(unpacked)), (0, data))
        if kind == _MATRIX:
            found.update(islice(reader.matrices(data, "", 0), _MOST_VARIABLES))
    return found


class _Reader:
    def __init__(self, order: str, reading: Reading) -> None:
        self.order, self.reading = order, reading

    def elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at + 8 <= len(data):
            kind, size = np.frombuffer(data, f"{self.order}u4", 2, at).tolist()
            if kind >> 16:  # up to four bytes share the tag
                yield kind & 0xFFFF, data[at + 4 : at + 4 + min(kind >> 16, 4)]
                at += 8
                continue
            if at + 8 + size > len(data):
                raise ValueError("a variable runs past its end")
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)

    def numbers(self, element: tuple[int, memoryview]) -> Any:
        return np.frombuffer(element[1], self.order + _TYPES[element[0]])

    def matrices(self, data: memoryview, name: str, depth: int) -> Iterator[tuple[str, Any]]:
        parts = list(islice(self.elements(data), 200))
        flags = int(self.numbers(parts[0])[0]) if len(parts) > 3 else 0
        kind = flags & 0xFF
        if flags & _COMPLEX or kind not in (_STRUCT, _SPARSE, *_NUMERIC):
            return
        shape = tuple(self.numbers(parts[1])[:32].tolist())
        name = name or bytes(parts[2][1][:100]).decode("latin-1")
        if kind == _SPARSE:
            yield name, self.sparse_matrix(shape, parts[3:])
        elif kind in _NUMERIC:
            yield name, self.numbers(parts[3]).reshape(shape, order="F")
        elif shape == (1, 1) and depth < _DEEPEST:
            width, names = int(self.numbers(parts[3])[0]), parts[4][1]
            for at, (_, field) in enumerate(parts[5:]):
                word = bytes(names[at * width : (at + 1) * width][:100]).split(b"\0")[0]
                yield from self.matrices(field, f"{name}.{word.decode('latin-1')}", depth + 1)

    def sparse_matrix(self, shape: tuple[int, ...], parts: list[tuple[int, memoryview]]) -> Any:
        self.reading.limits.check("nodes", max(shape))
        rows, first = self.numbers(parts[0]), self.numbers(parts[1]).astype(np.int64)
        count = int(first[-1])
        if count > len(rows) or first[0] or len(first) != shape[1] + 1:
            raise ValueError("a sparse matrix lacks entries")
        self.reading.limits.check("edges", count / 2)
        # MATLAB stores true and false in one byte each, whatever type it states.
        is_logical = len(parts[2][1]) < 2 * len(rows) and parts[2][0] > 2
        values = self.numbers((2, parts[2][1]) if is_logical else parts[2])[:count]
        if (np.diff(first) < 0).any():
            raise ValueError("a sparse matrix's columns run backwards")
        columns = np.repeat(np.arange(shape[1]), np.diff(first))
        return sparse.coo_array(
            (values.astype(np.float64), (rows[:count].astype(np.int64), columns)), shape
        )
