"""Two formats that look like an edge list with comments: LGL, and yEd's Trivial Graph Format."""

import re
from collections.abc import Iterator

from dmpviz.base.checks import shown
from dmpviz.base.errors import AmbiguityError, LineError
from dmpviz.reading.listing import Collector, Listing, with_default_weight
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.numbers import PLAIN

_NUMBER = re.compile(PLAIN)
_LONE_MARK = re.compile(r"\n[ \t]*#[ \t]*(?=\n|\Z)")
_HEAD = 200_000


def _numbered(text: str, reading: Reading) -> Iterator[tuple[int, str]]:
    reading.limits.check("edges", (text.count("\n") - reading.limits.nodes) / 2)
    lines = enumerate(map(str.strip, text.split("\n")), start=1)
    return ((number, line) for number, line in lines if line)


def is_lgl(name: str, text: str) -> bool:
    """A line "# node", and below it a neighbour and perhaps a weight on each line."""
    if not re.match(r"\s*# ?\S+[ \t]*\n", text):
        return False
    heads, sections = [], []
    for line in text[:_HEAD].split("\n")[: None if len(text) <= _HEAD else -1]:
        if line.lstrip().startswith("#"):
            heads.append(line.strip()[1:].strip())
            sections.append(list[list[str]]())
        elif words := line.split():
            sections[-1].append(words)
    rows = [row for section in sections for row in section]
    if not rows or not all(len(r) == 1 or (len(r) == 2 and _NUMBER.match(r[1])) for r in rows):
        return False
    if name.lower().endswith(".lgl"):
        return True
    neighbours, weights = ({row[at] for row in rows if row[at:]} for at in (0, 1))
    has_repeats = any(len({row[0] for row in section}) < len(section) for section in sections)
    if has_repeats or any(re.search(r"[\s,;|]", word) for word in {*heads, *neighbours}):
        return False
    known = sum(head in neighbours for head in heads)
    if not weights or (known and len(heads) > 1 and not weights <= {*neighbours, *heads}):
        return True
    if (known and len(heads) > 1) or not any(map(_NUMBER.match, neighbours)):
        question = f"Is {shown(heads[0])} a node, with its neighbours and their weights below it?"
        raise AmbiguityError(question, "format", {"A node, as in LGL": "lgl", "A comment": "edges"})
    return False


def read_lgl(text: str, reading: Reading) -> Listing:
    collector, tail = Collector(reading, text.count("\n")), None
    nodes: dict[str, None] = {}
    for number, line in _numbered(text, reading):
        if line.startswith("#"):
            nodes[tail := line[1:].strip()] = None
            continue
        head, *weight = line.split()
        if tail is None or len(weight) > 1 or not all(map(_NUMBER.match, weight)):
            raise LineError(
                number, "LGL has a line such as # ash, then a neighbour and its weight."
            )
        nodes[head] = None
        collector.edge(number, tail, head, None, {"weight": float(weight[0])} if weight else {})
    for node in nodes:
        collector.node(1, node, {})
    reading.revisions.append("The file is now read as LGL.")
    return with_default_weight(collector.listing("LGL", None), reading)


def is_tgf(name: str, text: str) -> bool:
    """Each node's id and label, a line with only #, and then edges between those ids."""
    mark = _LONE_MARK.search(text) if "#" in text else None
    if mark is None or text.lstrip().startswith(("#", "%")):
        return False
    nodes = [line.split() for line in text[: mark.start()].split("\n") if line.strip()]
    ids = {words[0] for words in nodes}
    edges = [line.split() for line in text[mark.end() :][:_HEAD].split("\n")[:1000] if line.strip()]
    if name.lower().endswith(".tgf"):
        return True
    if len(ids) < len(nodes) or not edges or not all(set(words[:2]) <= ids for words in edges):
        return False
    if all(len(words) == 2 and words[1] in ids - {words[0]} for words in nodes):
        question = "Are the lines above the # nodes with their labels, or edges?"
        raise AmbiguityError(question, "format", {"Edges": "edges", "Nodes, as in TGF": "tgf"})
    return True


def read_tgf(text: str, reading: Reading) -> Listing:
    collector, in_edges = Collector(reading, text.count("\n")), False
    for number, line in _numbered(text, reading):
        if line == "#":
            in_edges = True
        elif in_edges:
            tail, head, label, *_ = *line.split(maxsplit=2), "", ""
            value = {"weight": float(label)} if _NUMBER.match(label) else {"label": label}
            collector.edge(number, tail, head, None, value if label else {})
        else:
            key, *labels = line.split(maxsplit=1)
            collector.node(number, key, {"label": labels[0]} if labels else {})
    reading.revisions.append("The file is now read as TGF.")
    return collector.listing("TGF", True, "label", went_by_id=True)
