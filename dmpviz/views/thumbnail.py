"""A small SVG picture of a network, by which to see whether a file was read as it was meant."""

import html

import numpy as np
from scipy.sparse import csgraph

from dmpviz.networks.layout import layout
from dmpviz.networks.network import Network
from dmpviz.networks.structure import adjacency, per_network
from dmpviz.views.palette import NEUTRAL, SERIES

_WIDTH, _HEIGHT, _MARGIN = 440, 210, (44, 22)
_MOST_NODES, _MOST_EDGES, _MOST_LABELS, _LONGEST_LABEL = 200, 1500, 30, 12


@per_network
def thumbnail(network: Network) -> str:
    """Of a large network, the nodes around its largest hub."""
    kept = _around_the_hub(network)
    place = np.full(len(network.nodes), -1)
    place[kept] = np.arange(len(kept))
    edges = place[network.edges]
    edges = edges[(edges >= 0).all(axis=1)][:_MOST_EDGES]
    points = layout(Network(range(len(kept)), edges, network.directed))
    size = np.array([_WIDTH, _HEIGHT])
    centred = points - (points.min(axis=0) + points.max(axis=0)) / 2
    points = size / 2 + centred / np.abs(centred).max(axis=0).clip(min=0.3) * (size / 2 - _MARGIN)
    lines = "".join("M{:.0f} {:.0f}L{:.0f} {:.0f}".format(*ends.flat) for ends in points[edges])
    is_small = len(kept) <= _MOST_LABELS
    parts = [f'<path d="{lines}" stroke="{NEUTRAL}" opacity="{0.8 if is_small else 0.45}"/>']
    for node, (x, y) in zip(kept, points.round(), strict=True):
        parts.append(f'<circle cx="{x}" cy="{y}" r="{5 if is_small else 3}" fill="{SERIES[0]}"/>')
        if is_small:
            parts.append(_text(x, y - 8, str(network.nodes[node])[:_LONGEST_LABEL]))
    if len(kept) < len(network.nodes):
        parts.append(_text(_WIDTH / 2, _HEIGHT - 3, f"{len(kept)} nodes around the largest hub"))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" '
        f'viewBox="0 0 {_WIDTH} {_HEIGHT}" font-family="sans-serif" font-size="12" '
        f'text-anchor="middle">{"".join(parts)}</svg>'
    )


def _around_the_hub(network: Network) -> list[int]:
    if len(network.nodes) <= _MOST_NODES:
        return list(range(len(network.nodes)))
    hub = int(np.diff(network.first_arc).argmax())
    order = csgraph.breadth_first_order(adjacency(network), hub, return_predecessors=False)
    return list(order[:_MOST_NODES].tolist())


def _text(x: float, y: float, words: str) -> str:
    printable = "".join(filter(str.isprintable, words))  # XML refuses control characters
    return f'<text x="{x}" y="{y}" fill="{NEUTRAL}">{html.escape(printable)}</text>'
