"""Messages to the visitor, in which a user's text stays text."""

import html
import re
from collections.abc import Mapping

import streamlit as st


def plain(text: object) -> str:
    """Text that Markdown will show as it is."""
    # Emoji codes and bare addresses are found even when escaped; a word joiner splits them.
    split = re.sub(r"(:|@|www)(?=\S)", "\\1\u2060", str(text), flags=re.IGNORECASE)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", split)


def banner(level: str, headline: str, reason: str, lead: str = "") -> None:
    """A page's conclusion. ``reason`` continues the headline after a colon, below any lead."""
    show, icon = {
        "exact": (st.success, "verified"),
        "close": (st.success, "check_circle"),
        "rough": (st.warning, "warning"),
        "poor": (st.error, "report"),
        "unknown": (st.info, "help"),
    }[level]
    colon = "" if headline.endswith("?") else ":"
    words = f"**{plain(headline)}{colon}** {plain(reason)}"
    show(f"**{plain(lead)}**\n\n{words}" if lead else words, icon=f":material/{icon}:")


def facts(rows: Mapping[str, str]) -> None:
    cells = "".join(f"<dt>{html.escape(k)}</dt><dd>{html.escape(v)}</dd>" for k, v in rows.items())
    st.html(f'<dl class="facts">{cells}</dl>')


def show_error(error: object) -> None:
    st.error(plain(error), icon=":material/error:")
