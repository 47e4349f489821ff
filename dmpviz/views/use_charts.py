"""The charts of the Patient zero and Intervene pages."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dmpviz.arrays import Floats
from dmpviz.studies import trial
from dmpviz.views.charts import error_bars, new_figure, text
from dmpviz.views.palette import NEUTRAL, SERIES, state_colours

_BLUE, _ORANGE = state_colours(["S", "I"])
_COLOURS = {
    trial.DMP: _BLUE,
    trial.HUBS: SERIES[1],
    trial.RANDOM: SERIES[3],
    trial.OWN: SERIES[2],
    trial.NOBODY: NEUTRAL,
}
_BEST = 10


def ranking_chart(table: pd.DataFrame, notes: Mapping[str, str], truth: str | None) -> go.Figure:
    """The best candidates, and those with a note. Each is scored against the very best."""
    labels = table.node.astype(str)
    rows = table[(table.index < _BEST) | labels.isin(notes)]
    relative = np.exp(rows.log_likelihood - table.log_likelihood[0])
    names = [
        f"{place + 1}. node {text(label[:18])}" + f" <b>({notes.get(label)})</b>" * (label in notes)
        for place, label in labels[rows.index].items()
    ]
    figure = new_figure("likelihood, relative to the best candidate", "", margin_t=8)
    figure.add_bar(
        x=relative,
        y=names,
        orientation="h",
        marker_color=[_ORANGE if label == truth else _BLUE for label in labels[rows.index]],
        text=[f"{value:.2f}" if value >= 0.01 else f"{value:.0e}" for value in relative],
        textposition="outside",
        cliponaxis=False,
        customdata=rows[["log_likelihood", "steps"]],
        hovertemplate="log-likelihood %{customdata[0]:.2f} at t = %{customdata[1]}<extra></extra>",
    )
    figure.update_xaxes(range=[0, 1.14])
    return figure.update_yaxes(type="category", range=[max(len(rows), 6) - 0.5, -0.5])


def score_chart(scores: Mapping[str, trial.Score], names: Mapping[str, str]) -> go.Figure:
    """``names`` holds longer titles for some of the ways."""
    reached, stderr = np.array([(score.reached, score.stderr) for score in scores.values()]).T
    figure = new_figure("nodes reached, by Monte Carlo (± 2 standard errors)", "", margin_t=8)
    titles, top = [names.get(name, name) for name in scores], max((reached + 2 * stderr).max(), 1)
    figure.add_bar(
        x=reached,
        y=titles,
        orientation="h",
        marker_color=[_COLOURS[name] for name in scores],
        error_x=error_bars(stderr) | {"thickness": 1.5, "width": 5, "color": NEUTRAL},
        hovertemplate="%{x:,.2f}<extra></extra>",
    )
    for title, value, error in zip(titles, reached, stderr, strict=True):
        figure.add_annotation(
            x=value + 2 * error,
            y=title,
            text=f"{value:,.1f}",
            xanchor="left",
            xshift=4,
            showarrow=False,
        )
    return figure.update_xaxes(range=[0, 1.2 * top]).update_yaxes(autorange="reversed")


def size_chart(sizes: Mapping[str, Floats]) -> go.Figure:
    """It follows the player's time. These are Monte Carlo's, and so points."""
    figure = new_figure(
        "time step t", "nodes reached", meta={"follows": "time"}, hovermode="x unified"
    )
    for name, size in sizes.items():
        style = {
            "line": {"color": _COLOURS[name], "width": 1},
            "marker_size": 7 if len(size) < 40 else 4,
        }
        figure.add_scatter(
            y=size, name=name, mode="lines+markers", hovertemplate="%{y:,.1f}", **style
        )
    return figure.update_yaxes(rangemode="tozero")
