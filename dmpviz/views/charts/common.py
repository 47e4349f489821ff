"""What the charts share: their frame, their notes, and labels that stay text."""

import html
from typing import Any

import plotly.graph_objects as go

from dmpviz.base.arrays import Floats
from dmpviz.views.palette import ERROR_BAR_SIGMAS


def text(value: object) -> str:
    """Plotly reads tags, ``%{...}`` and ``$...$`` in its strings; a label must not be read."""
    return html.escape(str(value), quote=False).replace("%", "&#37;").replace("$", "&#36;")


def base_layout(x_title: str, y_title: str) -> dict[str, Any]:
    return {
        "margin": {"l": 8, "r": 8, "t": 28, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemwidth": 30},
        "xaxis": {"title": {"text": x_title, "standoff": 10}, "zeroline": False},
        "yaxis": {"title": {"text": y_title, "standoff": 12}, "zeroline": False},
    }


def new_figure(x_title: str, y_title: str, **layout: Any) -> go.Figure:
    return go.Figure(layout=base_layout(x_title, y_title)).update_layout(**layout)


def error_bars(stderr: Floats) -> dict[str, Any]:
    return {"array": ERROR_BAR_SIGMAS * stderr, "thickness": 1, "width": 2}
