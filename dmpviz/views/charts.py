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
from dmpviz.studies.comparison import compare
from dmpviz.views.palette import NEUTRAL, NOISE_FILL, state_colours

ERROR_BAR_SIGMAS = 2
_MAX_NODES_WITH_BARS = 300


def text(value: object) -> str:
    """Plotly reads tags, ``%{...}`` and ``$...$`` in its strings; a label must not be read."""
    return html.escape(str(value), quote=False).replace("%", "&#37;").replace("$", "&#36;")


def new_figure(x_title: str, y_title: str, **layout: Any) -> go.Figure:
    figure = go.Figure(
        layout={
            "margin": {"l": 8, "r": 8, "t": 28, "b": 8},
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemwidth": 30},
            "xaxis": {"title": {"text": x_title, "standoff": 10}, "zeroline": False},
            "yaxis": {"title": {"text": y_title, "standoff": 12}, "zeroline": False},
        }
    )
    return figure.update_layout(**layout) if layout else figure


def error_bars(stderr: Floats) -> dict[str, Any]:
    return {"array": ERROR_BAR_SIGMAS * stderr, "thickness": 1, "width": 2}


def _over_time(steps: int, y_title: str) -> go.Figure:
    pad = 0.03 * max(steps, 1)
    axis = {"range": [-pad, max(steps, 1) + pad], "dtick": 1 if steps <= 5 else None}
    meta = {"follows": "time"}
    return new_figure("time step t", y_title, xaxis=axis, hovermode="x unified", meta=meta)


def error_chart(dmp: Marginals, sampled: Marginals, state: str) -> go.Figure:
    """Mean and worst error over nodes, above the noise floor, on a logarithmic axis."""
    errors = compare(dmp, sampled)
    errors = errors[errors.state == state]
    colour = state_colours(dmp.states)[dmp.states.index(state)]
    # The axis ends a little below the noise; smaller errors, and zero, rest on it.
    lowest = math.floor(math.log10(0.05 / math.sqrt(sampled.runs or 1e6)) - 0.1)
    figure = _over_time(dmp.steps, f"|DMP − MC| in P({text(state)})")
    for column, name, style in (
        ("noise_floor", "noise floor", {"fill": "tozeroy", "fillcolor": NOISE_FILL}),
        ("max_error", "worst node", {"line": {"color": colour, "width": 1.5, "dash": "dot"}}),
        ("mean_error", "mean over nodes", {"line": {"color": colour, "width": 3}}),
    ):
        values = errors[column].to_numpy()
        figure.add_scatter(
            y=values.clip(min=10.0**lowest),
            customdata=values,
            name=name,
            mode="lines" if dmp.steps else "markers",
            hovertemplate="%{customdata:.2~r}",
            **({"line": {"color": NEUTRAL, "width": 1}} | style),
        )
    ticks = [10.0**power for power in range(lowest, 1)]
    labels = [np.format_float_positional(tick, trim="-") for tick in ticks]
    return figure.update_layout(
        legend_traceorder="reversed",
        yaxis={
            "type": "log",
            "range": [lowest - 0.05, 0.05],
            "tickvals": ticks,
            "ticktext": [f"≤{labels[0]}", *labels[1:]],
        },
    )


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
    figure = _over_time(len(lines) - 1, y_title)
    for column, colour in enumerate(state_colours(states)):
        name = text(states[column])
        figure.add_scatter(
            y=lines[:, column],
            name=name,
            legendgroup=name,
            mode="lines" if len(lines) > 1 else "markers",
            line={"color": colour, "width": 2.5},
            hovertemplate=f"{name}, DMP: %{{y:.4f}}<extra></extra>",
        )
        if points is not None:
            figure.add_scatter(
                y=points[0][:, column],
                error_y=error_bars(points[1][:, column]),
                legendgroup=name,
                showlegend=False,
                mode="markers",
                marker={"color": colour, "size": 7 if len(lines) <= 40 else 4},
                hovertemplate=f"{name}, MC: %{{y:.4f}}<extra></extra>",
            )
    key = "line: DMP" if points is None else "line: DMP · dots: MC"
    corner = {"xref": "paper", "yref": "paper", "x": 1, "y": 1, "yanchor": "bottom"}
    figure.add_annotation(text=key, showarrow=False, font_size=12, yshift=5, **corner)
    return figure.update_layout(yaxis_range=[-0.04, 1.06])


def scatter_chart(dmp: Marginals, sampled: Marginals, state: str, token: str = "") -> go.Figure:
    """Each node's DMP value against its Monte Carlo value, at the last step.

    A player that was given the same ``token`` moves the points to its own step.
    """
    column, small = dmp.states.index(state), len(dmp.nodes) <= _MAX_NODES_WITH_BARS
    figure = new_figure(
        f"Monte Carlo, P({text(state)})",
        f"DMP, P({text(state)})",
        xaxis_range=[-0.03, 1.03],
        yaxis_range=[-0.04, 1.04],
        showlegend=False,
        meta={"follows": "step", "token": token, "state": column, "step": dmp.steps},
    )
    stderr = sampled.stderr
    figure.add_scatter(
        x=sampled[state][-1],
        y=dmp[state][-1],
        error_x=error_bars(stderr[-1, :, column]) if small and stderr is not None else None,
        text=[text(node) for node in dmp.nodes],
        mode="markers",
        marker={
            "color": state_colours(dmp.states)[column],
            "size": 8 if small else 4,
            "opacity": 0.8 if small else 0.6,
        },
        hovertemplate="node %{text}<br>DMP %{y:.4f}<br>MC %{x:.4f}<extra></extra>",
    )
    diagonal = {"color": NEUTRAL, "width": 1, "dash": "dash"}
    figure.add_shape(type="line", x0=0, y0=0, x1=1, y1=1, line=diagonal, layer="below")
    above = {"xref": "paper", "yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
    figure.add_annotation(text=f"t = {dmp.steps}", x=0, **above)
    figure.add_annotation(text="one point a node · dashed: agreement", x=1, **above)
    return figure
