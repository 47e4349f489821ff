"""A table's first rows, with each column's role above it as a choice."""

import html
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path

import streamlit as st

from dmpviz.base.checks import counted
from dmpviz.base.guesses import Guess
from dmpviz.reading.excerpt import Excerpt, Roles
from dmpviz.reading.options import BLANKS, SEVERAL, TWINS, ZEROS
from dmpviz.reading.upload import Upload
from dmpviz.ui.session.messages import plain

_STYLE = Path(__file__).with_suffix(".css")
_WIDTH, _COLUMNS_IN_SIGHT, _LONGEST_CELL = 140, 5, 60
_OTHER_TITLES = {"blanks": BLANKS, "several": SEVERAL, "twins": TWINS, "zeros": ZEROS}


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
    notes = [f"The first {len(excerpt.rows)} of {counted(excerpt.row_count, 'row')}."]
    notes *= len(excerpt.rows) < excerpt.row_count
    if len(excerpt.names) > _COLUMNS_IN_SIGHT:
        notes.append(f"Scroll sideways to see all {len(excerpt.names)} columns.")
    if notes:
        st.caption(" ".join(notes))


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
    show_guesses(upload.guesses, key, answer)


def show_guesses(
    guesses: Sequence[Guess], key: str, answer: Callable[[dict[str, object]], None]
) -> None:
    """Each with a button that confirms it. One that no column's role shows can be changed too."""
    for guess in guesses:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
            st.warning(plain(f"A guess: {guess.choice}"))
            answers = {"That is right": guess.value, _other_title(guess): guess.other}
            for title, value in answers.items():
                if title:
                    name, chosen = f"{key} {guess.argument} {title}", {guess.argument: value}
                    st.button(title, key=name, on_click=answer, args=(chosen,))


def _other_title(guess: Guess) -> str:
    if guess.argument == "missing":
        return "It is the other way"
    return _OTHER_TITLES.get(guess.argument, {}).get(str(guess.other), "")
