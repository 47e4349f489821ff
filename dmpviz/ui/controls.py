"""The scenario that Explore and Sweep share, and its controls in the sidebar."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dmpviz.errors import InputError, LimitError
from dmpviz.models.catalogue import MODELS
from dmpviz.networks.catalogue import NETWORKS
from dmpviz.scenario import MAX_SEED, PICKS, Scenario
from dmpviz.ui.chrome import plain, show_error
from dmpviz.ui.limits import MAX_RUNS, MAX_SOURCES, MAX_STEPS, within_limits
from dmpviz.ui.linked import Setting, sync_address
from dmpviz.ui.widgets import ScenarioWidgets

SCENARIO = Setting("scenario", Scenario(), within_limits)


def linked_scenario() -> Scenario:
    sync_address(
        lambda fields: [(SCENARIO, Scenario().updated(fields))], lambda: SCENARIO.value.to_query()
    )
    return SCENARIO.value


def scenario_controls(scenario: Scenario, swept: Collection[str] = ()) -> None:
    widgets = ScenarioWidgets(scenario, SCENARIO.control)
    with st.sidebar:
        _choice("network", NETWORKS, scenario, "network_settings", "directed", "sources")
        widgets.directed()
        widgets.network_settings(rarely_used=False)
        _choice("model", MODELS, scenario, "rates")
        widgets.rates(rarely_used=False, hidden=swept)
        _source_controls(widgets)
        widgets.steps(MAX_STEPS)
        widgets.runs(MAX_RUNS, optional=True)
        with st.expander("More settings", key="more"):
            widgets.network_settings(rarely_used=True)
            widgets.rates(rarely_used=True, hidden=swept)
            widgets.seed()


def _choice(name: str, entries: Mapping[str, Any], scenario: Scenario, *dependents: str) -> None:
    chosen = getattr(scenario, name)
    st.selectbox(
        name.capitalize(),
        entries,
        format_func=lambda key: entries[key].title,
        help=entries[chosen].summary,
        **SCENARIO.control(name, chosen, _switch(name, dependents)),
    )


def _switch(choice: str, dependents: Collection[str]) -> Callable[[Scenario, str], Scenario]:
    """Change the network or model. Each one keeps its own settings for when it comes back."""

    def change(old: Scenario, chosen: Any) -> Scenario:
        kept = st.session_state.setdefault(f"settings by {choice}", {})
        kept[getattr(old, choice)] = {name: getattr(old, name) for name in dependents}
        fresh = Scenario(**{choice: chosen})
        settings = kept.get(chosen, {name: getattr(fresh, name) for name in dependents})
        return replace(old, **{choice: chosen}, **settings)

    return change


def _source_controls(widgets: ScenarioWidgets) -> None:
    scenario = widgets.scenario
    st.segmented_control(
        "Sources",
        PICKS,
        format_func=PICKS.__getitem__,
        required=True,
        width="stretch",
        help="Where it starts: at nodes that you name or click, of highest degree, or at random.",
        **widgets.field("pick"),
    )
    try:
        named = scenario.load()
    except InputError:
        return  # the page says what is wrong with the network
    labels = named.labels
    if scenario.pick == "labels":
        chosen = [labels[named.usual_source]] if scenario.sources is None else [*scenario.sources]
        st.multiselect(
            "Source labels",
            # A label that the network has lost stays on show until the user removes it.
            list(dict.fromkeys([*labels, *chosen])),
            placeholder="No source",
            select_all=False,
            label_visibility="collapsed",
            **widgets.bind("sources", chosen, lambda old, new: replace(old, sources=tuple(new))),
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
        st.caption(plain("Starts at " + ", ".join(labels[i] for i in scenario.source_indices())))


def _redrawn(scenario: Scenario) -> Scenario:
    return replace(scenario, pick_seed=(scenario.pick_seed + 1) % MAX_SEED)


def show_refusal(error: InputError | LimitError) -> None:
    """The message, and buttons for what would mend the scenario."""
    show_error(error)
    mends: dict[str, dict[str, Any]] = {}
    if isinstance(error, LimitError):
        mends = {f"Use {value:,} {name}": {name: value} for name, value in error.fits.items()}
    elif "source" in str(error):
        mends = {"Use the usual source": {"pick": "labels", "sources": None, "count": 1}}
    with st.container(horizontal=True):
        for label, changes in mends.items():
            st.button(label, on_click=SCENARIO.update, args=(partial(replace, **changes),))
