"""Paper figures: figures 3, 4 and 5, computed live from their captions."""

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.ui.figures import panels, results, settings
from dmpviz.ui.parts.share_menu import share_menu
from dmpviz.ui.session.messages import plain, show_error
from dmpviz.ui.session.page_frame import start_page
from dmpviz.views.charts.paper import disclaimer
from dmpviz.views.exports.snippets import command_for_figure

start_page("Paper figures")
figure = settings.linked_figure()
settings.figure_controls(figure)

with st.container(gap="xsmall"):
    with st.container(horizontal=True, vertical_alignment="center"):
        panels.heading(figure)
        status = st.container(width=280)
        share_menu(command_for_figure(figure))
    try:
        data, job = results.figure_so_far(figure, status)
    except (InputError, LimitError) as error:
        show_error(error)
        st.stop()
    panels.summary_panel(data)
    st.caption(plain(disclaimer(figure)))
    with st.container(key="stage", gap=None):
        panels.panel_grid(data)

if job:
    status.progress(job.fraction, f"Refining… {job.fraction:.0%}")
    job.redraw_soon()
