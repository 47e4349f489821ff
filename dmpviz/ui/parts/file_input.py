"""A box for a visitor's file, which turns it away if the server has no room."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dmpviz.base.errors import LimitError
from dmpviz.reading.options import ReadOptions
from dmpviz.reading.upload import Upload
from dmpviz.ui import streamlit_internals
from dmpviz.ui.server import upload_room
from dmpviz.ui.server.limits import FILE_LIMITS, MAX_UPLOAD_MB
from dmpviz.ui.session.messages import show_error


def file_input(label: str, key: str, take: Callable[[Upload | None], None], **more: Any) -> None:
    """``take`` gets each new file, and None when the box is emptied."""
    # A box cannot be emptied from here, so each refusal brings a new one.
    refusals, message = st.session_state.get(f"{key} refused", (0, ""))
    box = f"{key} {refusals}" if refusals else key

    def receive() -> None:
        st.session_state[f"{key} refused"] = refusals, ""
        if (file := st.session_state[box]) is None:
            take(None)
            return
        upload = Upload(file.name, file.getvalue(), ReadOptions(), FILE_LIMITS)
        try:
            upload_room.admit(upload)
        except LimitError as error:
            streamlit_internals.discard_received(file.file_id)
            st.session_state[f"{key} refused"] = refusals + 1, str(error)
        else:
            take(upload)

    more.setdefault("max_upload_size", MAX_UPLOAD_MB)
    st.file_uploader(label, key=box, on_change=receive, **more)
    if message:
        show_error(message)
