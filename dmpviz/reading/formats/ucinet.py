"""UCINET's DL language: full and half matrices, edge lists and node lists, in one mode or two."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import counted, shown
from dmpviz.base.errors import InputError, LineError
from dmpviz.reading.formats.entries import from_two_modes, weighted
from dmpviz.reading.listing import Listing
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.numbers import PLAIN

_WORD = re.compile(r'"([^"\n]*)"|([^\s,]+)')
_LABEL = re.compile(r'"([^"\n]*)"|([^\s,=]+)')  # in a list of labels, = parts them too
_DATA = re.compile(r'"[^"\n]*"|\b(data\s*:)', re.IGNORECASE)
_SIDE = r"(?:(row|col(?:umn)?|matrix|level)\s+)?"
_PHRASE = re.compile(
    rf"\b{_SIDE}labels\s*(?:=\s*)?(embedded\s*:?|:)"
    r"|\b(n|nr|nc|nm|format|diagonal)(?:\s*=\s*|\s+(?=\d|full|upper|lower|edge|node|absent|present))(\w+)",
    re.IGNORECASE,
)
_SHORT = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el": "edgelist",
    "nl": "nodelist",
}
_FORMATS = re.compile(r"fullmatrix|upperhalf|lowerhalf|edgelist[12]?|nodelist(1b?|2)?")
_NUMBER, _COUNT = re.compile(PLAIN), re.compile("0{0,9}[1-9][0-9]{0,14}")

_Row = tuple[int, list[str]]  # a line's number and its words
_Entry = tuple[int, int, int, float]  # a matrix, a row, a column and the value there


@dataclass
class _Side:
    """The rows or the columns. In one mode they are the same."""

    size: int
    index: dict[str, int] = field(default_factory=dict)  # by label, which has no case in DL
    labels: list[str] = field(default_factory=list)

    def find(self, word: str, is_label: bool, line: int) -> int:
        if not is_label and _COUNT.fullmatch(word) and int(word) <= self.size:
            return int(word) - 1
        if word.upper() not in self.index:
            if not is_label or len(self.labels) >= self.size:
                raise LineError(line, f"{shown(word)} is not one of the {self.size:,} nodes.")
            self.index[word.upper()] = len(self.labels)
            self.labels.append(word)
        return self.index[word.upper()]

    def all_labels(self) -> list[str]:
        """Nodes that were never named go by their numbers."""
        numbers = map(str, range(len(self.labels) + 1, self.size + 1))
        return [*self.labels, *(f"node {n}" if n in self.index else n for n in numbers)]


class _Reader:
    def __init__(self, head: str, reading: Reading, two_modes: bool = False) -> None:
        self.reading = reading
        settings: dict[str, str] = {}
        lists: dict[str, list[str]] = {}
        self.embedded: set[str] = set()
        unquoted = re.sub(r'"[^"\n]*"', lambda found: '"' * len(found[0]), head)
        phrases = list(islice(_PHRASE.finditer(unquoted), 100))
        for phrase, following in zip(phrases, [*phrases[1:], None], strict=False):
            side = (phrase[1] or "").lower()[:3]
            if phrase[3]:
                settings[phrase[3].lower()] = phrase[4].lower()
            elif phrase[2] == ":":
                listed = head[phrase.end() : following.start() if following else None]
                lists[side] = _words(listed, _LABEL)
            else:
                self.embedded |= {side} if side else {"row", "col"}
        form = settings.get("format", "fullmatrix")
        self.format = _SHORT[form[:2]] + form[2:] if form[:2] in _SHORT else form
        if not _FORMATS.fullmatch(self.format):
            raise InputError(f"UCINET's format {shown(form)} is not read. Export it as edgelist1.")
        self.has_diagonal = not settings.get("diagonal", "").startswith(("a", "n"))
        rows, columns, self.count = (
            settings.get(name, settings.get("n", "") if name != "nm" else "1")
            for name in ("nr", "nc", "nm")
        )
        if not all(map(_COUNT.fullmatch, (rows, columns, self.count))):
            raise LineError(1, "a DL file needs its number of nodes, as in DL n=34.")
        reading.limits.check("nodes", max(int(rows), int(columns)))
        down, across = (lists.get(side, lists.get("", [])) for side in ("row", "col"))
        self.has_two_modes = self.format.endswith("2") or int(rows) != int(columns)
        differ = bool(down and across) and _upper(down) != _upper(across)
        self.has_two_modes |= two_modes or (differ and "n" not in settings)
        if differ and not self.has_two_modes:
            reading.assumptions.append(
                "The columns have other labels than the rows, and are taken for the same nodes. "
                "If they are others, give nr and nc in place of n."
            )
        self.may_have_two_modes = "n" not in settings and bool(self.embedded)
        self.rows = _side(int(rows), down if self.has_two_modes else down or across)
        self.columns = _side(int(columns), across) if self.has_two_modes else self.rows
        # In one mode, the columns can still stand in an order of their own.
        is_reordered = bool(down and across) and not (differ or self.has_two_modes)
        self.order = [self.rows.index[label.upper()] for label in across] if is_reordered else []
        self.relations = lists.get("mat", lists.get("lev", []))

    def from_lists(self, rows: Iterator[_Row]) -> Iterator[_Entry]:
        matrix, row = 0, -1
        for line, words in rows:
            if words[0] in ("!", "|"):
                matrix, row = matrix + 1, -1
                continue
            row += 1
            first = str(row + 1) if self.format == "nodelist1b" else words[0]
            tail = self.rows.find(first, "row" in self.embedded, line)
            heads, value = words[1:], 1.0
            if self.format.startswith("edge") and len(words) > 2:
                heads, value = words[1:2], _value(words[2], line)
            for head in heads:
                column = self.columns.find(head, "col" in self.embedded, line)
                yield matrix, tail, column if "col" in self.embedded else self._at(column), value

    def _at(self, column: int) -> int:
        return self.order[column] if column < len(self.order) else column

    def from_matrices(self, rows: Iterator[_Row]) -> Iterator[_Entry]:
        """A matrix's row can run over several lines."""
        self.reading.limits.check("cells", int(self.count) * self.rows.size * self.columns.size / 2)
        words = ((line, word) for line, row in rows for word in row if word not in ("!", "|"))

        def take() -> tuple[int, str]:
            if (found := next(words, None)) is None:
                raise InputError(f"The data end before the {self.rows.size:,} rows are complete.")
            return found

        def label(side: _Side) -> int:
            line, word = take()
            return side.find(word, True, line)

        for matrix in range(int(self.count)):
            order = list(map(self._at, range(self.columns.size)))
            if "col" in self.embedded:
                order = [label(self.columns) for _ in order]
            for row in range(self.rows.size):
                tail = label(self.rows) if "row" in self.embedded else row
                low = row if self.format == "upperhalf" else 0
                for column in range(low, row + 1 if self.format == "lowerhalf" else len(order)):
                    if self.has_diagonal or column != row:
                        line, word = take()
                        if word != "0" and (value := _value(word, line)):
                            yield matrix, tail, order[column], value
        if extra := next(words, None):
            raise LineError(extra[0], f"{shown(extra[1])} stands after the matrix's last row.")

    def listing(self, found: Iterator[_Entry]) -> Listing:
        entries = np.fromiter(islice(found, 2 * self.reading.limits.edges + 1), (np.float64, 4))
        self.reading.limits.check("edges", len(entries) / 2)
        if zeros := int((entries[:, 3] == 0).sum()):
            self.reading.notes.append(f"In DL a value of 0 is no tie: {counted(zeros, 'row')}.")
        entries = entries[entries[:, 3] != 0]
        one_way = not self.format.endswith("half")
        if self.format == "fullmatrix" and not self.has_two_modes and _is_symmetric(entries):
            entries, one_way = entries[entries[:, 1] <= entries[:, 2]], False
        ends, weights = entries[:, 1:3].astype(np.int64), entries[:, 3]
        if self.has_two_modes:
            sides = [
                side.all_labels() if side.labels else None for side in (self.rows, self.columns)
            ]
            shape = self.rows.size, self.columns.size
            listing = from_two_modes(ends, weights, shape, self.reading, *sides)
        else:
            listing = weighted("", self.rows.all_labels(), ends, weights, one_way)
        columns = dict(listing.edge_columns)
        if entries[:, 0].any():
            numbers, matrix = np.unique(entries[:, 0].astype(np.int64), return_inverse=True)
            names = [
                self.relations[n] if n < len(self.relations) else f"matrix {n + 1}" for n in numbers
            ]
            columns["relation"] = np.array(names, dtype=object)[matrix]
        return replace(listing, format="UCINET DL", edge_columns=columns)


def _words(text: str, word: re.Pattern[str] = _WORD) -> list[str]:
    return [quoted or bare for quoted, bare in word.findall(text)]


def _upper(labels: list[str]) -> set[str]:
    return set(map(str.upper, labels))


def _side(size: int, labels: list[str]) -> _Side:
    if len(labels) > size or len(set(labels)) < len(labels):
        raise InputError(
            f"There are {len(labels):,} labels for {size:,} nodes, and each needs one of its own. "
            "A label with a space needs quotation marks."
        )
    return _Side(size, {label.upper(): at for at, label in enumerate(labels)}, list(labels))


def _value(word: str, line: int) -> float:
    if not _NUMBER.match(word):
        raise LineError(line, f"{shown(word)} is not a number.")
    return float(word)


def _is_symmetric(entries: Floats) -> bool:
    there, back = (rows[np.lexsort(rows.T)] for rows in (entries, entries[:, [0, 2, 1, 3]]))
    return np.array_equal(there, back)


def read_dl(text: str, reading: Reading) -> Listing:
    if (data := next((found for found in _DATA.finditer(text) if found[1]), None)) is None:
        raise LineError(1, "a DL file needs a line with data: before its ties.")
    reading.limits.check("cells", max(text.count(mark) for mark in " ,\t\n"))
    head, lines = text[: data.start()], text[data.end() :].split("\n")
    reading.revisions.append("The file is now read as UCINET DL.")

    def read(reader: _Reader) -> Listing:
        numbered = enumerate(lines, start=head.count("\n") + 1)
        rows = ((number, words) for number, line in numbered if (words := _words(line)))
        entries = reader.from_lists if "list" in reader.format else reader.from_matrices
        return reader.listing(entries(rows))

    reader = _Reader(head, reading)
    try:
        return read(reader)
    except LineError:  # with nr equal to nc, only the labels in the data show two modes
        if reader.has_two_modes or not reader.may_have_two_modes:
            raise
    return read(_Reader(head, reading, two_modes=True))
