"""Plotly charts of one result. DMP is always a line, and Monte Carlo points with error bars.

``layout.meta`` tells the player which charts follow its time; see player/follow.js.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dmpviz.base.arrays import Floats
from dmpviz.solvers.marginals import Marginals
from dmpviz.studies.accuracy.comparison import error_arrays
from dmpviz.views.charts.common import base_layout, corner_note, error_bars, text
from dmpviz.views.palette import NEUTRAL, NOISE_FLOOR, state_colours
from dmpviz.views.plotly_internals import unchecked_figure

_MAX_NODES_WITH_BARS, _MAX_POINTS = 300, 5000


@dataclass(frozen=True)
class Overlay:
    """Another result laid over a chart: in one state with a ``colour``, and otherwise in all."""

    name: str
    result: Marginals
    sampled: Marginals | None
    colour: str | None = None

    def line(self, state_colour: str) -> dict[str, Any]:
        dash = "dashdot" if self.colour else "dash"
        return {"color": self.colour or state_colour, "width": 2, "dash": dash}


@dataclass(frozen=True)
class Extras:
    state: str = ""  # the one that coloured overlays show
    overlays: Sequence[Overlay] = ()
    marks: Mapping[int, str] = field(default_factory=dict)  # words for a step


_NO_EXTRAS = Extras()


def _assembled(traces: list[dict[str, Any]], layout: dict[str, Any]) -> go.Figure:
    return unchecked_figure([{"type": "scatter", **trace} for trace in traces], layout)


def _over_time(steps: int, y_title: str, extras: Extras) -> dict[str, Any]:
    steps = max([steps, *(overlay.result.steps for overlay in extras.overlays)])
    layout, end = base_layout("time step t", y_title), max(steps, 1)
    layout["xaxis"] |= {"range": [-0.03 * end, 1.03 * end], **({"dtick": 1} if end <= 5 else {})}
    marks = {step: words for step, words in extras.marks.items() if step <= steps}
    upright: dict[str, Any] = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    upright["line"] = {"color": NEUTRAL, "width": 1.5, "dash": "dash"}
    layout["shapes"] = [upright | {"x0": step, "x1": step} for step in marks]
    layout["annotations"] = [
        {"x": step, "y": 1, "yref": "paper", "yanchor": "top", "yshift": -14 * (number % 3)}
        | {"xanchor": "left" if step < 0.8 * end else "right", "font": {"size": 12}}
        | {"text": text(words), "showarrow": False}
        for number, (step, words) in enumerate(sorted(marks.items()))
    ]
    return layout | {"hovermode": "x unified", "meta": {"follows": "time"}}


def error_chart(
    dmp: Marginals, sampled: Marginals, state: str, extras: Extras = _NO_EXTRAS
) -> go.Figure:
    """Mean and worst error over nodes, above the noise floor, on a logarithmic axis."""
    column, errors = dmp.states.index(state), error_arrays(dmp, sampled)
    colour = state_colours(dmp.states)[column]
    # The axis ends a little below the noise; smaller errors, and zero, rest on it.
    lowest = math.floor(math.log10(0.05 / math.sqrt(sampled.runs or 1e6)) - 0.1)
    curves: list[tuple[str, str, dict[str, Any]]] = [
        ("noise_floor", "noise floor", NOISE_FLOOR),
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
    for overlay in extras.overlays:
        if overlay.sampled is not None and state in overlay.result.states:
            error = np.abs(overlay.result[state] - overlay.sampled[state]).mean(axis=1)
            line = overlay.line(colour)
            traces.append(
                traces[2]
                | {"y": error.clip(min=10.0**lowest), "customdata": error}
                | {"name": overlay.name, "line": line}
            )
    ticks = [10.0**power for power in range(lowest, 1)]
    labels = [np.format_float_positional(tick, trim="-") for tick in ticks]
    layout = _over_time(dmp.steps, f"|DMP − MC| in P({text(state)})", extras)
    if any(overlay.colour for overlay in extras.overlays):
        layout["yaxis"]["title"]["text"] = f"error in P({text(state)})"
        traces[2]["name"] = "DMP, mean"
    for rank, trace in enumerate([*traces[2::-1], *traces[3:]]):
        trace["legendrank"] = rank
    layout["yaxis"] |= {"type": "log", "range": [lowest - 0.05, 0.05], "tickvals": ticks}
    layout["yaxis"]["ticktext"] = [f"≤{labels[0]}", *labels[1:]]
    return _assembled(traces, layout)


def share_chart(
    dmp: Marginals, sampled: Marginals | None, extras: Extras = _NO_EXTRAS
) -> go.Figure:
    """The expected share of nodes in each state."""
    points = None
    if sampled is not None and sampled.share_stderr is not None:
        points = _shares(sampled), sampled.share_stderr
    return _state_curves("share of nodes", dmp, _shares, points, extras)


def _shares(result: Marginals) -> Floats:
    return np.asarray(np.ones(len(result.nodes)) @ result.probabilities / len(result.nodes))


def node_chart(
    dmp: Marginals, sampled: Marginals | None, node: int, extras: Extras = _NO_EXTRAS
) -> go.Figure:
    """The probabilities of the node with this index."""
    label, points = dmp.nodes[node], None
    if sampled is not None and sampled.runs:
        p = sampled.probabilities[:, node]
        points = p, np.sqrt(p * (1 - p) / sampled.runs)

    def curves(result: Marginals) -> Floats | None:
        return result.probabilities[:, result.nodes.index(label)] if label in result.nodes else None

    name = str(label) if len(str(label)) <= 20 else f"{str(label)[:19]}…"
    return _state_curves(f"probability, node {text(name)}", dmp, curves, points, extras)


def _overlay_curves(
    overlay: Overlay, lines: Floats, state: str, known: Sequence[str]
) -> list[dict[str, Any]]:
    states = overlay.result.states
    traces: list[dict[str, Any]] = [
        {
            "y": lines[:, column],
            "name": f"{text(states[column])}, {overlay.name}",
            "showlegend": overlay.colour is not None or states[column] not in known,
            "mode": "lines",
            "line": overlay.line(colour),
            "hovertemplate": f"{text(states[column])}, {overlay.name}: %{{y:.4f}}<extra></extra>",
        }
        for column, colour in enumerate(state_colours(states))
        if overlay.colour is None or states[column] == state
    ]
    if overlay.colour is None:  # one grey entry in the legend stands for all its states
        line = {"color": NEUTRAL, "width": 2, "dash": "dash"}
        traces.append(
            traces[0] | {"y": [None], "name": overlay.name, "showlegend": True, "line": line}
        )
    return traces


def _state_curves(
    y_title: str,
    dmp: Marginals,
    curves: Callable[[Marginals], Floats | None],
    points: tuple[Floats, Floats] | None,
    extras: Extras,
) -> go.Figure:
    states, lines = dmp.states, np.asarray(curves(dmp))
    traces: list[dict[str, Any]] = []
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
    for overlay in extras.overlays:
        if (other := curves(overlay.result)) is not None:
            traces += _overlay_curves(overlay, other, extras.state, states)
    layout = _over_time(len(lines) - 1, y_title, extras)
    layout["yaxis"]["range"] = [-0.04, 1.06]
    layout["legend"]["tracegroupgap"] = 0
    if not extras.overlays and sum(len(state) + 6 for state in states) <= 32:  # there is room
        layout["annotations"].append(
            corner_note("line: DMP" + " · dots: MC" * (points is not None), 1)
        )
    elif points is not None:
        dot = {"mode": "markers", "marker": {"color": NEUTRAL, "size": 7}}
        traces.append({"y": [None], "name": "MC", "hoverinfo": "skip", **dot})
    return _assembled(traces, layout)


def scatter_chart(dmp: Marginals, sampled: Marginals, state: str, token: str = "") -> go.Figure:
    """Each node's DMP value against its Monte Carlo value, at the last step.

    A player that was given the same ``token`` moves the points to its own step.
    """
    column, small = dmp.states.index(state), len(dmp.nodes) <= _MAX_NODES_WITH_BARS
    colour = state_colours(dmp.states)[column]
    stride = 1 + len(dmp.nodes) // _MAX_POINTS
    trace = {
        "x": sampled[state][-1, ::stride],
        "y": dmp[state][-1, ::stride],
        "text": [text(node) for node in dmp.nodes[::stride]],
        "mode": "markers",
        "marker": {"color": colour, "size": 8 if small else 4, "opacity": 0.8 if small else 0.6},
        "hovertemplate": "node %{text}<br>DMP %{y:.4f}<br>MC %{x:.4f}<extra></extra>",
    }
    if small and (stderr := sampled.stderr) is not None:
        trace["error_x"] = error_bars(stderr[-1, :, column])
    dots = "a dot a node" if stride == 1 else f"one node in {stride:,}"
    diagonal = {"type": "line", "x0": 0, "y0": 0, "x1": 1, "y1": 1, "layer": "below"}
    layout: dict[str, Any] = base_layout(
        f"Monte Carlo, P({text(state)})", f"DMP, P({text(state)})"
    ) | {
        "showlegend": False,
        "meta": {
            "follows": "step",
            "token": token,
            "state": column,
            "step": dmp.steps,
            "stride": stride,
        },
        "shapes": [diagonal | {"line": {"color": NEUTRAL, "width": 1, "dash": "dash"}}],
        "annotations": [
            corner_note(f"t = {dmp.steps}", 0),
            corner_note(f"{dots} · dashed: agreement", 1),
        ],
    }
    layout["xaxis"]["range"], layout["yaxis"]["range"] = [-0.03, 1.03], [-0.04, 1.04]
    return _assembled([trace], layout)
