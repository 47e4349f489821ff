"""Formats that we know and do not read. Each is refused by its name."""

import re

from dmpviz.base.errors import InputError

_AS_GRAPH, _AS_TABLE = "Save it as GraphML or as an edge list.", "Save its edges as CSV."
_BINARY = [
    (rb"\xe2\x9b\xbe gt", "graph-tool's gt format", _AS_GRAPH),
    (rb"RD[XAB][23]\n|[XB]\n\x00\x00\x00[\x02\x03]", "R's RData or RDS format", _AS_TABLE),
    (rb"MATLAB 7\.3", "a MATLAB 7.3 file", "Save it with -v7."),
    (rb"\x89HDF", "an HDF5 file", _AS_TABLE),
    (rb"SQLite format", "an SQLite database", _AS_TABLE),
    (rb"ARROW1\x00|FEA1\x00", "a Feather file", "Save it as Parquet or CSV."),
    (rb"<stata_dta>", "a Stata file", _AS_TABLE),
    (rb"\$FL[23]@", "an SPSS file", _AS_TABLE),
    (rb"%PDF-", "a PDF document", _AS_TABLE),
    (rb"7z\xbc\xaf", "a 7z archive", "Unpack it first."),
    (rb"Rar!\x1a", "a RAR archive", "Unpack it first."),
]
# These have no mark of their own.
_BINARY_ENDINGS = [
    (("##h", "##d"), "UCINET's binary format", "Export it as DL."),
    ((".mat",), "a MATLAB 4 file, or a damaged one", "Save it with -v7."),
]
_DOT_COMMENTS = r"(?:\s|/\*.*?\*/|(?://|#)[^\n]*\n)*+"
_TEXT = [
    (rf'(?s)\A{_DOT_COMMENTS}(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]*)\s*\{{', "Graphviz's DOT"),
    (r"\A\s*nodedef>", "GUESS's GDF"),
    (r"\A\s*\*(node|tie) (data|properties)", "NetDraw's VNA"),
    (r"\A\s*\(tlp\b", "Tulip's TLP"),
    (r"\A(#[^\n]*\n|\s)*+LEDA\.GRAPH", "LEDA's graph"),
    (r"\A(c\b[^\n]*\n|\s)*+p (edge|col|sp|max|min) +\d+ +\d+", "the DIMACS"),
    (r"\A>>(di)?(graph|sparse)6<<", "nauty's graph6"),
    (r"\A# Created by Octave", "Octave's text"),
    (r"\A\s*(graph|flowchart) (TD|TB|LR|RL|BT)\s*;?\n", "Mermaid's flowchart"),
]


def refuse_binary(name: str, content: bytes) -> None:
    for mark, title, advice in _BINARY:
        if re.match(mark, content):
            raise InputError(f"This is {title}, which is not read. {advice}")
    for endings, title, advice in _BINARY_ENDINGS:
        if name.lower().endswith(endings) and b"\0\0\0" in content[:100]:
            raise InputError(f"This is {title}, which is not read. {advice}")


def refuse_text(head: str) -> None:
    for sign, title in _TEXT:
        if re.match(sign, head, re.IGNORECASE):
            raise InputError(f"This is {title} format, which is not read. {_AS_GRAPH}")
