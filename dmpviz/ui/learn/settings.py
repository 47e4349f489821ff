"""The lessons' order, and their place in a link."""

from typing import Any

import streamlit as st

from dmpviz.base.checks import look_up
from dmpviz.scenario.link import Fields, Query
from dmpviz.ui.learn.lessons import (
    averaging,
    early_luck,
    echo,
    herd_immunity,
    loops,
    messages,
    models,
    one_way,
    tipping_point,
)
from dmpviz.ui.learn.panels import Lesson
from dmpviz.ui.session.address import Setting, sync_address

# By their names in links. Letters are on spreading itself, and numbers on the method.
LESSONS: dict[str, Lesson] = {"A": tipping_point.LESSON, "B": herd_immunity.LESSON} | {
    str(number): module.LESSON
    for number, module in enumerate(
        (averaging, echo, messages, loops, one_way, models, early_luck), start=1
    )
}
_NUMBER = Setting("lesson", "A")


def linked_lesson() -> Lesson:
    def read(fields: Fields) -> list[tuple[Setting[Any], Any]]:
        number = fields.text("lesson", "1")
        lesson = look_up("lesson", number, LESSONS)
        return [(_NUMBER, number), *((dial.setting, dial.read(fields)) for dial in lesson.dials)]

    def write() -> Query:
        dials = LESSONS[_NUMBER.value].dials
        return {"lesson": [_NUMBER.value]} | {dial.name: [str(dial.value)] for dial in dials}

    sync_address(read, write)
    return LESSONS[_NUMBER.value]


def contents() -> None:
    st.sidebar.radio(
        "Lessons",
        LESSONS,
        format_func=lambda number: f"{number}\\. {LESSONS[number].title}",
        **_NUMBER.control("lesson choice", _NUMBER.value, lambda _, chosen: chosen),
    )
    order = list(LESSONS)
    following = order[(order.index(_NUMBER.value) + 1) % len(order)]
    st.sidebar.button(
        "Next lesson" if following != order[0] else "Back to the first",
        icon=":material/arrow_forward:",
        width="stretch",
        key="next lesson",
        on_click=_NUMBER.update,
        args=(lambda _: following,),
    )
