"""Node-link JSON, as networkx, D3, Cytoscape and Graphology write it."""

import ast
import json
import re
from dataclasses import replace
from typing import Any

from dmpviz.base.errors import InputError, LineError
from dmpviz.reading.listing import Collector, Listing
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.numbers import PLAIN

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
    if isinstance(document, dict) and document.get("format") == "dmpviz-scenario":
        raise InputError("This is a saved scenario, not a network. Load it as a scenario.")
    document = _as_node_link(document)
    links = document.get("edges", document.get("links"))
    if not isinstance(links, list):
        raise InputError('Node-link JSON needs a list called "edges" or "links".')
    if not isinstance(nodes := document.get("nodes", []), list):
        raise InputError('In node-link JSON, "nodes" must be a list.')
    directed, is_new = _direction(document)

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
        one_way = _own_direction(record)
        is_new |= one_way not in (None, bool(directed))
        collector.edge(place, tail, head, one_way, record)
    if is_new:
        reading.revisions.append("It states directions, which count where directed is on.")
    return collector.listing("Node-link JSON", directed)


def _as_node_link(document: Any) -> Any:
    """From the other shapes in which programs write nodes and edges."""
    if isinstance(document, list):
        if document and isinstance(document[0], dict) and "numberVerification" in document[0]:
            raise InputError(
                "This is Cytoscape's CX format, which is not read. Save it as GraphML."
            )
        is_wrapped = all(isinstance(each, dict) and "data" in each for each in document)
        document = {"elements" if is_wrapped else "edges": document}
    if not isinstance(document, dict):
        return {}
    if isinstance(graph := document.get("graph"), dict) and isinstance(graph.get("edges"), list):
        document = graph  # the JSON Graph Format
    if isinstance(elements := document.get("elements"), dict):
        document = document | elements
    elif isinstance(elements, list):  # Cytoscape.js, with nodes and edges in one list
        document = document | {"nodes": [], "edges": []}
        for each in elements:
            is_edge = isinstance(each, dict) and {"source", "from"} & set(_flat(dict(each)))
            is_edge = is_edge and {"target", "to"} & set(_flat(dict(each)))
            document["edges" if is_edge else "nodes"].append(each)
    nodes = document.get("nodes")
    if isinstance(nodes, dict):
        nodes = [{"id": k} | (v if isinstance(v, dict) else {}) for k, v in nodes.items()]
        return document | {"nodes": nodes}
    if isinstance(nodes, list) and isinstance(rows := document.get("adjacency"), list):  # networkx
        ids = [node.get("id") if isinstance(node, dict) else node for node in nodes]
        return document | _from_neighbours(
            list(zip(ids, rows, strict=False)), document.get("directed")
        )
    is_plain = document and not {"nodes", "edges", "links"} & set(document)
    if is_plain and all(isinstance(row, list) for row in document.values()):  # neighbours by node
        known = dict.fromkeys([*document, *(_key(n) for row in document.values() for n in row)])
        return {"nodes": list(known)} | _from_neighbours(list(document.items()), None)
    return document


def _from_neighbours(rows: list[tuple[Any, Any]], directed: object) -> dict[str, Any]:
    """An undirected edge stands in the rows of both its ends, and is taken from one."""
    edges = [
        {**each, "source": node, "target": each.get("id")}
        if isinstance(each, dict)
        else {"source": node, "target": each}
        for node, row in rows
        for each in (row if isinstance(row, list) else ())
    ]
    pairs = [(str(edge["source"]), str(edge["target"])) for edge in edges]
    for edge in edges:
        edge.pop("id", None)
    if directed is True or set(pairs) != {(head, tail) for tail, head in pairs}:
        return {"edges": edges}
    once = [edge for edge, (tail, head) in zip(edges, pairs, strict=True) if tail <= head]
    return {"edges": once, "directed": False}


def _direction(document: dict[str, Any]) -> tuple[bool | None, bool]:
    """The default for edges, and whether it comes from Graphology's options."""
    if isinstance(directed := document.get("directed"), bool):
        return directed, False
    options = document.get("options")
    kind = options.get("type") if isinstance(options, dict) else None
    if kind in ("directed", "mixed", "undirected"):
        return kind != "undirected", kind != "undirected"
    return None, False


def _own_direction(record: dict[str, Any]) -> bool | None:
    """It is taken out of the edge's record."""
    if isinstance(record.get("undirected"), bool):
        return not record.pop("undirected")
    return record.pop("directed") if isinstance(record.get("directed"), bool) else None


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
    for wrapper in ("data", "attributes", "position", "metadata"):
        if isinstance(record.get(wrapper), dict):
            record = record.pop(wrapper) | record
    return record


def _key(value: object) -> str | None:
    if isinstance(value, list):  # networkx writes a tuple so
        value = tuple(value)
    # JSON can spell half of a character, which no page or file could hold.
    return None if value is None else str(value).encode(errors="replace").decode()
