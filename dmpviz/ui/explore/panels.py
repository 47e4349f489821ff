"""The panels of the Explore page."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from dmpviz.base.errors import LimitError
from dmpviz.solvers.methods import METHODS, methods_for
from dmpviz.solvers.problem import BRANCHED
from dmpviz.studies.accuracy.comparison import compare, paired_frame, summary, summary_frame
from dmpviz.studies.story import story
from dmpviz.ui.explore.export_menu import DRAGGING, draggable_page
from dmpviz.ui.explore.picture import (
    DETAIL_KEY,
    NODE_KEY,
    STATE,
)
from dmpviz.ui.explore.plots import TABS, Focus
from dmpviz.ui.explore.results import Outcome
from dmpviz.ui.parts.chart import download_menu, show_plot
from dmpviz.ui.parts.refusals import show_refusal
from dmpviz.ui.parts.widgets import one_node_picker
from dmpviz.ui.session import dialogs
from dmpviz.ui.session.messages import banner, plain
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.views.plot import Plot

_MOST_BUTTONS = 5
_ERROR_HELP = (
    "How far the solved probability of the chosen state is from Monte Carlo's, over the nodes. "
    "The grey noise floor is the mean error that sampling alone would give an exact method."
)


def verdict_panel(outcome: Outcome) -> None:
    verdict = outcome.verdict
    best = outcome.sampled or outcome.dmp.marginals
    lead = story(outcome.scenario.problem(), outcome.scenario.entry, best)
    banner(verdict.level, verdict.headline, verdict.reason, lead)


def _branched_switch(outcome: Outcome) -> None:
    if BRANCHED not in methods_for(outcome.scenario.build_model()):
        return
    is_on = outcome.verdict.is_bad or outcome.scenario.method == BRANCHED
    st.toggle(
        "Branched",
        disabled=outcome.verdict.is_bad,
        help=f"{METHODS[BRANCHED].summary} It comes by itself where plain DMP is off. The number "
        "of branches is under Compare.",
        **SCENARIO.control(
            "branched", is_on, lambda old, on: replace(old, method=BRANCHED if on else "dmp")
        ),
    )


def error_panel(outcome: Outcome, focus: Focus, plots: Mapping[str, Plot]) -> None:
    dmp, sampled, state = outcome.dmp.marginals, outcome.sampled, focus.state
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("**Error against Monte Carlo**", help=_ERROR_HELP, width="stretch")
        _branched_switch(outcome)
        binding = STATE.control(f"state of {dmp.states}", state, lambda _, chosen: chosen)
        binding["label_visibility"] = "collapsed"
        if len(dmp.states) <= _MOST_BUTTONS and sum(map(len, dmp.states)) <= 10:
            st.segmented_control(
                "State to compare", dmp.states, required=True, format_func=plain, **binding
            )
        else:
            st.selectbox("State to compare", dmp.states, width=150, **binding)
    with st.container(key="error-chart"):
        if sampled:
            _chart(plots["error"], "error", lambda: compare(dmp, sampled))
        elif outcome.refusal:
            show_refusal(outcome.refusal)
        else:
            _no_sample(outcome)


def _chart(plot: Plot, key: str, table: Callable[[], pd.DataFrame]) -> None:
    show_plot(plot, key)
    with st.container(key=f"corner-{key}", width="content"):
        download_menu(key, key, table)


def detail_panel(outcome: Outcome, focus: Focus, plots: Mapping[str, Plot]) -> None:
    tabs = st.tabs(list(TABS.values()), key=DETAIL_KEY, on_change="rerun")
    with tabs[list(TABS).index(focus.tab)], st.container(key="detail-chart"):
        if focus.tab == "node":
            with st.container(key="corner-choice", width=150):
                _node_choice(outcome, focus.node)
        if focus.tab in plots:
            _chart(plots[focus.tab], focus.tab, partial(_table, outcome, focus))
        else:
            _no_sample(outcome)


def _table(outcome: Outcome, focus: Focus) -> pd.DataFrame:
    dmp, sampled = outcome.dmp.marginals, outcome.sampled
    if focus.tab == "share":
        return summary_frame(summary(dmp, sampled), dmp.states)
    if focus.tab == "sizes" and sampled:
        return pd.Series(sampled.sizes, name="runs").rename_axis("nodes").reset_index()
    frame = paired_frame(dmp, sampled)
    is_shown = (
        frame.node == dmp.nodes[focus.node] if focus.tab == "node" else frame.state == focus.state
    )
    return frame[is_shown]


def _node_choice(outcome: Outcome, index: int) -> None:
    labels = outcome.scenario.load().labels
    st.session_state["node choice"] = labels[index]
    one_node_picker(
        "Node",
        labels,
        labels[index],
        key="node choice",
        label_visibility="collapsed",
        on_change=lambda: st.session_state.update({NODE_KEY: st.session_state["node choice"]}),
    )


def _no_sample(outcome: Outcome) -> None:
    if outcome.pending:
        st.info("Monte Carlo is running. This chart follows.", icon=":material/hourglass_top:")
    else:
        st.info("This chart needs Monte Carlo. Set its runs in the sidebar.")


def physics_view(outcome: Outcome) -> None:
    if dialogs.current() == DRAGGING:
        _physics_dialog(outcome)


@st.dialog("Drag nodes under live physics", width="large", on_dismiss=dialogs.close)
def _physics_dialog(outcome: Outcome) -> None:
    try:
        page = draggable_page(outcome)
    except LimitError as error:
        st.info(plain(error))
        return
    st.iframe(page, height=560)
