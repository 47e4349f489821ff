"""What every page has around it."""

from pathlib import Path

import streamlit as st

from dmpviz.ui.session.moves import moves
from dmpviz.ui.session.navigation import ensure_navigation
from dmpviz.ui.streamlit_internals import HISTORY_SCRIPT, OVERRIDES

PAGE_KEY = "page"
PAGE_STATE = "of this page"  # a dict in the session, which is emptied when the page is left

_HERE = Path(__file__).parent


def start_page(title: str) -> None:
    ensure_navigation()
    if st.session_state.get(PAGE_KEY) != title:
        st.session_state[PAGE_KEY], st.session_state[PAGE_STATE] = title, {}
        moves().has_ended = True
    st.set_page_config(f"{title} · dmpviz", str(_HERE / "icon.svg"), layout="wide")
    st.logo(str(_HERE / "logo.svg"), size="large")
    st.html(_HERE / "style.css")
    st.html(OVERRIDES)
    with st.container(key="unseen"):
        st.html(f"<script>{HISTORY_SCRIPT}</script>", unsafe_allow_javascript=True)
