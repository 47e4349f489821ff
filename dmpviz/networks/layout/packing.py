"""Parts of a network side by side, with a clear gap between any two."""

from collections.abc import Sequence

import numpy as np

from dmpviz.base.arrays import Floats, Ints

_ASPECT = 1.25  # of the player's canvas
_MOST_ON_A_CIRCLE = 7


def members_of(part: Ints) -> list[Ints]:
    """The nodes of each part, from the largest part down."""
    sizes = np.unique(part, return_counts=True)[1]
    members = np.split(np.argsort(part, kind="stable"), sizes.cumsum()[:-1])
    return sorted(members, key=len, reverse=True)


def disc(count: int) -> Floats:
    """Evenly spread points: a few on a circle, and more as the seeds of a sunflower."""
    place = np.arange(count)
    if count <= _MOST_ON_A_CIRCLE:
        turn, radius = 2 * np.pi * (place / count + 0.25), np.full(count, float(count > 1))
    else:
        turn, radius = np.pi * (3 - np.sqrt(5)) * place, np.sqrt((place + 0.5) / count)
    return np.column_stack([radius * np.cos(turn), radius * np.sin(turn)])


def side_by_side(members: Sequence[Ints], shapes: Sequence[Floats]) -> Floats:
    """Each shape lies within [-1, 1]. It is scaled so that every node has about the same room."""
    shapes = [shape * (np.sqrt(len(shape)) - 0.5) / 2 for shape in shapes]
    spans = np.array([np.ptp(shape, axis=0) for shape in shapes])
    # Wider than the spacing of nodes, which is 1, and the more so between large parts.
    boxes = spans + 1.2 + 0.2 * np.minimum(spans.max(axis=1, keepdims=True), 10)
    tallest, square = boxes[:, 1].max(), np.sqrt(boxes.prod(axis=1).sum())
    trials = [_in_columns(boxes, max(tallest, part * square)) for part in np.linspace(0.7, 1.3, 13)]
    centres = min(trials, key=lambda trial: ((trial + boxes / 2).max(axis=0) / [_ASPECT, 1]).max())
    positions = np.empty((sum(map(len, members)), 2))
    for nodes, shape, span, centre in zip(members, shapes, spans, centres, strict=True):
        positions[nodes] = shape - shape.min(axis=0) - span / 2 + centre
    return normalised(positions)


def _in_columns(boxes: Floats, height: float) -> Floats:
    """The boxes' centres. Narrow ones share a row of a wide column."""
    centres, left, width, top, row_used, row_height = [], 0.0, 0.0, 0.0, 0.0, 0.0
    for wide, high in boxes.tolist():
        if row_used + wide > width or top + high > height:
            top, row_used, row_height = top + row_height, 0.0, 0.0
        if top + high > height:
            left, width, top = left + width, 0.0, 0.0
        centres.append((left + row_used + wide / 2, top + high / 2))
        row_used, row_height, width = row_used + wide, max(row_height, high), max(width, wide)
    return np.array(centres)


def normalised(positions: Floats) -> Floats:
    centred = positions - (positions.min(axis=0) + positions.max(axis=0)) / 2
    return np.asarray(centred / (np.abs(centred).max() or 1))
