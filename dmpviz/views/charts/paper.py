"""The panels of the paper's figures, and the words that go with them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dmpviz.base.arrays import Floats
from dmpviz.networks.layout import hubs_on_rim
from dmpviz.solvers.problem import BRANCHED
from dmpviz.studies.paper_figures import FigureData, PaperFigure
from dmpviz.views.charts.common import error_bars, new_figure, text
from dmpviz.views.palette import (
    ERROR_BAR_SIGMAS,
    NEUTRAL,
    NOISE_FLOOR,
    SERIES,
    method_colour,
    state_colours,
)

_S_COLOUR, _I_COLOUR = state_colours(["S", "I"])
_P_S = "P<sub>S</sub>"
_MANY_NODES = 300

TITLES = {
    "3": "Generalised SI on a tree",
    "4": "Rumor on the Facebook-like network",
    "5": "Rumor on the karate club",
}
_CHOICES = {
    "3": "The paper names neither its tree, its source nor its five nodes, so ours are our own.",
    "4": "The paper does not name its source, or say whether its 20,296 edges act one way.",
    "5": "The paper does not name its source, and the error depends strongly on it.",
}


@dataclass(frozen=True, eq=False)
class Panel:
    name: str
    title: str
    figure: go.Figure
    table: pd.DataFrame


def settings_line(figure: PaperFigure, runs: int) -> str:
    scenario = figure.scenario
    rates = [
        f"{p.symbol} = {scenario.rates[p.name]:g}"
        for p in scenario.entry.parameters
        if not p.rarely_used or scenario.rates[p.name]
    ]
    network = []
    if figure.number == "3":
        network = ["{nodes} nodes, tree seed {seed}".format(**scenario.network_settings)]
    elif figure.number == "4":
        network = ["directed" if scenario.directed else "undirected"]
    start = f"source {scenario.source_nodes()[0]}"
    return ", ".join([*rates, f"t = {scenario.steps}", start, *network, f"{runs:,} runs"])


def disclaimer(figure: PaperFigure) -> str:
    return (
        "Computed from the paper's caption; we lack its image, and claim no match with it. "
        f"{_CHOICES[figure.number]} The noise floor is our addition."
    )


def result_line(data: FigureData) -> str:
    row = data.last_step
    mean, floor, worst = (
        np.format_float_positional(row[name], 2, fractional=False, trim="-")
        for name in ("mean_error", "noise_floor", "max_error")
    )
    return (
        f"Mean error in P(S) at t = {data.figure.scenario.steps}: {mean}, "
        f"with a noise floor of {floor}. The worst node is off by {worst}."
    )


def panels(data: FigureData) -> list[Panel]:
    """Always the same panels for a figure, with empty curves where work is still under way."""
    if data.figure.number == "3":
        return [_network(data), _five_nodes(data), _differences(data), _error_by_time(data)]
    if data.figure.number == "4":
        return [_network(data), _scatter(data), _error_by_lam(data)]
    return [_network(data), _scatter(data), _error_by_time(data), _error_by_source(data)]


def _at_last_step(data: FigureData) -> pd.DataFrame:
    marginals = data.tables["marginals"]
    return marginals[marginals.t == data.figure.scenario.steps]


def _network(data: FigureData) -> Panel:
    scenario, number = data.figure.scenario, data.figure.number
    named, last = scenario.load(), _at_last_step(data)
    network, large = named.network, len(named.labels) > _MANY_NODES
    places = hubs_on_rim(network, named.positions) if number == "4" else named.positions
    x, y = (places * [1, -1]).astype(np.float32).T
    degree = np.diff(network.first_arc)
    size = 2 + 0.55 * np.sqrt(degree) if large else 15 + 1.5 * np.sqrt(degree)

    figure = new_figure("", "", showlegend=False, margin_t=8)
    gaps = np.full(len(network.edges), np.nan, dtype=np.float32)
    edge_x, edge_y = (np.column_stack([axis[network.edges], gaps]).ravel() for axis in (x, y))
    line = {
        "color": f"rgba(131, 139, 153, {0.22 if large else 0.6})",
        "width": 0.15 if large else 1,
    }
    figure.add_scatter(x=edge_x, y=edge_y, mode="lines", line=line, hoverinfo="skip")
    marker: dict[str, Any] = {"size": size, "line": {"width": 0}, "opacity": 1}
    if number == "3":
        marker["color"] = ["#C3C9D4"] * len(x)
        for index, colour in zip(data.figure.shown_indices(), SERIES, strict=False):
            marker["color"][index] = colour
    else:
        bar = {"title": {"text": f"DMP, {_P_S}", "side": "right"}, "thickness": 10}
        scale = [_I_COLOUR, "#E8DFD0", _S_COLOUR]
        marker |= {"color": last.dmp, "colorscale": scale, "cmin": 0, "cmax": 1, "colorbar": bar}
    figure.add_scatter(
        x=x,
        y=y,
        mode="markers" if large else "markers+text",
        marker=marker,
        text=list(map(text, named.labels)),
        textfont={"color": "#11151C", "size": 10},
        customdata=last.dmp,
        hovertemplate=f"node %{{text}}<br>{_P_S} = %{{customdata:.4f}}<extra></extra>",
    )
    source = scenario.source_indices()
    for colour, width in (("white", 5), ("#11151C", 2)):  # one of the two shows on any ground
        ring = {
            "symbol": "circle-open",
            "size": size[source] + 9,
            "color": colour,
            "line_width": width,
        }
        figure.add_scatter(x=x[source], y=y[source], mode="markers", marker=ring, hoverinfo="skip")
    figure.update_layout(xaxis_visible=False, yaxis={"visible": False, "scaleanchor": "x"})
    title = "Hubs on the rim" if number == "4" else "The network"
    table = last[["node", "dmp"]].assign(degree=degree, x=x, y=y)
    return Panel("network", f"{title}; the source is ringed", figure, table)


def _shown_rows(data: FigureData) -> list[tuple[str, str, pd.DataFrame]]:
    marginals, nodes = data.tables["marginals"], data.figure.scenario.load().network.nodes
    return [
        (text(nodes[index]), colour, marginals[marginals.node == nodes[index]])
        for index, colour in zip(data.figure.shown_indices(), SERIES, strict=False)
    ]


def _five_nodes(data: FigureData) -> Panel:
    figure, shown = new_figure("time step t", _P_S, legend_title_text="node"), _shown_rows(data)
    for name, colour, rows in shown:
        common = {"x": rows.t, "name": name, "legendgroup": name}
        figure.add_scatter(y=rows.dmp, mode="lines", line_color=colour, **common)
        points = {"mode": "markers", "marker": {"color": colour, "size": 7}, "showlegend": False}
        figure.add_scatter(y=rows.mc, error_y=error_bars(rows.stderr), **points, **common)
    table = pd.concat([rows for *_, rows in shown])
    return Panel("nodes", "DMP (lines) and Monte Carlo (points)", figure, table)


def _differences(data: FigureData) -> Panel:
    figure, shown = new_figure("time step t", f"MC − DMP in {_P_S}"), _shown_rows(data)
    for place, (name, colour, rows) in enumerate(shown):
        figure.add_scatter(
            x=rows.t
            + 0.09 * (place - (len(shown) - 1) / 2),  # side by side, so bars do not overlap
            y=rows.mc - rows.dmp,
            error_y=error_bars(rows.stderr),
            mode="markers",
            marker={"color": colour, "size": 6},
            showlegend=False,
            hovertemplate=f"node {name}: %{{y:.2e}}<extra></extra>",
        )
    figure.update_layout(margin_t=8, yaxis={"zeroline": True, "zerolinecolor": NEUTRAL})
    figure.update_yaxes(exponentformat="none")
    table = pd.concat([rows.assign(difference=rows.mc - rows.dmp) for *_, rows in shown])
    return Panel("differences", f"The gap, ± {ERROR_BAR_SIGMAS} standard errors", figure, table)


def _scatter(data: FigureData) -> Panel:
    last = _at_last_step(data)
    small = len(last) <= _MANY_NODES
    figure = new_figure(f"Monte Carlo, {_P_S}", f"DMP, {_P_S}", showlegend=False, margin_t=8)
    ends = [0, max(last.dmp.max(), last.mc.max())]
    diagonal = {"color": NEUTRAL, "width": 1, "dash": "dash"}
    figure.add_scatter(x=ends, y=ends, mode="lines", line=diagonal, hoverinfo="skip")
    figure.add_scatter(
        x=last.mc,
        y=last.dmp,
        error_x=error_bars(last.stderr) if small else None,
        text=last.node.map(text),
        mode="markers",
        marker={"color": _S_COLOUR, "size": 7 if small else 4},
        hovertemplate="node %{text}<br>DMP %{y:.4f}<br>MC %{x:.4f}<extra></extra>",
    )
    bars = f", ± {ERROR_BAR_SIGMAS} standard errors" if small else ""
    return Panel("scatter", f"Each node at t = {data.figure.scenario.steps}{bars}", figure, last)


def _error_curve(table: pd.DataFrame, column: str, x_title: str, marked: float) -> go.Figure:
    figure = new_figure(x_title, f"mean error in {_P_S}")
    figure.update_yaxes(rangemode="tozero", exponentformat="none")
    if not table.mean_error.any():
        figure.update_yaxes(range=[0, 0.01])
    _add_floor(figure, table[column], table.noise_floor)
    figure.add_scatter(
        x=table[column],
        y=table.mean_error,
        name="error",
        mode="lines+markers",
        line_color=_S_COLOUR,
    )
    here = table[table[column] == marked]
    ring = {"symbol": "circle-open", "size": 14, "color": _I_COLOUR, "line_width": 2}
    figure.add_scatter(
        x=here[column],
        y=here.mean_error,
        name=f"{'λ' if column == 'lam' else column} = {marked:g}",
        mode="markers",
        marker=ring,
    )
    return figure.update_layout(legend_traceorder="normal")


def _add_floor(figure: go.Figure, x: Floats, floor: Floats) -> None:
    figure.add_scatter(x=x, y=floor, name="noise floor", mode="lines", **NOISE_FLOOR)


def _table_so_far(data: FigureData, name: str, *keys: str) -> pd.DataFrame:
    return data.tables.get(name, pd.DataFrame(columns=[*keys, "mean_error", "noise_floor"]))


def _error_by_time(data: FigureData) -> Panel:
    table = data.tables["error"]
    figure = _error_curve(table, "t", "time step t", data.figure.scenario.steps)
    return Panel("error", "Error against time", figure, table)


def _error_by_lam(data: FigureData) -> Panel:
    table = _table_so_far(data, "error-by-lam", "lam")
    figure = _error_curve(table, "lam", "λ · spreading", data.figure.scenario.rates["lam"])
    return Panel("error-by-lam", "Error against λ", figure.update_xaxes(range=[-0.02, 1.02]), table)


def _error_by_source(data: FigureData) -> Panel:
    table = _table_so_far(data, "error-by-source", "source", "degree", "branched_error")
    rows = table.sort_values("mean_error")
    labels, chosen = rows.source.map(text), data.figure.scenario.source_nodes()[0]
    figure = new_figure("source node", f"mean error in {_P_S}")
    figure.add_bar(
        x=labels,
        y=rows.mean_error,
        customdata=rows.degree,
        marker_color=[_I_COLOUR if source == chosen else _S_COLOUR for source in rows.source],
        showlegend=False,
        hovertemplate="source %{x}, degree %{customdata}<br>error %{y:.4f}<extra></extra>",
    )
    _add_floor(figure, labels, rows.noise_floor)
    figure.add_scatter(
        x=labels,
        y=rows.branched_error,
        name="branched DMP (ours)",
        mode="markers",
        marker={"color": method_colour(BRANCHED), "symbol": "diamond", "size": 7},
        marker_line={"color": "white", "width": 0.8},
        hovertemplate="source %{x}<br>branched %{y:.4f}<extra></extra>",
    )
    for name, colour in (("DMP", _S_COLOUR), ("from our source", _I_COLOUR)):
        swatch = {"color": colour, "symbol": "square", "size": 10}
        figure.add_scatter(x=[None], y=[None], name=name, mode="markers", marker=swatch)
    figure.update_xaxes(type="category", dtick=1, tickangle=-90, tickfont_size=10)
    figure.update_layout(showlegend=True)
    return Panel("error-by-source", "Error from every source (not in the paper)", figure, table)
