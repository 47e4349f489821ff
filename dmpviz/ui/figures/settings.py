"""The Paper figures page's settings and their controls."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dmpviz.base.checks import whole_number
from dmpviz.scenario.link import Fields
from dmpviz.studies.paper_figures import CAPTIONS, MAX_SHOWN_NODES, PaperFigure
from dmpviz.ui.parts.widgets import ScenarioWidgets
from dmpviz.ui.server.limits import MAX_FIGURE_RUNS, MAX_FIGURE_STEPS
from dmpviz.ui.session.address import Setting, sync_address


def _within_limits(figure: PaperFigure) -> PaperFigure:
    whole_number("steps", figure.scenario.steps, high=MAX_FIGURE_STEPS)
    whole_number("runs", figure.scenario.runs, 1, MAX_FIGURE_RUNS[figure.number])
    return figure


_NUMBER = Setting("figure number", "3")


def _setting(number: str) -> Setting[PaperFigure]:
    return Setting(f"figure {number}", PaperFigure.as_captioned(number), _within_limits)


def linked_figure() -> PaperFigure:
    def read(fields: Fields) -> list[tuple[Setting[Any], Any]]:
        setting = _setting(number := fields.text("figure", _NUMBER.default))
        return [(_NUMBER, number), (setting, setting.default.updated(fields))]

    sync_address(read, lambda: _setting(_NUMBER.value).value.to_query())
    return _setting(_NUMBER.value).value


def figure_controls(figure: PaperFigure) -> None:
    setting, scenario, number = _setting(figure.number), figure.scenario, figure.number

    def bind(key: str, shown: object, change: Any) -> dict[str, Any]:
        def apply(old: PaperFigure, value: object) -> PaperFigure:
            return replace(old, scenario=change(old.scenario, value))

        return setting.control(f"figure {number}.{key}", shown, apply)

    widgets = ScenarioWidgets(scenario, bind)
    with st.sidebar:
        st.segmented_control(
            "Figure",
            CAPTIONS,
            required=True,
            width="stretch",
            **_NUMBER.control("figure", number, lambda _, chosen: chosen),
        )
        st.button(
            "Reset to the caption",
            icon=":material/restart_alt:",
            width="stretch",
            disabled=figure == setting.default,
            on_click=setting.update,
            args=(lambda _: setting.default,),
            key="reset",
        )
        widgets.directed()
        widgets.rates(rarely_used=False)
        widgets.steps(MAX_FIGURE_STEPS)
        labels = scenario.load().labels
        st.selectbox(
            "Source",
            list(dict.fromkeys([*labels, *(scenario.sources or ())])),
            help="The paper does not name its source.",
            **bind(
                "source", (scenario.sources or ())[0], lambda s, new: replace(s, sources=(new,))
            ),
        )
        widgets.runs(MAX_FIGURE_RUNS[number], optional=False)
        with st.expander("More settings"):
            if number == "3":
                _node_control(figure, labels)
            for rarely_used in (False, True):
                widgets.network_settings(rarely_used)
            widgets.rates(rarely_used=True)
            widgets.seed()


def _node_control(figure: PaperFigure, labels: tuple[str, ...]) -> None:
    chosen = list(figure.nodes or ())
    st.multiselect(
        "Nodes to show",
        list(dict.fromkeys([*labels, *chosen])),
        max_selections=MAX_SHOWN_NODES,
        placeholder="Our choice of five",
        select_all=False,
        **_setting("3").control(
            "nodes", chosen, lambda f, new: replace(f, nodes=tuple(new) or None)
        ),
    )
