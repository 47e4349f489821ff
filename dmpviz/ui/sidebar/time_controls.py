"""Controls for a network that changes in time, and for rates that do."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dmpviz.base.parameters import Parameter
from dmpviz.networks.catalogue import NETWORKS, NamedNetwork
from dmpviz.networks.contacts import DAY, USUAL_LENGTHS, as_length, describe_length
from dmpviz.scenario.kinds import Change
from dmpviz.scenario.value import Scenario
from dmpviz.ui.server.limits import MAX_CHANGES, MAX_STEPS
from dmpviz.ui.session.messages import plain
from dmpviz.ui.session.shared_scenario import SCENARIO


def step_length_controls(scenario: Scenario, named: NamedNetwork | None) -> None:
    if not (scenario.upload.has_times if scenario.upload else NETWORKS[scenario.network].has_times):
        return

    def switch(old: Scenario, is_on: bool) -> Scenario:
        if not is_on:
            st.session_state["last step length"] = old.title, old.step_length
            return replace(old, step_length=0)
        title, length = st.session_state.get("last step length", (None, 0))
        if title != old.title:
            length = old.upload.usual_step_length() if old.upload else 7 * DAY
        return replace(old, step_length=length)

    st.toggle(
        "Changes in time",
        help="An edge then acts only in the steps in which it has a contact.",
        **SCENARIO.control("changing", scenario.step_length > 0, switch),
    )
    if not scenario.step_length or named is None or (contacts := named.network.contacts) is None:
        return
    length = describe_length(scenario.step_length, contacts.dated)
    usual = [describe_length(seconds, True) for seconds in USUAL_LENGTHS if contacts.dated]
    st.selectbox(
        f"Step length · {contacts.steps:,} steps in all",
        list(dict.fromkeys([*usual, length])),
        accept_new_options=True,
        help=f"Pick one, or type your own. {plain(contacts.describe())}",
        **SCENARIO.control(
            "step length", length, lambda s, text: replace(s, step_length=as_length(text))
        ),
    )


def change_controls(scenario: Scenario) -> None:
    rates = {p.name: p for p in scenario.entry.parameters if p.is_chance}
    with st.expander("Lockdown", expanded=bool(scenario.changes), key="lockdown"):
        if not rates:
            st.caption("This model has no named rate that can change in time.")
            return
        for position in range(len(scenario.changes)):
            _one_change(scenario, position, rates)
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


def _one_change(scenario: Scenario, position: int, rates: dict[str, Parameter]) -> None:
    change = scenario.changes[position]

    def put(old: Scenario, *new: Change) -> Scenario:
        return replace(old, changes=(*old.changes[:position], *new, *old.changes[position + 1 :]))

    def field(name: str, shown: object) -> dict[str, Any]:
        return SCENARIO.control(
            f"change {position} {name}",
            shown,
            lambda old, value: put(old, old.changes[position]._replace(**{name: value})),
        )

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        st.number_input("From step", 1, MAX_STEPS, width=68, **field("step", change.step))
        st.selectbox(
            "Rate", rates, format_func=lambda name: rates[name].symbol, **field("name", change.name)
        )
        st.button(
            "Remove",
            icon=":material/close:",
            type="tertiary",
            key=f"remove-change-{position}",
            on_click=SCENARIO.update,
            args=(put,),
        )
    st.slider(
        f"{plain(rates[change.name].symbol)} becomes",
        0.0,
        1.0,
        step=0.01,
        **field("value", float(change.value)),
    )
