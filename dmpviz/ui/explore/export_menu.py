"""The Export menu: the animation and the marginals. A file is made when it is asked for."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dmpviz.base.errors import LimitError
from dmpviz.ui.explore.results import Outcome
from dmpviz.ui.server.limits import MAX_CSV_ROWS
from dmpviz.ui.session.messages import plain
from dmpviz.views.exports import draggable
from dmpviz.views.exports.animation import MEDIA_TYPES, Animation, animation_of

_LABELS = {
    "html": "Animation as HTML, to play offline",
    "gif": "Animation as GIF, for slides",
    "csv": "Marginals as CSV",
    "gexf": "Marginals as GEXF, for Gephi's timeline",
    "graphml": "Marginals as GraphML",
}


def export_menu(outcome: Outcome) -> None:
    animation = animation_of(outcome.scenario, outcome.dmp.marginals, outcome.sampled)
    stem = f"dmpviz-{outcome.scenario.network}-{outcome.scenario.model}"
    reasons = []

    def offer(
        label: str, name: str, check: Callable[[], object], render: Callable[[], str | bytes]
    ) -> None:
        try:
            check()
        except LimitError as error:
            reasons.append(str(error))
            st.button(label, type="tertiary", disabled=True)
            return
        media_type = MEDIA_TYPES[name.rpartition(".")[2]]
        st.download_button(label, render, name, media_type, type="tertiary", on_click="ignore")

    with st.popover("Export", key="export"), st.container(width=340, gap=None):
        for kind, label in _LABELS.items():
            offer(
                label,
                f"{stem}.{kind}",
                partial(_check, animation, kind),
                partial(animation.render, kind),
            )
        check = partial(draggable.check_size, animation.network)
        offer(
            "Draggable view as HTML",
            f"{stem}-draggable.html",
            check,
            partial(draggable_page, outcome),
        )
        for reason in dict.fromkeys(reasons):
            st.caption(plain(reason))


def _check(animation: Animation, kind: str) -> None:
    animation.check(kind)
    if kind == "csv" and (rows := animation.result.probabilities.size) > MAX_CSV_ROWS:
        raise LimitError(
            f"The CSV would have {rows:,} rows, and the app's limit is {MAX_CSV_ROWS:,}. Use fewer "
            "steps, or the command under Share."
        )


def draggable_page(outcome: Outcome) -> str:
    scenario = outcome.scenario
    named = scenario.load()
    draggable.check_size(named.network)
    return draggable.draggable_page(
        named.network, named.positions, outcome.dmp.marginals, scenario.source_indices()
    )
