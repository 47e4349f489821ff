"""Positions for drawing, by stress majorisation (Gansner, Koren and North, 2004).

Time and memory grow with the square of the nodes, which suits a few thousand.
"""

import numpy as np
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import KDTree

from dmpviz.arrays import Floats, kernel
from dmpviz.networks.network import Network
from dmpviz.networks.structure import adjacency

_PIVOTS = 50
_HAIRBALL_NODES = 300
_PAIR_UPDATES = 2e8


def layout(network: Network) -> Floats:
    """(nodes, 2) positions within [-1, 1], the same on every call."""
    size = len(network.nodes)
    if size < 3:
        return np.column_stack([np.linspace(-1, 1, size + 2)[1:-1], np.zeros(size)])
    hops = shortest_path(adjacency(network), unweighted=True)
    apart = np.isinf(hops)
    # Other components settle on the rim when they count as fairly far away.
    hops[apart] = 0.7 * hops[~apart].max() + 1

    rng = np.random.default_rng(0)
    x, y = np.ascontiguousarray(_first_guess(hops, rng).T)
    _majorise(x, y, hops, int(np.clip(_PAIR_UPDATES / size**2, 40, 400)))
    positions = np.column_stack([x, y])
    if size > _HAIRBALL_NODES and hops[~apart].mean() < np.log(size):
        positions = _fill_disc(positions)
    return _normalise(_spread(_normalise(positions)))


def _first_guess(hops: Floats, rng: np.random.Generator) -> Floats:
    """Classical scaling from the distances to a few pivots."""
    squared = hops[:, rng.permutation(len(hops))[:_PIVOTS]] ** 2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    axes = np.linalg.svd(centred, full_matrices=False)[0][:, :2]
    # The jitter parts nodes that have the same neighbours.
    return np.asarray(_normalise(axes) * hops.max() / 2 + rng.normal(0, 0.05, axes.shape))


@kernel
def _majorise(x: Floats, y: Floats, hops: Floats, sweeps: int) -> None:
    """Move each node to where the others, weighted by 1 / hops², would have it."""
    for _ in range(sweeps):
        for i in range(len(x)):
            wanted_x = wanted_y = total = 0.0
            for j in range(len(x)):
                if j != i:
                    dx, dy = x[i] - x[j], y[i] - y[j]
                    stretch = hops[i, j] / np.sqrt(dx * dx + dy * dy + 1e-12)
                    weight = 1 / hops[i, j] ** 2
                    wanted_x += weight * (x[j] + stretch * dx)
                    wanted_y += weight * (y[j] + stretch * dy)
                    total += weight
            x[i], y[i] = wanted_x / total, wanted_y / total


def _fill_disc(positions: Floats) -> Floats:
    """Where everything is near everything, the centre is a blot. Give each node the same room."""
    centred = positions - np.median(positions, axis=0)
    distance = np.linalg.norm(centred, axis=1) + 1e-12
    share = (distance.argsort().argsort() + 0.5) / len(distance)
    return np.asarray(centred * (np.sqrt(share) / distance)[:, None])


def _spread(positions: Floats) -> Floats:
    """Push apart nodes that would be drawn on top of each other."""
    room = 1.4 / np.sqrt(len(positions))
    for _ in range(60):
        first, second = KDTree(positions).query_pairs(room, output_type="ndarray").T
        gap = positions[first] - positions[second]
        length = np.linalg.norm(gap, axis=1, keepdims=True) + 1e-12
        push = 0.3 * gap / length * (room - length)
        np.add.at(positions, first, push)
        np.subtract.at(positions, second, push)
    return positions


def _normalise(positions: Floats) -> Floats:
    centred = positions - (positions.min(axis=0) + positions.max(axis=0)) / 2
    return np.asarray(centred / np.abs(centred).max())


def grid_layout(side: int) -> Floats:
    row, column = np.divmod(np.arange(side * side), side)
    return _normalise(np.column_stack([column, row]).astype(np.float64))


def hubs_on_rim(network: Network, positions: Floats) -> Floats:
    """Each node keeps its direction from the centre, and lies further out the higher its degree."""
    rank = np.diff(network.first_arc).argsort(kind="stable").argsort()
    turn = np.arctan2(positions[:, 1], positions[:, 0]).argsort().argsort() / len(rank)
    radius = np.sqrt((rank + 0.5) / len(rank))
    return np.column_stack([radius * np.cos(2 * np.pi * turn), radius * np.sin(2 * np.pi * turn)])
