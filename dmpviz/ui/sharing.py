"""Keeping a result: as a link, a file, Python or a command."""

import streamlit as st

from dmpviz.errors import InputError
from dmpviz.scenario import Scenario
from dmpviz.scenario_file import from_json, to_json
from dmpviz.ui.controls import SCENARIO

_UPLOAD_KEY = "scenario upload"


def share_menu(command: str, python: str | None = None) -> None:
    with st.popover("Share", icon=":material/share:"), st.container(width=560, gap="xsmall"):
        st.markdown("**Link.** The address bar always leads to this result.")
        if python:
            st.markdown("**Python** that gives the same numbers:")
            st.code(python, "python", wrap_lines=True)
        st.markdown("**Command line:**")
        st.code(command, "bash", wrap_lines=True)


def file_menu(scenario: Scenario) -> None:
    with st.popover("Save or load", icon=":material/save:"):
        st.download_button(
            "Save this scenario",
            to_json(scenario),
            f"dmpviz-{scenario.network}-{scenario.model}.json",
            "application/json",
            on_click="ignore",
        )
        st.file_uploader(
            "Load a scenario", type="json", max_upload_size=1, key=_UPLOAD_KEY, on_change=_load
        )


def _load() -> None:
    if (upload := st.session_state[_UPLOAD_KEY]) is None:
        return

    def read(_: Scenario) -> Scenario:
        try:
            scenario = SCENARIO.check(from_json(upload.getvalue()))
            scenario.source_indices()
        except InputError as error:
            raise InputError(f"{upload.name} was not loaded. {error}") from None
        return scenario

    SCENARIO.update(read)
