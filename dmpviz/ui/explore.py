"""The panels of the Explore page."""

import time
from collections.abc import Callable
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from dmpviz.errors import LimitError
from dmpviz.models.catalogue import MODELS
from dmpviz.studies.comparison import compare, paired_frame, summary, summary_frame
from dmpviz.studies.trust import judge
from dmpviz.ui.chart import download_menu, show_chart
from dmpviz.ui.chrome import plain
from dmpviz.ui.controls import show_refusal
from dmpviz.ui.outcome import Outcome
from dmpviz.ui.player import DETAIL_KEY, NODE_KEY, NODE_TAB, STATE
from dmpviz.views import charts
from dmpviz.views.player import player_data

_SHARE_TAB, _SCATTER_TAB = "Share of nodes", "DMP against Monte Carlo"
_DRAGGING, _CHARTS_LOADED = "dragging", "charts loaded"
_ERROR_HELP = (
    "How far DMP's probability of the chosen state is from Monte Carlo's, over the nodes. "
    "The grey noise floor is the mean error that sampling alone would give an exact method."
)


def picture_data(outcome: Outcome) -> dict[str, Any]:
    scenario = outcome.scenario
    named = scenario.load()
    data = player_data(
        named.network,
        named.positions,
        outcome.dmp.marginals,
        outcome.sampled,
        scenario.source_indices(),
        MODELS[scenario.model].meanings,
    )
    on_show = st.session_state.get(DETAIL_KEY) == NODE_TAB
    selected = _inspected_node(outcome) if on_show else None
    return data | {"selected": selected, "state": data["states"].index(_compared_state(outcome))}


def _inspected_node(outcome: Outcome) -> int:
    """The clicked node or, before any click, the one of highest degree that is not a source."""
    named = outcome.scenario.load()
    if (label := st.session_state.get(NODE_KEY)) in named.labels:
        return named.labels.index(label)
    degree = named.network.degree.copy()
    degree[outcome.scenario.source_indices()] = -1
    return int(degree.argmax())


def let_the_picture_go_first() -> None:
    """Loading Plotly blocks a browser for a second or two, so a new one draws the player first.

    The player reports when it has, which starts a new run and so ends this wait.
    """
    if st.context.url and not st.session_state.get(_CHARTS_LOADED):
        st.session_state[_CHARTS_LOADED] = True
        for _ in range(60):
            time.sleep(0.05)
            # Reading the session lets Streamlit end this run. Sending an element would too, but
            # each one makes the browser start its drawing over.
            st.session_state.get(_CHARTS_LOADED)


def verdict_panel(outcome: Outcome) -> None:
    verdict = judge(outcome.scenario.problem(), outcome.dmp.marginals, outcome.sampled)
    show, icon = {
        "exact": (st.success, "verified"),
        "close": (st.success, "check_circle"),
        "rough": (st.warning, "warning"),
        "poor": (st.error, "report"),
        "unknown": (st.info, "help"),
    }[verdict.level]
    show(f"**{verdict.headline}:** {plain(verdict.reason)}", icon=f":material/{icon}:")


def error_panel(outcome: Outcome) -> None:
    dmp, sampled, state = outcome.dmp.marginals, outcome.sampled, _compared_state(outcome)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("**Error against Monte Carlo**", help=_ERROR_HELP, width="stretch")
        st.segmented_control(
            "State to compare",
            dmp.states,
            required=True,
            format_func=plain,
            label_visibility="collapsed",
            **STATE.control(f"state of {dmp.states}", state, lambda _, chosen: chosen),
        )
    with st.container(key="error-chart"):
        if sampled:
            _chart(charts.error_chart(dmp, sampled, state), "error", lambda: compare(dmp, sampled))
        elif outcome.refusal:
            show_refusal(outcome.refusal)
        else:
            _no_sample(outcome)


def _compared_state(outcome: Outcome) -> str:
    states = outcome.dmp.marginals.states
    return STATE.value if STATE.value in states else states[0]


def _chart(figure: go.Figure, key: str, table: Callable[[], pd.DataFrame]) -> None:
    show_chart(figure, key)
    with st.container(key=f"corner-{key}", width="content"):
        download_menu(key, key, table)


def detail_panel(outcome: Outcome, token: str) -> None:
    dmp, sampled, state = outcome.dmp.marginals, outcome.sampled, _compared_state(outcome)

    def rows(column: str, value: object) -> pd.DataFrame:
        frame = paired_frame(dmp, sampled)
        return frame[frame[column] == value]

    share, scatter, node = st.tabs(
        [_SHARE_TAB, _SCATTER_TAB, NODE_TAB], key=DETAIL_KEY, on_change="rerun"
    )
    with next(tab for tab in (share, scatter, node) if tab.open), st.container(key="detail-chart"):
        if share.open:
            figure = charts.share_chart(dmp, sampled)
            _chart(figure, "share", lambda: summary_frame(summary(dmp, sampled), dmp.states))
        elif node.open:
            if NODE_KEY not in st.session_state:
                st.caption("Click any node in the picture to see its curves.")
            index = _inspected_node(outcome)
            _chart(
                charts.node_chart(dmp, sampled, index),
                "node",
                lambda: rows("node", dmp.nodes[index]),
            )
        elif sampled:
            figure = charts.scatter_chart(dmp, sampled, state, token)
            _chart(figure, "scatter", lambda: rows("state", state))
        else:
            _no_sample(outcome)


def _no_sample(outcome: Outcome) -> None:
    if outcome.pending:
        st.info("Monte Carlo is running. This chart follows.", icon=":material/hourglass_top:")
    else:
        st.info("This chart needs Monte Carlo. Set its runs in the sidebar.")


def physics_button(outcome: Outcome) -> None:
    if st.button("Drag nodes", icon=":material/drag_pan:", key="physics"):
        st.session_state[_DRAGGING] = True
    if st.session_state.get(_DRAGGING):  # the dialog outlives the page's own reruns
        _physics_dialog(outcome)


@st.dialog(
    "Drag nodes under live physics",
    width="large",
    on_dismiss=lambda: st.session_state.pop(_DRAGGING, None),
)
def _physics_dialog(outcome: Outcome) -> None:
    from dmpviz.views.physics import physics_page  # pyvis loads IPython, which takes half a second

    scenario, dmp = outcome.scenario, outcome.dmp.marginals
    named = scenario.load()
    try:
        page = physics_page(named.network, named.positions, dmp, scenario.source_indices())
    except LimitError as error:
        st.info(plain(error))
        return
    st.iframe(page, height=560)
