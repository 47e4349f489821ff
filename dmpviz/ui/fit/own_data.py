"""The dialog for a visitor's own observations. The page changes only once they have been read."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from dmpviz.base.checks import counted
from dmpviz.base.errors import AmbiguityError, InputError, LimitError
from dmpviz.reading.observations import ROLES
from dmpviz.reading.upload import Upload
from dmpviz.scenario.value import Scenario
from dmpviz.ui.fit.results import observe_own
from dmpviz.ui.fit.settings import STUDY, OwnData
from dmpviz.ui.parts.file_input import file_input
from dmpviz.ui.parts.refusals import ask
from dmpviz.ui.parts.table_view import file_view
from dmpviz.ui.server.limits import MAX_STEPS
from dmpviz.ui.session import dialogs
from dmpviz.ui.session.messages import plain, show_error

OBSERVATIONS = "observations"
_DRAFT = "observations draft"
_KINDS = {"moves": "Onsets or moves", "tests": "Tests or a snapshot"}


def _draft() -> OwnData | None:
    draft: OwnData | None = st.session_state.get(_DRAFT, STUDY.value.own)
    return draft


def _take(upload: Upload | None) -> None:
    if upload is not None:
        old = _draft()
        st.session_state[_DRAFT] = replace(old, file=upload) if old else OwnData(upload)


def _field(draft: OwnData, name: str) -> dict[str, Any]:
    def change() -> None:
        st.session_state[_DRAFT] = replace(draft, **{name: st.session_state[key]})

    st.session_state[key := f"observed {name}"] = getattr(draft, name)
    return {"key": key, "on_change": change}


def _close() -> None:
    dialogs.close()
    st.session_state.pop(_DRAFT, None)


@st.dialog("Your own data", width="large", on_dismiss=_close)
def dialog(scenario: Scenario) -> None:
    table, settings = st.columns([13, 8], gap="medium")
    with table, st.container(gap="xsmall"):
        file_input("Observations", "observations upload", _take, label_visibility="collapsed")
        if (draft := _draft()) is None:
            settings.info(
                "A table with a row for each person and the date or step of their onset, and "
                "perhaps of their recovery. Or one with a row for each move or test: node, time "
                "and state. Its labels are those of the network in the sidebar."
            )
            return
        view = st.container(gap="xsmall")

    def answer(options: dict[str, object]) -> None:
        st.session_state[_DRAFT] = replace(draft, file=draft.file.with_options(options))

    with settings, st.container(gap="xsmall"):
        _controls(scenario, draft)
    with table:
        is_read = _says_what_was_read(scenario, draft, answer)
    with view:
        file_view(draft.file, ROLES[draft.role], OBSERVATIONS, answer)
    if settings.button("Use these data", type="primary", disabled=not is_read):
        STUDY.update(lambda old: replace(old, own=draft))
        _close()
        st.rerun()


def _controls(scenario: Scenario, draft: OwnData) -> None:
    kinds: dict[str, Any] = {"format_func": _KINDS.__getitem__, "required": True}
    st.segmented_control("The rows are", _KINDS, **kinds, **_field(draft, "role"))
    about = "Steps in which nothing happened are evidence too."
    last: dict[str, Any] = {"value": None, "placeholder": "that of the last row", "help": about}
    st.number_input("Last step observed", 1, MAX_STEPS, **last, **_field(draft, "steps"))
    if not scenario.step_length:  # a changing network has its own
        with st.container(horizontal=True, wrap=False):
            st.text_input(
                "With dates, a step is", placeholder="1 day", **_field(draft, "step_length")
            )
            st.text_input("Step 0 is", placeholder="the first date", **_field(draft, "start_time"))
    if draft.role == "tests":
        st.number_input("Chance that a test errs", 0.0, 0.5, step=0.01, **_field(draft, "error"))


def _says_what_was_read(
    scenario: Scenario,
    draft: OwnData,
    answer: Callable[[dict[str, object]], None],
) -> bool:
    try:
        observed = observe_own(scenario, draft)
    except AmbiguityError as error:
        ask(error, OBSERVATIONS, answer)
    except (InputError, LimitError) as error:
        show_error(error)
    else:
        rows = int((observed.moved.t >= 0).sum()) + len(observed.tested.t)
        found = f"{counted(rows, draft.role[:-1])} in {counted(observed.problem.steps, 'step')}"
        found += f", of {len(observed.runs):,} outbreaks" * (len(observed.runs) > 1)
        st.success(plain(f"{found}. {observed.note}"))
        return True
    return False
