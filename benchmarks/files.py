"""Reading files, and laying networks out."""

import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import dmpviz as dv
from benchmarks.measure import Row, clock, seconds
from dmpviz.networks.layout import layout

_EDGES = 10**6


def _table(edges: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    source, target = rng.integers(edges // 5, size=(2, edges))
    weight = rng.uniform(0.001, 1, edges).round(4)
    return pd.DataFrame({"source": source, "target": target, "weight": weight})


def _lines(table: pd.DataFrame, opening: str, node: str, edge: str, closing: str = "") -> str:
    nodes = map(node.format, range(1, len(table) // 5 + 1))
    edges = map(edge.format, table.source + 1, table.target + 1, table.weight)
    head, _, middle = opening.partition("…")
    return "\n".join([head, *nodes, middle, *edges, closing])


def _contacts(table: pd.DataFrame) -> str:
    """Time first, as SocioPatterns has it, so that the ends must be found."""
    rows = table[:8000].sample(len(table), replace=True, random_state=1)[["source", "target"]] % 997
    rows.insert(0, "time", np.arange(len(rows)) // 50)
    return str(rows.to_csv(index=False, header=False))


_WRITERS: dict[str, Callable[[pd.DataFrame], str]] = {
    "CSV with weights": lambda table: table.to_csv(index=False),
    "contacts with no header": _contacts,
    "GraphML": lambda table: _lines(
        table,
        "<graphml><graph>",
        '<node id="{}"/>',
        '<edge source="{}" target="{}"/>',
        "</graph></graphml>",
    ),
    "GML": lambda table: _lines(
        table, "graph [", "node [ id {} ]", "edge [ source {} target {} ]", "]"
    ),
    "Pajek": lambda table: _lines(table, f"*Vertices {len(table) // 5}…*Edges", "{}", "{} {} {}"),
}


def measure() -> Iterator[Row]:
    tables = [_table(_EDGES // 10), _table(_EDGES)]
    quietly = warnings.catch_warnings(action="ignore", category=dv.GuessWarning)
    with tempfile.TemporaryDirectory() as folder, quietly:
        path = Path(folder) / "network"
        for name, write in _WRITERS.items():
            times = []
            for table in tables:
                path.write_text(write(table))
                times.append(seconds(partial(dv.load_network, path), 2, warm=False))
            found = f"{clock(times[1])}, {times[1] / times[0]:.0f} times that of 10⁵"
            yield Row(f"Reading 10⁶ edges, {name}", found, "3 s", times[1] <= 3)
            if name.startswith("CSV"):
                options = {"delimiter": ",", "comments": "s", "data": [("weight", float)]}
                theirs = seconds(partial(nx.read_edgelist, path, **options), 1, warm=False)
                yield Row("the same by networkx", f"{theirs / times[1]:.1f} times ours")
    for nodes, target in ((2000, 2), (20_000, 15)):
        network = dv.load_network(nx.barabasi_albert_graph(nodes, 4, seed=1))
        taken = seconds(partial(layout, network), 1)
        yield Row(f"Layout, {nodes:,} nodes", clock(taken), f"{target} s", taken <= target)
