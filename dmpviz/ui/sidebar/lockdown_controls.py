"""Controls for rates that change from a step on."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dmpviz.scenario.kinds import Change
from dmpviz.scenario.value import Scenario
from dmpviz.ui.parts.sliders import slider
from dmpviz.ui.parts.widgets import ScenarioWidgets
from dmpviz.ui.server.limits import MAX_CHANGES, MAX_STEPS
from dmpviz.ui.session.shared_scenario import SCENARIO


def change_controls(scenario: Scenario, rates_elsewhere: bool) -> None:
    """With ``rates_elsewhere``, the page has sliders of its own for the new values."""
    rates = scenario.changeable
    with st.expander("Lockdown", expanded=bool(scenario.changes), key="lockdown"):
        if not rates:
            st.caption("This model has no named rate that can change in time.")
            return
        for position in range(len(scenario.changes)):
            _one_change(scenario, position, rates_elsewhere)
        st.button(
            "Change a rate from a step on",
            key="add change",
            width="stretch",
            disabled=len(scenario.changes) >= MAX_CHANGES,
            on_click=SCENARIO.update,
            args=(partial(_added, name=next(iter(rates))),),
        )


def _added(scenario: Scenario, name: str) -> Scenario:
    """A lockdown first, and its end next."""
    taken = {change.step for change in scenario.changes}
    wanted = min(max(taken, default=0) + max(1, scenario.steps // 3), MAX_STEPS)
    step = min(set(range(1, MAX_STEPS + 1)) - taken, key=lambda step: abs(step - wanted))
    value = round(scenario.rates[name] / (1 if len(taken) % 2 else 6), 2)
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
