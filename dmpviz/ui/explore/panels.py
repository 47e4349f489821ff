"""The panels of the Explore page."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd
import streamlit as st

from dmpviz.base.arrays import Floats
from dmpviz.base.errors import LimitError
from dmpviz.models.rules import leads_back
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import METHODS, methods_for, short_name
from dmpviz.solvers.problem import BRANCHED
from dmpviz.studies.accuracy.comparison import compare, paired_frame, summary, summary_frame
from dmpviz.studies.story import story
from dmpviz.ui.explore.export_menu import DRAGGING, draggable_page
from dmpviz.ui.explore.picture import (
    DETAIL_KEY,
    NODE_KEY,
    NODE_TAB,
    SCATTER_TAB,
    SHARE_TAB,
    SIZES_TAB,
    STATE,
    compared_state,
    inspected_node,
)
from dmpviz.ui.explore.results import Outcome
from dmpviz.ui.parts.chart import download_menu, show_plot
from dmpviz.ui.parts.refusals import show_refusal
from dmpviz.ui.parts.widgets import one_node_picker
from dmpviz.ui.session import dialogs
from dmpviz.ui.session.messages import banner, plain
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.views.charts import result as charts
from dmpviz.views.palette import SERIES, method_colour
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


def _extras(outcome: Outcome) -> charts.Extras:
    symbols = {p.name: p.symbol for p in outcome.scenario.entry.parameters}
    marks: dict[int, list[str]] = {}
    for step, name, value in outcome.scenario.changes:
        marks.setdefault(step, []).append(f"{symbols[name]} → {value:g}")
    words = {step: ", ".join(changes) for step, changes in marks.items()}
    return charts.Extras(compared_state(outcome), outcome.overlays, words)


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


def error_panel(outcome: Outcome) -> None:
    dmp, sampled, state = outcome.dmp.marginals, outcome.sampled, compared_state(outcome)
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
            _chart(
                charts.error_chart(dmp, sampled, state, _extras(outcome)),
                "error",
                lambda: compare(dmp, sampled),
            )
        elif outcome.refusal:
            show_refusal(outcome.refusal)
        else:
            _no_sample(outcome)


def _chart(figure: Plot, key: str, table: Callable[[], pd.DataFrame]) -> None:
    show_plot(figure, key)
    with st.container(key=f"corner-{key}", width="content"):
        download_menu(key, key, table)


def detail_panel(outcome: Outcome, token: str) -> None:
    dmp, sampled, state = outcome.dmp.marginals, outcome.sampled, compared_state(outcome)

    def rows(column: str, value: object) -> pd.DataFrame:
        frame = paired_frame(dmp, sampled)
        return frame[frame[column] == value]

    tabs = st.tabs([SHARE_TAB, SIZES_TAB, SCATTER_TAB, NODE_TAB], key=DETAIL_KEY, on_change="rerun")
    share, sizes, _, node = tabs
    with next(tab for tab in tabs if tab.open), st.container(key="detail-chart"):
        if share.open:
            figure = charts.share_chart(dmp, sampled, _extras(outcome))
            _chart(figure, "share", lambda: summary_frame(summary(dmp, sampled), dmp.states))
        elif node.open:
            index = inspected_node(outcome)
            with st.container(key="corner-choice", width=150):
                _node_choice(outcome, index)
            _chart(
                charts.node_chart(dmp, sampled, index, _extras(outcome)),
                "node",
                lambda: rows("node", dmp.nodes[index]),
            )
        elif sampled and sizes.open:
            counts = pd.Series(sampled.sizes, name="runs").rename_axis("nodes")
            _chart(charts.sizes_chart(sampled, _mean_sizes(outcome)), "sizes", counts.reset_index)
        elif sampled:
            figure = charts.scatter_chart(dmp, sampled, state, token)
            _chart(figure, "scatter", lambda: rows("state", state))
        else:
            _no_sample(outcome)


def _mean_sizes(outcome: Outcome) -> list[tuple[str, float, str]]:
    """Where nodes can return, the marginals do not tell how many were ever reached."""
    problem, means = outcome.scenario.problem(), []
    for timed, colour in ((outcome.dmp, SERIES[0]), (outcome.branched, method_colour(BRANCHED))):
        if timed and not leads_back(problem.model):
            mean = float(problem.reached(timed.marginals)[-1].sum())
            means.append((short_name(timed.marginals), mean, colour))
    return means


def live_lines(outcome: Outcome) -> Callable[[Marginals], Floats]:
    """What the chart on show needs of a preview."""
    if st.session_state.get(DETAIL_KEY) != NODE_TAB:
        return charts.shares
    node = inspected_node(outcome)
    return lambda result: result.probabilities[:, node]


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
