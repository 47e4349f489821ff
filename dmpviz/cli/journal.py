"""The finished cells of a sweep, kept on disk so that it can be resumed.

The first line says which sweep it is, and each further line is one cell, all as JSON.
"""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.errors import InputError


class Journal:
    def __init__(self, path: Path, settings: Mapping[str, object]) -> None:
        self.path = path
        self.header = {"format": "dmpviz-sweep", "version": 1, **settings}

    def resume(self) -> dict[int, Mapping[str, Floats]]:
        content = self.path.read_bytes() if self.path.exists() else b""
        *lines, torn = content.split(b"\n")  # an interruption can cut the last line short
        expected = json.dumps(self.header).encode()
        if lines[:1] != [expected] and not expected.startswith(content):
            raise InputError(
                f"{self.path} holds an unfinished sweep with other settings. "
                "Repeat that command to finish it, delete the file, or choose another --out."
            )
        cells: dict[int, Mapping[str, Floats]] = {}
        for number, line in enumerate(lines[1:], start=2):
            try:
                index, arrays = json.loads(line)
                cells[int(index)] = {k: np.array(v, dtype=np.float64) for k, v in arrays.items()}
            except (ValueError, TypeError, AttributeError):
                raise InputError(
                    f"{self.path} is damaged at line {number}. Remove that line."
                ) from None
        if torn:
            with self.path.open("r+b") as file:
                file.truncate(len(content) - len(torn))
        return cells

    def add(self, index: int, arrays: Mapping[str, Floats]) -> None:
        record = [index, {name: values.tolist() for name, values in arrays.items()}]
        with self.path.open("ab") as file:
            for line in (record,) if file.tell() else (self.header, record):
                file.write(json.dumps(line).encode() + b"\n")
