"""Explore's picture and what its clicks do, or a table where the network is too large to draw."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from dmpviz.base.errors import LimitError
from dmpviz.base.progress import ignore_progress
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.montecarlo.single_runs import follow_runs
from dmpviz.solvers.problem import BRANCHED
from dmpviz.ui.explore.editing import apply_edit, editor_data
from dmpviz.ui.explore.plots import TABS, Focus
from dmpviz.ui.explore.results import Outcome
from dmpviz.ui.parts.player import places_of, show_player
from dmpviz.ui.server.limits import budget_for
from dmpviz.ui.session.address import Setting
from dmpviz.ui.session.messages import plain
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.views.player import check_drawable, one_run, other_method, player_data
from dmpviz.views.player.of_scenario import settings_data

NODE_KEY, DETAIL_KEY = "inspected node", "detail"
STATE = Setting("compared state", "")  # of the charts, and of the player when it shows one

_TABLE_ROWS = 1000


@dataclass(frozen=True)
class Cue:
    """Each new number plays the animation once. With the view "run" it also numbers the run."""

    number: int = 0
    view: str = ""


CUE = Setting("cue", Cue())


def compared_state(outcome: Outcome) -> str:
    states = outcome.dmp.marginals.states
    return STATE.value if STATE.value in states else states[0]


def inspected_node(outcome: Outcome) -> int:
    """The chosen node or, before any choice, the one of highest degree that is not a source."""
    named = outcome.scenario.load()
    if (label := st.session_state.get(NODE_KEY)) in named.index:
        return named.index[label]
    degree = named.network.degree.copy()
    degree[outcome.scenario.source_indices()] = -1
    return int(degree.argmax())


def focus_in(outcome: Outcome) -> Focus:
    tab = next(
        (k for k, title in TABS.items() if title == st.session_state.get(DETAIL_KEY)), "share"
    )
    return Focus(compared_state(outcome), tab, inspected_node(outcome) if tab == "node" else 0)


def picture_panel(outcome: Outcome) -> str:
    """Returns the token by which charts know the player's data."""
    scenario, dmp = outcome.scenario, outcome.dmp.marginals
    named = scenario.load()
    try:
        check_drawable(named.network, dmp.steps, len(dmp.states))
    except LimitError as error:
        with st.container(gap="xsmall"):
            st.info(plain(error), icon=":material/table:")
            _table(outcome)
        return ""
    data = player_data(
        named.network,
        places_of(scenario, st.container(key="layout-progress")),
        dmp,
        outcome.sampled,
        scenario.source_indices(),
        scenario.entry.meanings,
    )
    data["selected"] = (
        inspected_node(outcome) if st.session_state.get(DETAIL_KEY) == TABS["node"] else None
    )
    if outcome.branched:
        data |= other_method(outcome.branched.marginals)
    data["opens"] = _first_view(outcome)
    data["state"] = dmp.states.index(compared_state(outcome))
    data |= {"offersRuns": True, "cue": vars(CUE.value)}
    data["offersRings"] = bool(scenario.source_indices())
    data |= run_data(scenario, CUE.value)
    data |= settings_data(scenario) | editor_data(scenario)
    show_player(
        data,
        run=_show_run,
        edit=apply_edit,
        rings=_set_layout,
        inspect=_inspect,
        source=_set_source,
        state=lambda pick: STATE.set(str(pick.get("name"))),
    )
    return str(data["token"])


def _first_view(outcome: Outcome) -> str | None:
    """The picture never shows an answer alone that the line above it calls wrong."""
    if outcome.scenario.method == BRANCHED:
        return "other"
    if outcome.pending and not outcome.sampled:  # the verdict is still to come
        return None
    return "both" if outcome.sampled and outcome.verdict.level == "poor" else "dmp"


def _show_run(choice: dict[str, Any]) -> None:
    number = CUE.value.number
    CUE.set(Cue(number + 1, "run") if choice.get("isOn") else Cue(number))


def run_data(scenario: Scenario, cue: Cue) -> dict[str, Any]:
    """To add to `player_data`: the outbreak that the cue asks for, if it asks for one."""
    if cue.view != "run":
        return {}
    problem, rng = scenario.problem(), np.random.default_rng([scenario.seed, cue.number])
    return one_run(
        problem, follow_runs(problem, 1, rng, budget_for(problem.network), ignore_progress)
    )


def _table(outcome: Outcome) -> None:
    dmp, named = outcome.dmp.marginals, outcome.scenario.load()
    rows = np.argsort(dmp.probabilities[-1, :, 0], kind="stable")[:_TABLE_ROWS]
    table = pd.DataFrame(
        {"node": [named.labels[row] for row in rows], "degree": named.network.degree[rows]}
    )
    results: dict[str, Marginals | None] = {"DMP": dmp, "MC": outcome.sampled}
    for name, result in results.items():
        if result is not None:
            table[[f"{name} {state}" for state in result]] = result.probabilities[-1, rows]
    st.caption(plain(f"The {len(rows):,} nodes least likely to be in {dmp.states[0]} at the end."))
    st.dataframe(table, hide_index=True, height=440)


def _set_layout(choice: dict[str, Any]) -> None:
    layout = "rings" if choice.get("isOn") else "usual"
    SCENARIO.update(lambda scenario: replace(scenario, layout=layout))


def _inspect(click: dict[str, Any]) -> None:
    st.session_state[NODE_KEY] = str(click.get("label"))
    st.session_state[DETAIL_KEY] = TABS["node"]


def _set_source(click: dict[str, Any]) -> None:
    label, toggle = str(click.get("label")), bool(click.get("toggle"))
    SCENARIO.update(lambda scenario: with_source(scenario, label, toggle))


def with_source(scenario: Scenario, label: str, toggle: bool) -> Scenario:
    """``label`` as the only source or, with ``toggle``, added to or taken from the others."""
    labels = scenario.load().labels
    chosen = [labels[index] for index in scenario.source_indices()] if toggle else []
    sources = [other for other in chosen if other != label] if label in chosen else [*chosen, label]
    return replace(scenario, pick="labels", sources=tuple(sources), start="")
