"""A figure, refined in the background."""

from dataclasses import dataclass
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.progress import Progress
from dmpviz.studies.paper_figures import FigureData, PaperFigure, refine
from dmpviz.ui.server.cache import RESULTS
from dmpviz.ui.server.limits import BULK_BUDGET
from dmpviz.ui.session import jobs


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
