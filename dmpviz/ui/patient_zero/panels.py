"""The panels of the game with one snapshot: the snapshot, the guess, and then the answer."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.checks import capitalised, counted
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import short_name
from dmpviz.studies.source.inference import Inference
from dmpviz.studies.source.ranking import HIDDEN, eccentricities, mid_rank, places
from dmpviz.ui.parts.chart import download_menu, show_chart
from dmpviz.ui.parts.player import show_player
from dmpviz.ui.parts.share_menu import share_menu
from dmpviz.ui.parts.widgets import one_node_picker
from dmpviz.ui.patient_zero import suspects
from dmpviz.ui.patient_zero.results import Case
from dmpviz.ui.patient_zero.settings import Puzzle
from dmpviz.ui.patient_zero.suspects import Answer, give_answer, place_of
from dmpviz.ui.session.messages import banner, facts, plain
from dmpviz.views.charts.patient_zero import odds_chart, percent, ranking_chart
from dmpviz.views.exports.snippets import python_for_source
from dmpviz.views.palette import NEUTRAL, state_colours
from dmpviz.views.player import player_data, shaded

PLAYER = "mystery"
_ODDS, _RANKING = "The odds", "The ranking"
_SNAPSHOT, _REPLAY = "The snapshot", "Replay the outbreak"
_JORDAN_NODES, _MOST_BADGES = 5000, 6
_LONGEST_SNIPPET = 200  # observed nodes


@dataclass(frozen=True, eq=False)
class Findings:
    """``odds`` are there only if they can be trusted. ``note`` says how they came, or why not."""

    ranking: pd.DataFrame
    odds: Inference | None = None
    note: str = ""

    def table(self, view: str) -> pd.DataFrame:
        """Nodes, best first, with their merit in the last column."""
        return self.odds.suspects if self.odds and view != _RANKING else self.ranking


def challenge(case: Case, puzzle: Puzzle) -> None:
    touched, hidden = int((case.snapshot > 0).sum()), int((case.snapshot == HIDDEN).sum())
    age = counted(puzzle.age, "step")
    reason = f"One node began this {age} ago. It has reached {counted(touched, 'node')}"
    reason += f" that you can see, and {hidden:,} nodes are hidden" * bool(hidden)
    banner("unknown", "Where did it start?", f"{reason}. Click the node that you suspect.")


def guess_panel(scenario: Scenario, case: Case) -> None:
    if case.problem.model.starts_unaided:
        hint = "Here nodes can also be reached unaided, so the source may be far from some of them."
    else:
        hint = (
            "The source is at most T hops from every node reached, and has had the most time to "
            "move on to a later state."
        )
    st.markdown(
        f"**Your turn.** {hint} Untouched neighbours speak against a node.\n\n"
        "**Then ours.** We start the outbreak from each candidate in turn, and multiply the "
        f"chances that {scenario.method_name} gives to the states in the picture. That ranks the "
        "suspects. To get their odds, we weigh the picture as a whole."
    )
    key, named = f"guess {hash(case.outbreak_key)}", scenario.load()
    one_node_picker(
        "Or choose by label",
        named.labels,
        None,
        index=None,
        key=key,
        on_change=lambda: give_answer(named, case.outbreak_key, st.session_state[key]),
    )
    st.button("Just show me", on_click=give_answer, args=(named, case.outbreak_key, None))


def _scores(scenario: Scenario, table: pd.DataFrame) -> Floats:
    index, scores = scenario.load().index, np.full(len(scenario.load().labels), -np.inf)
    scores[[index[str(node)] for node in table.node]] = table.iloc[:, -1]
    return scores


def verdict(scenario: Scenario, case: Case, answer: Answer, found: Findings) -> None:
    named, table = scenario.load(), found.table(_ODDS)
    if case.outbreak is None:
        best = found.odds.front_runners if found.odds else list(table.node[places(table) == 1])
        reason = f"of {counted(len(table), 'candidate')}, at t = {found.ranking.steps[0]}."
        if found.odds:
            reason = f"a chance of {percent(table.probability[0])}, the best {reason}"
        else:
            reason = f"the best fit {reason} The score treats nodes as independent, so read it as "
            reason += "a ranking and not as odds."
        banner("unknown", suspects.headline_for(best), reason)
        return
    truth, possible = case.outbreak.source, (case.snapshot != 0).sum()
    place = place_of(_scores(scenario, found.ranking), truth)
    reason = f"{scenario.method_title} had it as {place} of {possible:,}"
    if found.odds:
        reason += f", and the odds gave it {percent(found.odds.source_odds[truth])}"
    reason += f".{suspects.judge(named, answer, truth)}"
    rank = mid_rank(_scores(scenario, table), truth)
    if rank > 1.5:
        reason += " One snapshot often fits other sources as well as its own, or better."
    banner(
        "close" if rank <= 1.5 else "unknown" if rank < (possible + 1) / 2 else "rough",
        f"It began at node {named.labels[truth]}",
        reason,
    )


def chosen_view(case: Case, found: Findings | None) -> str:
    if found is None:
        return _SNAPSHOT
    views = [_ODDS] * bool(found.odds) + [_RANKING, _SNAPSHOT] + [_REPLAY] * bool(case.outbreak)
    key = f"view {' '.join(views)}"
    options: dict[str, Any] = {"required": True, "label_visibility": "collapsed", "key": key}
    return st.segmented_control("View", views, default=views[0], **options) or views[0]


def snapshot_data(scenario: Scenario, positions: Floats, snapshot: Ints) -> dict[str, Any]:
    network, states = scenario.load().network, tuple(scenario.build_model().states)
    shown = (*states, "hidden") if HIDDEN in snapshot else states
    result = Marginals(np.eye(len(shown))[snapshot][None], network.nodes, shown)
    return _data(scenario, positions, result) | {
        "tips": [shown[state] for state in snapshot],
        "colours": [*state_colours(states), NEUTRAL][: len(shown)],
    }


def _data(scenario: Scenario, positions: Floats, result: Marginals) -> dict[str, Any]:
    network, meanings = scenario.load().network, scenario.entry.meanings
    own = {"show": "dmp", "ringName": "true source"}
    return player_data(network, positions, result, None, (), meanings) | own


def picture(
    scenario: Scenario, case: Case, answer: Answer | None, found: Findings | None, view: str
) -> Floats | None:
    """Gives the nodes' positions, if they are drawn."""
    named, steps = scenario.load(), case.outbreak.history.steps if case.outbreak else 0
    positions = suspects.drawable_at(named, steps, len(case.problem.states), st.container())
    if positions is None:
        return None
    if view == _REPLAY and case.outbreak:
        data = _data(scenario, positions, case.outbreak.history) | {"names": ["This run"]}
    elif view in (_ODDS, _RANKING) and found:
        data = _shaded(scenario, case, positions, found.table(view))
    else:
        data = snapshot_data(scenario, positions, case.snapshot)
    if answer is None:
        data["picks"] = True
    else:
        data["marks"] = [_marks(scenario, case, answer, found.table(view) if found else None)]

    def guess(click: dict[str, Any]) -> None:
        give_answer(named, case.outbreak_key, click.get("label"))

    with st.container(key="lower-player" if found else "whole-player"):
        show_player(data, PLAYER, source=guess)
    return positions


def _shaded(
    scenario: Scenario, case: Case, positions: Floats, table: pd.DataFrame
) -> dict[str, Any]:
    """A ranking goes by rank, since its likelihood would leave all but one or two nodes blank."""
    named = scenario.load()
    if "probability" in table:
        top, ramp = table.probability[0], ["chance of being the source", "0%"]
        shades, words = table.probability / top, list(map(percent, table.probability))
        ramp, lacking = [*ramp, percent(top)], "next to no chance"
    else:
        shades = 0.12 + 0.88 / (1 + (places(table) - 1) / 3)
        words = [f"rank {place:,}" for place in places(table)]
        ramp, lacking = ["rank", "ruled out", "first"], "ruled out"
    nodes, shade = [named.index[str(node)] for node in table.node], np.zeros(len(named.labels))
    shade[nodes], told = shades, dict(zip(nodes, words, strict=True))
    names = (*case.problem.states, "hidden")
    tips = [f"{names[state]} · {told.get(n, lacking)}" for n, state in enumerate(case.snapshot)]
    result = shaded(named.network, shade)
    return _data(scenario, positions, result) | {"ramp": ramp, "tips": tips}


def _marks(
    scenario: Scenario, case: Case, answer: Answer, table: pd.DataFrame | None
) -> dict[str, Any]:
    index = scenario.load().index
    badges = {}
    if table is not None and len(top := table.node[places(table) <= 3]) <= _MOST_BADGES:
        badges = {
            index[str(node)]: f"#{place}" for node, place in zip(top, places(table), strict=False)
        }
    if answer.guess is not None:
        badges[index[answer.guess]] = f"you {badges.get(index[answer.guess], '')}".strip()
    return {
        "badges": list(badges.items()),
        "sources": [case.outbreak.source] if case.outbreak else [],
    }


def suspects_panel(
    scenario: Scenario, case: Case, answer: Answer, found: Findings, view: str
) -> None:
    named, table = scenario.load(), found.table(view)
    truth = named.labels[case.outbreak.source] if case.outbreak else None
    notes, has_odds = suspects.notes_on(answer, truth), table is not found.ranking
    with st.container(horizontal=True, vertical_alignment="center"):
        title = "The suspects' odds" if has_odds else f"{scenario.method_title}'s ranking"
        st.markdown(f"**{title}**", width="stretch")
        download_menu("ranking", "odds" if has_odds else "ranking", table.copy)
    chart = (
        odds_chart(table, notes, truth, True) if has_odds else ranking_chart(table, notes, truth)
    )
    with st.container(key="suspects-chart"):
        show_chart(chart, "ranking")
    if found.note:
        st.caption(plain(found.note))
    if case.outbreak is None:
        return
    source, possible, rows = case.outbreak.source, int((case.snapshot != 0).sum()), {}
    if found.odds:
        method = capitalised(short_name(found.odds))
        rows[method] = place_of(found.odds.source_odds, source)
    rows[scenario.method_title] = place_of(_scores(scenario, found.ranking), source)
    if possible <= _JORDAN_NODES:
        furthest = eccentricities(named.network, case.snapshot)
        if np.isfinite(furthest[source]):
            rows["The Jordan centre"] = place_of(-furthest, source)
    rows["A random guess"] = f"number {(possible + 1) / 2:,.1f} on average"
    st.markdown(
        "**Where each method puts the true source**",
        help="The Jordan centre is the node whose furthest infected node is nearest.",
    )
    facts(rows)


def share(scenario: Scenario, case: Case, puzzle: Puzzle, is_answered: bool) -> None:
    network, seen = case.problem.network, np.flatnonzero(case.snapshot != HIDDEN)
    python = None
    if is_answered and len(seen) <= _LONGEST_SNIPPET:
        observed = {network.nodes[node]: case.problem.states[case.snapshot[node]] for node in seen}
        python = python_for_source(scenario, observed, puzzle.age if puzzle.known else None)
    share_menu(None, python, bool(scenario.files or puzzle.file))
