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

_EPOCH = datetime.datetime(1970, 1, 1)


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
        st.text_input(label, **SCENARIO.control("start number", shown, _starting_at))
        return
    start, earliest, latest = (
        _EPOCH + datetime.timedelta(minutes=time // 60)
        for time in (contacts.start, min(first - first % DAY, contacts.start), last)
    )

    def change(old: Scenario, moment: datetime.datetime | None) -> Scenario:
        first_contacts = replace(old, start_time="").load().network.contacts
        if moment is None or (
            first_contacts and first_contacts.start == (moment - _EPOCH).total_seconds()
        ):
            return _starting_at(old)
        return _starting_at(old, moment.isoformat(" ", "minutes").removesuffix(" 00:00"))

    st.datetime_input(
        label,
        value=None,  # "now" would be checked against the range
        min_value=earliest,
        max_value=latest,
        format="YYYY-MM-DD",
        help="When step 0 begins, in UTC. Earlier contacts are left out.",
        **SCENARIO.control("start date", start, change),
    )


def _starting_at(scenario: Scenario, text: str = "") -> Scenario:
    (moved := replace(scenario, start_time=text.strip())).load()
    return moved
