"""The sidebar's controls for a scenario, built from the catalogues' descriptions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from dmpviz.errors import InputError
from dmpviz.models.catalogue import MODELS
from dmpviz.networks.catalogue import NETWORKS
from dmpviz.parameters import Parameter
from dmpviz.scenario import MAX_SEED, PICKS, Scenario
from dmpviz.ui.chrome import plain
from dmpviz.ui.limits import MAX_RUNS, MAX_SOURCES, MAX_STEPS, within_limits
from dmpviz.ui.linked import Linked

SCENARIO = Linked(
    "scenario", lambda query: within_limits(Scenario.from_query(query)), Scenario.to_query
)

_RUNS = (0, 100, 1_000, 10_000, 100_000, MAX_RUNS)
_WIDEST_SLIDER = 10_000  # a parameter with more stops than this is typed


def scenario_controls(scenario: Scenario) -> None:
    with st.sidebar:
        usual = st.container()
        rare = st.expander("More settings")
        for area, rarely_used in ((usual, False), (rare, True)):
            with area:
                _network_controls(scenario, rarely_used)
                _model_controls(scenario, rarely_used)
        with usual:
            _source_controls(scenario)
            st.slider(
                "T · steps",
                0,
                MAX_STEPS,
                help="How many time steps to follow.",
                **_field("steps", scenario.steps),
            )
            _runs_control(scenario)
        rare.number_input(
            "Monte Carlo seed",
            0,
            MAX_SEED,
            help="The same seed gives the same runs.",
            **_field("seed", scenario.seed),
        )


def _bind(key: str, shown: object, change: Callable[[Scenario, Any], Scenario]) -> dict[str, Any]:
    return SCENARIO.control(key, shown, lambda old, value: within_limits(change(old, value)))


def _field(name: str, shown: object) -> dict[str, Any]:
    return _bind(name, shown, lambda old, value: replace(old, **{name: value}))


def _switch(choice: str, *dependents: str) -> Callable[[Scenario, str], Scenario]:
    """Change the network or model. Each one keeps its own settings for when it comes back."""

    def change(old: Scenario, chosen: Any) -> Scenario:
        kept = st.session_state.setdefault(f"settings by {choice}", {})
        kept[getattr(old, choice)] = {name: getattr(old, name) for name in dependents}
        fresh = Scenario(**{choice: chosen})
        settings = kept.get(chosen, {name: getattr(fresh, name) for name in dependents})
        return replace(old, **{choice: chosen}, **settings)

    return change


def _network_controls(scenario: Scenario, rarely_used: bool) -> None:
    entry = NETWORKS[scenario.network]
    if not rarely_used:
        switch = _switch("network", "network_settings", "directed", "sources")
        st.selectbox(
            "Network",
            NETWORKS,
            format_func=lambda name: NETWORKS[name].title,
            help=entry.summary,
            **_bind("network", scenario.network, switch),
        )
        if entry.has_directions:
            st.toggle(
                "Directed",
                help="A node then acts only on those that it wrote to.",
                **_field("directed", scenario.directed),
            )
    _sliders(scenario, "network_settings", scenario.network, entry.parameters, rarely_used)


def _model_controls(scenario: Scenario, rarely_used: bool) -> None:
    entry = MODELS[scenario.model]
    if not rarely_used:
        st.selectbox(
            "Model",
            MODELS,
            format_func=lambda name: MODELS[name].title,
            help=entry.summary,
            **_bind("model", scenario.model, _switch("model", "rates")),
        )
    _sliders(scenario, "rates", scenario.model, entry.parameters, rarely_used)


def _sliders(
    scenario: Scenario, group: str, owner: str, parameters: Sequence[Parameter], rarely_used: bool
) -> None:
    values: Mapping[str, float] = getattr(scenario, group)
    for parameter in parameters:
        if parameter.rarely_used != rarely_used:
            continue

        def change(old: Scenario, value: float, name: str = parameter.name) -> Scenario:
            changes: dict[str, Any] = {group: {**getattr(old, group), name: value}}
            return replace(old, **changes)

        name = parameter.name
        parameter_control(parameter, _bind(f"{owner}.{name}", values[name], change), values[name])


def parameter_control(parameter: Parameter, binding: dict[str, Any], value: float) -> None:
    kind = type(parameter.step)
    low, high = kind(parameter.low), kind(parameter.high)
    widget: Callable[..., object] = st.slider
    if (high - low) / parameter.step > _WIDEST_SLIDER:
        widget = st.number_input
    # A link can hold a value between two stops, and the label must not round it away.
    digits = "%d" if kind is int else "%.2f" if round(value, 2) == value else "%g"
    widget(
        parameter.label,
        low,
        high,
        step=parameter.step,
        format=digits,
        help=parameter.help,
        **binding,
    )


def _source_controls(scenario: Scenario) -> None:
    st.segmented_control(
        "Sources",
        PICKS,
        format_func=PICKS.__getitem__,
        required=True,
        width="stretch",
        help="Where it starts: at nodes that you name or click, of highest degree, or at random.",
        **_field("pick", scenario.pick),
    )
    try:
        labels = scenario.load().labels
    except InputError:
        return  # the page says what is wrong with the network
    if scenario.pick == "labels":
        chosen = [labels[0]] if scenario.sources is None else list(scenario.sources)
        st.multiselect(
            "Source labels",
            # A label that the network has lost stays on show until the user removes it.
            list(dict.fromkeys([*labels, *chosen])),
            placeholder="No source",
            select_all=False,
            label_visibility="collapsed",
            **_bind("sources", chosen, lambda old, new: replace(old, sources=tuple(new))),
        )
        return

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            "How many sources",
            0,
            MAX_SOURCES,
            label_visibility="collapsed",
            **_field("count", scenario.count),
        )
        if scenario.pick == "random":
            st.button("Redraw", on_click=SCENARIO.update, args=(_redrawn,), key="redraw")
    if 0 < scenario.count <= len(labels):
        st.caption(plain("Starts at " + ", ".join(labels[i] for i in scenario.source_indices())))


def _redrawn(scenario: Scenario) -> Scenario:
    return replace(scenario, pick_seed=(scenario.pick_seed + 1) % MAX_SEED)


def _runs_control(scenario: Scenario) -> None:
    st.select_slider(
        "Monte Carlo runs",
        sorted({*_RUNS, scenario.runs}),
        format_func=lambda runs: f"{runs:,}" if runs else "off",
        help="Random runs to check DMP against. A hundred times as many give a tenth of the noise.",
        **_field("runs", scenario.runs),
    )
