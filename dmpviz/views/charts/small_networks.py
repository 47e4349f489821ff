"""The lessons' networks, coloured by one number a node."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from scipy.spatial.distance import pdist

from dmpviz.base.arrays import Floats, Ints
from dmpviz.networks.network import Network
from dmpviz.views.palette import NEUTRAL, SERIES, TOO_HIGH, state_colours
from dmpviz.views.plot.sketch import Arrow, Discs, Label, Lines, Sketch

_BLUE, _ORANGE = state_colours(["S", "I"])
_IN_QUESTION, _FEEDING = (TOO_HIGH, "white"), (SERIES[2], "#11151C")


def network_sketch(
    network: Network,
    positions: Floats,
    values: Floats,
    scale: tuple[str, float, list[str]],
    sources: Sequence[int],
    new_edges: Ints | None = None,
) -> Sketch:
    """``scale`` is the colours' title, their highest value, and their ramp."""
    places, names = positions.round(4), list(map(str, network.nodes))
    size = float(np.clip(112 / np.sqrt(len(names)), 4, 35))
    lines = [
        Lines(places[edges].tolist(), colour, min(size / 14, 1.8))
        for edges, colour in ((network.edges, NEUTRAL), (new_edges, _ORANGE))
        if edges is not None
    ]
    ringed = list(map(int, sources))
    discs = Discs(places.tolist(), names, values.round(5).tolist(), *scale, size, ringed)
    corners = places.min(axis=0).tolist(), places.max(axis=0).tolist()
    return Sketch(f"The network, coloured by {scale[0]}", corners, lines, discs=discs)


def message_sketch(
    network: Network,
    positions: Floats,
    susceptible: Floats,
    sources: Sequence[int],
    words: Mapping[int, Sequence[str]],
) -> Sketch:
    """``words`` is by arc. The first is the arc in question, and the others feed it."""
    ends = np.array([(network.sender[arc], network.receiver[arc]) for arc in words])
    middles, along = positions[ends].mean(axis=1), np.diff(positions[ends], axis=1)[:, 0]
    normals = along[:, ::-1] * [-1, 1] / np.linalg.norm(along, axis=1, keepdims=True)

    def gaps(sides: Floats) -> list[float]:
        spots = np.vstack([positions, middles + sides * [0.2, 0.14]])
        return sorted(pdist(spots * [0.5, 1]))  # a label is twice as wide as it is high

    # Each label stands on one side of its arrow, and there are few enough to try every way.
    ways = (normals * signs for signs in product([[1], [-1]], repeat=len(ends)))
    sides, arrows, labels = max(ways, key=gaps), [], []
    for at, lines in enumerate(words.values()):
        box, shift = (_FEEDING, [40, 24]) if at else (_IN_QUESTION, [42, 32])
        arrows.append(Arrow(int(ends[at, 0]), int(ends[at, 1]), box[0]))
        labels.append(Label(middles[at].tolist(), lines, (sides[at] * shift).tolist(), box=box))
    scale = "P(S)", 1.0, [_ORANGE, "#E8DFD0", _BLUE]
    drawn = network_sketch(network, positions, susceptible, scale, sources)
    return replace(drawn, arrows=arrows, labels=labels)
