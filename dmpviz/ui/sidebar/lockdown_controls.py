"""Controls for rates that change from a step on, and for those who are immune from the start."""

from dataclasses import replace

import streamlit as st

from dmpviz.networks.immunity import IMMUNE_PICKS
from dmpviz.scenario.kinds import Change
from dmpviz.scenario.value import Scenario
from dmpviz.ui.parts.sliders import slider
from dmpviz.ui.parts.widgets import ScenarioWidgets
from dmpviz.ui.server.limits import MAX_CHANGES, MAX_STEPS
from dmpviz.ui.session.shared_scenario import SCENARIO


def change_controls(scenario: Scenario, rates_elsewhere: bool) -> None:
    """With ``rates_elsewhere``, the page has sliders of its own for the new values."""
    is_used = bool(scenario.changes or scenario.immune)
    with st.expander("Lockdown and immunity", expanded=is_used, key="lockdown"):
        for position in range(len(scenario.changes)):
            _one_change(scenario, position, rates_elsewhere)
        if scenario.changeable:
            st.button(
                "Change a rate from a step on",
                key="add change",
                width="stretch",
                disabled=len(scenario.changes) >= MAX_CHANGES,
                on_click=SCENARIO.update,
                args=(_added,),
            )
        _immunity(ScenarioWidgets(scenario, SCENARIO.control))


def _immunity(widgets: ScenarioWidgets) -> None:
    share = widgets.scenario.immune
    parameter = replace(widgets.scenario.parameters["immune"], meaning="Share immune")
    slider(parameter, share, widgets.field("immune"))
    if share:
        st.segmented_control(
            "Who is immune",
            IMMUNE_PICKS,
            format_func=IMMUNE_PICKS.__getitem__,
            required=True,
            width="stretch",
            label_visibility="collapsed",
            **widgets.field("immune_pick"),
        )


def _added(scenario: Scenario) -> Scenario:
    """A lockdown first, and its end next. Of several layers, it closes the second."""
    rate = next(iter(scenario.changeable))
    layers = [name for name in scenario.changeable if name.startswith(f"{rate}.")]
    name, taken = [rate, *layers][2 * (len(layers) > 1)], {c.step for c in scenario.changes}
    wanted = min(max(taken, default=0) + max(1, scenario.steps // 3), MAX_STEPS)
    step = min(set(range(1, MAX_STEPS + 1)) - taken, key=lambda step: abs(step - wanted))
    usual = scenario.numbers.get(name, scenario.rates[rate])
    value = usual if len(taken) % 2 else round(usual / 6, 2) * (name == rate)
    return replace(scenario, changes=(*scenario.changes, Change(step, name, value)))


def _one_change(scenario: Scenario, position: int, is_elsewhere: bool) -> None:
    change, rates = scenario.changes[position], scenario.changeable

    def put(old: Scenario, *new: Change) -> Scenario:
        return replace(old, changes=(*old.changes[:position], *new, *old.changes[position + 1 :]))

    def number(part: str, label: str) -> None:
        name, value = f"change{position + 1}.{part}", getattr(change, part)
        parameter = replace(scenario.parameters[name], symbol="", meaning=label)
        slider(parameter, value, ScenarioWidgets(scenario, SCENARIO.control).number(name, value))

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        st.selectbox(
            "Rate",
            rates,
            format_func=lambda name: rates[name].label,
            label_visibility="collapsed",
            **SCENARIO.control(
                f"change {position} name",
                change.name,
                lambda old, name: put(old, old.changes[position]._replace(name=name)),
            ),
        )
        st.button(
            "Remove",
            icon=":material/close:",
            type="tertiary",
            key=f"remove-change-{position}",
            on_click=SCENARIO.update,
            args=(put,),
        )
    number("step", "From step")
    if not is_elsewhere:
        number("value", f"{rates[change.name].symbol} becomes")
