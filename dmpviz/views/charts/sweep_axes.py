"""Where a sweep's values lie along the axes of its chart."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.studies.sweep.axis import Axis, Listed
from dmpviz.studies.sweep.view import MOST_IN_A_FAMILY, SweepView
from dmpviz.views.charts.common import text

_MOST_NAMED = 40  # words along one axis
_LONGEST_WORD = 22


@dataclass(frozen=True)
class Ruler:
    at: Floats  # each value's place
    edges: Floats  # between the places in rising order, and beyond both ends
    layout: dict[str, Any]

    def sides(self, value: int) -> list[float]:
        rank = int(np.searchsorted(self.edges, self.at[value]))
        return [float(edge) for edge in self.edges[rank - 1 : rank + 1]]


def ruler(view: SweepView, place: int, heights: Floats) -> Ruler:
    """Many listed values are ranked by their ``heights``, which cover the grid."""
    axis = view.axes[place]
    title = text(view.space.variables[axis.name].label)
    if isinstance(axis, Axis):
        return _of_range(axis, title, is_padded=view.drawn_as == "map")
    order = np.arange(len(axis.items))
    if len(order) > MOST_IN_A_FAMILY or (axis.is_all and view.over_sources == place):
        by_value = np.moveaxis(heights, place, 0).reshape(len(order), -1)
        order = np.argsort(-np.nan_to_num(by_value, nan=-1).sum(axis=1), kind="stable")
        title += ", from the highest down"
    return _of_list(view, axis, np.argsort(order).astype(np.float64) + 1, title)


def _of_list(view: SweepView, axis: Listed, at: Floats, title: str) -> Ruler:
    layout = _plain(title + " (rank)" * (len(at) > _MOST_NAMED))
    layout |= {"range": [0.5, len(at) + 0.5], "showgrid": False}
    if len(at) <= _MOST_NAMED:
        words = [view.word_for(axis.name, value) for value in axis.items]
        short = [w if len(w) <= _LONGEST_WORD else f"{w[: _LONGEST_WORD - 1]}…" for w in words]
        layout |= {"tickvals": at.tolist(), "ticktext": list(map(text, short))}
    return Ruler(at, np.linspace(0.5, len(at) + 0.5, len(at) + 1), layout)


def _of_range(axis: Axis, title: str, is_padded: bool) -> Ruler:
    at = np.array(axis.values, dtype=np.float64)
    even = np.log10(at) if axis.is_log else at
    middles = (even[1:] + even[:-1]) / 2
    edges = np.concatenate([[2 * even[0] - middles[0]], middles, [2 * even[-1] - middles[-1]]])
    pad = 0.02 * (even[-1] - even[0])
    layout = _plain(title) | {"tickformat": ".6~g", "showgrid": not is_padded}
    layout["range"] = [edges[0], edges[-1]] if is_padded else [even[0] - pad, even[-1] + pad]
    # Automatic ticks would also label the padding, with values that do not exist.
    layout["tickvals"] = _ticks(axis)
    if axis.is_log:
        layout |= {"type": "log"}
    return Ruler(at, 10**edges if axis.is_log else edges, layout)


def _ticks(axis: Axis) -> list[float]:
    def within(values: list[float]) -> list[float]:
        rounded = [float(f"{value:.12g}") for value in values]
        return [value for value in rounded if axis.low <= value <= axis.high]

    if axis.is_log:
        powers = range(int(np.floor(np.log10(axis.low))), int(np.log10(axis.high)) + 2)
        for digits in ((1,), (1, 3), (1, 2, 5)):
            if len(ticks := within([d * 10.0**power for power in powers for d in digits])) >= 4:
                return ticks
    unit = 10.0 ** np.floor(np.log10((axis.high - axis.low) / 6))
    step = next(k * unit for k in (1, 2, 5, 10) if (axis.high - axis.low) / (k * unit) <= 6)
    step = max(step, 1) if axis.is_whole else step
    first = int(np.floor(axis.low / step))
    return within([step * count for count in range(first, first + 9)])


def _plain(title: str) -> dict[str, Any]:
    return {"title": {"text": title, "standoff": 10}, "zeroline": False}
