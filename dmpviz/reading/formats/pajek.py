"""Pajek's .net format, with its lists of arcs and edges, its matrix, relations and times."""

import math
import re
from typing import Any

from dmpviz.base.checks import shown
from dmpviz.base.errors import LineError
from dmpviz.reading.listing import NODE_TIMES, Collector, Listing, with_default_weight
from dmpviz.reading.options import Reading

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_EDGE_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_TIMES = re.compile(r"\s\[([-\d*, ]+)\]\s*$")  # as in [1-5,7,9-*]
_SPELL = re.compile(r"(\d{1,15})(?:-(\d{1,15}|\*))?")


class _Reader:
    def __init__(self, reading: Reading, lines: int) -> None:
        self.reading, self.collector = reading, Collector(reading, lines)
        self.size = self.first_mode = self.matrix_row = 0
        self.vertices: dict[str, dict[str, Any]] = {}
        self.section, self.line = "", 0
        self.relation, self.times, self.has_vertex_times = "", "", False
        self.relations: dict[str, str] = {}  # their names by their numbers

    def take(self, text: str) -> bool:
        """One line. False once the network has ended."""
        times = _TIMES.search(text) if "[" in text else None
        text, self.times = (text[: times.start()], times[1]) if times else (text, "")
        words = [q or bare for q, bare in _WORD.findall(text)] if '"' in text else text.split()
        if not words or words[0].startswith(("%", "#")):
            return True
        if words[0].startswith("*"):
            return self.open_section(words[0].lower(), words[1:])
        if self.section == "*vertices":
            self.vertex(words)
            self.has_vertex_times |= bool(times)
        elif self.section == "*matrix":
            self.matrix(words)
        elif self.section.endswith("list"):
            for head in words[1:]:
                self.edge(words[0], head.lstrip("-"), {})
        elif self.section:
            values: dict[str, Any] = {}
            if words[0].endswith(":"):
                number = words.pop(0)[:-1]
                values["relation"] = self.relations.get(number, number)
            if len(words) < 2:
                raise LineError(self.line, "this edge has only one end.")
            if len(words) > 2 and (weight := _number(words[2])) is not None:
                values["weight"] = weight
            self.edge(words[0], words[1], values)
        return True

    def open_section(self, name: str, words: list[str]) -> bool:
        if name == "*vertices" and not self.size:
            counts = [int(word) for word in words[:2] if re.fullmatch("[0-9]{1,15}", word)]
            if not counts or not counts[0]:
                raise LineError(self.line, "*Vertices must be followed by their number.")
            self.size, self.first_mode = counts[0], sum(counts[1:])
            self.reading.limits.check("nodes", self.size)
        elif name in _EDGE_SECTIONS:
            if not self.size:
                raise LineError(self.line, "*Vertices must come before the edges.")
            self.matrix_row, self.relation = 0, ""
            if found := re.match(r":\s*(\d+)\s*(.*)", " ".join(words)):
                self.relation = self.relations.setdefault(found[1], found[2] or found[1])
        elif (
            name in ("*network", "*partition", "*vector", "*cluster", "*permutation") and self.size
        ):
            self.reading.notes.append(f"The network ends at line {self.line}; the rest is unread.")
            return False
        elif name != "*network":
            raise LineError(self.line, f"{shown(name)} is not a section of a Pajek network.")
        self.section = "" if name == "*network" else name
        return True

    def key(self, word: str) -> str:
        if not (
            word.isascii() and word.isdigit() and len(word) < 16 and 0 < int(word) <= self.size
        ):
            raise LineError(self.line, f"{shown(word)} is not a vertex from 1 to {self.size:,}.")
        return word.lstrip("0")

    def vertex(self, words: list[str]) -> None:
        record: dict[str, Any] = {"label": words[1]} if len(words) > 1 else {}
        x, y, *_ = *map(_number, words[2:4]), None, None
        if x is not None and y is not None:
            record |= {"x": x, "y": 1 - y}  # Pajek counts down from the top
        if self.vertices.setdefault(self.key(words[0]), record) is not record:
            raise LineError(self.line, f"the vertex {words[0]} is declared twice.")

    def matrix(self, words: list[str]) -> None:
        self.matrix_row += 1
        if len(words) != self.size - self.first_mode or None in (row := [*map(_number, words)]):
            raise LineError(self.line, f"a row needs {self.size - self.first_mode:,} numbers.")
        for head, weight in enumerate(row, start=self.first_mode + 1):
            if weight:
                self.edge(str(self.matrix_row), str(head), {"weight": weight})

    def edge(self, tail: str, head: str, values: dict[str, Any]) -> None:
        one_way = "arcs" in self.section or (self.section == "*matrix" and not self.first_mode)
        if self.relation:
            values.setdefault("relation", self.relation)
        self.collector.edge(self.line, self.key(tail), self.key(head), one_way, values)
        for first, last in _SPELL.findall(self.times) if self.times else ():
            self.collector.spell(float(first), None if last == "*" else float(last or first))


def _number(word: str) -> float | None:
    try:
        number = float(word.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def read_pajek(text: str, reading: Reading) -> Listing:
    reading.limits.check("cells", text.count("\n"))
    lines = text.split("\n")
    reader = _Reader(reading, len(lines))
    for reader.line, line in enumerate(lines, start=1):
        if not reader.take(line):
            break
    if not reader.size:
        raise LineError(1, "a Pajek file needs a line such as *Vertices 34.")
    for key in map(str, range(1, reader.size + 1)):
        reader.collector.node(0, key, reader.vertices.get(key, {}))
    if reader.has_vertex_times:
        reading.assumptions.append(NODE_TIMES)
    return with_default_weight(reader.collector.listing("Pajek", False, "label"), reading)
