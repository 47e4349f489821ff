"""Controls for a network that changes in time, and for rates that do."""

import datetime
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dmpviz.base.checks import counted
from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.parameters import Parameter
from dmpviz.networks.catalogue import NETWORKS, NamedNetwork
from dmpviz.networks.contacts import DAY, USUAL_LENGTHS, Contacts, as_length, describe_length
from dmpviz.scenario.kinds import Change
from dmpviz.scenario.value import Scenario
from dmpviz.ui.server.limits import MAX_CHANGES, MAX_STEPS
from dmpviz.ui.session.messages import plain
from dmpviz.ui.session.shared_scenario import SCENARIO

_START_WIDTH = 118


def step_length_controls(scenario: Scenario, named: NamedNetwork | None) -> None:
    if not (scenario.step_length or _has_times(scenario)):
        return

    def switch(old: Scenario, is_on: bool) -> Scenario:
        if not is_on:
            st.session_state["last step length"] = old.title, old.step_length
            return replace(old, step_length=0, start_time="")
        title, length = st.session_state.get("last step length", (None, 0))
        if title != old.title:
            length = old.upload.usual_step_length() if old.upload else 7 * DAY
        return replace(old, step_length=length)

    st.toggle(
        "Changes in time",
        help="An edge then acts only in the steps in which it has a contact.",
        **SCENARIO.control("changing", scenario.step_length > 0, switch),
    )
    if named is None and scenario.start_time:
        st.button("Start at the first contact", on_click=SCENARIO.update, args=(_starting_at,))
    if not scenario.step_length or named is None or (contacts := named.network.contacts) is None:
        return
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        _step_length(scenario, contacts)
        _start_time(scenario, contacts)


def _has_times(scenario: Scenario) -> bool:
    try:
        return (scenario.upload or NETWORKS[scenario.network]).has_times
    except (InputError, LimitError):  # the page says what is wrong with the file
        return False


def _step_length(scenario: Scenario, contacts: Contacts) -> None:
    length = describe_length(scenario.step_length, contacts.dated)
    usual = [describe_length(seconds, True) for seconds in USUAL_LENGTHS if contacts.dated]
    st.selectbox(
        "Step length",
        list(dict.fromkeys([*usual, length])),
        accept_new_options=True,
        help=f"Pick one, or type your own. {plain(contacts.describe())}",
        **SCENARIO.control(
            "step length", length, lambda s, text: replace(s, step_length=as_length(text))
        ),
    )


def _start_time(scenario: Scenario, contacts: Contacts) -> None:
    (first, last), label = contacts.span, f"{counted(contacts.steps, 'step')} from"
    if not (contacts.dated and min(first, contacts.start) > -2e9 and last < 1e10):
        shown = scenario.start_time or f"{first:.12g}"
        st.text_input(
            label, width=_START_WIDTH, **SCENARIO.control("start number", shown, _starting_at)
        )
        return
    days = [
        datetime.date(1970, 1, 1) + datetime.timedelta(days=time // DAY)
        for time in (contacts.start, min(first, contacts.start), last)
    ]

    def change(old: Scenario, day: datetime.date | None) -> Scenario:
        return _starting_at(old, "" if day in (None, days[1]) else str(day))

    st.date_input(
        label,
        min_value=days[1],
        max_value=days[2],
        format="YYYY-MM-DD",
        width=_START_WIDTH,
        **SCENARIO.control("start date", days[0], change),
    )


def _starting_at(scenario: Scenario, text: str = "") -> Scenario:
    (moved := replace(scenario, start_time=text.strip())).load()
    return moved


def change_controls(scenario: Scenario, rates_elsewhere: bool) -> None:
    """With ``rates_elsewhere``, the page has sliders of its own for the new values."""
    rates = {p.name: p for p in scenario.entry.parameters if p.is_chance}
    with st.expander("Lockdown", expanded=bool(scenario.changes), key="lockdown"):
        if not rates:
            st.caption("This model has no named rate that can change in time.")
            return
        for position in range(len(scenario.changes)):
            _one_change(scenario, position, rates, rates_elsewhere)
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


def _one_change(
    scenario: Scenario, position: int, rates: dict[str, Parameter], is_elsewhere: bool
) -> None:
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
    if is_elsewhere:
        return
    st.slider(
        f"{plain(rates[change.name].symbol)} becomes",
        0.0,
        1.0,
        step=0.01,
        **field("value", float(change.value)),
    )
