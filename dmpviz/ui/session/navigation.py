"""The app's pages."""

import threading

import streamlit as st

from dmpviz.base.paths import APP_ROOT

EXPLORE = APP_ROOT / "pages" / "explore.py"
_OTHERS = {
    "learn": "Learn",
    "sweep": "Sweep",
    "fit": "Fit",
    "patient_zero": "Patient zero",
    "intervene": "Intervene",
    "figures": "Paper figures",
}

_declared = threading.Event()


def navigation() -> st.Page:
    """Declare the pages, and return the one to run."""
    pages = [
        st.Page(EXPLORE, title="Explore", url_path="home", default=True),
        *(st.Page(EXPLORE.with_stem(name), title=title) for name, title in _OTHERS.items()),
        # The default page has no path of its own, but /explore is what people will type.
        st.Page(EXPLORE, title="Explore", url_path="explore", visibility="hidden"),
    ]
    page = st.navigation(pages, position="top")
    _declared.set()
    return page


def ensure_navigation() -> None:
    """A deep link to a fresh server runs its page without app.py. Mend that, and start over."""
    if not _declared.is_set():
        navigation()
        st.rerun()
