"""Rings by distance from the sources, in which a spread is seen to travel outward."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import isotonic_regression
from scipy.sparse.csgraph import dijkstra

from dmpviz.base.arrays import Floats, Ints
from dmpviz.networks.layout.packing import disc
from dmpviz.networks.network import Network

_TURN = 2 * np.pi
_MOST_RINGS = 40  # the last then holds all that is further away
_SPACING = 4  # between the nodes of a ring that has room to spare, if a row is 1 deep


@dataclass(frozen=True)
class Rings:
    positions: Floats
    borders: list[float]  # each ring's outer radius, from the sources' own
    names: list[str]
    row_depth: float  # nodes are at least about this far apart


Places = Floats | Rings


def coordinates(places: Places) -> Floats:
    return places.positions if isinstance(places, Rings) else places


def in_rings(network: Network, sources: Sequence[int], usual: Floats) -> Places:
    """A node lies outward of the neighbours that lead to it. Without sources, it stays put.

    The first ring takes its order from the ``usual`` positions, and so keeps neighbours close.
    """
    if not len(sources):
        return usual
    acts, size = network.arc_edge >= 0, len(network.nodes)
    tail, head = network.sender[acts], network.receiver[acts]
    ends = tail.astype(np.int32), head.astype(np.int32)  # SciPy 1.13 takes no wider indices
    links = sparse.csr_array((np.ones(len(tail)), ends), shape=(size, size))
    hops = dijkstra(links, indices=list(sources), unweighted=True, min_only=True)
    distances, ring = np.unique(np.minimum(hops, _MOST_RINGS) + np.isinf(hops), return_inverse=True)
    names = [_name(int(distance)) for distance in distances]

    offsets = usual - usual[list(sources)].mean(axis=0)
    place = 1e-6 * (offsets[:, 0] + 1j * offsets[:, 1])  # complex, so that directions add up
    borders: list[float] = []
    for at in range(len(distances)):
        nodes = np.flatnonzero(ring == at)
        if at == 0:
            reach = 0.6 * np.sqrt(len(nodes))
            place[nodes], outer = reach * (disc(len(nodes)) @ [1, 1j]), reach + 0.9
        else:
            inward = (ring[head] == at) & (ring[tail] == at - 1)
            np.add.at(place, head[inward], place[tail[inward]])
            place[nodes], outer = _band(np.angle(place[nodes]), borders[-1], np.sqrt(size))
        borders.append(float(outer))
    positions = np.column_stack([place.real, place.imag]) / borders[-1]
    return Rings(positions, [border / borders[-1] for border in borders], names, 1 / borders[-1])


def _name(distance: int) -> str:
    return "∞" if distance > _MOST_RINGS else f"{distance}{'+' * (distance == _MOST_RINGS)}"


def _band(wanted: Floats, inner: float, scale: float) -> tuple[Floats, float]:
    """As many rows as give each node its room, and the radius where the next band may begin."""
    count, margin = len(wanted), 0.3 + 0.008 * scale
    start = inner + margin
    rows = max(1, round(np.sqrt(start**2 + count / np.pi) - start + 0.3))
    # Too many for their rows, they move out to a longer circle.
    start = max(start, count / (_TURN * rows) - rows / 2)
    gap = min(_TURN / count, _SPACING / ((start + rows / 2) * rows))
    order, angles = _spaced(wanted, gap)
    radius = np.empty(count)
    radius[order] = start + 0.5 + _rows_in_turn(count, start + 0.5 + np.arange(rows))
    return radius * np.exp(1j * angles), start + rows + margin


def _rows_in_turn(count: int, radii: Floats) -> Ints:
    """A row for each node around the band, so that each row is evenly filled."""
    last = np.rint(radii.cumsum() / radii.sum() * count).astype(np.int64)
    shares = np.diff(last, prepend=0)
    turns = np.concatenate([(np.arange(share) + 0.5) / max(share, 1) for share in shares])
    return np.repeat(np.arange(len(radii)), shares)[np.argsort(turns, kind="stable")]


def _spaced(wanted: Floats, gap: float) -> tuple[Ints, Floats]:
    """The nodes' order around the circle, and the nearest angles that are ``gap`` apart."""
    order = np.argsort(wanted, kind="stable")
    widest = np.diff(wanted[order], append=wanted[order[0]] + _TURN).argmax()
    order = np.roll(order, -1 - widest)  # the circle is cut where it is emptiest
    along = wanted[order[0]] + (wanted[order] - wanted[order[0]]) % _TURN
    steps = gap * np.arange(len(order))
    fitted = isotonic_regression(along - steps).x
    spare = max(_TURN - gap * len(order), 0) / 2
    angles = np.empty(len(order))
    angles[order] = steps + fitted.clip(fitted.mean() - spare, fitted.mean() + spare)
    return order, angles
