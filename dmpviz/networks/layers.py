"""The settings in which a network's edges lie, such as home and school. An edge may lie in many."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from dmpviz.base.arrays import Flags, Ints
from dmpviz.base.checks import look_up, shown
from dmpviz.base.errors import InputError, LimitError
from dmpviz.networks.columns import Column, Columns, row_at

MAX_LAYERS = 32
ADDED = "added"  # the layer of edges that were drawn into a network with layers
_PREFIX = "layer:"  # of the attributes that carry layers in a networkx graph


@dataclass(frozen=True, eq=False)
class Layers:
    """Edge e lies in the layer ``names[k]`` if bit k of ``bits[e]`` is set, and always in one.

    ``columns[name]`` has a layer's own values of edge columns, for its edges in their order. Two
    people may spend hours together at home and minutes at school.
    """

    names: tuple[str, ...]
    bits: Ints
    columns: Mapping[str, Columns] = field(default_factory=dict)

    @classmethod
    def of_rows(
        cls, names: Sequence[str], row_bits: Ints, edge_of: Ints, edge_count: int
    ) -> "Layers":
        """From rows that each put the edge ``edge_of[row]`` in the layers ``row_bits[row]``."""
        bits = np.zeros(edge_count, dtype=np.int64)
        np.bitwise_or.at(bits, edge_of, row_bits)
        return cls(tuple(names), bits)

    def bit(self, name: str) -> int:
        return 1 << look_up("layer", name, {known: k for k, known in enumerate(self.names)})

    def holds(self, name: str) -> Flags:
        """For each edge, whether it lies in this layer."""
        return np.asarray(self.bits & self.bit(name) != 0)

    def graph_attributes(self) -> dict[str, bool]:
        """They keep the layers' order, and a layer that has lost its last edge."""
        return {_PREFIX + name: True for name in self.names}

    def edge_attributes(self) -> list[dict[str, Any]]:
        """Plain values, so that networkx can write them to any kind of file."""
        rows: list[dict[str, Any]] = [{} for _ in self.bits]
        for name in self.names:
            for at, edge in enumerate(np.flatnonzero(self.holds(name)).tolist()):
                own = row_at(self.columns.get(name, {}), at)
                rows[edge][_PREFIX + name] = True
                rows[edge] |= {f"{_PREFIX}{name}:{key}": value for key, value in own.items()}
        return rows


def layers_of_attributes(
    of_graph: Mapping[Any, Any], columns: Columns, edge_count: int
) -> tuple[Layers | None, Columns]:
    """The layers that `Network.to_networkx` wrote, and the edge columns that are left."""
    marks = {key: [value] for key, value in of_graph.items()} | dict(columns)
    names = [
        key.removeprefix(_PREFIX)
        for key, values in marks.items()
        if isinstance(key, str)
        and key.startswith(_PREFIX)
        and all(value is True or value is None for value in values)
    ]
    if not names:
        return None, columns
    rest = dict(columns)
    held = {
        name: np.array(rest.pop(_PREFIX + name, [None] * edge_count), dtype=np.bool_)
        for name in names
    }
    if (loose := ~np.any(list(held.values()), axis=0)).any():
        held[ADDED] = held.get(ADDED, loose) | loose
    _check_count(len(held), "The graph")
    own: dict[str, dict[str, Column]] = {}
    for name in sorted(held, key=len, reverse=True):  # one name may begin another
        start = f"{_PREFIX}{name}:"
        for key in [key for key in rest if str(key).startswith(start)]:
            values = [
                value for value, is_in in zip(rest.pop(key), held[name], strict=True) if is_in
            ]
            own.setdefault(name, {})[key.removeprefix(start)] = values
    bits = np.sum([flags.astype(np.int64) << k for k, flags in enumerate(held.values())], axis=0)
    return Layers(tuple(held), bits, own), rest


def layer_bits(values: Column, column: str) -> tuple[tuple[str, ...], Ints]:
    """The layers that a column names, in order of first mention, and each row's as a bit."""
    codes, found = _codes(values)
    if (codes < 0).any():
        raise InputError(
            f"Row {int(codes.argmin()) + 1:,} of the edges has no layer in {shown(column)}."
        )
    _check_count(len(found), f"The column {shown(column)}")
    return tuple(found), np.left_shift(1, codes)


def cliques(groups: Columns, most_edges: float) -> tuple[Ints, Layers]:
    """Joins all who share a value in a column. Each column is a layer, and a blank is no group.

    The pairs are counted first, so groups that make over ``most_edges`` cost nothing to refuse.
    """
    if not groups:
        raise InputError("groups must name at least one column.")
    _check_count(len(groups), "groups")
    coded = {name: _codes(values) for name, values in groups.items()}
    _check_size(coded, most_edges)
    size = len(next(iter(groups.values())))
    keys = [_pairs(codes) @ [size, 1] for codes, _ in coded.values()]
    row_bits = np.repeat(1 << np.arange(len(keys)), [len(pairs) for pairs in keys])
    distinct, edge_of = np.unique(np.concatenate(keys), return_inverse=True)
    edges = np.column_stack(np.divmod(distinct, max(size, 1)))
    return edges, Layers.of_rows(list(groups), row_bits, edge_of, len(edges))


def _codes(values: Column) -> tuple[Ints, list[str]]:
    """A number for each distinct value, or -1 for a blank, and the values as they are written."""
    codes, found = pd.factorize(pd.Series(values))
    words = [
        str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
        for value in found.tolist()
    ]
    merged, names = pd.factorize(pd.Series([word or None for word in words], dtype=object))
    return np.append(merged, -1)[codes].astype(np.int64), names.tolist()


def _check_count(count: int, owner: str) -> None:
    if count > MAX_LAYERS:
        raise LimitError(f"{owner} names {count:,} layers, and the limit is {MAX_LAYERS}.")


def _check_size(coded: Mapping[str, tuple[Ints, list[str]]], most_edges: float) -> None:
    sizes = {name: np.bincount(codes[codes >= 0]) for name, (codes, _) in coded.items()}
    total = sum(int((members * (members - 1) // 2).sum()) for members in sizes.values())
    if total > most_edges:
        name = max(sizes, key=lambda name: sizes[name].max(initial=0))
        members = int(sizes[name].max())
        raise LimitError(
            f"The groups make {total:,} edges, and the limit is {most_edges:,.0f}. The largest is "
            f"{shown(coded[name][1][int(sizes[name].argmax())])} in {shown(name)}, whose "
            f"{members:,} members make {members * (members - 1) // 2:,}. Split it, or leave it "
            "blank if it stands for no group."
        )


def _pairs(codes: Ints) -> Ints:
    """Every two nodes with the same code, the lower index first."""
    order = np.argsort(codes, kind="stable")[np.count_nonzero(codes < 0) :]
    place = np.arange(len(order))
    later = np.searchsorted(codes[order], codes[order], side="right") - place - 1
    first = np.repeat(place, later)
    second = first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(later) - later, later)
    return np.column_stack([order[first], order[second]])
