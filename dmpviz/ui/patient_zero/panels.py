"""The panels of the Patient zero page: the snapshot, the guess, and then the answer."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import counted
from dmpviz.base.errors import LimitError
from dmpviz.networks.structure import adjacency, hops_from
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.studies.source.ranking import HIDDEN, eccentricities, mid_rank, places, rank_span
from dmpviz.ui.parts.chart import download_menu, show_chart
from dmpviz.ui.parts.player import positions_of, show_player
from dmpviz.ui.parts.share_menu import share_menu
from dmpviz.ui.parts.widgets import one_node_picker
from dmpviz.ui.patient_zero.results import Case
from dmpviz.ui.patient_zero.settings import Puzzle
from dmpviz.ui.session.messages import banner, facts, plain
from dmpviz.views.charts.patient_zero import ranking_chart
from dmpviz.views.exports.snippets import python_for_source
from dmpviz.views.palette import NEUTRAL, state_colours
from dmpviz.views.player import check_drawable, player_data

_ANSWER, _GUESS_BOX = "answer", "guess"
_RANKING, _SNAPSHOT, _REPLAY = "The ranking", "The snapshot", "Replay the outbreak"
_JORDAN_NODES, _MOST_BADGES = 5000, 6
_LONGEST_SNIPPET = 200  # observed nodes


@dataclass(frozen=True)
class Answer:
    outbreak_key: str
    guess: str | None


def answer_to(case: Case) -> Answer | None:
    """None while the user has yet to guess. Their own snapshot needs no guess."""
    answer: Answer | None = st.session_state.get(_ANSWER)
    if answer and answer.outbreak_key == case.outbreak_key:
        return answer
    return Answer(case.outbreak_key, None) if case.outbreak is None else None


def _give(scenario: Scenario, case: Case, guess: object) -> None:
    is_label = isinstance(guess, str) and guess in scenario.load().index
    st.session_state[_ANSWER] = Answer(case.outbreak_key, str(guess) if is_label else None)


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
        f"chances that {scenario.method_name} gives to the states in the picture. The highest "
        "product wins."
    )
    key = f"{_GUESS_BOX} {hash(case.outbreak_key)}"
    one_node_picker(
        "Or choose by label",
        scenario.load().labels,
        None,
        index=None,
        key=key,
        on_change=lambda: _give(scenario, case, st.session_state[key]),
    )
    st.button("Just show me", on_click=_give, args=(scenario, case, None))


def _scores(scenario: Scenario, table: pd.DataFrame) -> Floats:
    index, scores = scenario.load().index, np.full(len(scenario.load().labels), -np.inf)
    scores[[index[str(node)] for node in table.node]] = table.log_likelihood
    return scores


def _place(scores: Floats, node: int) -> str:
    if scores[node] == -np.inf:
        return "ruled out"
    first, last = rank_span(scores, node)
    return f"number {first:,}" if first == last else f"tied for {first:,} to {last:,}"


def verdict(scenario: Scenario, case: Case, answer: Answer, table: pd.DataFrame) -> None:
    named, scores = scenario.load(), _scores(scenario, table)
    if case.outbreak is None:
        best = table.node[places(table) == 1]
        reason = (
            f"of {counted(len(table), 'candidate')}, at t = {table.steps[0]}. The score treats "
        )
        reason += "nodes as independent, so read it as a ranking and not as odds."
        headline = f"Node {best[0]} is the likeliest source"
        if len(best) > 1:
            headline = f"{len(best):,} nodes are equally likely sources"
        banner("unknown", headline, f"the best fit {reason}")
        return
    truth = case.outbreak.source
    possible = (case.snapshot != 0).sum()
    reason = f"{scenario.method_title} had it as {_place(scores, truth)} of {possible:,}."
    if answer.guess == named.labels[truth]:
        reason += " You found it."
    elif answer.guess is not None:
        hops = hops_from(adjacency(named.network), np.array([truth]))[0, named.index[answer.guess]]
        away = f"{counted(int(hops), 'hop')} away" if np.isfinite(hops) else "in another component"
        reason += f" Your guess, node {answer.guess}, is {away}."
    rank = mid_rank(scores, truth)
    beats_chance = rank < (possible + 1) / 2
    if rank > 1.5:
        reason += " One snapshot often fits other sources as well as its own, or better."
    banner(
        "close" if rank <= 1.5 else "unknown" if beats_chance else "rough",
        f"It began at node {named.labels[truth]}",
        reason,
    )


def picture(
    scenario: Scenario, case: Case, answer: Answer | None, table: pd.DataFrame | None
) -> None:
    named, states = scenario.load(), case.problem.states
    try:
        check_drawable(
            named.network, 0 if case.outbreak is None else case.outbreak.history.steps, len(states)
        )
    except LimitError as error:
        st.info(plain(error))
        return
    positions, view = positions_of(named, st.container()), _SNAPSHOT
    if table is not None:
        views = [_RANKING, _SNAPSHOT, *[_REPLAY] * (case.outbreak is not None)]
        view = (
            st.segmented_control(
                "View",
                views,
                default=_RANKING,
                required=True,
                label_visibility="collapsed",
                key=f"view {len(views)}",
            )
            or _RANKING
        )
    names = [(*states, "hidden")[state] for state in case.snapshot]
    own: dict[str, Any] = {"show": "dmp", "tips": names, "ringName": "true source"}
    if view == _REPLAY and case.outbreak:
        result, own = case.outbreak.history, own | {"tips": None, "names": ["This run"]}
    elif view == _RANKING and table is not None:
        result, tips = _shaded(scenario, table)
        own |= {
            "ramp": ["rank", "ruled out", "first"],
            "tips": [f"{n} · {tip}" for n, tip in zip(names, tips, strict=True)],
        }
    else:
        shown = (*states, "hidden") if HIDDEN in case.snapshot else states
        result = Marginals(np.eye(len(shown))[case.snapshot][None], named.network.nodes, shown)
        own["colours"] = [*state_colours(states), NEUTRAL][: len(shown)]
    data = player_data(named.network, positions, result, None, (), scenario.entry.meanings) | own
    if answer is None:
        data["picks"] = True
    else:
        data["marks"] = [_marks(scenario, case, answer, table)]
    with st.container(key="lower-player" if table is not None else "whole-player"):
        show_player(data, "mystery", source=lambda click: _give(scenario, case, click.get("label")))


def _shaded(scenario: Scenario, table: pd.DataFrame) -> tuple[Marginals, list[str]]:
    """By rank, since the likelihood itself would leave all but one or two nodes blank."""
    named = scenario.load()
    shade, tips = np.zeros(len(named.labels)), ["ruled out"] * len(named.labels)
    for place, node in zip(places(table), table.node, strict=True):
        shade[named.index[str(node)]] = 0.12 + 0.88 / (1 + (place - 1) / 3)
        tips[named.index[str(node)]] = f"rank {place:,}"
    return Marginals(
        np.column_stack([1 - shade, shade])[None], named.network.nodes, ("S", "I")
    ), tips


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


def ranking_panel(scenario: Scenario, case: Case, answer: Answer, table: pd.DataFrame) -> None:
    named = scenario.load()
    truth = named.labels[case.outbreak.source] if case.outbreak else None
    notes = {label: note for label, note in ((answer.guess, "you"), (truth, "source")) if label}
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**The best candidates**", width="stretch")
        download_menu("ranking", "ranking", table.copy)
    with st.container(key="ranking-chart"):
        show_chart(ranking_chart(table, notes, truth), "ranking")
    if case.outbreak is None:
        return
    source, possible = case.outbreak.source, int((case.snapshot != 0).sum())
    rows = {scenario.method_title: _place(_scores(scenario, table), source)}
    if possible <= _JORDAN_NODES:
        furthest = eccentricities(named.network, case.snapshot)
        if np.isfinite(furthest[source]):
            rows["The Jordan centre"] = _place(-furthest, source)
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
    if puzzle.file:
        st.markdown(plain(f"On show: {puzzle.file.name}"))
