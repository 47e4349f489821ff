"""A figure's panels on one sheet, as offline HTML or, through Kaleido, as SVG, PDF or PNG."""

import textwrap
from collections.abc import Sequence

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from dmpviz.base.errors import InputError
from dmpviz.studies.paper_figures import FigureData
from dmpviz.views.charts import paper as paper_charts
from dmpviz.views.charts.common import text

_WIDTH, _HEIGHT = 1000, 900
_PNG_SCALE = 3  # 3,000 pixels: over 400 dpi across two columns of a journal


def sheet(data: FigureData) -> go.Figure:
    panels = paper_charts.panels(data)
    bottom = [{}, {}] if len(panels) == 4 else [{"colspan": 2}, None]
    whole = make_subplots(
        2, 2, specs=[[{}, {}], bottom], horizontal_spacing=0.17, vertical_spacing=0.2
    )
    for index, panel in enumerate(panels):
        row, column = divmod(index, 2)
        cell, suffix = whole.get_subplot(row + 1, column + 1), str(index + 1) if index else ""
        (left, right), (low, top) = cell.xaxis.domain, cell.yaxis.domain
        cell.xaxis.update(panel.figure.layout.xaxis)
        cell.yaxis.update(panel.figure.layout.yaxis)
        for trace in panel.figure.data:
            trace.update(legend=f"legend{suffix}")
            if panel.figure.layout.showlegend is False:
                trace.showlegend = False
            if trace.marker.colorbar.title.text:
                trace.marker.colorbar.update(x=right, y=(low + top) / 2, len=top - low)
            whole.add_trace(trace, row + 1, column + 1)
        legend = panel.figure.layout.legend.to_plotly_json() | {"x": left, "y": top}
        whole.update_layout({f"legend{suffix}": legend})
        title = f"<b>({'abcd'[index]})</b> {text(panel.title)}"
        _write(whole, title, x=left, y=top, yanchor="bottom", yshift=28, font_size=15)

    figure = data.figure
    notes = f"{paper_charts.result_line(data)} {paper_charts.disclaimer(figure)}"
    footer = "<br>".join(map(text, textwrap.wrap(notes, 135)))
    _write(whole, footer, x=0, y=0, yanchor="top", yshift=-62, align="left", font_size=12)
    return whole.update_layout(
        template="simple_white",
        title={
            "text": f"Figure {figure.number}. {paper_charts.TITLES[figure.number]}",
            "subtitle_text": text(paper_charts.settings_line(figure, data.runs)),
            "x": 0.03,
            "y": 0.965,
        },
        font={"family": "Helvetica, Arial, sans-serif", "size": 13},
        width=_WIDTH,
        height=_HEIGHT,
        margin={"l": 85, "r": 25, "t": 140, "b": 125},
    )


def _write(figure: go.Figure, words: str, **place: object) -> None:
    figure.add_annotation(
        text=words, xref="paper", yref="paper", xanchor="left", showarrow=False, **place
    )


def to_html(figure: go.Figure) -> str:
    return str(figure.to_html(include_plotlyjs=True, config={"displaylogo": False}))


def to_images(figure: go.Figure, formats: Sequence[str]) -> dict[str, bytes]:
    import kaleido  # slow to load, and only print formats need it

    images = {}
    for kind in formats:
        options = {"format": kind, "scale": _PNG_SCALE if kind == "png" else 1}
        try:
            # MathJax would come from a CDN.
            images[kind] = kaleido.calc_fig_sync(figure, opts=options, kopts={"mathjax": False})
        except (RuntimeError, OSError) as error:
            raise InputError(
                f"{kind.upper()} needs Chrome or Chromium, and Kaleido could not use one "
                f"({type(error).__name__}). Install one, or set BROWSER_PATH to it."
            ) from error
    return images
