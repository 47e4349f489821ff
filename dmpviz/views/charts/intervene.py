"""The charts of the Intervene page."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from dmpviz.base.arrays import Floats
from dmpviz.studies.intervention import scoring
from dmpviz.views.charts.common import error_bars, new_figure
from dmpviz.views.palette import NEUTRAL, SERIES

_COLOURS = {
    scoring.OURS: SERIES[0],
    scoring.HUBS: SERIES[1],
    scoring.RANDOM: SERIES[3],
    scoring.OWN: SERIES[2],
    scoring.NOBODY: NEUTRAL,
}


def score_chart(scores: Mapping[str, scoring.Score], names: Mapping[str, str]) -> go.Figure:
    """``names`` holds longer titles for some of the ways."""
    reached, stderr = np.array([(score.reached, score.stderr) for score in scores.values()]).T
    figure = new_figure("nodes reached (± 2 standard errors)", "", margin_t=8)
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
            # DMP's are larger, so that they show when another way picks the same nodes.
            "marker_size": (6 if len(size) < 40 else 3) + 5 * (name == scoring.OURS),
        }
        figure.add_scatter(
            y=size, name=name, mode="lines+markers", hovertemplate="%{y:,.1f}", **style
        )
    return figure.update_yaxes(rangemode="tozero")
