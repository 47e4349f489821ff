"""A sweep as heat maps, curves or bars.

Unseen points lie over the cells and take the pointer, each with its cell in ``customdata``. The
shapes outline the cell on show, and ``layout.meta`` has what a script needs to move them.
"""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dmpviz.base.arrays import Floats
from dmpviz.studies.sweep.measures import Readings
from dmpviz.studies.sweep.spot_check import Spot
from dmpviz.studies.sweep.view import SweepView
from dmpviz.views.charts.common import base_layout, text
from dmpviz.views.charts.sweep_axes import ruler
from dmpviz.views.charts.sweep_traces import Drawing, Points, curves_or_bars, heat_maps
from dmpviz.views.palette import ERROR_BAR_SIGMAS, NEUTRAL

_NAMES = {"mc": "Monte Carlo", "mean_error": "Error", "noise_floor": "Noise floor"}
_RING = "#E4600E"


@dataclass(frozen=True)
class Marks:
    spots: Sequence[Spot] = ()
    threshold: Points = field(default_factory=list)
    on_show: int = 0


def sweep_chart(
    view: SweepView, found: Readings, steps: int, method: str, marks: Marks, is_sampled: bool
) -> go.Figure:
    """``is_sampled`` keeps a place for Monte Carlo in every cell."""
    names = {"dmp": "Solved" if "method" in view.grid else method, **_NAMES}
    shown = [k for k in found.values if k != "stderr" and (is_sampled or k != "mc")]
    rulers = [ruler(view, place, found.best) for place in range(len(view.axes))]
    draw = heat_maps if view.drawn_as == "map" else curves_or_bars
    label = text(view.label(steps))
    drawing = draw(view, found, rulers, {k: names[k] for k in shown}, label, marks.threshold)
    traces = [*drawing.traces, *_missing(drawing, found), *_rings(view, drawing, marks, is_sampled)]
    words = _hover_words(view, found, names, marks.spots)
    for axis, heights in drawing.panels.items():
        traces.append(
            _markers(drawing.x, heights, {"opacity": 0, "size": 6})
            | {"xaxis": axis, "customdata": [[cell] for cell in range(len(words))], "text": words}
            | {"hovertemplate": "%{text}<extra></extra>", "hoverinfo": None}
        )
    layout = base_layout("", "") | {"showlegend": True, "hoverdistance": -1}
    layout |= {"hovermode": "x" if view.drawn_as == "bars" else "closest"}
    layout |= {"dragmode": False if view.drawn_as == "bars" else "select"}
    layout |= {"selectdirection": "d" if view.drawn_as == "map" else "h"}
    layout |= {"shapes": [shape | drawing.outlines[marks.on_show] for shape in drawing.shapes]}
    order = np.argsort(rulers[0].at).tolist()
    layout |= {"meta": {"outlines": drawing.outlines, "order": order}}
    return go.Figure(traces, layout | drawing.layout)


def _markers(x: Floats, y: Floats, marker: Mapping[str, Any], name: str = "") -> dict[str, Any]:
    trace = {"type": "scatter", "x": x, "y": y, "mode": "markers", "marker": marker}
    return trace | {"name": name, "showlegend": bool(name), "hoverinfo": "skip"}


def _missing(drawing: Drawing, found: Readings) -> list[dict[str, Any]]:
    cells, cross = list(found.reasons), {"symbol": "x-thin", "size": 7}
    cross["line"] = {"color": NEUTRAL, "width": 1.5}
    return [
        _markers(drawing.x[cells], y[cells], cross, "no value" * (axis == "x")) | {"xaxis": axis}
        for axis, y in drawing.panels.items()
        if cells
    ]


def _rings(
    view: SweepView, drawing: Drawing, marks: Marks, is_sampled: bool
) -> list[dict[str, Any]]:
    """Round the cells that were checked. Off a map, Monte Carlo's value joins them."""
    if not (cells := [spot.index for spot in marks.spots]) or is_sampled:
        return []
    x, y, ring = drawing.x[cells], drawing.panels["x"][cells], {"symbol": "circle-open", "size": 12}
    traces = [  # on a bed, to show on any colour
        _markers(x, y, ring | {"color": "white", "line": {"width": 4.5}}),
        _markers(x, y, ring | {"color": _RING, "line": {"width": 2}}, "checked"),
    ]
    if view.drawn_as != "map":
        sampled = view.read({spot.index: spot.cell for spot in marks.spots}).values["mc"]
        traces += [
            _markers(x, sampled.flat[cells], {"color": _RING, "size": 6}, "Monte Carlo there")
        ]
    return traces


def _hover_words(
    view: SweepView, found: Readings, names: Mapping[str, str], spots: Sequence[Spot]
) -> list[str]:
    parts = [[text(view.describe({name: v})) for v in values] for name, values in view.grid.items()]
    lines = [[", ".join(place)] for place in product(*parts)]
    errors = found.values.get("stderr", np.full(view.shape, np.nan)).ravel() * ERROR_BAR_SIGMAS
    for name in [name for name in found.values if name != "stderr"]:
        for cell in np.flatnonzero(~np.isnan(values := found.values[name].ravel())):
            bar = f" ± {errors[cell]:.2g}" if name == "mc" and errors[cell] >= 0 else ""
            lines[cell].append(f"{names[name]}: {values[cell]:.4g}{bar}")
    for index, reason in found.reasons.items():
        lines[index] += map(text, textwrap.wrap(reason, 50))
    for spot in spots:
        lines[spot.index].append(f"checked: mean error {spot.error:.2g}")
    return ["<br>".join(each) for each in lines]
