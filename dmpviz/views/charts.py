"""Plotly charts of one result. DMP is always a line, and Monte Carlo points with error bars.

``layout.meta`` tells the player which charts follow its time; see player/follow.js.
"""

import html
import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dmpviz.arrays import Floats
from dmpviz.solvers.marginals import Marginals
from dmpviz.studies.comparison import error_arrays
from dmpviz.views.palette import NEUTRAL, NOISE_FILL, state_colours

ERROR_BAR_SIGMAS = 2
_MAX_NODES_WITH_BARS = 300


def text(value: object) -> str:
    """Plotly reads tags, ``%{...}`` and ``$...$`` in its strings; a label must not be read."""
    return html.escape(str(value), quote=False).replace("%", "&#37;").replace("$", "&#36;")


def _frame(x_title: str, y_title: str) -> dict[str, Any]:
    return {
        "margin": {"l": 8, "r": 8, "t": 28, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemwidth": 30},
        "xaxis": {"title": {"text": x_title, "standoff": 10}, "zeroline": False},
        "yaxis": {"title": {"text": y_title, "standoff": 12}, "zeroline": False},
    }


def new_figure(x_title: str, y_title: str, **layout: Any) -> go.Figure:
    return go.Figure(layout=_frame(x_title, y_title)).update_layout(**layout)


def _assembled(traces: list[dict[str, Any]], layout: dict[str, Any]) -> go.Figure:
    """Plotly's checks took half of the server's time for a slider move. The tests make them."""
    data = [{"type": "scatter", **trace} for trace in traces]
    return go.Figure({"data": data, "layout": layout}, _validate=False)


def _note(words: str, x: int) -> dict[str, Any]:
    """In a corner above the plot."""
    place = {"xref": "paper", "yref": "paper", "x": x, "y": 1, "yanchor": "bottom", "yshift": 5}
    return {"text": words, "showarrow": False, "font": {"size": 12}, **place}


def error_bars(stderr: Floats) -> dict[str, Any]:
    return {"array": ERROR_BAR_SIGMAS * stderr, "thickness": 1, "width": 2}


def _over_time(steps: int, y_title: str) -> dict[str, Any]:
    layout, end = _frame("time step t", y_title), max(steps, 1)
    layout["xaxis"] |= {"range": [-0.03 * end, 1.03 * end], **({"dtick": 1} if end <= 5 else {})}
    return layout | {"hovermode": "x unified", "meta": {"follows": "time"}}


def error_chart(dmp: Marginals, sampled: Marginals, state: str) -> go.Figure:
    """Mean and worst error over nodes, above the noise floor, on a logarithmic axis."""
    column, errors = dmp.states.index(state), error_arrays(dmp, sampled)
    colour = state_colours(dmp.states)[column]
    # The axis ends a little below the noise; smaller errors, and zero, rest on it.
    lowest = math.floor(math.log10(0.05 / math.sqrt(sampled.runs or 1e6)) - 0.1)
    shade = {"line": {"color": NEUTRAL, "width": 1}, "fill": "tozeroy", "fillcolor": NOISE_FILL}
    curves: list[tuple[str, str, dict[str, Any]]] = [
        ("noise_floor", "noise floor", shade),
        ("max_error", "worst node", {"line": {"color": colour, "width": 1.5, "dash": "dot"}}),
        ("mean_error", "mean over nodes", {"line": {"color": colour, "width": 3}}),
    ]
    traces = [
        {
            "y": errors[key][:, column].clip(min=10.0**lowest),
            "customdata": errors[key][:, column],
            "name": name,
            "mode": "lines" if dmp.steps else "markers",
            "hovertemplate": "%{customdata:.2~r}",
            **style,
        }
        for key, name, style in curves
    ]
    ticks = [10.0**power for power in range(lowest, 1)]
    labels = [np.format_float_positional(tick, trim="-") for tick in ticks]
    layout = _over_time(dmp.steps, f"|DMP − MC| in P({text(state)})")
    layout["legend"]["traceorder"] = "reversed"
    layout["yaxis"] |= {"type": "log", "range": [lowest - 0.05, 0.05], "tickvals": ticks}
    layout["yaxis"]["ticktext"] = [f"≤{labels[0]}", *labels[1:]]
    return _assembled(traces, layout)


def share_chart(dmp: Marginals, sampled: Marginals | None) -> go.Figure:
    """The expected share of nodes in each state."""
    points = None
    if sampled is not None and sampled.share_stderr is not None:
        points = sampled.probabilities.mean(axis=1), sampled.share_stderr
    return _state_curves("share of nodes", dmp.states, dmp.probabilities.mean(axis=1), points)


def node_chart(dmp: Marginals, sampled: Marginals | None, node: int) -> go.Figure:
    """The probabilities of the node with this index."""
    points = None
    if sampled is not None and (stderr := sampled.stderr) is not None:
        points = sampled.probabilities[:, node], stderr[:, node]
    title = f"probability, node {text(dmp.nodes[node])}"
    return _state_curves(title, dmp.states, dmp.probabilities[:, node], points)


def _state_curves(
    y_title: str, states: tuple[str, ...], lines: Floats, points: tuple[Floats, Floats] | None
) -> go.Figure:
    traces = []
    for column, colour in enumerate(state_colours(states)):
        name = text(states[column])
        traces.append(
            {
                "y": lines[:, column],
                "name": name,
                "legendgroup": name,
                "mode": "lines" if len(lines) > 1 else "markers",
                "line": {"color": colour, "width": 2.5},
                "hovertemplate": f"{name}, DMP: %{{y:.4f}}<extra></extra>",
            }
        )
        if points is not None:
            traces.append(
                {
                    "y": points[0][:, column],
                    "error_y": error_bars(points[1][:, column]),
                    "legendgroup": name,
                    "showlegend": False,
                    "mode": "markers",
                    "marker": {"color": colour, "size": 7 if len(lines) <= 40 else 4},
                    "hovertemplate": f"{name}, MC: %{{y:.4f}}<extra></extra>",
                }
            )
    layout = _over_time(len(lines) - 1, y_title)
    layout["yaxis"]["range"] = [-0.04, 1.06]
    layout["annotations"] = [_note("line: DMP" if points is None else "line: DMP · dots: MC", 1)]
    return _assembled(traces, layout)


def scatter_chart(dmp: Marginals, sampled: Marginals, state: str, token: str = "") -> go.Figure:
    """Each node's DMP value against its Monte Carlo value, at the last step.

    A player that was given the same ``token`` moves the points to its own step.
    """
    column, small = dmp.states.index(state), len(dmp.nodes) <= _MAX_NODES_WITH_BARS
    colour = state_colours(dmp.states)[column]
    trace = {
        "x": sampled[state][-1],
        "y": dmp[state][-1],
        "text": [text(node) for node in dmp.nodes],
        "mode": "markers",
        "marker": {"color": colour, "size": 8 if small else 4, "opacity": 0.8 if small else 0.6},
        "hovertemplate": "node %{text}<br>DMP %{y:.4f}<br>MC %{x:.4f}<extra></extra>",
    }
    if small and (stderr := sampled.stderr) is not None:
        trace["error_x"] = error_bars(stderr[-1, :, column])
    diagonal = {"type": "line", "x0": 0, "y0": 0, "x1": 1, "y1": 1, "layer": "below"}
    layout: dict[str, Any] = _frame(f"Monte Carlo, P({text(state)})", f"DMP, P({text(state)})") | {
        "showlegend": False,
        "meta": {"follows": "step", "token": token, "state": column, "step": dmp.steps},
        "shapes": [diagonal | {"line": {"color": NEUTRAL, "width": 1, "dash": "dash"}}],
        "annotations": [_note(f"t = {dmp.steps}", 0), _note("a dot a node · dashed: agreement", 1)],
    }
    layout["xaxis"]["range"], layout["yaxis"]["range"] = [-0.03, 1.03], [-0.04, 1.04]
    return _assembled([trace], layout)
