"""The panels of the Explore page."""

from typing import Any

import streamlit as st

from dmpviz.errors import LimitError
from dmpviz.models.catalogue import MODELS
from dmpviz.studies.trust import judge
from dmpviz.ui.chrome import plain, show_chart
from dmpviz.ui.outcome import Outcome, show_refusal
from dmpviz.ui.player import DETAIL_KEY, NODE_KEY, NODE_TAB
from dmpviz.views import charts
from dmpviz.views.physics import physics_page
from dmpviz.views.player import player_data

_SHARE_TAB, _SCATTER_TAB = "Share of nodes", "DMP against Monte Carlo"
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
    return data | {"selected": _inspected_node(outcome) if on_show else None}


def _inspected_node(outcome: Outcome) -> int:
    """The clicked node or, before any click, the one of highest degree that is not a source."""
    named = outcome.scenario.load()
    if (label := st.session_state.get(NODE_KEY)) in named.labels:
        return named.labels.index(label)
    degree = named.network.degree.copy()
    degree[outcome.scenario.source_indices()] = -1
    return int(degree.argmax())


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


def error_panel(outcome: Outcome) -> str:
    """Draws the error curves, and returns the state that they are for."""
    dmp = outcome.dmp.marginals
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Error against Monte Carlo**", help=_ERROR_HELP, width="stretch")
        state = st.segmented_control(
            "State to compare",
            dmp.states,
            default=dmp.states[0],
            required=True,
            format_func=plain,
            label_visibility="collapsed",
            key=f"compared state {dmp.states}",
            persist_state="session",
        )
    with st.container(key="error-chart"):
        if outcome.sampled:
            show_chart(charts.error_chart(dmp, outcome.sampled, state), "error")
        elif outcome.refusal:
            show_refusal(outcome.refusal)
        else:
            _no_sample(outcome)
    return state


def detail_panel(outcome: Outcome, state: str, token: str) -> None:
    dmp, sampled = outcome.dmp.marginals, outcome.sampled
    share, scatter, node = st.tabs(
        [_SHARE_TAB, _SCATTER_TAB, NODE_TAB], key=DETAIL_KEY, on_change="rerun"
    )
    with next(tab for tab in (share, scatter, node) if tab.open), st.container(key="detail-chart"):
        if share.open:
            show_chart(charts.share_chart(dmp, sampled), "share")
        elif node.open:
            if NODE_KEY not in st.session_state:
                st.caption("Click any node in the picture to see its curves.")
            show_chart(charts.node_chart(dmp, sampled, _inspected_node(outcome)), "node")
        elif sampled:
            show_chart(charts.scatter_chart(dmp, sampled, state, token), "scatter")
        else:
            _no_sample(outcome)


def _no_sample(outcome: Outcome) -> None:
    if outcome.pending:
        st.info("Monte Carlo is running. This chart follows.", icon=":material/hourglass_top:")
    else:
        st.info("This chart needs Monte Carlo. Set its runs in the sidebar.")


def physics_panel(outcome: Outcome) -> None:
    panel = st.expander("Drag the network about", key="physics", on_change="rerun")
    if not panel.open:
        return
    named, dmp = outcome.scenario.load(), outcome.dmp.marginals
    with panel:
        controls = st.container()
        key = f"physics step of {dmp.steps}"
        t = st.session_state.get(key, dmp.steps)
        try:
            st.iframe(physics_page(named.network, named.positions, dmp, t), height=520)
        except LimitError as error:
            st.info(plain(error))
            return
        controls.caption("Colours mix DMP's states as in the player. Hover for the numbers.")
        if dmp.steps:
            controls.slider("t · time step", 0, dmp.steps, dmp.steps, key=key)
