"""What Explore lays over its curves: a pinned result, and the methods that DMP improves on."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import parse_qs, urlencode

import streamlit as st

from dmpviz.base.checks import look_up
from dmpviz.base.errors import InputError
from dmpviz.models.rules import RuleBased
from dmpviz.scenario.link import Fields, Query
from dmpviz.scenario.value import Scenario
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
    if not (differences := list(_differences(pinned, scenario))):
        return "Pinned. Now change anything to compare."
    return f"Pinned, dashed: {', '.join(differences)}"


def _differences(pinned: Scenario, now: Scenario) -> Iterator[str]:
    """What the pinned result had, where the present one has something else."""
    if (pinned.network, pinned.upload) != (now.network, now.upload):
        yield pinned.title
    if (pinned.model, pinned.rules) != (now.model, now.rules):
        yield pinned.entry.title + " as they were" * (pinned.model == now.model)
    for parameters, group in (
        (pinned.entry.parameters, "rates"),
        (pinned.network_parameters, "network_settings"),
    ):
        for parameter in parameters:
            value = getattr(pinned, group)[parameter.name]
            if getattr(now, group).get(parameter.name, value) != value:
                yield f"{parameter.symbol or parameter.meaning} = {value:g}"
    if pinned.changes != now.changes:
        yield "another lockdown" if pinned.changes else "no lockdown"
    words = {
        "directed": "directed" if pinned.directed else "undirected",
        "steps": f"T = {pinned.steps}",
        "step_length": "another step length" if pinned.step_length else "a fixed network",
        **dict.fromkeys(("pick", "sources", "count", "pick_seed", "start"), "other sources"),
        **dict.fromkeys(("columns", "contacts", "node_table"), "other weights"),
        **dict.fromkeys(("runs", "seed"), "other runs"),
    }
    yield from dict.fromkeys(
        text for name, text in words.items() if getattr(pinned, name) != getattr(now, name)
    )
