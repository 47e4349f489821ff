"""One value for each edge, from the rows that repeat it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dmpviz.base.arrays import Ints
from dmpviz.base.checks import counted, shown
from dmpviz.networks.layers import Layers
from dmpviz.networks.network import Column, Columns


@dataclass(frozen=True, eq=False)
class Merged:
    first: Ints  # each edge's first row
    columns: dict[str, Column]
    clashes: dict[str, int]  # for each column, the edges that its rows left undecided


def merged_rows(columns: Columns, edge_of: Ints, ways: Mapping[str, str | None]) -> Merged:
    """``edge_of`` counts up in order of first mention. ``ways`` says how each column combines."""
    first = np.flatnonzero(np.diff(np.maximum.accumulate(edge_of), prepend=-1))
    merged = Merged(first, {}, {})
    for name, values in columns.items():
        merged.columns[name], clashes = _merged(values, edge_of, first, ways[name])
        if clashes:
            merged.clashes[name] = clashes
    if len(first) < len(edge_of):
        merged.columns.setdefault("count", np.bincount(edge_of).astype(np.float64))
    return merged


def merged_by_layer(
    names: Sequence[str],
    row_bits: Ints,
    columns: Columns,
    edge_of: Ints,
    ways: Mapping[str, str | None],
) -> tuple[Layers, dict[str, int]]:
    """Rows repeat an edge only within their layer. Also gives the clashes in all layers."""
    layers = Layers.of_rows(names, row_bits, edge_of, int(edge_of.max(initial=-1)) + 1)
    own, clashes = {}, Counter[str]()
    for name in names if len(layers.bits) < len(edge_of) else ():
        rows = np.flatnonzero(row_bits & layers.bit(name))
        within, edges = pd.factorize(edge_of[rows])
        merged = merged_rows({k: np.asarray(c)[rows] for k, c in columns.items()}, within, ways)
        merged.columns.setdefault("count", np.ones(len(edges)))
        own[name] = {k: np.asarray(c)[np.argsort(edges)] for k, c in merged.columns.items()}
        clashes.update(merged.clashes)
    return replace(layers, columns=own), clashes


def clash_notes(
    clashes: Mapping[str, int], columns: Columns, edge_of: Ints, ends: Ints | None
) -> list[str]:
    """``ends`` are those of each row, where their order is not used."""
    notes = []
    for is_worded in (False, True):
        names = [n for n in clashes if (np.asarray(columns[n]).dtype == object) == is_worded]
        if not names:
            continue
        counts = {clashes[name] for name in names}
        edges = "up to " * (len(counts) > 1) + counted(max(counts), "edge")
        note = f"The repeats of {edges} disagree on {', '.join(map(shown, names))}, so "
        if is_worded:
            notes.append(f"{note}the first is kept.")
            continue
        note += f"{'they are' if names[1:] else 'it is'} missing there. "
        if ends is not None and (opposed := _opposed(np.asarray(columns[names[0]]), ends, edge_of)):
            note += (
                f"The two directions differ on {counted(opposed, 'edge')}, and with directed=True "
                "each keeps its own value. "
            )
        notes.append(f"{note}Set repeats to sum, mean or max to combine them.")
    return notes


def _opposed(values: np.ndarray, ends: Ints, edge_of: Ints) -> int:
    """How many edges have one number for each direction, and not the same for both."""
    if len(edge_of) > 4 * (edge_of.max() + 1):  # a log of contacts, and no table of flows
        return 0
    arcs = pd.Series(values).groupby(2 * edge_of + (ends[:, 0] < ends[:, 1]))
    lowest = arcs.min()
    steady = lowest[lowest == arcs.max()]
    if len(steady) < len(lowest) / 2:  # direction is not what they differ by
        return 0
    is_pair = np.diff(steady.index.to_numpy() // 2) == 0
    return int((is_pair & (np.diff(steady.to_numpy()) != 0)).sum())


def _merged(values: Column, edge_of: Ints, first: Ints, how: str | None) -> tuple[Column, int]:
    """One value for each edge, and on how many edges the rows left it undecided."""
    values = np.asarray(values)
    if len(first) == len(values):
        return values, 0
    if values.dtype == object:  # a word cannot be combined, so the first one stands
        try:
            differs = values != values[first][edge_of]
        except ValueError:  # the values are arrays
            return values[first], 0
        return values[first], len(pd.unique(edge_of[differs]))
    groups = pd.Series(values).groupby(edge_of)
    if how is not None:
        merged = groups.sum(min_count=1) if how == "sum" else groups.agg(how)
        return np.asarray(merged), 0
    lowest, highest = np.asarray(groups.min()), np.asarray(groups.max())
    return np.where(lowest < highest, np.nan, lowest), int((lowest < highest).sum())
