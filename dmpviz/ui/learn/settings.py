"""The lessons' order, and their place in a link."""

from typing import Any

import streamlit as st

from dmpviz.base.checks import look_up
from dmpviz.scenario.link import Fields, Query
from dmpviz.ui.learn.lessons import (
    averaging,
    durations,
    early_luck,
    echo,
    herd_immunity,
    loops,
    messages,
    models,
    negative_test,
    one_way,
    tipping_point,
)
from dmpviz.ui.learn.panels import Lesson
from dmpviz.ui.session.address import Setting, sync_address

# Under their headings, by their names in links.
COURSE: dict[str, dict[str, Lesson]] = {
    "Spreading": {
        "tipping-point": tipping_point.LESSON,
        "herd-immunity": herd_immunity.LESSON,
        "durations": durations.LESSON,
    },
    "The method": {
        "averaging": averaging.LESSON,
        "echo": echo.LESSON,
        "messages": messages.LESSON,
        "loops": loops.LESSON,
        "one-way": one_way.LESSON,
        "models": models.LESSON,
        "early-luck": early_luck.LESSON,
        "negative-test": negative_test.LESSON,
    },
}
LESSONS = {name: lesson for part in COURSE.values() for name, lesson in part.items()}
_IN_OLDER_LINKS = {
    "A": "tipping-point",
    "B": "herd-immunity",
    "1": "averaging",
    "2": "echo",
    "3": "messages",
    "4": "loops",
    "5": "one-way",
    "6": "models",
    "7": "early-luck",
}
_NAME = Setting("lesson", next(iter(LESSONS)))  # an older one stays in the address, as it came


def _named(text: str) -> str:
    return _IN_OLDER_LINKS.get(text, text)


def linked_lesson() -> Lesson:
    def read(fields: Fields) -> list[tuple[Setting[Any], Any]]:
        text = fields.text("lesson", "averaging")
        lesson = look_up("lesson", _named(text), LESSONS)
        return [(_NAME, text), *((dial.setting, dial.read(fields)) for dial in lesson.dials)]

    def write() -> Query:
        dials = LESSONS[_named(_NAME.value)].dials
        return {"lesson": [_NAME.value]} | {dial.name: [str(dial.value)] for dial in dials}

    sync_address(read, write)
    return LESSONS[_named(_NAME.value)]


def contents() -> None:
    now = _named(_NAME.value)
    for heading, part in COURSE.items():
        shown = now if now in part else None
        st.sidebar.radio(
            f"**{heading}**",
            part,
            index=None,
            format_func=lambda name: LESSONS[name].title,
            **_NAME.control(f"lessons of {heading}", shown, lambda old, chosen: chosen or old),
        )
    order = list(LESSONS)
    following = order[(order.index(now) + 1) % len(order)]
    st.sidebar.button(
        "Next lesson" if following != order[0] else "Back to the first",
        icon=":material/arrow_forward:",
        width="stretch",
        key="next lesson",
        on_click=_NAME.update,
        args=(lambda _: following,),
    )
