"""A snapshot from a table of nodes and their states."""

from collections.abc import Mapping

import numpy as np

from dmpviz.base.arrays import Ints
from dmpviz.base.checks import shown
from dmpviz.base.errors import AmbiguityError, InputError, LineError
from dmpviz.models.spelling import state_finder
from dmpviz.networks.network import Network, value_at
from dmpviz.reading.node_table import NodeTable
from dmpviz.reading.upload import Upload
from dmpviz.studies.source.ranking import HIDDEN

_UNKNOWN = {"", "none", "?", "na", "n/a", "unknown", "hidden"}


def read_snapshot(
    upload: Upload, network: Network, states: tuple[str, ...], meanings: Mapping[str, str]
) -> Ints:
    """Nodes with no row, or with an empty state, are hidden. A state's meaning can stand for it."""
    table, find_state = _table(upload, network), state_finder(states, meanings)
    node_of = {str(label): at for at, label in enumerate(network.nodes)}
    columns = [
        [str(value_at(column, row)) for row in range(len(table.labels))]
        for column in table.columns.values()
    ]
    cells = max(
        columns, key=lambda column: sum(find_state(cell.casefold()) is not None for cell in column)
    )
    snapshot = np.full(len(network.nodes), HIDDEN)
    with upload.naming_the_file():
        for label, cell, line in zip(table.labels, cells, table.lines, strict=True):
            state = find_state(cell)
            if label not in node_of:
                raise LineError(line, f"the network has no node {shown(label)}.")
            if state is None and cell.casefold() not in _UNKNOWN:
                raise LineError(line, f"{shown(cell)} is none of the states {', '.join(states)}.")
            snapshot[node_of[label]] = HIDDEN if state is None else state
        if (snapshot == HIDDEN).all():
            raise InputError("It gives no node a state.")
    return snapshot


def _table(upload: Upload, network: Network) -> NodeTable:
    try:
        return upload.node_table(network)
    except AmbiguityError as error:
        if error.argument != "header":
            raise
    # A snapshot adds no nodes, so a doubtful first row is a node's only if it names one.
    table = upload.with_options({"header": False}).node_table(network)
    if table.labels[0] in map(str, network.nodes):
        return table
    return upload.with_options({"header": True}).node_table(network)
