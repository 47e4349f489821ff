"""The Patient zero page's chart of the best candidates."""

from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from dmpviz.studies.source.ranking import places
from dmpviz.views.charts.common import new_figure, text
from dmpviz.views.palette import state_colours

_BLUE, _ORANGE = state_colours(["S", "I"])
_BEST = 10


def ranking_chart(table: pd.DataFrame, notes: Mapping[str, str], truth: str | None) -> go.Figure:
    """The best candidates, and those with a note."""
    table = table.assign(label=table.node.astype(str), place=places(table))
    rows = table[(table.index < _BEST) | table.label.isin(notes)]
    names = [
        f"{place}. node {text(label[:18])}" + f" <b>({notes.get(label)})</b>" * (label in notes)
        for place, label in zip(rows.place, rows.label, strict=True)
    ]
    figure = new_figure("log-likelihood: further right fits better", "", margin_t=8)
    figure.add_scatter(
        x=rows.log_likelihood,
        y=list(range(len(rows))),
        mode="markers",
        marker={
            "size": 15,
            "color": [_ORANGE if label == truth else _BLUE for label in rows.label],
        },
        customdata=rows.steps,
        hovertemplate="%{x:.2f} at t = %{customdata}<extra></extra>",
    )
    ticks = {"tickvals": list(range(len(rows))), "ticktext": names, "tickfont_size": 13}
    return figure.update_yaxes(range=[len(rows) - 0.5, -0.5], **ticks)
