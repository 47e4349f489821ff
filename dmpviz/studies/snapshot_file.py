"""A snapshot from a table of nodes and their states."""

from collections.abc import Mapping

import numpy as np

from dmpviz.arrays import Ints
from dmpviz.checks import shown
from dmpviz.errors import InputError
from dmpviz.networks.files.options import broken
from dmpviz.networks.network import Network, value_at
from dmpviz.networks.upload import Upload
from dmpviz.studies.source import HIDDEN

_UNKNOWN = {"", "none", "?", "na", "n/a", "unknown", "hidden"}


def read_snapshot(
    upload: Upload, network: Network, states: tuple[str, ...], meanings: Mapping[str, str]
) -> Ints:
    """Nodes with no row, or with an empty state, are hidden. A state's meaning can stand for it."""
    table, node_of = (
        upload.node_table(network),
        {str(label): at for at, label in enumerate(network.nodes)},
    )
    index = {state.casefold(): at for at, state in enumerate(states)} | {
        s: at for at, s in enumerate(states)
    }
    index = {meanings[s]: at for at, s in enumerate(states) if s in meanings} | index
    columns = [
        [str(value_at(column, row)) for row in range(len(table.labels))]
        for column in table.columns.values()
    ]
    cells = max(columns, key=lambda column: sum(cell.casefold() in index for cell in column))
    snapshot = np.full(len(network.nodes), HIDDEN)
    with upload.naming_the_file():
        for label, cell, line in zip(table.labels, cells, table.lines, strict=True):
            state = index.get(cell, index.get(cell.casefold(), HIDDEN))
            if label not in node_of:
                raise broken(line, f"the network has no node {shown(label)}.")
            if state == HIDDEN and cell.casefold() not in _UNKNOWN:
                raise broken(line, f"{shown(cell)} is none of the states {', '.join(states)}.")
            snapshot[node_of[label]] = state
        if (snapshot == HIDDEN).all():
            raise InputError("It gives no node a state.")
    return snapshot
