"""The pictures of the lesson on branched DMP."""

from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dmpviz.base.arrays import Floats
from dmpviz.solvers.problem import BRANCHED
from dmpviz.studies.lessons.early_luck import Twig
from dmpviz.views.charts.common import base_layout
from dmpviz.views.charts.lessons import log_axis_over, ring
from dmpviz.views.palette import NEUTRAL, method_colour, state_colours
from dmpviz.views.plot import Axis, Curve, Plot

_COLOURS = dict(zip(("escapes", "infected", "recovers"), state_colours("SIR"), strict=True))
_BARE_LINE = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}


def twig_figure(root: Twig) -> go.Figure:
    """From left to right. A line's width is its weight."""
    rows, deepest = count(), 1
    lines: list[dict[str, Any]] = []
    notes: list[dict[str, Any]] = []  # Plotly checks them all again for each that is added

    def draw(twig: Twig, depth: int) -> float:
        nonlocal deepest
        deepest = max(deepest, depth)
        places = [draw(child, depth + 1) for child in twig.children]
        y = sum(places) / len(places) if places else next(rows)
        for child, place in zip(twig.children, places, strict=True):
            colour = _COLOURS.get(child.event.split()[-1], _COLOURS["infected"])
            line = {"color": colour, "width": 1.5 + 9 * child.weight}
            x = [depth, depth, depth + 1]
            lines.append({"x": x, "y": [y, place, place], "line": line} | _BARE_LINE)
            words(depth, place, child.event, yanchor="bottom", yshift=4 * child.weight, size=12)
        if not places:
            words(depth, y, f"<b>{twig.weight:.1%}</b> {twig.ending}", size=13)
        return y

    def words(x: int, y: float, text: str, size: int, **place: object) -> None:
        style = {"showarrow": False, "xanchor": "left", "xshift": 5, "font": {"size": size}}
        notes.append({"x": x, "y": y, "text": text, **style, **place})

    draw(root, 0)
    layout: dict[str, Any] = base_layout("", "") | {"annotations": notes, "showlegend": False}
    layout["margin"]["t"] = 4
    layout["xaxis"] = {"visible": False, "range": [-0.05, 1.28 * deepest + 0.1]}
    layout["yaxis"] = {"visible": False, "range": [next(rows) - 0.5, -0.9]}
    return go.Figure(lines, layout)


def error_by_branches(counts: Sequence[int], errors: Floats, floor: float, chosen: int) -> Plot:
    x, colour = np.array(counts), method_colour(BRANCHED)
    curves = [
        Curve("noise floor", np.full(len(x), floor), NEUTRAL, "area", x=x),
        Curve("branched DMP, at its worst time", errors, colour, size=3, x=x),
        Curve("", errors, colour, "dots", 7, x=x),
        ring(chosen, errors[counts.index(chosen)]),
    ]
    height = Axis("mean error in P(S)", 0, 1.12 * float(errors.max()))
    return Plot(log_axis_over("branches (1 is plain DMP)", counts), height, curves)
