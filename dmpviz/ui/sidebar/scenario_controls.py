"""The sidebar's controls for the shared scenario."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import streamlit as st

from dmpviz.base.checks import MAX_SEED
from dmpviz.base.errors import InputError, LimitError
from dmpviz.models.catalogue import MODELS
from dmpviz.models.custom import CUSTOM, TITLE
from dmpviz.networks.catalogue import NETWORKS, UPLOAD, NamedNetwork
from dmpviz.scenario.parts.start import PICKS
from dmpviz.scenario.value import Scenario
from dmpviz.ui.parts.widgets import ScenarioWidgets, node_picker
from dmpviz.ui.server.limits import MAX_RUNS, MAX_SOURCES, MAX_STEPS
from dmpviz.ui.session import dialogs
from dmpviz.ui.session.messages import plain
from dmpviz.ui.session.shared_scenario import SCENARIO, left_behind
from dmpviz.ui.sidebar import node_table, rule_editor, upload_dialog
from dmpviz.ui.sidebar.data_controls import data_controls
from dmpviz.ui.sidebar.lockdown_controls import change_controls
from dmpviz.ui.sidebar.stay_controls import stay_controls
from dmpviz.ui.sidebar.time_controls import step_length_controls
from dmpviz.views.diagram import diagram_of

_NAMED_SOURCES = 12


def scenario_controls(
    scenario: Scenario,
    rates_elsewhere: Collection[str] = (),
    with_sources: bool = True,
    is_explore: bool = False,
    instead_of_length: Callable[[], None] | None = None,
) -> None:
    """``instead_of_length`` draws a page's own controls where the steps and runs would stand.

    Explore has its own controls for rates and methods, which leaves room for the state diagram.
    """
    widgets = ScenarioWidgets(scenario, SCENARIO.control)
    try:
        named = scenario.load()
    except (InputError, LimitError):
        named = None  # the page says what is wrong with the network
    with st.sidebar:
        _network_choice(scenario)
        widgets.directed()
        step_length_controls(scenario, named)
        widgets.network_settings(rarely_used=False, hidden=rates_elsewhere)
        _model_choice(scenario)
        if is_explore and scenario.model != CUSTOM:
            st.container(key="small-diagram").image(diagram_of(scenario.entry))
        stay_controls(scenario)
        widgets.rates(rarely_used=False, hidden=rates_elsewhere)
        if with_sources and named:
            _source_controls(widgets, named)
        if instead_of_length:
            instead_of_length()
        else:
            widgets.steps(MAX_STEPS)
            widgets.runs(MAX_RUNS, optional=True)
        is_unusual = not is_explore and scenario.method != "dmp"  # it must not go unseen
        if is_unusual:
            widgets.method()
        with st.container(gap=None, key="folds"):
            change_controls(scenario, rates_elsewhere=is_explore)
            data_controls(scenario, named, with_sources)
            with st.expander("More settings", key="more"):
                if not (is_explore or is_unusual):
                    widgets.method()
                widgets.network_settings(rarely_used=True, hidden=rates_elsewhere)
                widgets.rates(rarely_used=True, hidden=rates_elsewhere)
                widgets.seed()
    if dialogs.current() == UPLOAD:
        upload_dialog.dialog()
    elif dialogs.current() == CUSTOM:
        rule_editor.dialog()
    elif dialogs.current() == node_table.NODE_TABLE:
        node_table.dialog()


def _network_choice(scenario: Scenario) -> None:
    kept = left_behind("network")
    titles = {name: entry.title for name, entry in NETWORKS.items()} | {UPLOAD: "Your own network"}

    def switch(old: Scenario, chosen: Any) -> Scenario:
        kept[old.network] = old  # a slider's last move may have come in this same run
        if chosen == UPLOAD and chosen not in kept:
            dialogs.show(UPLOAD)
            return old
        return old.moved_to(kept.get(chosen) or Scenario(chosen))

    st.selectbox(
        "Network",
        titles,
        format_func=titles.__getitem__,
        help="Your file. Only you can see it."
        if scenario.upload
        else NETWORKS[scenario.network].summary,
        **SCENARIO.control("network", scenario.network, switch),
    )
    if scenario.upload:
        st.button(
            plain(scenario.title),
            icon=":material/description:",
            help="See what was understood, or use another file.",
            width="stretch",
            wrap=False,
            key="open upload",
            on_click=dialogs.show,
            args=(UPLOAD,),
        )


def _model_choice(scenario: Scenario) -> None:
    kept = left_behind("model")
    titles = {name: entry.title for name, entry in MODELS.items()} | {CUSTOM: TITLE}

    def switch(old: Scenario, chosen: Any) -> Scenario:
        kept[old.model] = old
        if chosen == CUSTOM and chosen not in kept:
            dialogs.show(CUSTOM)
            return old
        return old.with_model_of(kept.get(chosen) or Scenario(model=chosen))

    st.selectbox(
        "Model",
        titles,
        format_func=titles.__getitem__,
        help=scenario.entry.summary,
        **SCENARIO.control("model", scenario.model, switch),
    )
    if scenario.model == CUSTOM:
        rule_editor.summary(scenario)


def _source_controls(widgets: ScenarioWidgets, named: NamedNetwork) -> None:
    scenario, labels = widgets.scenario, named.labels
    if scenario.start:
        st.caption(plain(f"The column {scenario.start} gives each node's first state."))
        return
    st.segmented_control(
        "Sources",
        PICKS,
        format_func=PICKS.__getitem__,
        required=True,
        width="stretch",
        help="Where it starts: at nodes that you name or click, of highest degree, or at random.",
        **widgets.field("pick"),
    )
    if scenario.pick == "labels":
        chosen = scenario.sources
        if chosen is None:
            chosen = tuple(labels[index] for index in scenario.source_indices())
        binding = widgets.bind("sources", [*chosen], lambda s, new: replace(s, sources=tuple(new)))
        node_picker(
            "Source labels",
            labels,
            chosen,
            placeholder="No source",
            label_visibility="collapsed",
            **binding,
        )
        return

    with st.container(horizontal=True, vertical_alignment="bottom"):
        most = max(min(MAX_SOURCES, len(labels)), scenario.count)
        st.number_input(
            "How many sources", 0, most, label_visibility="collapsed", **widgets.field("count")
        )
        if scenario.pick == "random":
            st.button("Redraw", on_click=SCENARIO.update, args=(_redrawn,), key="redraw")
    if 0 < scenario.count <= len(labels):
        names = [labels[index] for index in scenario.source_indices()[:_NAMED_SOURCES]]
        st.caption(plain(f"Starts at {', '.join(names)}" + ", …" * (scenario.count > len(names))))


def _redrawn(scenario: Scenario) -> Scenario:
    return replace(scenario, pick_seed=(scenario.pick_seed + 1) % MAX_SEED)
