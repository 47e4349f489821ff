"""Vaccinating some protects the others, above all if they are the hubs."""

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.studies.lessons.spreading import HERD, HERD_PERCENTS, campaign, herd_scenario
from dmpviz.ui.learn.panels import Dial, Lesson, close, controls, formula, player_above_plot
from dmpviz.ui.parts.sliders.following import Frame, Moved, unmoved
from dmpviz.views.charts.spreading import herd_chart
from dmpviz.views.player import player_data

_PERCENT = Dial("share", "Vaccinated", {percent: f"{percent}%" for percent in HERD_PERCENTS}, 20)
_WAY = Dial("whom", "Whom", {"random": "At random", "hubs": "The hubs"}, "random")
_SAFE = 0.1


def _frame(moved: Moved) -> Frame:
    percent, way = _PERCENT.at(moved), _WAY.at(moved)
    nobody, chosen, named = campaign(way, 0), campaign(way, percent), HERD.load()
    sources = HERD.source_indices()
    data = player_data(
        named.network, named.positions, nobody.result, chosen.result, sources, HERD.entry.meanings
    )
    data |= {"show": "both", "names": ["Nobody vaccinated", f"{percent}% vaccinated"]}
    data["marks"] = [{"sources": sources}, {"sources": sources, "crossed": chosen.vaccinated}]
    shares = {
        title: np.array([campaign(name, each).share_ill for each in HERD_PERCENTS])
        for name, title in _WAY.titles.items()
    }
    chart = herd_chart(HERD_PERCENTS, shares, _WAY.titles[way], percent)
    return Frame({"herd": data}, {"herd-shares": chart})


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    with stage:
        with controls():
            percent, way = _PERCENT.slider(), _WAY.buttons()
        nobody, chosen, frame = campaign(way, 0), campaign(way, percent), _frame(unmoved())
        player_above_plot(frame)
    with text:
        st.markdown(
            "A vaccinated person, crossed out here, neither falls ill nor passes it on. So every "
            "chain of infection through them is cut, and people who had **no** vaccine are "
            "protected too. That is **herd immunity**.\n\n"
            f"With nobody vaccinated, {nobody.share_ill:.0%} fall ill. Now it is "
            f"**{chosen.share_ill:.0%}** of those who are not vaccinated.\n\n"
            "If a case infects R others, and a share v is immune at random, outbreaks shrink once"
        )
        formula(r"(1 - v)\, R < 1")
        st.markdown("But a few **hubs** have most of the contacts, and they raise R the most.")
        st.caption(f"SIR on 200 nodes, from the ringed three. Each point is {HERD.runs:,} runs.")
        needed = next(p for p in HERD_PERCENTS if campaign("hubs", p).share_ill < _SAFE)
        at_random = campaign("random", HERD_PERCENTS[-1]).share_ill
        close(
            "What share must be vaccinated so that under a tenth of the rest fall ill?",
            f"{needed}% if they are the hubs. At random, even {HERD_PERCENTS[-1]}% leaves "
            f"{at_random:.0%} of the rest to fall ill.",
            herd_scenario(way, percent),
        )


LESSON = Lesson("Herd immunity", (_PERCENT, _WAY), _show, _frame)
