"""A table's first rows, with each column's role above it as a choice."""

import html
from collections.abc import Callable, Collection, Mapping
from pathlib import Path

import streamlit as st

from dmpviz.base.checks import counted
from dmpviz.reading.excerpt import Excerpt, Roles
from dmpviz.reading.upload import Upload
from dmpviz.ui.session.messages import plain

_STYLE = Path(__file__).with_suffix(".css")
_WIDTH, _LONGEST_CELL = 132, 60


def table_view(
    excerpt: Excerpt,
    titles: Mapping[str, str],
    key: str,
    assign: Callable[[Roles], None],
    shared: Collection[str] = (),
    no_role: str = "Not used",
) -> None:
    """``titles`` names the roles on offer. After a choice, ``assign`` gets the columns of all.

    Only the roles in ``shared`` can have several columns.
    """
    st.html(_STYLE)
    choices = {"": no_role, **titles}
    with st.container(horizontal=True, wrap=False, gap="xxsmall", key=f"table-view-{key}"):
        for at, name in enumerate(excerpt.names):
            role, box = excerpt.role_of(at) or "", f"{key} role {at}"
            role = st.session_state[box] = role if role in choices else ""

            def chosen(at: int = at, box: str = box) -> None:
                assign(excerpt.with_role(at, st.session_state[box] or None, shared))

            with st.container(width=_WIDTH, gap="xxsmall"):
                st.selectbox(
                    plain(f"Role of {name}"),
                    choices,
                    format_func=choices.__getitem__,
                    key=box,
                    on_change=chosen,
                    label_visibility="collapsed",
                    filter_mode=None,
                )
                st.html(_column(excerpt, at, role))
    if len(excerpt.rows) < excerpt.row_count:
        st.caption(f"The first {len(excerpt.rows)} of {counted(excerpt.row_count, 'row')}.")


def _column(excerpt: Excerpt, at: int, role: str) -> str:
    def cell(text: str) -> str:
        text = html.escape(text[:_LONGEST_CELL])
        return f'<span title="{text}">{text}</span>'

    is_guess = role in excerpt.guessed
    look = "guessed" if is_guess else "used" if role else "unused"
    name = cell(excerpt.names[at]) + "<em>guess</em>" * is_guess
    cells = "".join(cell(row[at]) for row in excerpt.rows)
    return f'<div class="table-column {look}"><b>{name}</b>{cells}</div>'


def file_view(
    upload: Upload,
    titles: Mapping[str, str],
    key: str,
    answer: Callable[[dict[str, object]], None],
    no_role: str = "Not used",
) -> None:
    """The view of a file that was just read, or tried, if each of its roles has one column.

    ``answer`` gets the reading options that the visitor chose, or those that confirm the guesses.
    """
    if (excerpt := upload.excerpt) is None:
        return
    table_view(excerpt, titles, key, lambda roles: answer(excerpt.stating(roles)), (), no_role)
    if guesses := upload.guesses:
        st.warning(plain(f"A guess: {' '.join(guess.choice for guess in guesses)}"))
        confirming = {guess.argument: guess.value for guess in guesses}
        st.button("That is right", key=f"{key} confirm", on_click=answer, args=(confirming,))
