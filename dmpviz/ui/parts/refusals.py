"""What is said when a scenario cannot run, and the ways to mend it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dmpviz.base.errors import AmbiguityError, InputError, LimitError, MethodError, SourceError
from dmpviz.networks.upload import Upload
from dmpviz.scenario.value import Scenario
from dmpviz.ui.server import upload_room
from dmpviz.ui.session.messages import plain, show_error
from dmpviz.ui.session.shared_scenario import SCENARIO

_FEW_CHOICES = 4


def ask(error: AmbiguityError, key: str, answer: Callable[[dict[str, object]], None]) -> None:
    """A file's question. ``answer`` gets the reading option that was chosen."""
    st.warning(plain(error.question), icon=":material/help:")
    key = f"{key} {error.question}"

    def answered() -> None:
        answer({error.argument: error.choices[st.session_state[key]]})

    common: dict[str, Any] = {
        "index": None,
        "key": key,
        "on_change": answered,
        "label_visibility": "collapsed",
    }
    if len(error.choices) <= _FEW_CHOICES:
        st.radio("Your answer", error.choices, format_func=plain, **common)
    else:
        st.selectbox("Your answer", error.choices, **common)


def with_options(upload: Upload, options: dict[str, Any]) -> Upload:
    return replace(upload, options=replace(upload.options, **options))


def _answer_for_upload(options: dict[str, object]) -> None:
    def answer(scenario: Scenario) -> Scenario:
        upload = scenario.upload and upload_room.admit(with_options(scenario.upload, options))
        return replace(scenario, upload=upload)

    SCENARIO.update(answer)


def show_refusal(error: InputError | LimitError, own_steps: bool = False) -> None:
    """The message, and buttons for what would mend the scenario.

    With ``own_steps``, the page does not take its steps from the scenario.
    """
    if isinstance(error, AmbiguityError):
        ask(error, "refusal", _answer_for_upload)
        return
    show_error(error)
    mends: dict[str, dict[str, Any]] = {}
    if isinstance(error, LimitError) and not own_steps:
        mends = {f"Use {value:,} {name}": {name: value} for name, value in error.fits.items()}
    elif isinstance(error, SourceError):
        mends = {"Use the usual source": {"pick": "labels", "sources": None, "count": 1}}
    if isinstance(error, MethodError | LimitError) and SCENARIO.value.method != "dmp":
        mends["Use plain DMP"] = {"method": "dmp"}
    with st.container(horizontal=True):
        for label, changes in mends.items():
            st.button(label, on_click=SCENARIO.update, args=(partial(replace, **changes),))
