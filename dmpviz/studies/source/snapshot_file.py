"""A snapshot from a table of nodes and their states."""

import re
from collections.abc import Mapping

import numpy as np

from dmpviz.base.arrays import Ints
from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError, LineError
from dmpviz.models.spelling import state_finder
from dmpviz.networks.network import Network
from dmpviz.reading.node_table import keyed_table
from dmpviz.reading.roles.choice import choose_column
from dmpviz.reading.upload import Upload
from dmpviz.studies.source.ranking import HIDDEN

ROLES = {"key": "Node", "state": "State"}  # for a view of the table
_STATE = re.compile(r"states?")
_UNKNOWN = {"", "none", "?", "na", "n/a", "nan", "null", "-", "\\n", "unknown", "hidden"}


def read_snapshot(
    upload: Upload, network: Network, states: tuple[str, ...], meanings: Mapping[str, str]
) -> Ints:
    """Nodes with no row, or with an empty state, are hidden. A state's meaning can stand for it."""
    find_state, reading = state_finder(states, meanings), upload.new_reading()
    node_of = {str(label): at for at, label in enumerate(network.nodes)}
    snapshot = np.full(len(network.nodes), HIDDEN)
    with upload.naming_the_file():
        table, labels = keyed_table(upload.name, upload.content, network, reading, may_add=False)
        columns = [table.body.column(at).to_pylist() for at in range(len(table.names))]
        known = [sum(find_state(cell) is not None for cell in column) for column in columns]
        likely = sorted(range(len(columns)), key=lambda at: -known[at])
        likely = [at for at in likely if known[at] and (at,) != reading.roles["key"]] or likely
        cells = columns[choose_column(table, reading, "state", "the states", _STATE, likely, True)]
        for label, cell, line in zip(labels, cells, table.body.lines, strict=True):
            state = find_state(cell)
            if label not in node_of:
                raise LineError(line, f"the network has no node {shown(label)}.")
            if state is None and cell.casefold() not in _UNKNOWN:
                raise LineError(line, f"{shown(cell)} is none of the states {', '.join(states)}.")
            snapshot[node_of[label]] = HIDDEN if state is None else state
        if (snapshot == HIDDEN).all():
            raise InputError("It gives no node a state.")
    return snapshot
