"""The pictures of the lesson on branched DMP."""

from collections.abc import Sequence
from itertools import count

import plotly.graph_objects as go

from dmpviz.base.arrays import Floats
from dmpviz.solvers.problem import BRANCHED
from dmpviz.studies.lessons.early_luck import Twig
from dmpviz.views.charts.common import new_figure
from dmpviz.views.palette import NOISE_FLOOR, method_colour, state_colours

_COLOURS = dict(zip(("escapes", "infected", "recovers"), state_colours("SIR"), strict=True))


def twig_figure(root: Twig) -> go.Figure:
    """From left to right. A line's width is its weight."""
    figure, rows, deepest = new_figure("", "", margin_t=4, showlegend=False), count(), 1

    def draw(twig: Twig, depth: int) -> float:
        nonlocal deepest
        deepest = max(deepest, depth)
        places = [draw(child, depth + 1) for child in twig.children]
        y = sum(places) / len(places) if places else next(rows)
        for child, place in zip(twig.children, places, strict=True):
            colour = _COLOURS.get(child.event.split()[-1], _COLOURS["infected"])
            line = {"color": colour, "width": 1.5 + 9 * child.weight}
            x = [depth, depth, depth + 1]
            figure.add_scatter(x=x, y=[y, place, place], mode="lines", line=line, hoverinfo="skip")
            words(depth, place, child.event, yanchor="bottom", yshift=4 * child.weight, size=12)
        if not places:
            words(depth, y, f"<b>{twig.weight:.1%}</b> {twig.ending}", size=13)
        return y

    def words(x: int, y: float, text: str, size: int, **place: object) -> None:
        style = {"showarrow": False, "xanchor": "left", "xshift": 5, "font_size": size}
        figure.add_annotation(x=x, y=y, text=text, **style, **place)

    draw(root, 0)
    figure.update_xaxes(visible=False, range=[-0.05, 1.28 * deepest + 0.1])
    return figure.update_yaxes(visible=False, range=[next(rows) - 0.5, -0.9])


def error_by_branches(
    counts: Sequence[int], errors: Floats, floor: float, chosen: int
) -> go.Figure:
    figure = new_figure("branches (1 is plain DMP)", "mean error in P(S)", legend_font_size=14)
    figure.add_scatter(
        x=counts, y=[floor] * len(counts), name="noise floor", mode="lines", **NOISE_FLOOR
    )
    figure.add_scatter(
        x=counts,
        y=errors,
        name="branched DMP, at its worst time",
        line={"color": method_colour(BRANCHED), "width": 3},
        marker_size=[16 if each == chosen else 7 for each in counts],
        hovertemplate="%{y:.3f}<extra></extra>",
    )
    return figure.update_xaxes(type="log", tickvals=counts).update_yaxes(rangemode="tozero")
