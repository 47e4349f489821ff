"""Learn: six short lessons, each with a live picture."""

import streamlit as st

from dmpviz.ui import jobs, learn
from dmpviz.ui.chrome import start_page

start_page("Learn")
jobs.keep_only()
lesson = learn.linked_lesson()
learn.contents()

text, stage = st.container(key="stage").columns([2, 3], gap="medium")
text.subheader(lesson.title, anchor=False)
lesson.show(text.container(key="lesson-text"), stage.container(gap="xsmall"))
