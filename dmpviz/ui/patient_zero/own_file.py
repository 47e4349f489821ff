"""The visitor's own observations: a snapshot, or tests with their times."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd
import streamlit as st

from dmpviz.base.arrays import Ints
from dmpviz.base.checks import whole_number
from dmpviz.base.errors import AmbiguityError, InputError, LimitError
from dmpviz.models.spelling import state_finder
from dmpviz.reading.observations import ROLES, Clock, Vocabulary, read_observations
from dmpviz.reading.upload import Upload
from dmpviz.scenario.value import Scenario
from dmpviz.studies.observations.rows import checked_rows
from dmpviz.studies.source.hunt import Result
from dmpviz.studies.source.snapshot_file import read_snapshot
from dmpviz.ui.parts.file_input import file_input
from dmpviz.ui.parts.refusals import ask
from dmpviz.ui.parts.table_view import file_view
from dmpviz.ui.patient_zero.settings import PUZZLE, SNAPSHOT, TESTS, Puzzle
from dmpviz.ui.server import upload_room
from dmpviz.ui.server.limits import MAX_STEPS
from dmpviz.ui.session.address import complain
from dmpviz.ui.session.messages import plain

_UPLOADER, _DRAFT = "snapshot upload", "snapshot draft"
_TITLES = {role: ROLES["tests"][role] for role in ("key", "time", "state")}


def snapshot_in(upload: Upload, scenario: Scenario) -> Ints:
    states = tuple(scenario.build_model().states)
    return read_snapshot(upload, scenario.load().network, states, scenario.entry.meanings)


def tests_in(upload: Upload, scenario: Scenario, began: str) -> tuple[list[Result], str]:
    """With a sentence on how dates became steps, if there were any."""
    network, states = scenario.load().network, tuple(scenario.build_model().states)
    table, clock = _table(upload, scenario, began)
    with upload.naming_the_file():
        if "t" not in table:
            raise InputError("It gives no times.")
        if "run" in table and table["run"].nunique() > 1:
            raise InputError("It has several outbreaks, and this page takes one.")
        rows = checked_rows("tests", table, network, states)
        if not len(rows.t):
            raise InputError("It gives no node a state.")
        whole_number("The last test's step", int(rows.t.max()), high=MAX_STEPS)
    columns = rows.node.tolist(), rows.t.tolist(), rows.state.tolist()
    return list(map(Result, *columns)), clock.note


def _table(upload: Upload, scenario: Scenario, began: str) -> tuple[pd.DataFrame, Clock]:
    network, states = scenario.load().network, tuple(scenario.build_model().states)
    words = Vocabulary(states, state_finder(states, scenario.entry.meanings), None, None)
    clock = Clock.of(network, None, began if began and network.contacts is None else None)
    return read_observations(upload, "tests", network, words, clock), clock


def _has_times(upload: Upload, scenario: Scenario) -> bool:
    """A column of numbers under some other name may well be a snapshot's ages."""
    with suppress(InputError):  # the reading that follows says what is wrong
        _table(upload, scenario, "")
    excerpt = upload.excerpt
    return bool(excerpt and excerpt.roles.get("time") and "time" not in excerpt.guessed)


def _take(scenario: Scenario, upload: Upload | None, began: str = "") -> None:
    """A file that cannot be read stays as a draft, so that its columns can still be chosen."""
    st.session_state[_DRAFT] = upload, None

    def take(old: Puzzle) -> Puzzle:
        if upload is None:
            return replace(old, file=None)
        try:
            if _has_times(upload_room.admit(upload), scenario):
                tests_in(upload, scenario, began)
                return replace(old, file=upload, game=TESTS, began=began)
            snapshot_in(upload, scenario)
        except AmbiguityError as error:
            st.session_state[_DRAFT] = upload, error.with_traceback(None)
            complain(f"{upload.name} raises a question. Answer it under Your own data.")
            return old
        return replace(old, file=upload, game=SNAPSHOT)

    PUZZLE.update(take)


def menu(scenario: Scenario, puzzle: Puzzle) -> None:
    key = f"{_UPLOADER} {puzzle.outbreak}"  # a new outbreak empties the uploader
    with st.popover("Your own data"), st.container(width=480, gap="xsmall"):
        with suppress(InputError, LimitError):  # the page says what is wrong with the model
            states = ", ".join(scenario.build_model().states)
            st.caption(
                plain(
                    f"A table of nodes and their states ({states}). Nodes that you leave out count "
                    "as hidden. With a column of steps or dates, each row is a test at that time."
                )
            )
        file_input("Observations", key, lambda upload: _take(scenario, upload))
        draft, question = st.session_state.get(_DRAFT, (None, None))
        if draft is None or not (puzzle.file or st.session_state.get(key)):
            return

        def answer(options: dict[str, object]) -> None:
            _take(scenario, draft.with_options(options), puzzle.began)

        file_view(draft, _TITLES, "snapshot", answer)
        if question:
            ask(question, "snapshot", answer)


def say_what_is_on_show(scenario: Scenario, puzzle: Puzzle, clock_note: str = "") -> None:
    if (file := puzzle.file) is None:
        return
    st.markdown(plain(f"On show: {file.name}" + ", read with a guess" * bool(file.guesses)))
    if clock_note:
        with st.popover("Dates"), st.container(width=320):
            st.caption(plain(clock_note))
            if scenario.load().network.contacts is None:
                st.text_input(
                    "The outbreak began on",
                    puzzle.began,
                    placeholder="the day of the first test",
                    key="began",
                    on_change=lambda: _take(scenario, file, st.session_state["began"].strip()),
                )
