"""GML. Labels are optional and edges may repeat, as they do in many public files."""

import html
import re
from typing import Any

from dmpviz.base.checks import shown
from dmpviz.reading.listing import Collector, Listing
from dmpviz.reading.options import Reading

_TOKEN = re.compile(
    r'\s*(?:#[^\n]*|([A-Za-z_][\w.-]*+)(?:\s*(\[)|\s*"([^"]*)"|\s+([^\s\[\]"]+))|(\])|(\S[^\n]{0,30}))'
)
_NAMES = {"id", "label", "name", "source", "target"}  # these stay text even if they are digits
_DEEPEST = 50


def read_gml(text: str, reading: Reading) -> Listing:
    text = text.rstrip()
    collector = Collector(reading, len(text), lambda place: text.count("\n", 0, place) + 1)
    open_lists: list[tuple[str, int, dict[str, Any]]] = [("", 0, {})]
    values, graph = open_lists[0][2], None
    for token in _TOKEN.finditer(text):
        key, opens, quoted, bare, closes, stray = token.groups()
        if bare is not None:
            values[key] = bare if key in _NAMES else _number(bare)
        elif quoted is not None:
            values[key] = html.unescape(quoted)
        elif opens:
            values = {}
            open_lists.append((key.lower(), token.start(1), values))
            if len(open_lists) > _DEEPEST:
                raise collector.refuse(token.start(1), f"lists are nested over {_DEEPEST} deep.")
        elif closes and len(open_lists) > 1:
            kind, place, record = open_lists.pop()
            parent, _, values = open_lists[-1]
            if parent == "graph" and kind == "edge":
                tail, head = record.pop("source", None), record.pop("target", None)
                collector.edge(place, tail, head, None, record)
            elif parent == "graph" and kind == "node":
                collector.node(place, record.pop("id", None), record)
            elif kind == "graphics" and all(isinstance(record.get(axis), float) for axis in "xy"):
                values |= {"x": record["x"], "y": record["y"]}
            elif kind == "graph" and not parent:
                if graph is not None:
                    raise collector.refuse(place, "a second graph starts here.")
                graph = record
        elif stray or closes:
            cause = f"a key and its value should stand here, not {shown(stray or closes)}."
            raise collector.refuse(token.end() - 1, cause)
    if len(open_lists) > 1:
        kind, place, _ = open_lists[-1]
        raise collector.refuse(place, f"this {kind} is opened with [ and never closed.")
    if graph is None:
        raise collector.refuse(0, "there is no graph [ … ] in the file.")
    return collector.listing("GML", graph.get("directed") in (1, "1", "true"), "label")


def _number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
