"""The Export menu: the animation and the marginals. A file is made when it is asked for."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dmpviz.base.errors import LimitError
from dmpviz.base.parameters import Parameter
from dmpviz.networks.layout.rings import coordinates
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.problem import BRANCHED
from dmpviz.studies.sweep.questions import Grid
from dmpviz.studies.sweep.view import Axis, SweepSpace
from dmpviz.ui.explore.results import Outcome
from dmpviz.ui.parts.explorable_button import explorable_button
from dmpviz.ui.server.limits import MAX_CSV_ROWS
from dmpviz.ui.session import dialogs
from dmpviz.ui.session.messages import plain
from dmpviz.views.exports import draggable
from dmpviz.views.exports.animation import MEDIA_TYPES, Animation, animation_of
from dmpviz.views.player.of_scenario import places_in

DRAGGING = "dragging"  # the dialog with the draggable view
_LABELS = {
    "html": "Animation as HTML, to play offline",
    "gif": "Animation as GIF, for slides",
    "csv": "Marginals as CSV",
    "gexf": "Marginals as GEXF, for Gephi's timeline",
    "graphml": "Marginals as GraphML",
}


def export_menu(outcome: Outcome) -> None:
    """Drawn only while it is open, since its checks would slow every move of a slider."""
    menu = st.popover("Export", key="export", on_change="rerun")
    if menu.open:
        with menu, st.container(width=340, gap=None):
            better = BRANCHED * bool(outcome.branched)
            reasons = _offers(outcome)
            # Last, so that its caption cannot be taken for the next entry's.
            explorable_button(outcome.scenario, _grids(outcome.scenario), better)
            for reason in reasons:
                st.caption(plain(reason))


def _grids(scenario: Scenario) -> list[Grid]:
    """Over the first two rates, or the first alone. Each has the present value among its stops."""

    def stops(parameter: Parameter, count: int) -> list[float]:
        now = scenario.numbers[parameter.name]
        high = next((span for span in (0.01, 0.1) if 0 < now <= span / 2), parameter.high)
        high = high if parameter.is_chance else parameter.high
        return sorted({*Axis(parameter.name, parameter.low, high, count).values, now})

    rates = [p for p in SweepSpace.of(scenario).offered if not p.rarely_used]
    return [
        {p.name: stops(p, count) for p, count in zip(rates, counts, strict=False)}
        for counts in ((21, 11), (21,), (11,))
        if rates
    ]


def _offers(outcome: Outcome) -> list[str]:
    """Gives the reasons why some are turned off."""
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
    st.button("Drag nodes here, under live physics", type="tertiary", on_click=_open_physics)
    return list(dict.fromkeys(reasons))


def _open_physics() -> None:
    st.session_state["export"] = False
    dialogs.show(DRAGGING)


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
        named.network,
        coordinates(places_in(scenario)),
        outcome.dmp.marginals,
        scenario.source_indices(),
    )
