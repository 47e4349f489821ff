"""The Intervene page's settings, and the contest between ways of choosing nodes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.checks import look_up, whole_number
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter
from dmpviz.base.progress import Progress, part
from dmpviz.scenario.link import Fields, Query
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.montecarlo.sampler import admit_sampling
from dmpviz.studies.intervention import scoring
from dmpviz.studies.intervention.search import Task, search
from dmpviz.ui import jobs
from dmpviz.ui.cache import RESULTS
from dmpviz.ui.current import SCENARIO, scenario_in
from dmpviz.ui.limits import BULK_BUDGET, MAX_CHOSEN, MAX_RUNS, MAX_STEPS, budget_for
from dmpviz.ui.linked import Setting, sync_address
from dmpviz.ui.widgets import ScenarioWidgets, slider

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


BRIEF = Setting("brief", Brief())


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


@dataclass(frozen=True, eq=False)
class Contest:
    task: Task
    scores: dict[str, scoring.Score]
    own: list[int]


def hold_contest(scenario: Scenario, brief: Brief, area: DeltaGenerator) -> Contest:
    if not scenario.runs:
        raise InputError("The choices are judged by Monte Carlo. Set its runs in the sidebar.")
    scenario = scenario if brief.removes else scenario.without_start()
    task, index = Task(scenario.problem(), brief.removes), scenario.load().index
    if brief.k > len(task.candidates):
        raise InputError(f"There are only {len(task.candidates)} nodes to choose from. Lower k.")
    budget = budget_for(task.problem.network)
    admit_sampling(task.problem, scenario.runs, budget)
    allowed = set(task.candidates.tolist())
    own = [index[label] for label in brief.own if index.get(label) in allowed][-brief.k :]
    keys = {
        "contest": f"{scenario.key} {brief.goal} {brief.k}",
        "own": f"{scenario.key} {brief.goal} {own}",
    }
    jobs.keep_only(**keys)
    scores = dict(
        jobs.result_of(
            "contest",
            keys["contest"],
            partial(_score_all, scenario, task, brief.k),
            area,
            "Searching with DMP, then judging by Monte Carlo",
        )
    )
    if own:
        work: Callable[[Progress], scoring.Score] = partial(
            scoring.score, task, own, scenario.runs, scenario.seed, budget
        )
        scores[scoring.OWN] = jobs.result_of("own", keys["own"], work, area, "Judging your choice")
    return Contest(task, scores, own)


def _score_all(
    scenario: Scenario, task: Task, k: int, progress: Progress
) -> dict[str, scoring.Score]:
    key = f"choice {replace(scenario, runs=0, seed=0).key} {task.removes} {k}"
    if (chosen := RESULTS.get(key)) is None:
        chosen = search(
            task, k, budget_for(task.problem.network, BULK_BUDGET), part(progress, 0, 0.8)
        )
        RESULTS.put(key, chosen, 0)
    judging = scenario.runs, scenario.seed, budget_for(task.problem.network)
    scores = {
        scoring.DMP: scoring.score(task, chosen, *judging, part(progress, 0.8, 0.85)),
        scoring.HUBS: scoring.score(
            task, task.candidates[:k].tolist(), *judging, part(progress, 0.85, 0.9)
        ),
        scoring.RANDOM: scoring.score_random(task, k, *judging, part(progress, 0.9, 0.95)),
    }
    if task.removes:
        scores[scoring.NOBODY] = scoring.score(task, [], *judging, part(progress, 0.95, 1))
    return scores
