"""A chart on the page, with its downloads."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from dmpviz.views import plot, plotly_internals
from dmpviz.views.exports.csv_table import to_csv
from dmpviz.views.plot import Plot, sketch

_JS, _CSS = (
    (Path(__file__).parent / f"downloads.{kind}").read_text(encoding="utf-8")
    for kind in ("js", "css")
)
_PLOT_SCRIPT = plot.SCRIPT + sketch.SCRIPT + Path(__file__).with_name("plot.js").read_text("utf-8")
_BUTTONS = "\n".join(
    f'<button data-format="{kind}">Picture as {kind.upper()}</button>' for kind in ("svg", "png")
)


def show_plot(chart: Plot | sketch.Sketch, key: str) -> None:
    """Its height is the style ``--plot-height``."""
    component = st.components.v2.component(
        "dmpviz_plot", html='<div class="plot"></div>', css=plot.STYLE, js=_PLOT_SCRIPT
    )
    component(key=key, data={"key": key, "spec": chart.to_json()})


def show_chart(figure: Any, key: str) -> None:
    """A Plotly figure, which fills the height of its container."""
    st.plotly_chart(figure, key=key, height="stretch", config={"displayModeBar": False})


def download_menu(key: str, name: str, table: Callable[[], pd.DataFrame]) -> None:
    """For the chart with this key. ``table`` is only called when its CSV is asked for."""
    script = plotly_internals.SCRIPT + _JS
    pictures = st.components.v2.component("dmpviz_downloads", html=_BUTTONS, css=_CSS, js=script)
    menu = st.popover("Download", type="tertiary", key=f"download-{key}")
    with menu, st.container(gap=None, width=130):
        pictures(key=f"pictures-{key}", data={"chart": key, "name": name})
        st.download_button(
            "Data as CSV",
            lambda: to_csv(table()),
            f"{name}.csv",
            "text/csv",
            key=f"csv-{key}",
            type="tertiary",
            on_click="ignore",
        )
