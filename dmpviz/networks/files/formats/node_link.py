"""Node-link JSON, as networkx, D3, Cytoscape and Graphology write it."""

import ast
import json
import re
from dataclasses import replace
from typing import Any

from dmpviz.base.errors import InputError, LineError
from dmpviz.networks.files.listing import Collector, Listing
from dmpviz.networks.files.options import Reading
from dmpviz.networks.files.tables.numbers import PLAIN

_LONGEST_PRINTED = 10**6


def read_json(text: str, reading: Reading) -> Listing:
    # Parsing makes an object of each of these, so they are counted first.
    reading.limits.check("edges", (text.count("{") + text.count("[") - reading.limits.nodes) / 2)
    reading.limits.check("cells", text.count(","))
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        cause = f"the JSON is broken at column {error.colno}: {error.msg}."
        raise LineError(error.lineno, cause) from None
    except (ValueError, RecursionError):
        raise InputError("The JSON is nested too deeply, or holds an endless number.") from None
    if isinstance(document, list):
        document = {"edges": document}
    if isinstance(document, dict) and document.get("format") == "dmpviz-scenario":
        raise InputError("This is a saved scenario, not a network. Load it as a scenario.")
    parts = document.get("elements", document) if isinstance(document, dict) else None
    links = parts.get("edges", parts.get("links")) if isinstance(parts, dict) else None
    if not isinstance(parts, dict) or not isinstance(links, list):
        raise InputError('Node-link JSON needs a list called "edges" or "links".')
    if not isinstance(nodes := parts.get("nodes", []), list):
        raise InputError('In node-link JSON, "nodes" must be a list.')

    collector, keys = Collector(reading, len(links), line_at=None), []
    by_position = False
    for place, node in enumerate(nodes):
        record = _flat(node if isinstance(node, dict) else {"id": node})
        name = next((name for name in ("id", "key", "name", "label") if name in record), "")
        by_position |= name not in ("id", "key")
        keys.append(_key(record.pop(name, place)))
        collector.node(place, keys[-1], record)

    def end(value: object) -> str | None:
        if by_position and type(value) is int and 0 <= value < len(keys):  # as in older D3
            return keys[value]
        return _key(value.get("id") if isinstance(value, dict) else value)

    for place, link in enumerate(links):
        if isinstance(link, list) and len(link) in (2, 3):
            third = "data" if isinstance(link[-1], dict) else "weight"
            link = dict(zip(("source", "target", third), link, strict=False))
        if not isinstance(link, dict):
            raise collector.refuse(place, "an edge must have a source and a target.")
        record = _flat(link)
        names = ("source", "target") if "source" in record else ("from", "to")
        tail, head = (end(record.pop(name, None)) for name in names)
        for name, value in record.items():  # some programs put every number in quotes
            if isinstance(value, str) and re.match(PLAIN, value):
                record[name] = float(value)
        collector.edge(place, tail, head, None, record)
    directed = document.get("directed")
    return collector.listing("Node-link JSON", directed if isinstance(directed, bool) else None)


def read_printed_list(text: str, reading: Reading) -> Listing:
    """``[(1, 2), (2, 3)]``, as Python prints edges. It is parsed as data, and never run."""
    try:
        if len(text) > _LONGEST_PRINTED:
            raise ValueError
        edges = ast.literal_eval(text[text.index("[") : text.rindex("]") + 1])
        as_json = json.dumps(edges)
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        raise InputError(
            "This looks like a Python list, but it is broken or over 1 MB. Give each edge a line."
        ) from None
    return replace(read_json(as_json, reading), format="Python list")


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    for wrapper in ("data", "attributes", "position"):
        if isinstance(record.get(wrapper), dict):
            record = record.pop(wrapper) | record
    return record


def _key(value: object) -> str | None:
    if isinstance(value, list):  # networkx writes a tuple so
        value = tuple(value)
    # JSON can spell half of a character, which no page or file could hold.
    return None if value is None else str(value).encode(errors="replace").decode()
