"""Positions by stress majorisation (Gansner, Koren and North, 2004).

Up to a few thousand nodes, every pair is kept at its distance in hops. Beyond that, a node heeds
only its neighbours and a few pivots, each standing for the nodes around it (Ortmann, Klimenta and
Brandes, 2016), and the cost is linear.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from dmpviz.base.arrays import Floats, Ints, kernel
from dmpviz.base.progress import Progress, part
from dmpviz.networks.layout.packing import disc, members_of, normalised, side_by_side
from dmpviz.networks.structure import hops_from

_PIVOTS, _SPARSE_PIVOTS, _SPARSE_SWEEPS = 50, 150, 80
_ALL_PAIRS_NODES = 2500
_HAIRBALL_NODES = 300
_SMALL_PART_NODES, _MOST_SMALL_PARTS = 40, 60  # further small components are simply discs
_PAIR_UPDATES, _SPREAD_ROUNDS = 2e8, 60


def by_stress(links: sparse.csr_array, progress: Progress, effort: float = 1) -> Floats:
    size = links.shape[0]
    if size < 3:
        return np.column_stack([np.linspace(-1, 1, size + 2)[1:-1], np.zeros(size)])
    if (component := connected_components(links, directed=False)[1]).any():
        return _by_components(links, component, progress)
    if size <= _ALL_PAIRS_NODES:
        positions, mean_hops = _by_all_pairs(links, part(progress, 0, 0.8), effort)
    else:
        positions, mean_hops = _by_pivots(links, part(progress, 0, 0.8))
    if size > _HAIRBALL_NODES and mean_hops < np.log(size):
        positions = _fill_disc(positions)
    return normalised(_spread(normalised(positions), part(progress, 0.8, 1)))


def _by_all_pairs(
    links: sparse.csr_array, progress: Progress, effort: float
) -> tuple[Floats, float]:
    size = links.shape[0]
    hops = hops_from(links, np.arange(size))
    rng = np.random.default_rng(0)
    guess = _first_guess(hops[:, rng.permutation(size)[:_PIVOTS]], hops.max(), rng)
    x, y = np.ascontiguousarray(guess.T)
    sweeps = int(np.clip(effort * _PAIR_UPDATES / size**2, 40, 400))
    for done in range(0, sweeps, 10):
        progress(done / sweeps)
        _majorise(x, y, hops, min(10, sweeps - done))
    return np.column_stack([x, y]), float(hops.mean())


def _by_pivots(links: sparse.csr_array, progress: Progress) -> tuple[Floats, float]:
    rng = np.random.default_rng(0)
    pivots = rng.permutation(links.shape[0])[:_SPARSE_PIVOTS]
    hops = np.ascontiguousarray(hops_from(links, pivots).T)
    stands_for = np.bincount((hops + rng.random(hops.shape)).argmin(axis=1), minlength=len(pivots))
    x, y = np.ascontiguousarray(_first_guess(hops, hops.max(), rng).T)
    arcs = links.indptr.astype(np.int64), links.indices.astype(np.int64)
    for done in range(_SPARSE_SWEEPS):
        progress(done / _SPARSE_SWEEPS)
        _majorise_sparsely(x, y, *arcs, pivots, hops, stands_for)
    return np.column_stack([x, y]), float(hops.mean())


def _by_components(links: sparse.csr_array, component: Ints, progress: Progress) -> Floats:
    members, shapes, done = members_of(component), [], 0.0
    for rank, nodes in enumerate(members):
        share = len(nodes) / len(component)
        if len(nodes) < 3 or (rank >= _MOST_SMALL_PARTS and len(nodes) <= _SMALL_PART_NODES):
            shapes.append(disc(len(nodes)))
        else:
            report = part(progress, done, done + share)
            shapes.append(by_stress(links[nodes][:, nodes], report, share**2))
        done += share
    return side_by_side(members, shapes)


def _first_guess(hops: Floats, diameter: float, rng: np.random.Generator) -> Floats:
    """Classical scaling from the distances to a few pivots."""
    squared = hops**2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    axes = np.linalg.svd(centred, full_matrices=False)[0][:, :2]
    # The jitter parts nodes that have the same neighbours.
    return np.asarray(normalised(axes) * diameter / 2 + rng.normal(0, 0.05, axes.shape))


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


@kernel
def _majorise_sparsely(
    x: Floats,
    y: Floats,
    first_arc: Ints,
    sender: Ints,
    pivots: Ints,
    hops: Floats,
    stands_for: Ints,
) -> None:
    """One sweep of `_majorise`, over a node's neighbours and then the pivots."""
    for i in range(len(x)):
        wanted_x = wanted_y = total = 0.0
        degree = first_arc[i + 1] - first_arc[i]
        for term in range(degree + len(pivots)):
            if term < degree:
                j, distance, count = sender[first_arc[i] + term], 1.0, 1.0
            else:
                j, distance = pivots[term - degree], hops[i, term - degree]
                # The nodes that a near pivot stands for are not all as near as it is.
                count = min(stands_for[term - degree], distance**2)
            if j != i:
                dx, dy = x[i] - x[j], y[i] - y[j]
                stretch = distance / np.sqrt(dx * dx + dy * dy + 1e-12)
                weight = count / distance**2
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


def _spread(positions: Floats, progress: Progress) -> Floats:
    """Push apart nodes that would be drawn on top of each other."""
    room = 1.4 / np.sqrt(len(positions))
    for done in range(_SPREAD_ROUNDS):
        progress(done / _SPREAD_ROUNDS)
        tree = KDTree(positions)
        if len(positions) <= _ALL_PAIRS_NODES:
            first, second = tree.query_pairs(room, output_type="ndarray").T
        else:  # all close pairs could be too many
            gaps, nearest = tree.query(positions, k=5, distance_upper_bound=room)
            first, rank = np.nonzero(np.isfinite(gaps))
            second = nearest[first, rank]
        gap = positions[first] - positions[second]
        length = np.linalg.norm(gap, axis=1, keepdims=True) + 1e-12
        push = 0.3 * gap / length * (room - length)
        np.add.at(positions, first, push)
        np.subtract.at(positions, second, push)
    return positions
