"""Which dialog is open. It is kept in the session, so that it outlives the page's own reruns."""

import streamlit as st

_KEY = "dialog"


def show(name: str) -> None:
    st.session_state[_KEY] = name


def close() -> None:
    st.session_state.pop(_KEY, None)


def current() -> str | None:
    name: str | None = st.session_state.get(_KEY)
    return name
