"""Splitting text into cells, at a separator that is found from the text itself."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dmpviz.base.arrays import Flags, Ints
from dmpviz.base.errors import LineError
from dmpviz.reading.options import SEPARATORS, FileLimits, Reading
from dmpviz.reading.tables.grid import Grid, Texts, flags, gather, matches, texts

COMMENT = r"^\s*(#|%|//)"
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 200, 20_000
_LINES_IN_A_CELL = 50
# A quoted word, a tuple as networkx writes it, or a plain word.
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|\'([^\']*)\'(?!\S)|(\([^()]*\)(?!\S)|\S+)')
_ARROW = r"(-+>|<-+|→|←)"
_WORDS_BEFORE_ARROW = rf'^\s*[^\s,;|"]+( [^\s,;|"]+)+ {_ARROW} [^,;|\t]*$'
_NUMBERS = re.compile(r"[-+\d.,eE\s]+")


def split_lines(text: str, limits: FileLimits) -> Texts:
    # Blank lines are no edges, and some programs put one after every row.
    limits.check("edges", (text.count("\n") - 1000) / 2)
    return pc.split_pattern(texts([text]), "\n").flatten()


def split_cells(lines: Texts, reading: Reading) -> Grid:
    separator = reading.options.separator
    if hint := re.fullmatch(r'"?sep=(.)"?', lines[0].as_py()):  # Excel's
        separator, lines = separator or hint[1], pa.concat_arrays([texts([""]), lines[1:]])
    marked = matches(lines, COMMENT)
    if separator is None and matches(lines[:200].filter(~marked[:200]), _WORDS_BEFORE_ARROW).any():
        separator, lines = "\t", pc.replace_substring_regex(lines, f" {_ARROW} ", "\t\\1\t")
    separator = separator or _separator(lines, marked)
    if separator == "|":  # the rule below a Markdown table's header
        lines = pc.replace_substring_regex(lines, r"^[|:\s]*---[-|:\s]*$", "")
    numbers = np.arange(1, len(lines) + 1)

    gaps = r"\s+" if separator == " " else re.escape(separator)
    count = pc.count_substring_regex if separator == " " else pc.count_substring
    if pc.sum(pc.binary_length(lines)).as_py() > reading.limits.cells:
        found = count(lines, gaps if separator == " " else separator)
        reading.limits.check("cells", pc.sum(found).as_py())
    if separator == " ":
        lines = pc.replace_substring_regex(lines, r"^(\s*[^\s#]\S*\s+\S.*?)\s+#(\s.*)?$", r"\1")
        rows = pc.ascii_split_whitespace(pc.utf8_trim_whitespace(lines))
    else:
        rows = pc.split_pattern(lines, separator)

    opening = r"""^["'(]""" if separator == " " else r'^\s*"'
    bare_na = None
    if matches(lines.filter(~marked), opening[1:]).any():
        rows, bare_na = _unquoted(rows, opening), _bare_na(lines, marked)
    if rows is None:
        rows, numbers = gather(_careful_rows(lines, marked, separator), reading.limits)
    return replace(Grid.of(rows, numbers, marked[numbers - 1], separator), bare_na=bare_na)


def _bare_na(lines: Texts, marked: Flags) -> Ints | None:
    """R quotes every word but NA, so there it is missing, and "NA" in quotes is Namibia."""
    first = "\n".join(lines[:_SAMPLE_LINES].filter(~marked[:_SAMPLE_LINES]).to_pylist())
    bare = set(re.findall(r"\b[^\W\d]\w*", re.sub(r'"[^"]*"', " ", first)))
    if '"' not in first or not bare <= {"NA", "NaN", "Inf", "TRUE", "FALSE"}:
        return None
    has_bare = flags(pc.match_substring(lines, "NA"))
    has_bare[has_bare] = ~flags(pc.match_substring(lines.filter(has_bare), '"NA"'))
    return np.flatnonzero(has_bare) + 1


def _unquoted(rows: pa.Array, opening: str) -> pa.Array | None:
    """The rows without their quotes, or None if a quote hides a separator or another quote."""
    cells = rows.flatten()
    if (matches(cells, opening) & ~matches(cells, r'^\s*"[^"]*"\s*$')).any():
        return None
    bare = pc.replace_substring_regex(cells, r'^\s*"(.*)"\s*$', r"\1")
    return type(rows).from_arrays(rows.offsets, bare)


def _careful_rows(
    lines: Texts, marked: Iterable[bool], separator: str
) -> Iterator[tuple[int, list[str]]]:
    feed = enumerate(zip(lines.to_pylist(), marked, strict=True), start=1)
    for number, (line, is_comment) in feed:
        if separator == " ":
            if not is_comment and any(word[2].startswith('"') for word in _WORD.findall(line)):
                raise LineError(number, "a quotation mark is opened and not closed.")
            yield number, words(line)
        elif '"' not in line or (is_comment and line.count('"') % 2):
            yield number, line.split(separator)
        else:
            following = (f"\n{text}" for _, (text, _) in islice(feed, _LINES_IN_A_CELL))
            source = chain([line], following, _unclosed(number))
            try:
                yield number, next(csv.reader(source, delimiter=separator, skipinitialspace=True))
            except csv.Error as error:
                raise LineError(number, f"{error}.") from None


def _unclosed(line: int) -> Iterator[str]:
    yield from ()
    raise LineError(line, "a quotation mark is opened and not closed.")


def words(line: str) -> list[str]:
    return [
        double.replace('""', '"') or single or bare for double, single, bare in _WORD.findall(line)
    ]


def _separator(lines: Texts, marked: Flags) -> str:
    filled = matches(lines, r"\S")
    rows = np.flatnonzero(filled & ~marked if (filled & ~marked).any() else filled)
    # Spread over the file, so that titles count for little.
    picks = rows[:: 1 + len(rows) // _SAMPLE_LINES]
    sample = [line[:_SAMPLE_CHARACTERS] for line in lines.take(picks).to_pylist()]
    hidden = [re.sub(r'"[^"]*"|\([-\d, ]*\)', "q", line) for line in sample]

    def evenness(separator: str) -> float:
        gaps = [
            len(line.split()) - 1 if separator == " " else line.count(separator) for line in hidden
        ]
        counts = Counter(filter(None, gaps))
        return (counts.total() + max(counts.values(), default=0)) / 2 / max(len(hidden), 1)

    best = max([separator for separator in SEPARATORS if separator != " "], key=evenness)
    if evenness(best) < 0.5 and evenness(" ") > evenness(best):
        return " "
    last = hidden[-1].strip() if hidden else ""
    # "a b 0,5" has a decimal comma, and "1 2<tab>3" has mixed white space.
    decimal_comma = best == "," and re.fullmatch(r"[^\s,]+\s+[^\s,]+(\s+-?\d+(,\d+)?)+", last)
    mixed = best == "\t" and _NUMBERS.fullmatch(last) and " " in last.split("\t")[0].strip()
    return " " if evenness(" ") >= evenness(best) - 0.25 and (decimal_comma or mixed) else best
