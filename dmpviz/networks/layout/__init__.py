"""Where a picture puts the nodes."""

from collections.abc import Sequence

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.progress import Progress, ignore_progress
from dmpviz.networks.layout.groups import by_groups
from dmpviz.networks.layout.packing import normalised
from dmpviz.networks.layout.rings import Places, in_rings
from dmpviz.networks.layout.stress import by_stress
from dmpviz.networks.network import Network, as_floats
from dmpviz.networks.structure import adjacency

LAYOUTS = {
    "usual": "The file's own positions, or else neighbours close together",
    "rings": "In rings, by distance from the sources",
}
_AXES = [("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]


def given_positions(network: Network) -> Floats | None:
    """From the node columns x and y, longitude and latitude, or pos, if every node has them."""
    columns = {name.lower(): values for name, values in network.node_columns.items()}
    pairs = columns.get("pos", [None])
    if all(isinstance(pair, list | tuple | np.ndarray) and len(pair) == 2 for pair in pairs):
        columns |= {"x": [pair[0] for pair in pairs], "y": [pair[1] for pair in pairs]}
    for across, up in _AXES:
        if across in columns and up in columns:
            x, y = as_floats(columns[across]), as_floats(columns[up])
            if not (np.abs([x, y]) < 1e100).all() or np.ptp(x) + np.ptp(y) == 0:
                continue
            squeeze = 1 if across == "x" else max(np.cos(np.radians(y.mean())), 0.1)
            return normalised(np.column_stack([x * squeeze, -y]))  # a screen counts down
    return None


def layout(network: Network, progress: Progress = ignore_progress) -> Floats:
    """(nodes, 2) positions within [-1, 1], the same on every call."""
    for way in (given_positions, by_groups):
        if (positions := way(network)) is not None:
            return positions
    return by_stress(adjacency(network), progress)


def arranged(name: str, network: Network, sources: Sequence[int], usual: Floats) -> Places:
    """In one of the `LAYOUTS`."""
    return in_rings(network, sources, usual) if name == "rings" else usual


def grid_layout(side: int) -> Floats:
    row, column = np.divmod(np.arange(side * side), side)
    return normalised(np.column_stack([column, row]).astype(np.float64))


def hubs_on_rim(network: Network, positions: Floats) -> Floats:
    """Each node keeps its direction from the centre, and lies further out the higher its degree."""
    rank = np.diff(network.first_arc).argsort(kind="stable").argsort()
    turn = np.arctan2(positions[:, 1], positions[:, 0]).argsort().argsort() / len(rank)
    radius = np.sqrt((rank + 0.5) / len(rank))
    return np.column_stack([radius * np.cos(2 * np.pi * turn), radius * np.sin(2 * np.pi * turn)])
