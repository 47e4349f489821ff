"""Learn: short lessons, each with a live picture."""

import streamlit as st

from dmpviz.ui.learn import settings
from dmpviz.ui.parts.sliders.following import follow
from dmpviz.ui.session import jobs
from dmpviz.ui.session.page_frame import start_page

start_page("Learn")
jobs.keep_only()
lesson = settings.linked_lesson()
settings.contents()

st.container(key="lesson-title").subheader(lesson.title, anchor=False)
text, stage = st.container(key="stage").container(key="last-first").columns([2, 3], gap="medium")
lesson.show(text.container(key="lesson-text"), stage.container(key="lesson-stage", gap="xsmall"))
if lesson.frame:
    follow(lesson.frame)
