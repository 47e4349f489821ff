"""Which format a file is in. Its content decides, since extensions are often wrong."""

import re
from dataclasses import replace

from dmpviz.base.errors import InputError
from dmpviz.networks.files.archives import EDGES, is_workbook, unpack
from dmpviz.networks.files.decoding import decode
from dmpviz.networks.files.formats.edge_list import read_edge_list, split_dictionaries
from dmpviz.networks.files.formats.gml import read_gml
from dmpviz.networks.files.formats.matrix import read_matrix, read_matrix_market
from dmpviz.networks.files.formats.node_link import read_json, read_printed_list
from dmpviz.networks.files.formats.pajek import read_pajek
from dmpviz.networks.files.formats.xml_graphs import read_xml
from dmpviz.networks.files.listing import Listing
from dmpviz.networks.files.options import Reading
from dmpviz.networks.files.tables.delimited import split_cells, split_lines
from dmpviz.networks.files.tables.grid import Grid, Texts
from dmpviz.networks.files.tables.locate import split_comments
from dmpviz.networks.files.tables.workbook import read_sheet

_SIGNS = {
    "graphml": r"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf)\b|html[\s>])",
    "json": r'\A\s*(\{\s*["}]|\[\s*[\[{])',
    "mtx": r"^%+ ?MatrixMarket",
    "pajek": r"^[ \t]*\*(vertices|network)\b(?![*,;])",
    "gml": r"(^|\")[ \t]*graph\s*\[",
}
_READERS = {
    "graphml": read_xml,
    "gexf": read_xml,
    "json": read_json,
    "mtx": read_matrix_market,
    "pajek": read_pajek,
    "gml": read_gml,
}
_HEAD = 20_000


def read(name: str, content: bytes, reading: Reading) -> Listing:
    content = unpack(name, content, reading, EDGES)
    reading.progress(0.05)
    if is_workbook(content):
        listing = _from_grid(read_sheet(content, reading, EDGES), None, reading)
    else:
        listing = _from_text(decode(content, reading), reading)
    reading.limits.check("edges", len(listing.ends))
    reading.limits.check("nodes", len(listing.labels))
    if not listing.labels:
        raise InputError("The file has no nodes.")
    reading.progress(0.75)
    return replace(listing, notes=tuple(reading.notes), assumptions=tuple(reading.assumptions))


def _from_text(text: str, reading: Reading) -> Listing:
    if not text or text.isspace():
        raise InputError("The file is empty.")
    head, flags = text[:_HEAD], re.IGNORECASE | re.MULTILINE
    signs = (kind for kind, sign in _SIGNS.items() if re.search(sign, head, flags))
    if (kind := reading.options.format or next(signs, None)) in _READERS:
        return _READERS[kind](text, reading)
    if re.match(r"\s*(strict\s+)?(di)?graph\b[^\n,;]*\{", head):
        raise InputError("This is Graphviz's DOT format. Save it as GraphML or as an edge list.")
    if kind is None and re.match(r"\s*(\w*EdgeView\()?\[\s*\(", head):
        return read_printed_list(text, reading)
    lines, dictionaries = split_dictionaries(split_lines(text, reading.limits))
    grid = split_cells(lines, reading)
    reading.progress(0.3)
    return _from_grid(grid, dictionaries, reading)


def _from_grid(grid: Grid, dictionaries: Texts | None, reading: Reading) -> Listing:
    grid, comments = split_comments(grid, reading)
    says_edges = any(re.match(r"% ?(a?sym|bip)\b|# ?FromNode", " ".join(c)) for c in comments)
    kind = reading.options.format or ("edges" if says_edges or dictionaries is not None else None)
    matrix = None if kind == "edges" else read_matrix(grid, reading)
    return matrix or read_edge_list(grid, comments, dictionaries, reading)
