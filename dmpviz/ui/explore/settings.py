"""What Explore lays over its curves: a pinned result, and the methods that DMP improves on."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import parse_qs, urlencode

import streamlit as st

from dmpviz.base.checks import look_up
from dmpviz.base.errors import InputError
from dmpviz.models.rules import RuleBased
from dmpviz.scenario.link import Fields, Query
from dmpviz.scenario.value import FIELDS, Scenario
from dmpviz.solvers.methods import APPROXIMATIONS
from dmpviz.ui.server.limits import within_limits
from dmpviz.ui.session.address import Setting, sync_address
from dmpviz.ui.session.shared_scenario import SCENARIO, scenario_in

PINNED = Setting[Scenario | None]("pinned", None)
METHODS = Setting[tuple[str, ...]]("methods", ())


def linked_scenario() -> Scenario:
    sync_address(_read, _write)
    return SCENARIO.value


def _read(fields: Fields) -> list[tuple[Setting[Any], Any]]:
    methods = tuple(dict.fromkeys(fields.texts("method") or ()))
    for method in methods:
        look_up("method", method, APPROXIMATIONS)
    pinned = PINNED.value if PINNED.value and PINNED.value.files else None
    if text := fields.text("pin", ""):
        try:
            pinned = within_limits(Scenario.from_query(parse_qs(text, keep_blank_values=True)))
            pinned.problem()
        except InputError as error:
            raise InputError(f"In the field pin: {error}") from None
    return [(SCENARIO, scenario_in(fields)), (PINNED, pinned), (METHODS, methods)]


def _write() -> Query:
    query = SCENARIO.value.to_query()
    if METHODS.value:
        query["method"] = list(METHODS.value)
    if PINNED.value and not PINNED.value.files:
        query["pin"] = [urlencode(PINNED.value.to_query(), doseq=True)]
    return query


def methods_for(scenario: Scenario) -> tuple[str, ...]:
    return METHODS.value if isinstance(scenario.build_model(), RuleBased) else ()


def pin_button(scenario: Scenario) -> None:
    is_pinned = PINNED.value is not None
    st.button(
        "Unpin" if is_pinned else "Pin",
        icon=":material/keep_off:" if is_pinned else ":material/keep:",
        key="pin",
        on_click=PINNED.update,
        args=(lambda _: None if is_pinned else scenario,),
    )


def methods_menu(scenario: Scenario) -> None:
    with st.popover("Methods", key="methods menu"), st.container(width=330):
        if not isinstance(scenario.build_model(), RuleBased):
            st.caption(
                "The mean-field methods are for rule models, and this one counts neighbours."
            )
            return
        st.pills(
            "Lay over the curves",
            APPROXIMATIONS,
            selection_mode="multi",
            format_func=APPROXIMATIONS.__getitem__,
            **METHODS.control("method pills", list(METHODS.value), lambda _, new: tuple(new)),
        )
        st.caption(
            "Mean field follows every node, but has no cavity. Degree mean field pools the nodes "
            "of each degree. Well mixed pools them all. Each is drawn for the chosen state."
        )


def pin_note(scenario: Scenario) -> str:
    if (pinned := PINNED.value) is None:
        return ""
    if not (differences := dict.fromkeys(_differences(pinned, scenario))):
        return "Pinned. Now change anything to compare."
    return f"Pinned, dashed: {', '.join(differences)}"


def _differences(pinned: Scenario, now: Scenario) -> Iterator[str]:
    """What the pinned result had, where the present one has something else."""
    for each in FIELDS:
        before, after = getattr(pinned, each.name), getattr(now, each.name)
        if before != after and (words := each.about.differs(pinned)):
            yield words + " as they were" * (each.name == "rules" and pinned.model == now.model)
        if parameters := {
            "rates": pinned.entry.parameters,
            "network_settings": pinned.network_parameters,
        }.get(each.name):
            for p in parameters:
                if after.get(p.name, before[p.name]) != before[p.name]:
                    yield f"{p.symbol or p.meaning} = {before[p.name]:g}"
