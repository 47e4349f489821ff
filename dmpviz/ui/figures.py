"""The Paper figures page: its settings, its background work and its panels."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.checks import whole_number
from dmpviz.base.progress import Progress
from dmpviz.scenario.link import Fields
from dmpviz.studies.paper_figures import CAPTIONS, MAX_SHOWN_NODES, FigureData, PaperFigure, refine
from dmpviz.ui import jobs
from dmpviz.ui.cache import RESULTS
from dmpviz.ui.chart import download_menu, show_chart
from dmpviz.ui.chrome import plain
from dmpviz.ui.limits import BULK_BUDGET, MAX_FIGURE_RUNS, MAX_FIGURE_STEPS
from dmpviz.ui.linked import Setting, sync_address
from dmpviz.ui.widgets import ScenarioWidgets
from dmpviz.views.charts import paper as paper_charts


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


@dataclass
class _Work:
    latest: FigureData | None = None

    def run(self, figure: PaperFigure, key: str, progress: Progress) -> None:
        for data in refine(figure, BULK_BUDGET, progress):
            self.latest = data
        if self.latest:
            size = sum(int(t.memory_usage(deep=True).sum()) for t in self.latest.tables.values())
            RESULTS.put(key, self.latest, size)


def figure_so_far(
    figure: PaperFigure, slot: DeltaGenerator
) -> tuple[FigureData, jobs.Job[None] | None]:
    """The latest version, and the job if a better one is on its way."""
    key = f"figure {figure.to_query()}"
    jobs.keep_only(figure=key)
    if finished := RESULTS.get(key):
        return finished, None
    if st.session_state.get("figure work", (None,))[0] != key:
        st.session_state["figure work"] = key, _Work()
    work: _Work = st.session_state["figure work"][1]
    job = jobs.start("figure", key, partial(work.run, figure, key))
    done = job.finishes_within(jobs.WORTH_WAITING_SECONDS)
    if done:
        job.result()
    if work.latest is None:
        slot.progress(job.fraction, "Computing a first estimate…")
        job.redraw_soon(0)
    return work.latest, None if done else job


def heading(figure: PaperFigure) -> None:
    st.markdown(
        f"#### Figure {figure.number}. {paper_charts.TITLES[figure.number]}",
        anchors=False,
        width="stretch",
    )


def summary_panel(data: FigureData) -> None:
    settings = paper_charts.settings_line(data.figure, data.runs)
    changed = data.figure != PaperFigure.as_captioned(data.figure.number)
    note = " (changed from the caption)" if changed else ""
    st.markdown(f"{plain(settings)}{note}. **{plain(paper_charts.result_line(data))}**")


def panel_grid(data: FigureData) -> None:
    panels = paper_charts.panels(data)
    for start in range(0, len(panels), 2):
        row = panels[start : start + 2]
        for panel, column in zip(row, st.columns(len(row), gap="medium"), strict=True):
            key = f"figure-{data.figure.number}-{panel.name}"
            with column, st.container(gap=None):
                with st.container(horizontal=True, vertical_alignment="center"):
                    st.markdown(f"**{plain(panel.title)}**", width="stretch")
                    download_menu(key, key, panel.table.copy)
                with st.container(key=f"panel-{panel.name}"):
                    show_chart(panel.figure, key)
