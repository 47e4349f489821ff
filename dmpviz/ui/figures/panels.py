"""The panels of the Paper figures page."""

import streamlit as st

from dmpviz.studies.paper_figures import FigureData, PaperFigure
from dmpviz.ui.parts.chart import download_menu, show_chart
from dmpviz.ui.session.messages import plain
from dmpviz.views.charts import paper as paper_charts


def heading(figure: PaperFigure) -> None:
    st.markdown(
        f"#### Figure {figure.number}. {paper_charts.TITLES[figure.number]}",
        anchors=False,
        width="stretch",
    )


def summary_panel(data: FigureData) -> None:
    settings = paper_charts.settings_line(data.figure, data.runs)
    changed = data.figure != PaperFigure.as_captioned(data.figure.number)
    note = " (changed from the caption)" if changed else ""
    st.markdown(f"{plain(settings)}{note}. **{plain(paper_charts.result_line(data))}**")


def panel_grid(data: FigureData) -> None:
    panels = paper_charts.panels(data)
    for start in range(0, len(panels), 2):
        row = panels[start : start + 2]
        for panel, column in zip(row, st.columns(len(row), gap="medium"), strict=True):
            key = f"figure-{data.figure.number}-{panel.name}"
            with column, st.container(gap=None):
                with st.container(horizontal=True, vertical_alignment="center"):
                    st.markdown(f"**{plain(panel.title)}**", width="stretch")
                    download_menu(key, key, panel.table.copy)
                with st.container(key=f"panel-{panel.name}"):
                    show_chart(panel.figure, key)
