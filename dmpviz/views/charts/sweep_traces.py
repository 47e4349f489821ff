"""The traces of a sweep's heat maps, curves and bars, with its level and its threshold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from plotly.colors import hex_to_rgb, sample_colorscale

from dmpviz.base.arrays import Floats
from dmpviz.studies.sweep.axis import Axis
from dmpviz.studies.sweep.measures import Readings
from dmpviz.studies.sweep.scale import STRIDES, coarse_cells, crossing
from dmpviz.studies.sweep.view import MOST_IN_A_FAMILY, SweepView
from dmpviz.views.charts.common import error_bars, text
from dmpviz.views.charts.sweep_axes import Ruler
from dmpviz.views.palette import NEUTRAL, TOO_HIGH, state_colours

Trace: TypeAlias = dict[str, Any]
Points: TypeAlias = Sequence[tuple[Any, ...]]  # each with a value for every axis

# Okabe and Ito's hues in the order of the spectrum, so that a family also reads as a sequence.
_FAMILY = ("#3F7FE8", "#56B4E9", "#009E73", "#E9BB2A", "#E4600E", "#CC79A7", "#7A55B3")
_FEW = {1: (0,), 2: (0, 4), 3: (0, 2, 4), 4: (0, 2, 3, 4), 5: (0, 2, 3, 4, 6)}
_DASHES = ("solid", "dash")
_THRESHOLD = "epidemic threshold, R = 1"
_GAP = 0.04  # between two maps
_MOST_WITH_BARS = 100  # values along x; with more, Monte Carlo's points shrink


@dataclass(frozen=True)
class Drawing:
    traces: list[Trace]
    layout: dict[str, Any]
    x: Floats  # of each cell
    panels: dict[str, Floats]  # each x axis, with the y of each cell
    shapes: list[Trace]  # that outline a cell
    outlines: list[dict[str, float]]  # what puts those on each cell


def heat_maps(
    view: SweepView,
    found: Readings,
    rulers: Sequence[Ruler],
    names: Mapping[str, str],
    label: str,
    threshold: Points,
) -> Drawing:
    across, up = rulers
    in_order = np.ix_(np.argsort(across.at), np.argsort(up.at))
    colours: dict[str, Any] = {"colorscale": "Viridis"}
    colours["colorbar"] = {"title": {"text": label, "side": "right"}, "thickness": 14}
    if limits := view.gauge.measure.limits:
        colours |= {"cmin": limits[0], "cmax": limits[1]}
    layout: dict[str, Any] = {"yaxis": up.layout, "coloraxis": colours, "annotations": []}
    layout |= {"margin": {"l": 8, "r": 8, "t": 46, "b": 8}}
    layout |= {"legend": {"orientation": "h", "x": 0, "y": 1.06, "yanchor": "bottom"}}
    x, y = (grid.ravel() for grid in np.meshgrid(across.at, up.at, indexing="ij"))
    traces, shapes, panels = [], [], {}
    for panel, name in enumerate(names):
        axis, z = f"x{panel + 1}" if panel else "x", _coarsely(view, found, name)[in_order].T
        panels[axis] = y
        own: list[Trace] = [
            {"type": "heatmap", "x": across.edges, "y": up.edges, "z": z, "coloraxis": "coloraxis"}
        ]
        if threshold and all(isinstance(each, Axis) for each in view.axes):
            line = dict(zip("xy", zip(*threshold, strict=True), strict=True))
            own += [_line(line, "white", 4.5), _line(line, TOO_HIGH, 2.5, "dash", _THRESHOLD)]
        if view.level is not None and not np.isnan(z).all():
            own += _contour(np.sort(across.at), np.sort(up.at), z, view)
        more = {"xaxis": axis, "hoverinfo": "skip"} | ({"showlegend": False} if panel else {})
        traces += [trace | more for trace in own]
        width = (1 - _GAP * (len(names) - 1)) / len(names)
        start = panel * (width + _GAP)
        place = {"domain": [start, min(1, start + width)], "anchor": "y"}
        layout[axis.replace("x", "xaxis")] = across.layout | place
        title = {"xref": "paper", "yref": "paper", "x": start + width / 2, "y": 1}
        title |= {"xanchor": "center", "yanchor": "bottom", "showarrow": False}
        layout["annotations"].append(title | {"text": names[name]})
        shapes += [
            {"type": "rect", "xref": axis, "line": {"color": colour, "width": thickness}}
            for colour, thickness in (("black", 4), ("white", 2))
        ]
    sides = [[each.sides(value) for value in range(len(each.at))] for each in rulers]
    outlines = [_box(*left_right, *low_high) for left_right in sides[0] for low_high in sides[1]]
    return Drawing(traces, layout, x, panels, shapes, outlines)


def _box(*sides: float) -> dict[str, float]:
    return {k: float(f"{v:.9g}") for k, v in zip(("x0", "x1", "y0", "y1"), sides, strict=True)}


def _coarsely(view: SweepView, found: Readings, name: str) -> Floats:
    """A cell that is still to come takes the value of a coarser pass."""
    values = found.values[name].copy()
    for stride in reversed(STRIDES):
        values = np.where(
            np.isnan(values), found.values[name].flat[coarse_cells(view, stride)], values
        )
    values.flat[list(found.reasons)] = np.nan
    return values


def _level_name(view: SweepView) -> str:
    is_share = view.gauge.measure.limits == (0, 1)
    return f"level {100 * (view.level or 0):.6g}%" if is_share else f"level {view.level:.6g}"


def _contour(x: Floats, y: Floats, z: Floats, view: SweepView) -> list[Trace]:
    level = {"start": view.level, "end": view.level, "size": 1, "coloring": "none"}
    trace = {"type": "contour", "x": x, "y": y, "z": z, "contours": level, "showscale": False}
    return [
        trace | {"line": {"color": "white", "width": 4.5}, "showlegend": False},
        trace | {"line": {"color": "#E69F00", "width": 2.5}, "name": _level_name(view)},
    ]


def _line(
    points: Mapping[str, Any], colour: str, width: float, dash: str = "solid", name: str = ""
) -> Trace:
    style = {"mode": "lines", "line": {"color": colour, "width": width, "dash": dash}}
    return {"type": "scatter", **points, **style, "name": name, "showlegend": bool(name)}


def family_colours(count: int) -> list[str]:
    if count <= len(_FAMILY):
        return [_FAMILY[place] for place in _FEW.get(count, range(count))]
    scale = [[at / (len(_FAMILY) - 1), f"rgb{hex_to_rgb(c)}"] for at, c in enumerate(_FAMILY)]
    return list(sample_colorscale(scale, np.linspace(0, 1, count)))


def _colours(view: SweepView) -> list[str]:
    if len(view.axes) == 2:
        return family_colours(view.shape[1])
    states = view.space.states
    state = view.state if view.gauge.measure.needs_state else states[1]
    return [state_colours(states)[states.index(state)]]


def curves_or_bars(
    view: SweepView,
    found: Readings,
    rulers: Sequence[Ruler],
    names: Mapping[str, str],
    label: str,
    threshold: Points,
) -> Drawing:
    colours, last, as_bars = _colours(view), view.axes[-1], view.drawn_as == "bars"
    width = (0.8 if view.shape[0] <= _MOST_WITH_BARS else 1) / len(colours)
    x = rulers[0].at[:, None] + as_bars * width * (np.arange(len(colours)) - (len(colours) - 1) / 2)
    series = {name: values.reshape(x.shape) for name, values in found.values.items()}
    traces = []
    # Bars draw the eye, so Monte Carlo gets them wherever it has been run.
    lead, *others = sorted(names, key=lambda name: not (as_bars and name == "mc"))
    stride = -(-len(colours) // MOST_IN_A_FAMILY)
    for curve, colour in enumerate(colours):
        own: dict[str, Trace] = {
            name: {"x": x[:, curve], "y": values[:, curve]} for name, values in series.items()
        }
        if "stderr" in series and len(x) <= _MOST_WITH_BARS:
            own["mc"]["error_y"] = error_bars(series["stderr"][:, curve])
        title = text(view.describe({last.name: last.values[curve]})) if len(view.axes) > 1 else ""
        dash = _DASHES[curve % 2 if len(colours) > len(_FAMILY) else 0]
        trace = _line(own[lead], colour, 2.5, dash) | {"connectgaps": not found.reasons}
        if as_bars:
            fill = {"color": colour, "opacity": 0.7 if others else 1, "line": {"width": 0}}
            trace = {"type": "bar", **own[lead], "width": width, "marker": fill}
        traces.append(trace | {"name": title or names[lead], "showlegend": curve % stride == 0})
        traces += [_beside(name, own[name], colour, len(x)) for name in others]
    key = {"x": [None], "y": [None]}
    for name in others:
        colour = NEUTRAL if len(colours) > 1 else colours[0]
        traces.append(_beside(name, key, colour, 1) | {"name": names[name], "showlegend": True})

    best = found.best.reshape(x.shape)
    traces += _level_marks(view, rulers[0], best) + _threshold_marks(view, series[lead], threshold)
    y_axis = {"title": {"text": label, "standoff": 12}, "zeroline": False, "rangemode": "tozero"}
    layout = {"xaxis": rulers[0].layout, "yaxis": y_axis, "barmode": "overlay"}
    layout["yaxis2"] = {"overlaying": "y", "range": [0, 1], "visible": False}
    cells, heights = x.ravel(), np.nan_to_num(best.ravel())
    if as_bars:
        outline: Trace = {"type": "rect"}
        outlines = [
            _box(a - width / 2, a + width / 2, 0, b) for a, b in zip(cells, heights, strict=True)
        ]
    else:
        outline = {
            "type": "circle",
            "xsizemode": "pixel",
            "ysizemode": "pixel",
            **_box(-7, 7, -7, 7),
        }
        outlines = [{"xanchor": a, "yanchor": b} for a, b in np.c_[cells, heights].tolist()]
    shapes = [outline | {"line": {"color": c, "width": w}} for c, w in (("white", 4), ("black", 2))]
    traces = [trace | {"hoverinfo": "skip"} for trace in traces]
    return Drawing(traces, layout, cells, {"x": heights}, shapes, outlines)


def _beside(name: str, points: Mapping[str, Any], colour: str, count: int) -> Trace:
    """Monte Carlo beside the method, or the noise floor beside the error."""
    marker: Trace = {"color": colour, "size": 7 if count <= _MOST_WITH_BARS else 3}
    marker |= {} if name == "mc" else {"symbol": "line-ew", "line": {"color": colour, "width": 2}}
    return {"type": "scatter", **points, "mode": "markers", "marker": marker, "showlegend": False}


def _level_marks(view: SweepView, across: Ruler, heights: Floats) -> list[Trace]:
    if view.level is None:
        return []
    line = {"x": across.edges[[0, -1]], "y": [view.level] * 2}
    traces = [_line(line, NEUTRAL, 1.5, "dot", _level_name(view))]
    if isinstance(axis := view.axes[0], Axis):
        x = [crossing(axis, curve, view.level) for curve in heights.T]
        marker = {"symbol": "line-ns", "size": 14, "line": {"color": _colours(view), "width": 3}}
        marks = {"x": x, "y": [view.level] * len(x), "mode": "markers", "marker": marker}
        traces.append({"type": "scatter", **marks, "showlegend": False})
    return traces


def _threshold_marks(view: SweepView, heights: Floats, threshold: Points) -> list[Trace]:
    """An upright line across one curve, or a diamond on each of several."""
    if not threshold or not isinstance(axis := view.axes[0], Axis):
        return []
    if len(view.axes) == 1:
        line = {"x": [threshold[0][0]] * 2, "y": [0, 1], "yaxis": "y2"}
        return [_line(line, TOO_HIGH, 2, "dash", _THRESHOLD)]
    even, family = np.log if axis.is_log else np.asarray, view.axes[1].values
    y = [np.interp(even(x), even(axis.values), heights[:, family.index(v)]) for x, v in threshold]
    marker = {"color": TOO_HIGH, "symbol": "diamond", "size": 9}
    points = {"x": [x for x, _ in threshold], "y": y, "mode": "markers", "marker": marker}
    return [{"type": "scatter", **points, "name": _THRESHOLD}]
