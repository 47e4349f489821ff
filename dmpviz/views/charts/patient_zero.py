"""Charts of the suspects, for the Patient zero page and its lesson."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dmpviz.base.arrays import Floats
from dmpviz.studies.source.ranking import places
from dmpviz.views.charts.common import new_figure, text
from dmpviz.views.palette import NEUTRAL, state_colours
from dmpviz.views.plot import Axis, Curve, Plot

_BLUE, _ORANGE = state_colours(["S", "I"])
_BEST, _FEWEST = 10, 6  # rows


def ranking_chart(table: pd.DataFrame, notes: Mapping[str, str], truth: str | None) -> go.Figure:
    """The best candidates, and those with a note."""
    figure, rows = _candidates(table, notes, truth, "log-likelihood: further right fits better")
    return figure.add_scatter(
        x=rows.log_likelihood,
        y=list(range(len(rows))),
        mode="markers",
        marker={"size": 15, "color": list(rows.colour)},
        customdata=rows.steps,
        hovertemplate="%{x:.2f} at t = %{customdata}<extra></extra>",
    )


def odds_chart(
    table: pd.DataFrame, notes: Mapping[str, str], truth: str | None, is_reliable: bool
) -> go.Figure:
    """As `ranking_chart`, for `Inference.suspects`. Odds that cannot be trusted get no numbers."""
    title = "chance of being the source" if is_reliable else "a rough order, and no odds"
    figure, rows = _candidates(table, notes, truth, title)
    figure.add_bar(
        x=rows.probability,
        y=list(range(len(rows))),
        orientation="h",
        marker={"color": list(rows.colour), "opacity": 1 if is_reliable else 0.35},
        text=[percent(value) if is_reliable else "" for value in rows.probability],
        textposition="outside",
        textfont_size=13,
        cliponaxis=False,
        hoverinfo="skip",
    )
    top = min(1.12, 0.25 * math.ceil(4.8 * rows.probability.max()))  # it changes seldom
    return figure.update_xaxes(range=[0, top], tickformat=".0%", showticklabels=is_reliable)


def suspicion_chart(node: int, before: Floats, after: Floats) -> Plot:
    """One node's chance of being ill at each time, before and after a test of another."""
    curves = [
        Curve("before the test", before, NEUTRAL, dash="7 5"),
        Curve("after it", after, _ORANGE, size=3),
    ]
    time = Axis("step t", 0, len(before) - 1, whole=True)
    return Plot(time, Axis(f"P(node {node} is ill)", 0, 1), curves)


def percent(chance: float) -> str:
    """Neither end is rounded to certainty."""
    if chance >= 0.995:
        return "over 99%"
    return "under 1%" if chance < 0.005 else f"{chance:.0%}"


def _candidates(
    table: pd.DataFrame, notes: Mapping[str, str], truth: str | None, title: str
) -> tuple[go.Figure, pd.DataFrame]:
    table = table.assign(label=table.node.astype(str), place=places(table))
    rows = table[(table.index < _BEST) | table.label.isin(notes)]
    names = [
        f"{place}. node {text(label[:18])}" + f" <b>({notes.get(label)})</b>" * (label in notes)
        for place, label in zip(rows.place, rows.label, strict=True)
    ]
    ticks = {"tickvals": list(range(len(rows))), "ticktext": names, "tickfont_size": 13}
    figure = new_figure(title, "", margin_t=8).update_yaxes(
        range=[max(len(rows), _FEWEST) - 0.5, -0.5], **ticks
    )
    return figure, rows.assign(colour=np.where(rows.label == truth, _ORANGE, _BLUE))
