"""A sweep as curves or heat maps. Every clickable point's ``customdata`` starts with its cell."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from dmpviz.base.arrays import Floats
from dmpviz.studies.sweep.epidemic_threshold import critical_lam
from dmpviz.studies.sweep.spot_check import Spot
from dmpviz.studies.sweep.view import MEASURES, SweepView
from dmpviz.views.charts.common import error_bars, new_figure, text
from dmpviz.views.palette import NEUTRAL, TOO_HIGH, state_colours

_NAMES = {"dmp": "DMP", "mc": "Monte Carlo", "mean_error": "Error", "noise_floor": "Noise floor"}
_MAX_LEGEND_CURVES = 8
_RING = "#E4600E"


def sweep_table(view: SweepView, found: Mapping[str, Floats], steps: int) -> pd.DataFrame:
    grid = np.meshgrid(*view.grid.values(), indexing="ij")
    columns = dict(zip(view.grid, grid, strict=True)) | _started(found)
    table = pd.DataFrame({name: values.ravel() for name, values in columns.items()})
    return table.assign(measure=view.label(steps))


def sweep_chart(
    view: SweepView,
    found: Mapping[str, Floats],
    steps: int,
    rates: Mapping[str, float],
    rho: float = 0,
    method: str = "DMP",
) -> go.Figure:
    """``found`` comes from `SweepView.read`. With ``rho`` > 1, SIR's threshold is marked."""
    as_map = len(view.axes) == 2 and view.style == "map"
    figure = (_heat_maps if as_map else _curves)(
        view, found, text(view.label(steps)), _NAMES | {"dmp": method}
    )
    if rho > 1 and as_map:
        _threshold_curve(figure, view, rho)
    elif rho > 1:
        _threshold_marks(figure, view, next(iter(found.values())), rates, rho)
    return figure.update_layout(hovermode="closest", hoverdistance=-1, dragmode=False)


def mark_spots(
    figure: go.Figure, view: SweepView, found: Mapping[str, Floats], spots: Sequence[Spot]
) -> None:
    """Rings the cells that were checked. On curves, Monte Carlo's value joins them."""
    if not spots:
        return
    shown, cells = next(iter(found.values())), [spot.index for spot in spots]
    places = np.unravel_index(cells, shown.shape)
    x, *others = (np.take(axis.values, at) for axis, at in zip(view.axes, places, strict=True))
    as_map = bool(others) and view.style == "map"
    read = view.read({spot.index: spot.cell for spot in spots})
    sampled = read["mc"].flat[cells] if "mc" in read else None
    words = [f"mean error {spot.error:.2g}" for spot in spots]
    if sampled is not None:
        words = [f"{each}, Monte Carlo {mc:.4g}" for each, mc in zip(words, sampled, strict=True)]
    y = others[0] if as_map else shown.flat[cells]
    common = {"x": x, "mode": "markers", "customdata": [[cell] for cell in cells], "text": words}
    common["hovertemplate"] = "checked: %{text}<extra></extra>"
    for colour, width in (("white", 5), (_RING, 2.5)):  # on a bed, to show on any colour
        ring = {"symbol": "circle-open", "size": 14, "color": colour, "line_width": width}
        figure.add_scatter(y=y, marker=ring, name="checked", showlegend=colour == _RING, **common)
    if sampled is not None and not (as_map or view.check):
        dot = {"color": _RING, "size": 8}
        figure.add_scatter(y=sampled, marker=dot, name="Monte Carlo there", **common)
    figure.update_layout(showlegend=True)


def _started(found: Mapping[str, Floats]) -> dict[str, Floats]:
    first = next(iter(found))
    return {name: v for name, v in found.items() if name == first or not np.isnan(v).all()}


def _titles(view: SweepView) -> list[str]:
    return [text(view.space.parameters[axis.name].label) for axis in view.axes]


def _symbols(view: SweepView) -> list[str]:
    return [view.space.parameters[axis.name].symbol for axis in view.axes]


def _heat_maps(
    view: SweepView, found: Mapping[str, Floats], label: str, names: Mapping[str, str]
) -> go.Figure:
    panels = [name for name in found if name != "stderr" and (name != "mc" or view.check)]
    (x, y), (x_symbol, y_symbol) = view.grid.values(), _symbols(view)
    figure = new_figure(*_titles(view), margin_t=52, legend={"y": 1.055})
    points_x, points_y = (grid.ravel() for grid in np.meshgrid(x, y, indexing="ij"))
    for panel, name in enumerate(panels):
        axis = f"x{panel + 1}" if panel else "x"
        figure.add_heatmap(
            x=x, y=y, z=found[name].T, xaxis=axis, coloraxis="coloraxis", hoverinfo="skip"
        )
        # Streamlit reports clicks on points only, so unseen points lie over the cells.
        values = found[name].ravel()
        figure.add_scatter(
            x=points_x,
            y=points_y,
            xaxis=axis,
            customdata=[[cell] for cell in range(len(values))],
            text=["…" if np.isnan(value) else f"{value:.4g}" for value in values],
            mode="markers",
            marker={"opacity": 0, "size": 6, "color": NEUTRAL},
            showlegend=False,
            hovertemplate=f"{x_symbol} = %{{x}}, {y_symbol} = %{{y}}<br>{names[name]}: %{{text}}"
            "<extra></extra>",
        )
        width = (1 - 0.05 * (len(panels) - 1)) / len(panels)
        start = panel * (width + 0.05)
        figure.layout[axis.replace("x", "xaxis")] = {
            "title": {"text": _titles(view)[0], "standoff": 10},
            "domain": [start, min(1, start + width)],
            "anchor": "y",
            **_cell_range(x),
        }
        above = {"xref": "paper", "yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
        figure.add_annotation(text=names[name], x=start + width / 2, xanchor="center", **above)
    colours: dict[str, Any] = {"colorscale": "Viridis"}
    if view.measure in ("outbreak", "share", "peak", "magnetisation"):
        colours |= {"cmin": -1 if view.measure == "magnetisation" else 0, "cmax": 1}
    bar = {"title": {"text": label, "side": "right"}, "thickness": 14}
    return figure.update_layout(yaxis=_cell_range(y), coloraxis={"colorbar": bar, **colours})


def _cell_range(values: list[float]) -> dict[str, Any]:
    half = (values[1] - values[0]) / 2
    # Automatic ticks would also label the padding, with rates that do not exist.
    ticks = values[:: -(-(len(values) - 1) // 5)]
    axis = {"range": [values[0] - half, values[-1] + half], "tickvals": ticks, "tickformat": ".3~g"}
    return axis | {"showgrid": False, "zeroline": False}


def _curve_colours(view: SweepView) -> list[str]:
    if len(view.axes) == 2:
        return list(sample_colorscale("Viridis", np.linspace(0.27, 0.82, view.axes[1].count)))
    states = view.space.states
    state = view.state if MEASURES[view.measure].needs_state else states[1]
    return [state_colours(states)[states.index(state)]]


def _curves(
    view: SweepView, found: Mapping[str, Floats], label: str, names: Mapping[str, str]
) -> go.Figure:
    x, symbols, colours = view.axes[0].values, _symbols(view), _curve_colours(view)
    series = {name: values.reshape(len(x), -1) for name, values in _started(found).items()}
    figure = new_figure(_titles(view)[0], label)
    family = view.axes[1].values if len(view.axes) == 2 else None
    stride = -(-len(colours) // _MAX_LEGEND_CURVES)
    for curve, colour in enumerate(colours):
        group = f"{symbols[1]} = {family[curve]:.3g}" if family else None
        for name in [name for name in series if name != "stderr"]:
            style = {
                "mc": {"mode": "markers", "marker": {"color": colour, "size": 7}},
                "noise_floor": {"mode": "lines", "line": {"color": colour, "dash": "dot"}},
            }.get(name) or {
                "mode": "lines+markers",  # the markers take the clicks
                "line": {"color": colour, "width": 2.5},
                "marker": {"opacity": 0},
            }
            leads = name == next(iter(series))
            bars = series.get("stderr") if name == "mc" else None
            figure.add_scatter(
                x=x,
                y=series[name][:, curve],
                error_y=None if bars is None else error_bars(bars[:, curve]),
                customdata=[[point * len(colours) + curve] for point in range(len(x))],
                name=group if group and leads else names[name],
                legendrank=1 if leads else 2,
                showlegend=curve % stride == 0 if leads else curve == 0,
                hovertemplate=f"{symbols[0]} = %{{x}}{f', {group}' if group else ''}<br>"
                f"{names[name]}: %{{y:.4~g}}<extra></extra>",
                **style,
            )
    pad = 0.02 * (x[-1] - x[0])
    return figure.update_layout(
        showlegend=True, xaxis_range=[x[0] - pad, x[-1] + pad], yaxis_rangemode="tozero"
    )


def _threshold_trace(figure: go.Figure, x: Any, y: Any, first: bool, **axes: str) -> None:
    if "xaxis" in axes:  # on a heat map, a white bed sets it off from any colour
        bed = {"color": "white", "width": 5}
        figure.add_scatter(
            x=x, y=y, mode="lines", line=bed, showlegend=False, hoverinfo="skip", **axes
        )
    figure.add_scatter(
        x=x,
        y=y,
        mode="lines",
        line={"color": TOO_HIGH, "width": 2.5, "dash": "dash"},
        name="epidemic threshold",
        legendgroup="threshold",
        showlegend=first,
        hoverinfo="skip",
        **axes,
    )


def _threshold_curve(figure: go.Figure, view: SweepView, rho: float) -> None:
    mu = np.linspace(0, 1, 101)
    line = {"mu": mu, "lam": critical_lam(mu, rho)}
    x, y = (line[axis.name] for axis in view.axes)
    for panel, axis in enumerate([t.xaxis for t in figure.data if t.type == "heatmap"]):
        _threshold_trace(figure, x, y, panel == 0, xaxis=axis)
    figure.update_layout(showlegend=True)


def _threshold_marks(
    figure: go.Figure, view: SweepView, heights: Floats, rates: Mapping[str, float], rho: float
) -> None:
    """An upright line across one curve, or a diamond on each of several."""
    name, x = "mu" if view.axes[0].name == "lam" else "lam", view.axes[0].values
    other = np.array(view.grid.get(name, [rates[name]]), dtype=np.float64)
    with np.errstate(divide="ignore"):  # at λ = 1 no μ stops it
        places = critical_lam(other, rho) if name == "mu" else other * (rho - 1) / (1 - other)
    places[(places < x[0]) | (places > x[-1])] = np.nan
    if len(view.axes) == 1:
        _threshold_trace(figure, [float(places[0])] * 2, [0, 1], True, yaxis="y2")
        figure.update_layout(yaxis2={"overlaying": "y", "range": [0, 1], "visible": False})
        return
    figure.add_scatter(
        x=places,
        y=[np.interp(place, x, curve) for place, curve in zip(places, heights.T, strict=True)],
        mode="markers",
        marker={"color": TOO_HIGH, "symbol": "diamond", "size": 9},
        name="epidemic threshold",
        hoverinfo="skip",
    )
