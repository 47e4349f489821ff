"""What Explore lays over its curves: a pinned result, and the methods that DMP improves on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qs, urlencode

import streamlit as st

from dmpviz.base.checks import look_up
from dmpviz.base.errors import InputError
from dmpviz.scenario.link import Fields, Query
from dmpviz.scenario.value import FIELDS, Scenario
from dmpviz.solvers.methods import METHODS, Method, methods_for
from dmpviz.solvers.problem import BRANCHED
from dmpviz.ui.parts.widgets import ScenarioWidgets
from dmpviz.ui.server.limits import within_limits
from dmpviz.ui.session.address import Setting, sync_address
from dmpviz.ui.session.messages import plain
from dmpviz.ui.session.shared_scenario import SCENARIO, scenario_in

PINNED = Setting[Scenario | None]("pinned", None)
OVERLAID = Setting[tuple[str, ...]]("methods", ())


def linked_scenario() -> Scenario:
    sync_address(_read, _write)
    return SCENARIO.value


def _read(fields: Fields) -> list[tuple[Setting[Any], Any]]:
    methods = tuple(dict.fromkeys(fields.texts("method") or ()))
    for method in methods:
        look_up("method", method, METHODS)
    pinned = PINNED.value if PINNED.value and PINNED.value.files else None
    if text := fields.text("pin", ""):
        try:
            pinned = within_limits(Scenario.from_query(parse_qs(text, keep_blank_values=True)))
            pinned.problem()
        except InputError as error:
            raise InputError(f"In the field pin: {error}") from None
    scenario = _with_methods(scenario_in(fields), methods)
    return [(SCENARIO, scenario), (PINNED, pinned), (OVERLAID, _baselines(methods))]


def _baselines(methods: Sequence[str]) -> tuple[str, ...]:
    return tuple(name for name in methods if METHODS[name].is_baseline)


def _with_methods(scenario: Scenario, methods: Sequence[str]) -> Scenario:
    """A baseline is only laid over the curves. Any other method goes along to the other pages."""
    others = [name for name in methods if name != "dmp" and not METHODS[name].is_baseline]
    kept = scenario.method if scenario.method in methods else "dmp"
    return replace(scenario, method=others[-1] if others else kept)


def _chosen(scenario: Scenario) -> list[str]:
    return [name for name in METHODS if name in (scenario.method, *OVERLAID.value)]


def _write() -> Query:
    query = SCENARIO.value.to_query()
    if methods := [name for name in _chosen(SCENARIO.value) if name != "dmp"]:
        query["method"] = methods
    if PINNED.value and not PINNED.value.files:
        query["pin"] = [urlencode(PINNED.value.to_query(), doseq=True)]
    return query


def _offered(scenario: Scenario) -> dict[str, Method]:
    methods = methods_for(scenario.build_model())
    del methods[scenario.usual_method]
    return methods


def overlaid_methods(scenario: Scenario) -> list[str]:
    """Explore always shows the usual method, and lays these over it."""
    return [name for name in _chosen(scenario) if name in _offered(scenario)]


def pin_button(scenario: Scenario) -> None:
    is_pinned = PINNED.value is not None
    st.button(
        "Unpin" if is_pinned else "Pin",
        icon=":material/keep_off:" if is_pinned else ":material/keep:",
        key="pin",
        on_click=PINNED.update,
        args=(lambda _: None if is_pinned else scenario.plain(),),
    )


def compare_menu(scenario: Scenario, refusals: Sequence[str]) -> None:
    offered = _offered(scenario)

    def choose(old: Scenario, methods: list[str]) -> Scenario:
        OVERLAID.set((*(m for m in OVERLAID.value if m not in offered), *_baselines(methods)))
        return _with_methods(old, methods)

    with st.popover("Compare", key="compare menu"), st.container(width=400):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            pin_button(scenario)
            st.caption("A pinned result stays as dashed curves while you change anything.")
        if not offered:
            st.caption("The other methods cannot take this model, since it counts neighbours.")
            return
        st.pills(
            "Lay over the curves",
            offered,
            selection_mode="multi",
            format_func=lambda name: offered[name].title,
            **SCENARIO.control("method pills", overlaid_methods(scenario), choose),
        )
        if BRANCHED in offered:
            ScenarioWidgets(scenario, SCENARIO.control).branches()
        for refusal in refusals:
            st.warning(plain(refusal))
        st.caption("  \n".join(f"**{m.title}.** {m.summary}" for m in offered.values()))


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
