"""R decides how many fall ill, and the illness's length decides how many are ill at once."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.studies.lessons.durations import (
    DEGREE,
    MEANS,
    NUMBERS,
    USUAL_MEAN,
    courses,
    pair,
    stay_chances,
)
from dmpviz.ui.learn.panels import Dial, Lesson, close, controls, formula, picture
from dmpviz.ui.parts.sliders.following import Frame, Moved, unmoved
from dmpviz.views.charts.spreading import PAIR_COLOURS, course_chart
from dmpviz.views.charts.stays import stay_bars

_NUMBER = Dial.over("r", "R · for both", NUMBERS, 2.0)
_MEAN = Dial.over("mean", "D · steps ill", MEANS, USUAL_MEAN)
_SPREAD = Dial("spread", "That is", {0.0: "Exact", 0.3: "± 30%"}, 0.3)


def _frame(moved: Moved) -> Frame:
    chosen = _NUMBER.at(moved), _MEAN.at(moved), _SPREAD.at(moved)
    names = f"a chance of 1/{USUAL_MEAN} a step", f"{'about ' * bool(chosen[2])}{chosen[1]} steps"
    stays = {
        name: (stay_chances(dict(each.rates)), colour)
        for name, each, colour in zip(names, pair(*chosen), PAIR_COLOURS, strict=True)
    }
    course = course_chart(dict(zip(names, courses(*chosen), strict=True)))
    return Frame(charts={"course": course, "stay": stay_bars(stays, "steps that an illness lasts")})


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    with stage:
        with controls():
            chosen = _NUMBER.slider(), _MEAN.slider(), _SPREAD.buttons()
        charts = _frame(unmoved()).charts
        picture(charts["course"], "course", "medium")
        picture(charts["stay"], "stay", "flat")
    with text:
        usual, timed = courses(*chosen)
        st.markdown(
            "With a chance μ a step, most recover early and a few stay ill for very long. Real "
            "illnesses have a typical **duration** D. Does the difference matter?\n\n"
            "Here two diseases have the same R. Each gets the λ that it needs for that:"
        )
        formula(r"R = (k - 1)\, \big\langle 1 - (1 - \lambda)^D \big\rangle")
        st.markdown(
            f"They reach **{1 - usual[-1, 0]:.0%}** and **{1 - timed[-1, 0]:.0%}** of the people. "
            "Who falls ill in the end depends on whether a contact is ever infected, and not on "
            f"when.\n\nBut at the peak, **{usual[:, 1].max():.0%}** and "
            f"**{timed[:, 1].max():.0%}** are ill at once, and hospitals must plan for that."
        )
        st.caption(f"SIR by DMP, from 20 of 1,000 people, who each have k = {DEGREE} contacts.")
        close(
            "Keep R, and make the illness twice as long. What happens to the peak?",
            "It comes nearly twice as late, and is only a little higher. The whole outbreak is "
            "stretched in time, and reaches as many in the end.",
            pair(*chosen)[1],
        )


LESSON = Lesson("Same R, another peak", (_NUMBER, _MEAN, _SPREAD), _show, _frame)
