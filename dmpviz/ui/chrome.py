"""What every page has around it, and messages to the visitor."""

import re
from pathlib import Path

import streamlit as st

from dmpviz.ui.navigation import ensure_navigation

_HERE = Path(__file__).parent
_HISTORY = (_HERE / "history.js").read_text(encoding="utf-8")


def start_page(title: str) -> None:
    ensure_navigation()
    st.set_page_config(f"{title} · dmpviz", str(_HERE / "icon.svg"), layout="wide")
    st.logo(str(_HERE / "logo.svg"), size="large")
    st.html(_HERE / "style.css")
    with st.container(key="unseen"):
        st.html(f"<script>{_HISTORY}</script>", unsafe_allow_javascript=True)


def plain(text: object) -> str:
    """Text that Markdown will show as it is."""
    # Emoji codes and bare addresses are found even when escaped; a word joiner splits them.
    split = re.sub(r"(:|@|www)(?=\S)", "\\1\u2060", str(text), flags=re.IGNORECASE)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", split)


def show_error(error: object) -> None:
    st.error(plain(error), icon=":material/error:")
