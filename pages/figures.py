"""Paper figures: figures 3, 4 and 5, computed live from their captions."""

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.ui import figures
from dmpviz.ui.chrome import plain, show_error, start_page
from dmpviz.ui.sharing import share_menu
from dmpviz.views.charts.paper import disclaimer
from dmpviz.views.exports.snippets import command_for_figure

start_page("Paper figures")
figure = figures.linked_figure()
figures.figure_controls(figure)

with st.container(gap="xsmall"):
    with st.container(horizontal=True, vertical_alignment="center"):
        figures.heading(figure)
        status = st.container(width=280)
        share_menu(command_for_figure(figure))
    try:
        data, job = figures.figure_so_far(figure, status)
    except (InputError, LimitError) as error:
        show_error(error)
        st.stop()
    figures.summary_panel(data)
    st.caption(plain(disclaimer(figure)))
    with st.container(key="stage", gap=None):
        figures.panel_grid(data)

if job:
    status.progress(job.fraction, f"Refining… {job.fraction:.0%}")
    job.redraw_soon()
