"""Find the epidemic threshold by hand, and then see it predicted."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.studies.lessons import spreading
from dmpviz.studies.lessons.spreading import DEGREES, TIPPING_MU, TIPPING_RATES
from dmpviz.ui.learn.panels import Dial, Lesson, close, controls, formula, player_above_plot
from dmpviz.ui.parts.player import places_of
from dmpviz.ui.parts.sliders.following import Frame, Moved, unmoved
from dmpviz.ui.session.address import Setting
from dmpviz.views.charts.spreading import tipping_chart
from dmpviz.views.player import player_data
from dmpviz.views.player.of_scenario import places_in

_LAM = Dial.over("lam", "λ · spreading", TIPPING_RATES, 0.06)
_DEGREE = Dial.over("degree", "Contacts each", DEGREES, 4)
_TOLD = Dial("predict", "The threshold", {"no": "Search", "yes": "Predict"}, "no")
# By degree. Each visitor gets sets of their own, to which a drag adds as it goes.
_TRIED = Setting[dict[int, set[int]]]("tried rates", {})


def _frame(moved: Moved) -> Frame:
    lam, degree = _LAM.at(moved), _DEGREE.at(moved)
    scenario, tried = spreading.tipping(degree, lam), moved[_TRIED][degree]
    tried.add(TIPPING_RATES.index(lam))
    data = player_data(
        scenario.load().network,
        places_in(scenario),
        spreading.solved(scenario),
        None,
        scenario.source_indices(),
        scenario.entry.meanings,
    )
    threshold = spreading.predicted_threshold(degree) if _TOLD.at(moved) == "yes" else None
    chart = tipping_chart(TIPPING_RATES, spreading.final_shares(degree), sorted(tried), threshold)
    return Frame({"tipping": data | {"show": "dmp"}}, {"tipping-points": chart})


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    _TRIED.set(_TRIED.value or {degree: set() for degree in DEGREES})
    with stage:
        with controls():
            lam, degree, is_told = _LAM.slider(), _DEGREE.buttons(), _TOLD.buttons() == "yes"
        scenario, threshold = spreading.tipping(degree, lam), spreading.predicted_threshold(degree)
        places_of(scenario, st.container())
        reached, frame = spreading.final_shares(degree)[TIPPING_RATES.index(lam)], _frame(unmoved())
        player_above_plot(frame)
    with text:
        st.markdown(
            f"Two of 1,000 people are ill, and everyone has {degree} contacts. Each step, the ill "
            f"infect a contact with chance λ, and recover with chance μ = {TIPPING_MU}. Now it "
            f"reaches **{1000 * reached:,.0f} people**.\n\n"
            "Raise λ a little at a time. For a while hardly anything changes. Then the outbreak "
            "suddenly reaches a large share. Find that **tipping point**, and press Predict.\n\n"
            "A new case has k − 1 contacts left to infect. The outbreak grows if it infects more "
            "than one of them before it recovers:"
        )
        formula(r"R = (k - 1)\, \frac{\lambda}{\lambda + \mu - \lambda\mu} > 1")
        if is_told:
            st.markdown(f"With k = {degree}, that is from **λ = {threshold:.3f}** on.")
        few, many = map(spreading.predicted_threshold, (DEGREES[0], DEGREES[-1]))
        close(
            f"Cut the contacts from {DEGREES[-1]} to {DEGREES[0]}. How far does the "
            "tipping point move?",
            f"From λ = {many:.2f} to {few:.2f}. With half the contacts, a disease must be "
            f"{few / many:.0f} times as catching, because one contact is always the "
            "one that it came from.",
            scenario,
        )


LESSON = Lesson("The tipping point", (_LAM, _DEGREE, _TOLD), _show, _frame)
