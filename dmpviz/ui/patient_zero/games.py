"""Each game, from its outbreak to its panels."""

from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.errors import InputError, LimitError
from dmpviz.scenario.value import Scenario
from dmpviz.studies.source.inference import Inference
from dmpviz.ui.parts.refusals import show_refusal
from dmpviz.ui.parts.sliders.following import Frame, Moved, follow
from dmpviz.ui.patient_zero import inquiry_panels, own_file, panels, results
from dmpviz.ui.patient_zero.settings import PUZZLE, Puzzle
from dmpviz.ui.patient_zero.suspects import Answer, answer_to
from dmpviz.ui.session import jobs
from dmpviz.ui.session.shared_scenario import SCENARIO


class Areas(NamedTuple):
    verdict: DeltaGenerator
    picture: DeltaGenerator
    side: DeltaGenerator
    status: DeltaGenerator


def one_snapshot(scenario: Scenario, puzzle: Puzzle, areas: Areas) -> None:
    case = results.open_case(scenario, puzzle, areas.verdict)
    # The visitor's own snapshot needs no guess.
    answer = Answer(case.outbreak_key, None) if puzzle.file else answer_to(case.outbreak_key)
    found = waiting = None
    with areas.status:
        panels.share(scenario, case, puzzle, answer is not None)
        own_file.say_what_is_on_show(scenario, puzzle)
    with areas.verdict:
        if answer is None:
            panels.challenge(case, puzzle)
        else:
            try:
                found, waiting = _findings(case, puzzle, areas.verdict)
                panels.verdict(scenario, case, answer, found)
            except (InputError, LimitError) as error:
                show_refusal(error, own_steps=True)
    with areas.picture, st.container(gap="xsmall"):
        view = panels.chosen_view(case, found)
        positions = panels.picture(scenario, case, answer, found, view)
    with areas.side, st.container(gap="xsmall", key="beside"):
        if answer is None:
            panels.guess_panel(scenario, case)
        elif found:
            panels.suspects_panel(scenario, case, answer, found, view)

    def frame(moved: Moved) -> Frame:
        """One outbreak is cheap to draw. The search waits for the release."""
        now = moved[SCENARIO]
        if positions is None or puzzle.file or now.network_settings != scenario.network_settings:
            return Frame(stale=["stage"])
        _, snapshot = results.draw_snapshot(now, moved[PUZZLE], moved.progress)
        data = panels.snapshot_data(now, positions, snapshot) | {"ramp": None}
        return Frame({panels.PLAYER: data}, stale=["beside"])

    follow(frame, waits=True)
    if waiting:
        waiting.wait(areas.status, "Working out the odds")


def _findings(
    case: results.Case, puzzle: Puzzle, area: DeltaGenerator
) -> tuple[panels.Findings, jobs.Job[Inference] | None]:
    """The ranking does not wait for the odds. Their job is given too, while it runs."""
    ranking = results.ranking(case, puzzle.known, area)
    age = int(ranking.steps[0])
    job = results.start_odds(case, age)
    if not job.finishes_within(jobs.WORTH_WAITING_SECONDS):
        return panels.Findings(ranking), job
    given = f"If it is {age} steps old, as fits best: " * (not puzzle.known)
    try:
        odds = job.result()
    except (InputError, LimitError) as error:
        return panels.Findings(ranking, None, f"There are no odds. {given}{error}"), None
    if not odds.is_reliable:
        return panels.Findings(ranking, None, f"There are no odds. {odds.note}"), None
    return panels.Findings(ranking, odds, given + odds.note), None


def few_tests(scenario: Scenario, puzzle: Puzzle, areas: Areas) -> None:
    inquiry = results.open_inquiry(scenario, puzzle, areas.verdict)
    with areas.status:
        inquiry_panels.share(scenario, puzzle, inquiry)
        own_file.say_what_is_on_show(scenario, puzzle, inquiry.clock_note)
    found = results.inference(inquiry, areas.verdict)
    desk = inquiry_panels.Desk(scenario, puzzle, inquiry, found, answer_to(inquiry.outbreak_key))
    with areas.verdict:
        suggested = desk.suggested()
        inquiry_panels.verdict(desk)
    with areas.picture:
        inquiry_panels.picture(desk, suggested)
    with areas.side, st.container(gap="xsmall"):
        inquiry_panels.suspects_panel(desk)
        inquiry_panels.actions(desk, suggested)
    follow(lambda _: Frame(stale=["stage"]), waits=True)  # here everything is a search
