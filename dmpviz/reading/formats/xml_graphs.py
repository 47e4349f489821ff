"""GraphML and GEXF, read as a stream so that no tree of elements is ever held."""

import re
from dataclasses import dataclass, field, replace
from typing import Any
from xml.parsers import expat

from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError, LineError
from dmpviz.networks.contacts import Ending
from dmpviz.reading.listing import NODE_TIMES, Collector, Listing, with_default_weight
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.numbers import PLAIN

_NUMBER_TYPES = {"int", "integer", "long", "short", "byte", "float", "double", "bigdecimal"}
_DEEPEST = 200
_NESTED = "The edges within a group now follow that group's direction."
_SERIAL_ID = re.compile(r"n?\d+(::n\d+)*|\d+\.0")
_TIME_TAGS = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}
_INTERVAL = re.compile(r"[\[(]([^\[(,\])]*),([^,\])]*)[\])]")


@dataclass
class _Key:
    name: str
    type: str
    owner: str


@dataclass
class _Item:
    kind: str
    line: int
    tags: dict[str, str]
    values: dict[str, Any] = field(default_factory=dict)
    spells: list[tuple[object, object]] = field(default_factory=list)
    directed: bool | None = None  # the default of the graph that it holds


class _Reader:
    """The two formats differ in their words, and little in their shape."""

    def __init__(self, text: str, reading: Reading) -> None:
        body = text.lstrip()
        self.skipped = text.count("\n", 0, len(text) - len(body))
        self.body = body
        self.collector = Collector(reading, text.count("\n"))
        self.keys: dict[tuple[str, str], _Key] = {}
        self.defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self.items: list[_Item] = []
        self.pieces: list[str] = []
        self.root = self.owner = self.data_key = ""
        self.key: _Key | None = None
        self.directed: bool | None = None
        self.depth = self.graphs = 0
        self.serial_ids = self.igraph_ids = True
        self.has_node_times = self.went_by_id = False
        self.changing: dict[str, None] = {}  # attributes with several values in time
        self.closed_ends = self.open_ends = 0
        self.label: str | None = None  # yEd's, once an element has opened within it
        self.tag = ""  # the one that opened last

        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.CharacterDataHandler = self.pieces.append
        self.parser.EntityDeclHandler = self.parser.AttlistDeclHandler = self.refuse_definition

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped

    def refuse_definition(self, *_: object) -> None:
        raise LineError(self.line, "the file defines XML entities, which can expand without limit.")

    def read(self) -> Listing:
        try:
            self.parser.Parse(self.body, True)
        except expat.ExpatError as error:
            cause = (
                f"the XML is broken at column {error.offset + 1}: {expat.ErrorString(error.code)}."
            )
            raise LineError(error.lineno + self.skipped, cause) from None
        reading = self.collector.reading
        if self.has_node_times:
            reading.assumptions.append(NODE_TIMES)
        if self.changing:
            reading.assumptions.append(
                f"The timeline changes {shown(list(self.changing))}. Only the last value is kept."
            )
        # Serial ids are a program's own, and the names that people know stand beside them.
        has_label = any(key.name == "label" for key in self.keys.values())
        name = "name" if self.root == "graphml" and self.igraph_ids and not has_label else "label"
        title = "GraphML" if self.root == "graphml" else "GEXF"
        listing = self.collector.listing(
            title, self.directed, name if self.serial_ids else None, self.went_by_id
        )
        if listing.timeline and self.open_ends and not self.closed_ends:
            listing = replace(listing, timeline=replace(listing.timeline, ending=Ending.EXCLUDED))
        return with_default_weight(listing, reading) if self.root == "gexf" else listing

    def start(self, tag: str, tags: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if self.tag == "NodeLabel":
            self.label = "".join(self.pieces)
        self.pieces.clear()
        self.tag, self.depth = tag, self.depth + 1
        if self.depth > _DEEPEST:
            raise LineError(self.line, f"elements are nested more than {_DEEPEST} deep.")
        if not self.root:
            if tag not in ("graphml", "gexf"):
                raise InputError(f"This XML starts with {shown(tag)}, and is not GraphML or GEXF.")
            self.root = tag
        elif tag in ("node", "edge"):
            self.items.append(_Item(tag, self.line, tags, dict(self.defaults[tag])))
            if self.root == "gexf":
                self.add_spells(self.items[-1], tags)
        elif tag == "data":
            self.data_key = tags.get("key", "")
        elif tag == "graph":
            self.start_graph(tags)
        elif tag == "hyperedge":
            raise LineError(self.line, "this is a hyperedge, and an edge must have two ends.")
        elif tag == "attributes":
            self.owner = tags.get("class", "node")
        elif tag in ("key", "attribute"):
            self.declare(tags)
        elif self.items:
            self.describe(self.items[-1], tag, tags)

    def start_graph(self, tags: dict[str, str]) -> None:
        kind = tags.get("edgedefault", tags.get("defaultedgetype"))
        directed = kind.strip().lower() == "directed" if kind else None
        if self.items:
            self.items[-1].directed = directed
            return
        self.graphs, self.directed = self.graphs + 1, directed
        if self.graphs > 1:
            raise LineError(
                self.line, "a second graph starts here. Save each in a file of its own."
            )

    def add_spells(self, item: _Item, tags: dict[str, str]) -> None:
        if _TIME_TAGS.isdisjoint(tags):
            return
        moments = re.findall(r"[^<>\[\],;]+", tags.get("timestamps", tags.get("timestamp", "")))
        spells = [(moment, moment) for moment in moments if moment.strip()]
        spells += _INTERVAL.findall(tags.get("intervals", ""))
        begin, end = (tags.get(side, tags.get(f"{side}open", "")) for side in ("start", "end"))
        spells += [(begin, end)] if begin or end else []
        item.spells += [(_time(first), _time(last)) for first, last in spells]
        if item.kind == "edge":
            self.open_ends += "endopen" in tags
            self.closed_ends += bool(moments) or "end" in tags

    def declare(self, tags: dict[str, str]) -> None:
        key = tags.get("id", "")
        name = tags.get("attr.name", tags.get("title", "" if "yfiles.type" in tags else key))
        kind = tags.get("attr.type", tags.get("type", "")).lower()
        self.key = _Key(name, kind, tags.get("for", self.owner or "all"))
        self.keys[self.key.owner, key] = self.key

    def describe(self, item: _Item, tag: str, tags: dict[str, str]) -> None:
        if tag in ("spell", "slice"):
            self.add_spells(item, tags)
        elif tag == "attvalue":
            key = tags.get("for", tags.get("id", ""))
            name = self.set_value(item, key, tags.get("value", ""))
            if name and not _TIME_TAGS.isdisjoint(tags):
                self.changing[name] = None
        elif tag in ("position", "Geometry") and "x" in tags and "y" in tags:
            x, y = (self.typed(tags[axis], _Key(axis, "double", "node")) for axis in "xy")
            item.values |= {"x": x, "y": -y if y and tag == "Geometry" else y}  # yEd counts down

    def set_value(self, item: _Item, key: str, text: str) -> str | None:
        """Gives the attribute's name."""
        found = self.keys.get((item.kind, key)) or self.keys.get(("all", key))
        if found is None and (self.root, item.kind, key) == ("gexf", "edge", "weight"):
            found = _Key("weight", "double", "edge")  # Gephi does not always declare it
        if not (found and found.name and text.strip()):
            return None
        item.values[found.name] = self.typed(text, found)
        return found.name

    def typed(self, text: str, key: _Key) -> Any:
        text = text.strip()
        if key.type == "boolean":
            return text.lower() in ("true", "1")
        if key.type not in _NUMBER_TYPES or key.name in ("label", "name"):
            return text
        try:
            return float(text) if text else None
        except ValueError:
            raise LineError(self.line, f"the {key.name} {shown(text)} is not a number.") from None

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        self.tag, self.depth = "", self.depth - 1
        if tag in ("node", "edge"):
            (self.end_node if tag == "node" else self.end_edge)(self.items.pop())
        elif tag == "data" and self.items:
            self.set_value(self.items[-1], self.data_key, "".join(self.pieces))
        elif tag == "NodeLabel" and self.items:
            self.end_label(self.items[-1])
        elif tag == "default" and self.key and self.key.name:
            for kind in self.defaults.keys() & {self.key.owner} or self.defaults:
                if self.key.owner in (kind, "all"):
                    self.defaults[kind][self.key.name] = self.typed("".join(self.pieces), self.key)
        self.pieces.clear()

    def end_label(self, item: _Item) -> None:
        if label := ((self.label or "") + "".join(self.pieces)).strip():
            self.went_by_id |= self.label is not None
            item.values.setdefault("label", label)
            self.keys["node", ""] = _Key("label", "", "node")
        self.label = None

    def end_node(self, item: _Item) -> None:
        key = item.tags.get("id", "")
        self.has_node_times |= bool(item.spells)
        self.went_by_id |= key.endswith(".0")
        self.serial_ids = self.serial_ids and _SERIAL_ID.fullmatch(key) is not None
        self.igraph_ids = self.igraph_ids and key.startswith("n")
        if "label" in item.tags:
            item.values["label"] = item.tags["label"]
        self.collector.node(item.line, key, item.values)

    def end_edge(self, item: _Item) -> None:
        tags, one_way = item.tags, None
        if "directed" in tags:
            one_way = tags["directed"].strip().lower() in ("true", "1")
        elif "type" in tags:
            one_way = tags["type"].strip().lower() == "directed"
        elif self.items:
            one_way = self.nested_default()
        if "kind" in tags:
            item.values.setdefault("relation", tags["kind"])
        if "weight" in tags:
            item.values["weight"] = self.typed(tags["weight"], _Key("weight", "double", "edge"))
        self.collector.edge(item.line, tags.get("source"), tags.get("target"), one_way, item.values)
        for spell in item.spells:
            self.collector.spell(*spell)

    def nested_default(self) -> bool | None:
        stated = (group.directed for group in self.items[::-1] if group.directed is not None)
        directed, revisions = next(stated, None), self.collector.reading.revisions
        if directed not in (None, bool(self.directed)) and _NESTED not in revisions:
            revisions.append(_NESTED)
        return directed


def _time(text: str) -> object:
    text = text.strip()
    if re.match(PLAIN, text):
        return float(text)
    return None if text.lstrip("+-").lower() in ("", "inf", "infinity") else text


def read_xml(text: str, reading: Reading) -> Listing:
    return _Reader(text, reading).read()
