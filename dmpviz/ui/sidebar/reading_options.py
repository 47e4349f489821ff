"""The ways to read a file that the roles of its columns do not show."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dmpviz.reading.opening.decoding import CODE_PAGES
from dmpviz.reading.options import FORMATS, REPEATS, SEPARATORS
from dmpviz.reading.upload import Upload

_OPTIONS: dict[str, tuple[str, dict[Any, str]]] = {
    "format": ("Format", FORMATS),
    "encoding": ("Encoding", {"utf-8": "UTF-8", **CODE_PAGES}),
    "separator": ("Separator", {mark: name.capitalize() for mark, name in SEPARATORS.items()}),
    "header": ("First row", {True: "A header", False: "An edge"}),
}


def reading_options(upload: Upload, answer: Callable[[dict[str, object]], None]) -> None:
    options = dict(_OPTIONS)
    if upload.is_read and (columns := upload.listing().edge_columns):
        options["repeats"] = "Repeats", REPEATS
        if upload.excerpt is None:
            options["time"] = "Time column", {name: name for name in columns}
            options["until"] = "End time column", options["time"][1]
    with st.popover("Read it differently"), st.container(width=480):
        areas = st.columns(2)
        for place, (name, (label, titles)) in enumerate(options.items()):
            value, key = getattr(upload.options, name), f"{name} {upload.digest[:12]}"
            titles = {None: "Must agree" if name == "repeats" else "As detected", **titles}
            titles.setdefault(value, str(value))

            def chosen(name: str = name, key: str = key) -> None:
                answer({name: st.session_state[key]})

            at = list(titles).index(value)
            areas[place % 2].selectbox(label, titles, at, titles.__getitem__, key, on_change=chosen)
    if given := upload.options.given():
        st.button("Forget my answers", on_click=answer, args=(dict.fromkeys(given),))
