"""Which format a file is in. Its content decides, since extensions are often wrong."""

import re
from dataclasses import replace

from dmpviz.base.errors import InputError
from dmpviz.reading.edge_list import read_edge_list, split_dictionaries
from dmpviz.reading.formats.adjacency_list import (
    is_adjacency_list,
    read_adjacency_list,
    without_colons,
)
from dmpviz.reading.formats.arrays import holds_arrays, read_array
from dmpviz.reading.formats.gml import read_gml
from dmpviz.reading.formats.lgl_tgf import is_lgl, is_tgf, read_lgl, read_tgf
from dmpviz.reading.formats.matrix import read_matrix, read_matrix_market
from dmpviz.reading.formats.node_link import read_json, read_printed_list
from dmpviz.reading.formats.pajek import read_pajek
from dmpviz.reading.formats.ucinet import read_dl
from dmpviz.reading.formats.xml_graphs import read_xml
from dmpviz.reading.group_table import PERSON, read_groups
from dmpviz.reading.labels import tidy_labels
from dmpviz.reading.listing import Listing, finished
from dmpviz.reading.opening.archives import EDGES, NODES, is_workbook, unpack
from dmpviz.reading.opening.decoding import decode
from dmpviz.reading.opening.foreign import refuse_binary, refuse_text
from dmpviz.reading.options import ON_EDGES, Reading
from dmpviz.reading.roles.header import headed_table, named_ends
from dmpviz.reading.tables.delimited import split_cells, split_lines
from dmpviz.reading.tables.grid import Grid, Texts
from dmpviz.reading.tables.locate import comment_cells, simplified, split_comments
from dmpviz.reading.tables.parquet import is_parquet, read_parquet
from dmpviz.reading.tables.source import file_grid
from dmpviz.reading.tables.workbook import read_sheet

_SIGNS = {
    "graphml": r"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf)\b|html[\s>])",
    "json": r'\A\s*(\{\s*["}]|\[\s*[\[{])',
    "mtx": r"^%+ ?MatrixMarket",
    "pajek": r"^[ \t]*\*(vertices|network)\b(?![*,;])",
    "dl": r"\A\s*dl\b[\s,]*(n[rcm]?\s*=?\s*\d|format\b|title\b|(row |col\w* )?labels\b)",
    "gml": r"(^|\")[ \t]*graph\s*\[",
}
_READERS = {
    "graphml": read_xml,
    "gexf": read_xml,
    "json": read_json,
    "mtx": read_matrix_market,
    "pajek": read_pajek,
    "gml": read_gml,
    "dl": read_dl,
    "lgl": read_lgl,
    "tgf": read_tgf,
}
_NETWORKX_STAMP = r"\A#.*\n# GMT .*\n#"  # which only its adjacency lists carry
_HEAD = 20_000


def read(name: str, content: bytes, reading: Reading) -> Listing:
    if reading.options.groups:
        listing = _from_groups(name, content, reading)
    else:
        reading.options.refuse_others(ON_EDGES, "a list of edges")
        name, content = unpack(name, content, reading, EDGES)
        reading.progress(0.05)
        listing = _from_content(name, content, reading)
    reading.limits.check("edges", len(listing.ends))
    reading.limits.check("nodes", len(listing.labels))
    if not listing.labels:
        raise InputError("The file has no nodes.")
    reading.progress(0.75)
    return finished(tidy_labels(listing, reading), reading)


def _from_groups(name: str, content: bytes, reading: Reading) -> Listing:
    named = [simplified(each) for each in reading.options.groups or () if isinstance(each, str)]
    header = re.compile("|".join(map(re.escape, named)) or PERSON.pattern)
    table = headed_table(file_grid(name, content, reading, NODES), reading, header)
    return read_groups(table, reading, lambda at: table.values(at, reading))


def _from_content(name: str, content: bytes, reading: Reading) -> Listing:
    if is_workbook(content):
        return _from_grid(read_sheet(content, reading, EDGES), None, reading)
    if is_parquet(content):
        reading.options = replace(reading.options, header=True)
        return _from_store("Parquet", _from_grid(read_parquet(content, reading), None, reading))
    if holds_arrays(content):
        if isinstance(found := read_array(content, reading), Listing):
            return found
        reading.options = replace(reading.options, header=False)
        return _from_store("an array", read_edge_list(found, [], None, reading))
    refuse_binary(name, content)
    return _from_text(name, decode(content, reading), reading)


def _from_store(store: str, listing: Listing) -> Listing:
    """Its rows are no lines of text."""
    return replace(
        listing, format=f"{listing.format.removesuffix(' in a workbook')} in {store}", line_of=None
    )


def _from_text(name: str, text: str, reading: Reading) -> Listing:
    if not text or text.isspace():
        raise InputError("The file is empty.")
    kind, head = reading.options.format or _format_of(name, text, reading), text[:_HEAD]
    if kind in _READERS:
        return _READERS[kind](text, reading)
    if kind is None and re.match(r"\s*(\w*EdgeView\()?\[\s*\(", head):
        return read_printed_list(text, reading)
    if reading.most_rows and (rows := text.count("\n")) > reading.most_rows:
        text = text[: text.find("\n", len(text) * reading.most_rows // rows)]
        reading.is_cut_short = True
    lines, dictionaries = split_dictionaries(split_lines(text, reading.limits))
    may_list = kind in (None, "adjlist") and not reading.options.ends and dictionaries is None
    if may_list and (bare := without_colons(lines)) is not None:
        lines, kind = bare, "adjlist"
    elif may_list and (name.lower().endswith(".adjlist") or re.search(_NETWORKX_STAMP, head)):
        kind = "adjlist"
    grid = split_cells(lines, reading)
    reading.progress(0.3)
    if kind == "adjlist":
        return read_adjacency_list(split_comments(grid, reading)[0], reading)
    return _from_grid(grid, dictionaries, reading)


def _format_of(name: str, text: str, reading: Reading) -> str | None:
    """None for a table."""
    head = text[:_HEAD]
    for kind, sign in _SIGNS.items():
        if re.search(sign, head, re.IGNORECASE | re.MULTILINE):
            return kind
    if reading.options.ends:
        return None
    refuse_text(head)
    return "lgl" if is_lgl(name, text) else "tgf" if is_tgf(name, text) else None


def _from_grid(grid: Grid, dictionaries: Texts | None, reading: Reading) -> Listing:
    grid, comments = split_comments(grid, reading)
    says_edges = any(re.match(r"% ?(a?sym|bip)\b|# ?FromNode", " ".join(c)) for c in comments)
    header = comment_cells(comments[-1]) if comments else []
    says_edges |= len(header) == grid.usual_width and named_ends(header) is not None
    kind = reading.options.format or ("edges" if says_edges or dictionaries is not None else None)
    if kind == "adjlist" or (not (kind or reading.options.ends) and is_adjacency_list(grid)):
        return read_adjacency_list(grid, reading)
    matrix = None if kind == "edges" else read_matrix(grid, reading)
    return matrix or read_edge_list(grid, comments, dictionaries, reading)
