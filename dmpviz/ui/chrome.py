"""What every page has around it, and messages to the visitor."""

import re
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

_HERE = Path(__file__).parent


def start_page(title: str) -> None:
    """Each page calls this itself: a deep link to a fresh server runs it without app.py."""
    st.set_page_config(f"{title} · dmpviz", str(_HERE / "icon.svg"), layout="wide")
    st.logo(str(_HERE / "logo.svg"), size="large")
    st.html(_HERE / "style.css")


def plain(text: object) -> str:
    """Text that Markdown will show as it is."""
    # Emoji codes and bare addresses are found even when escaped; a word joiner splits them.
    split = re.sub(r"(:|@|www)(?=\S)", "\\1\u2060", str(text), flags=re.IGNORECASE)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", split)


def show_error(error: object) -> None:
    st.error(plain(error), icon=":material/error:")


def show_chart(figure: go.Figure, key: str) -> None:
    config = {"displayModeBar": False}
    st.plotly_chart(figure, key=key, height="stretch", config=config)
