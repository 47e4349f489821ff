"""Keeping a result: as a link, a file, Python or a command."""

from functools import partial

import streamlit as st

from dmpviz.base.errors import AmbiguityError, InputError, LimitError
from dmpviz.reading.upload import Upload
from dmpviz.scenario.file import open_saved, to_json
from dmpviz.scenario.value import Scenario
from dmpviz.ui.parts.file_input import file_input
from dmpviz.ui.server import upload_room
from dmpviz.ui.server.limits import FILE_LIMITS
from dmpviz.ui.session.address import complain
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.views.exports.shell import Command

_UPLOAD_KEY = "scenario upload"


def share_menu(command: Command | None, python: str | None = None, has_files: bool = False) -> None:
    with st.popover("Share"), st.container(width=560, gap="xsmall"):
        if has_files:
            st.markdown(
                "**A link cannot carry your files.** The address holds the other settings. To keep "
                "or send your network and node table too, use **Save or load** on Explore. The "
                "code below expects the files in its folder, and pasted edges in a file of the "
                "name that it gives."
            )
        else:
            st.markdown("**Link.** The address bar always leads to this result.")
        if python:
            st.markdown("**Python** that gives the same numbers:")
            st.code(python, "python", wrap_lines=True)
        if command:
            show_command(command)


def show_command(command: Command) -> None:
    is_portable = command.windows == command.posix
    st.markdown("**Command line:**" if is_portable else "**Command line** on macOS and Linux:")
    st.code(command.posix, "bash", wrap_lines=True)
    if command.windows and not is_portable:
        st.markdown("In Windows' command prompt:")
        st.code(command.windows, None, wrap_lines=True)


def file_menu(scenario: Scenario) -> None:
    with st.popover("Save or load"):
        st.download_button(
            "Save this scenario" + ", with its files" * bool(scenario.files),
            partial(to_json, scenario),
            f"dmpviz-{scenario.network}-{scenario.model}.json",
            "application/json",
            on_click="ignore",
        )
        size = FILE_LIMITS.bytes // 10**6
        file_input("Load a scenario", _UPLOAD_KEY, _load, type="json", max_upload_size=size)


def _load(upload: Upload | None) -> None:
    if upload is None:
        return

    def read(_: Scenario) -> Scenario:
        try:
            opened = open_saved(upload.content, FILE_LIMITS)
            scenario, notes = SCENARIO.check(opened.scenario), opened.notes
            try:
                scenario.problem()
            except AmbiguityError:  # the page asks
                notes = [*notes, f"{upload.name} was loaded, and its file now raises a question."]
            except InputError:
                if (
                    not notes
                ):  # otherwise the new reading is the cause, and the page offers a way on
                    raise
            for file in scenario.files:
                upload_room.admit(file)
        except (InputError, LimitError) as error:
            raise InputError(f"{upload.name} was not loaded. {error}") from None
        complain(" ".join(notes))
        return scenario

    SCENARIO.update(read)
