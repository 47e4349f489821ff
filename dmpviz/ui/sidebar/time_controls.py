"""Controls for a network that changes in time."""

import datetime
from dataclasses import replace

import streamlit as st

from dmpviz.base.checks import counted
from dmpviz.base.errors import InputError, LimitError
from dmpviz.networks.catalogue import NETWORKS, NamedNetwork
from dmpviz.networks.contacts import DAY, USUAL_LENGTHS, Contacts, as_length, describe_length
from dmpviz.scenario.value import Scenario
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
