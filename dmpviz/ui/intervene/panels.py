"""The panels of the Intervene page."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from dmpviz.scenario.value import Scenario
from dmpviz.studies.intervention import scoring
from dmpviz.ui.intervene.results import Choices
from dmpviz.ui.intervene.settings import BRIEF, Brief
from dmpviz.ui.parts.chart import download_menu, show_chart
from dmpviz.ui.parts.player import admit_picture, positions_of, show_player
from dmpviz.ui.parts.sliders.following import Moved, unmoved
from dmpviz.ui.parts.widgets import node_picker
from dmpviz.ui.session.address import Setting
from dmpviz.ui.session.messages import banner, plain
from dmpviz.views.charts.intervene import score_chart, size_chart
from dmpviz.views.player import marks_data, player_data

_SHOWN = Setting("choice on show", scoring.OURS)
_LEVELS = {"win": "close", "tie": "unknown", "loss": "rough"}
_CAPTIONS = {
    scoring.OURS: "Our choice",
    scoring.RANDOM: "One random choice",
    scoring.NOBODY: "Nobody removed",
}


def verdict(choices: Choices) -> None:
    outcome, headline, reason = scoring.conclusion(choices.scores, choices.task.removes)
    banner(_LEVELS[outcome], headline, reason)


def _choose(scenario: Scenario, choices: Choices, labels: list[str]) -> None:
    index = scenario.load().index
    for label in labels:
        if index.get(label) not in choices.task.candidates:
            why = "is infected from the start" if label in index else "is not in this network"
            st.toast(plain(f"Node {label} {why}."), icon=":material/info:")
            return
    BRIEF.update(lambda old: replace(old, own=tuple(labels[-old.k :])))  # the oldest gives way
    _SHOWN.set(scoring.OWN)


def sides_on_show(choices: Choices, settings: Moved) -> tuple[str, str]:
    baseline, wanted = scoring.NOBODY if choices.task.removes else scoring.RANDOM, settings[_SHOWN]
    return baseline, wanted if wanted != baseline and wanted in choices.scores else scoring.OURS


def picture(scenario: Scenario, choices: Choices) -> None:
    named, scores, removes = scenario.load(), choices.scores, choices.task.removes
    baseline, shown = sides_on_show(choices, unmoved())
    ways = [name for name in scores if name != baseline]
    left, right = scores[baseline].result, scores[shown].result
    if not admit_picture(named, left.steps, len(left.states)):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        binding = _SHOWN.control(f"shown of {ways}", shown, lambda _, new: new)
        st.segmented_control(
            "Choice on show", ways, required=True, label_visibility="collapsed", **binding
        )
        st.markdown("Click nodes to choose your own.", width="content")

    def marks(name: str) -> dict[str, list[int]]:
        chosen = scores[name].chosen
        sources = scenario.source_indices() if removes else chosen
        usual = marks_data(choices.task.problem.network, sources)[0]
        return usual | {"crossed": [*usual.get("crossed", []), *chosen * removes]}

    def click(node: dict[str, Any]) -> None:
        own, label = [named.labels[index] for index in choices.own], str(node.get("label"))
        _choose(
            scenario, choices, [x for x in own if x != label] if label in own else [*own, label]
        )

    data = player_data(
        choices.task.problem.network,
        positions_of(named, st.container()),
        left,
        right,
        meanings=scenario.entry.meanings,
    )
    data |= {
        "show": "both",
        "names": [_CAPTIONS.get(name, name) for name in (baseline, shown)],
        "marks": [marks(baseline), marks(shown)],
        "picks": True,
    }
    with st.container(key="lower-player"):
        show_player(data, "contest", source=click)


def _table(choices: Choices) -> pd.DataFrame:
    rows = [
        (
            name,
            ""
            if name == scoring.RANDOM
            else ", ".join(map(str, choices.task.labels(score.chosen))),
            score.reached,
            score.stderr,
        )
        for name, score in choices.scores.items()
    ]
    return pd.DataFrame(rows, columns=["choice", "nodes", "reached", "stderr"])


def score_panel(brief: Brief, choices: Choices) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        about = (
            f"Random is the mean of {scoring.RANDOM_SETS} draws, and its bar includes their spread."
        )
        st.markdown(
            "**Remove k nodes so that few are reached**"
            if brief.removes
            else "**Start from k nodes to reach many**",
            help=about,
            width="stretch",
        )
        download_menu("scores", "choices", lambda: _table(choices))
    partly = (
        {scoring.OWN: f"Your {len(choices.own)} of {brief.k}"} if len(choices.own) < brief.k else {}
    )
    with st.container(key="score-chart"):
        show_chart(score_chart(choices.scores, partly), "scores")
    sizes = {name: score.sizes for name, score in choices.scores.items()}
    with st.container(key="size-chart"):
        show_chart(size_chart(sizes), "sizes")


def choice_bar(scenario: Scenario, choices: Choices) -> None:
    labels = scenario.load().labels
    picked = ", ".join(labels[index] for index in choices.scores[scoring.OURS].chosen)
    how = (
        f"{scenario.method_title} proposed, Monte Carlo decided, and fresh runs judged. "
        f"{scenario.method_title} alone expects {choices.expected:,.1f} to be reached."
    )
    st.markdown(f"**Our choice:** {plain(picked)}  \n{how}", width="stretch")
    st.session_state["own"] = own = [labels[index] for index in choices.own]
    node_picker(
        "Your choice",
        labels,
        own,
        placeholder="Your choice, by label",
        label_visibility="collapsed",
        width=330,
        key="own",
        on_change=lambda: _choose(scenario, choices, st.session_state["own"]),
    )
