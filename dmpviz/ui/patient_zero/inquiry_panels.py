"""The panels of the game with a few tests, which also show a file with times."""

import zlib
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from dmpviz.base.checks import counted
from dmpviz.scenario.value import Scenario
from dmpviz.studies.source.hunt import Result
from dmpviz.studies.source.inference import Inference
from dmpviz.studies.source.ranking import mid_rank
from dmpviz.ui.parts.chart import download_menu, show_chart
from dmpviz.ui.parts.player import show_player
from dmpviz.ui.parts.share_menu import share_menu
from dmpviz.ui.parts.widgets import one_node_picker
from dmpviz.ui.patient_zero import suspects
from dmpviz.ui.patient_zero.results import Inquiry, suggestion
from dmpviz.ui.patient_zero.settings import PUZZLE, Puzzle
from dmpviz.ui.patient_zero.suspects import Answer, give_answer
from dmpviz.ui.session.messages import banner, plain
from dmpviz.views.charts.patient_zero import odds_chart, percent
from dmpviz.views.exports.csv_table import to_csv
from dmpviz.views.exports.snippets import set_up
from dmpviz.views.player import player_data

PLAYER = "inquiry"
_WISH = "inquiry wish"  # what the visitor has asked for, and at which `Inquiry.key`
_SUGGEST, _ACCUSE = "suggest", "accuse"
_MOST_BADGES, _LONGEST_SNIPPET = 31, 200


@dataclass(frozen=True, eq=False)
class Desk:
    """The game as it stands."""

    scenario: Scenario
    puzzle: Puzzle
    inquiry: Inquiry
    found: Inference
    answer: Answer | None

    @property
    def left(self) -> int:
        return self.puzzle.kit - len(self.inquiry.results)

    @property
    def is_open(self) -> bool:
        return self.inquiry.hunt is not None and self.answer is None

    @property
    def is_accusing(self) -> bool:
        return self.left == 0 or self.wishes(_ACCUSE)

    def wishes(self, wish: str) -> bool:
        return self.is_open and bool(st.session_state.get(_WISH) == (wish, self.inquiry.key))

    def wish(self, wish: str) -> None:
        st.session_state[_WISH] = wish, self.inquiry.key

    def suggested(self) -> tuple[int, int] | None:
        if not self.wishes(_SUGGEST):
            return None
        return suggestion(self.inquiry, self.found, st.container())

    def pick(self, label: object, step: object) -> None:
        """Test or accuse. The browser's values are not trusted."""
        scenario, named = self.scenario, self.scenario.load()
        if not (self.is_open and isinstance(label, str) and label in named.index):
            return
        if self.is_accusing:
            give_answer(named, self.inquiry.outbreak_key, label)
        elif type(step) is int and 0 <= step <= self.puzzle.span:

            def spend(old: Puzzle) -> Puzzle:
                spent = old.spent(scenario)
                is_wasted = (label, step) in spent and not old.error  # as from a double click
                return old if is_wasted else old.having_spent(scenario, (*spent, (label, step)))

            PUZZLE.update(spend)

    def told(self, result: Result) -> str:
        label, state = self.scenario.load().labels[result.node], self.found.states[result.state]
        meaning = self.scenario.entry.meanings.get(state)
        return f"node {label} is {f'{meaning} ({state})' if meaning else state} at step {result.t}"


def verdict(desk: Desk) -> None:
    named, hunt, found = desk.scenario.load(), desk.inquiry.hunt, desk.found
    odds, results = found.source_odds, desk.inquiry.results
    if hunt is None:
        best, tests = int(odds.argmax()), counted(len(results), "test")
        reason = f"given {tests}. Play the picture for everyone's probabilities, past and future."
        if found.is_reliable:
            headline = suspects.headline_for(found.front_runners)
            banner("unknown", headline, f"a chance of {percent(odds[best])}, {reason}")
        else:
            banner("rough", "These tests give only a rough picture", found.note)
    elif desk.answer:
        truth = hunt.outbreak.source
        reason = f"after {counted(len(results), 'test')} it was {suspects.place_of(odds, truth)}"
        reason += f", with a chance of {percent(odds[truth])}" * found.is_reliable
        is_found = desk.answer.guess == named.labels[truth] or mid_rank(odds, truth) == 1
        banner(
            "close" if is_found else "unknown",
            f"It began at node {named.labels[truth]}",
            f"{reason}.{suspects.judge(named, desk.answer, truth)}",
        )
    else:
        news = f"Test {len(results)}" if results else "A case has come to light"
        task = "Click the node that you accuse."
        if not desk.is_accusing:
            task = f"You have {counted(desk.left, 'test')}{' left' * bool(results)}. Move the clock"
            task += " to a step, and click a node to test it."
        elif desk.left == 0:
            task = f"That was your last test. {task}"
        reason = f"{desk.told((results or [hunt.clue])[-1])}. {task}"
        if found.is_reliable:
            banner("unknown", news, reason)
        else:
            banner("rough", news, f"{reason} The picture is only rough.")


def picture(desk: Desk, suggested: tuple[int, int] | None) -> None:
    named, found, hunt = desk.scenario.load(), desk.found, desk.inquiry.hunt
    positions = suspects.drawable_at(named, found.steps, len(found.states), st.container())
    if positions is None:
        return
    truth = hunt.outbreak if hunt and desk.answer else None
    meanings = desk.scenario.entry.meanings
    history = truth.history if truth else None
    data = player_data(named.network, positions, found, history, (), meanings)
    marks: dict[str, Any] = {"badges": _badges(desk)}
    data |= {"show": "dmp", "picks": desk.is_open, "marks": [marks], "runs": None}
    if truth:
        marks["sources"] = [truth.source]
        data |= {
            "show": "both",
            "names": ["From your tests", "The truth"],
            "ringName": "true source",
        }
        data["marks"].append({"sources": [truth.source]})
        data["cue"] = {"number": _number(desk.inquiry.outbreak_key), "view": ""}
    elif suggested:
        marks["hinted"], data["hintName"] = [suggested[0]], "suggested test"
        data["seek"] = {"number": _number(desk.inquiry.key), "step": suggested[1]}
    elif not desk.inquiry.results or not hunt:
        data["seek"] = {"number": _number(desk.inquiry.outbreak_key), "step": found.steps}
    with st.container(key="whole-player"):
        show_player(data, PLAYER, source=lambda c: desk.pick(c.get("label"), c.get("step")))


def _number(key: str) -> int:
    return 1 + zlib.crc32(key.encode())


def _badges(desk: Desk) -> list[tuple[Any, ...]]:
    """One for each tested node. That of a single test is solid only at its own step."""
    hunt, states, by_node = desk.inquiry.hunt, desk.found.states, defaultdict(list)
    for result in [*desk.inquiry.results, *([hunt.clue] if hunt else [])]:
        by_node[result.node].append((result.t, f"{states[result.state]} at {result.t}"))
    badges: list[tuple[Any, ...]] = []
    for node, tests in by_node.items():
        words = ", ".join(words for _, words in sorted(tests)[:3]) + ", …" * (len(tests) > 3)
        badges.append((node, words) if len(tests) > 1 else (node, words, tests[0][0]))
    return badges if len(badges) <= _MOST_BADGES else []


def suspects_panel(desk: Desk) -> None:
    found, hunt = desk.found, desk.inquiry.hunt
    truth = desk.scenario.load().labels[hunt.outbreak.source] if hunt and desk.answer else None
    table = found.suspects
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "**The suspects' odds**" if found.is_reliable else "**The suspects**", width="stretch"
        )
        if found.is_reliable:
            download_menu("suspects", "odds", table.copy)
    with st.container(key="suspects-chart"):
        chart = odds_chart(table, suspects.notes_on(desk.answer, truth), truth, found.is_reliable)
        show_chart(chart, "suspects")
    st.caption(plain(found.note))


def actions(desk: Desk, suggested: tuple[int, int] | None) -> None:
    named, key = desk.scenario.load(), desk.inquiry.outbreak_key
    with st.container(horizontal=True, gap="xsmall", key="inquiry-actions"):
        if not desk.is_open:
            st.download_button(
                "All probabilities as CSV",
                lambda: to_csv(desk.found.to_frame()),
                "probabilities.csv",
                "text/csv",
                on_click="ignore",
            )
            return
        if suggested:
            label, step = named.labels[suggested[0]], suggested[1]
            words = plain(f"Test node {label[:18]} at step {step}")
            st.button(words, type="primary", on_click=desk.pick, args=(label, step))
        elif desk.wishes(_SUGGEST):
            st.button("No test would help", disabled=True)
        elif not desk.is_accusing:
            st.button("Suggest a test", on_click=desk.wish, args=(_SUGGEST,))
        if not desk.is_accusing:
            st.button("Accuse", on_click=desk.wish, args=(_ACCUSE,))
        elif desk.left:
            st.button("Go on testing", on_click=desk.wish, args=("",))
        with st.popover("By label"):
            _by_label(desk)
        st.button("Just show me", on_click=give_answer, args=(named, key, None))
    if desk.inquiry.results:
        start_over = partial(PUZZLE.update, lambda old: replace(old, tests=()))
        st.button("Take back all tests", type="tertiary", on_click=start_over)


def _by_label(desk: Desk) -> None:
    """For the keyboard, and for a network too large to draw."""
    node, step = f"tested node {hash(desk.inquiry.outbreak_key)}", f"tested step {desk.puzzle.span}"
    one_node_picker("Node", desk.scenario.load().labels, None, key=node)
    if not desk.is_accusing:
        st.number_input("Step", 0, desk.puzzle.span, key=step)
    st.button(
        "Accuse this node" if desk.is_accusing else "Test this node",
        on_click=lambda: desk.pick(st.session_state[node], st.session_state.get(step)),
    )


def share(scenario: Scenario, puzzle: Puzzle, inquiry: Inquiry) -> None:
    """Python cannot say that the clue alone is certain, nor seek the source of a model that starts
    by itself."""
    problem, python = inquiry.problem, None
    results = [*([inquiry.hunt.clue] if inquiry.hunt else []), *inquiry.results]
    is_the_same = not (problem.model.starts_unaided or (inquiry.hunt and inquiry.error))
    if is_the_same and len(results) <= _LONGEST_SNIPPET:
        rows = [(problem.network.nodes[r.node], r.t, problem.states[r.state]) for r in results]
        question = f"tests=tests, steps={problem.steps}, error={inquiry.error}, rng=1"
        python = "\n".join(
            [
                "import pandas as pd",
                *set_up(scenario),
                f'tests = pd.DataFrame({rows!r}, columns=["node", "t", "state"])',
                f"result = dv.infer(net, model, {question})",
            ]
        )
    share_menu(None, python, bool(scenario.files or puzzle.file))
