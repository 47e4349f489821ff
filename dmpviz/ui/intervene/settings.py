"""The Intervene page's settings."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from dmpviz.base.checks import look_up, whole_number
from dmpviz.base.parameters import Parameter
from dmpviz.scenario.link import Fields, Query
from dmpviz.scenario.value import Scenario
from dmpviz.ui.parts.sliders import slider
from dmpviz.ui.parts.widgets import ScenarioWidgets
from dmpviz.ui.server.limits import MAX_CHOSEN, MAX_RUNS, MAX_STEPS
from dmpviz.ui.session.address import Setting, sync_address
from dmpviz.ui.session.shared_scenario import SCENARIO, scenario_in

GOALS = {"protect": "Vaccinate", "spread": "Spread"}
_K = Parameter(
    "choose",
    "k",
    "nodes to choose",
    "How many nodes each way of choosing gets.",
    3,
    1,
    MAX_CHOSEN,
    1,
)


@dataclass(frozen=True)
class Brief:
    goal: str = "protect"
    k: int = 3
    own: tuple[str, ...] = ()  # the user's clicks, oldest first

    def __post_init__(self) -> None:
        look_up("goal", self.goal, GOALS)
        _K.check(self.k)
        whole_number("The number of own nodes", len(self.own), high=MAX_CHOSEN)

    @property
    def removes(self) -> bool:
        return self.goal == "protect"


# With no link, the page opens where a search beats the highest degrees on the usual scenario.
BRIEF = Setting("brief", Brief(k=5))


def linked_brief() -> tuple[Scenario, Brief]:
    def read(fields: Fields) -> list[tuple[Setting[Any], Any]]:
        scenario, usual = scenario_in(fields), Brief()
        k: Any = fields.number("choose", usual.k)
        own = tuple(dict.fromkeys(fields.texts("own") or ()))
        for label in own:
            scenario.load().index_of(label, "node in own:")
        return [(SCENARIO, scenario), (BRIEF, Brief(fields.text("goal", usual.goal), k, own))]

    def write() -> Query:
        brief = BRIEF.value
        own = {"own": list(brief.own)} if brief.own else {}
        return SCENARIO.value.to_query() | {"goal": [brief.goal], "choose": [str(brief.k)]} | own

    # Clicks belong to the network that they were made on.
    place = SCENARIO.value.network, SCENARIO.value.network_settings, SCENARIO.value.upload
    if st.session_state.get("clicked on", place) != place:
        BRIEF.set(replace(BRIEF.value, own=()))
    sync_address(read, write)
    now = SCENARIO.value
    st.session_state["clicked on"] = now.network, now.network_settings, now.upload
    return now, BRIEF.value


def brief_controls(brief: Brief) -> None:
    st.segmented_control(
        "Goal",
        GOALS,
        format_func=GOALS.__getitem__,
        required=True,
        help="Remove the nodes that protect most, or start from those that spread furthest.",
        **BRIEF.control("goal", brief.goal, lambda old, goal: replace(old, goal=goal, own=())),
    )
    slider(_K, brief.k, BRIEF.control("k", brief.k, lambda old, k: replace(old, k=k)))


def length_controls() -> None:
    widgets = ScenarioWidgets(SCENARIO.value, SCENARIO.control)
    widgets.steps(MAX_STEPS)
    widgets.runs(MAX_RUNS, optional=False)
