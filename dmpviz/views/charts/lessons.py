"""The Learn page's charts, with type large enough for the back of a room."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from dmpviz.base.arrays import Floats, Ints
from dmpviz.networks.network import Network
from dmpviz.views.charts.common import new_figure
from dmpviz.views.palette import (
    NEUTRAL,
    NOISE_FLOOR,
    SERIES,
    TOO_HIGH,
    method_colour,
    state_colours,
)
from dmpviz.views.plot import Axis, Curve, Plot

_BLUE, _ORANGE = state_colours(["S", "I"])
_FEEDING = SERIES[2]
_TIMES = {
    1e-4: "0.1 ms",
    1e-3: "1 ms",
    1e-2: "10 ms",
    1e-1: "0.1 s",
    1: "a second",
    60: "a minute",
    3600: "an hour",
    86_400: "a day",
}
_LARGE = {"title_font_size": 16, "tickfont_size": 14}


def _figure(x_title: str, y_title: str) -> go.Figure:
    figure = new_figure(x_title, y_title, legend_font_size=15, margin_t=34, showlegend=True)
    return figure.update_xaxes(**_LARGE).update_yaxes(**_LARGE, exponentformat="none")


def _ring(figure: go.Figure, x: float, y: float) -> None:
    ring = {"symbol": "circle-open", "size": 18, "color": _ORANGE, "line_width": 3}
    figure.add_scatter(
        x=[x], y=[y], mode="markers", marker=ring, showlegend=False, hoverinfo="skip"
    )


def _decades(low: int, high: int) -> dict[str, Any]:
    ticks = [10.0**power for power in range(low, high + 1)]
    words = [np.format_float_positional(tick, trim="-") for tick in ticks]
    return {"type": "log", "tickvals": ticks, "ticktext": words}


def noise_chart(runs: Sequence[int], noise: Floats, chosen: int) -> go.Figure:
    figure, roots = _figure("runs", "noise in P(S)"), np.sqrt(runs)
    law = {"color": NEUTRAL, "dash": "dash"}
    figure.add_scatter(
        x=runs, y=np.median(noise * roots) / roots, name="1 / √runs", mode="lines", line=law
    )
    figure.add_scatter(
        x=runs, y=noise, name="measured", mode="markers", marker={"color": _BLUE, "size": 10}
    )
    _ring(figure, chosen, noise[runs.index(chosen)])
    figure.update_xaxes(type="log", tickvals=runs, tickformat=",")
    return figure.update_yaxes(**_decades(-3, 0), range=[-3, -0.2])


def echo_chart(
    x: ArrayLike, curves: Mapping[str, Any], titles: tuple[str, str], cavity: str
) -> Plot:
    at = np.asarray(x, dtype=np.float64)
    field, messages, exact = (np.asarray(curves[n]) for n in ("mean field", "cavity", "exact"))
    drawn = [
        Curve("mean field", field, method_colour("mean-field"), size=3, dash="8 6", x=at),
        Curve(cavity, messages, _BLUE, size=4, x=at),
        Curve("exact", exact, NEUTRAL, "dots", 8, x=at),
    ]
    rim = (at[-1] - at[0]) / 50
    return Plot(Axis(titles[0], at[0] - rim, at[-1] + rim), Axis(titles[1], -0.05, 1.05), drawn)


def error_curve(
    x: Sequence[int], errors: Floats, floors: Floats, x_title: str, chosen: int, joined: bool = True
) -> go.Figure:
    """``chosen`` is a position in ``x``."""
    figure, order = _figure(x_title, "mean error in P(S)"), np.argsort(x, kind="stable")
    figure.add_scatter(
        x=np.take(x, order), y=floors[order], name="noise floor", mode="lines", **NOISE_FLOOR
    )
    style = {
        "mode": "lines+markers" if joined else "markers",
        "line_color": TOO_HIGH,
        "marker_size": 8,
    }
    figure.add_scatter(x=x, y=errors, name="error", **style)
    _ring(figure, x[chosen], errors[chosen])
    return figure.update_yaxes(**_decades(-3, 0), range=[-3.2, -0.3])


def cost_chart(seconds: Mapping[str, Mapping[int, float]], factor: int) -> go.Figure:
    """Past their last measurement, trajectories are carried on at ``factor`` a step."""
    figure, (last, taken) = (
        _figure("number of steps T", "time taken"),
        max(seconds["trajectories"].items()),
    )
    further = np.arange(last, 31)
    figure.add_scatter(
        x=further,
        y=taken * float(factor) ** (further - last),
        name=f"carried on, × {factor} a step",
        mode="lines",
        line={"color": TOO_HIGH, "dash": "dash"},
        legendrank=2000,
    )
    styles = {
        "trajectories": ("whole trajectories", TOO_HIGH, "circle"),
        "paper": ("DMP at the paper's cost", _ORANGE, "square"),
        "dmp": ("DMP, halving time" if "paper" in seconds else "DMP", _BLUE, "diamond"),
    }
    for method, times in seconds.items():
        name, colour, symbol = styles[method]
        figure.add_scatter(
            x=list(times),
            y=list(times.values()),
            name=name,
            mode="lines+markers",
            line={"color": colour, "width": 3},
            marker={"size": 9, "symbol": symbol},
        )
    return figure.update_xaxes(range=[0, 31]).update_yaxes(
        type="log", range=[-5.3, 5.2], tickvals=list(_TIMES), ticktext=list(_TIMES.values())
    )


def graph_figure(
    network: Network,
    positions: Floats,
    values: Floats,
    scale: tuple[str, float, list[str]],
    sources: Sequence[int],
    new_edges: Ints | None = None,
) -> go.Figure:
    """``scale`` is the colours' title, their highest value, and their ramp."""
    figure, (x, y) = new_figure("", "", showlegend=False, margin_t=8), (positions * [1, -1]).T
    size, (title, top, ramp) = float(np.clip(170 / np.sqrt(len(x)), 5, 40)), scale
    for edges, colour in ((network.edges, NEUTRAL), (new_edges, _ORANGE)):
        if edges is not None:
            gaps = np.full(len(edges), np.nan)
            edge_x, edge_y = (np.column_stack([axis[edges], gaps]).ravel() for axis in (x, y))
            line = {"color": colour, "width": min(size / 16, 2)}
            figure.add_scatter(x=edge_x, y=edge_y, mode="lines", line=line, hoverinfo="skip")
    size *= 1 if len(x) <= 12 else 0.75
    bar = {"title": {"text": title, "side": "right", "font_size": 15}, "thickness": 10}
    marker = {
        "size": size,
        "color": values,
        "colorscale": ramp,
        "cmin": 0,
        "cmax": top,
        "colorbar": bar,
        "line": {"width": 1 if size > 10 else 0, "color": NEUTRAL},
        "opacity": 1,
    }
    figure.add_scatter(
        x=x,
        y=y,
        mode="markers+text" if size > 20 else "markers",
        marker=marker,
        text=list(map(str, network.nodes)),
        textfont={"color": "#11151C", "size": 0.45 * size + 2},
        hovertemplate="node %{text}: %{marker.color:.4f}<extra></extra>",
    )
    ring = {
        "symbol": "circle-open",
        "size": size + min(10, size),
        "color": NEUTRAL,
        "line_width": min(3, size / 4),
    }
    figure.add_scatter(
        x=x[list(sources)], y=y[list(sources)], mode="markers", marker=ring, hoverinfo="skip"
    )
    ranges = [[axis.min() - 0.16, axis.max() + 0.16] for axis in (x, y)]
    hidden = [{"visible": False, "range": span} for span in ranges]
    return figure.update_layout(xaxis=hidden[0], yaxis=hidden[1])


def message_figure(
    network: Network,
    positions: Floats,
    susceptible: Floats,
    sources: Sequence[int],
    labels: Mapping[int, str],
) -> go.Figure:
    """``labels`` is by arc. The first is the arc in question, and the others feed it."""
    scale = "P(S)", 1.0, [_ORANGE, "#E8DFD0", _BLUE]
    figure, places = (
        graph_figure(network, positions, susceptible, scale, sources),
        positions * [1, -1],
    )
    for number, (arc, words) in enumerate(labels.items()):
        start, end = places[network.sender[arc]], places[network.receiver[arc]]
        colour, (x, y) = _FEEDING if number else TOO_HIGH, (start + end) / 2
        figure.add_annotation(
            x=end[0],
            y=end[1],
            ax=start[0],
            ay=start[1],
            axref="x",
            ayref="y",
            text="",
            arrowhead=2,
            arrowwidth=3.5,
            arrowsize=0.9,
            arrowcolor=colour,
            standoff=21,
            startstandoff=21,
        )
        # Beside the arrow, on the side that has more room.
        along = (end - start) / np.linalg.norm(end - start)
        normal = np.array([-along[1], along[0]])
        room = [np.linalg.norm(places - [x, y] - 0.3 * s * normal, axis=1).min() for s in (1, -1)]
        shift = normal * (1 if room[0] >= room[1] else -1) * [52, 36 if number else 44]
        side = {"xshift": shift[0], "yshift": shift[1]}
        figure.add_annotation(
            x=x,
            y=y,
            text=words,
            showarrow=False,
            bgcolor=colour,
            borderpad=3,
            font={"size": 14, "color": "#11151C" if number else "white"},
            **side,
        )
    return figure
