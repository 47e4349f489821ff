"""The download of a page with sliders. It is solved when it is asked for."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import duration
from dmpviz.studies.sweep.questions import Grid
from dmpviz.ui.server.limits import BULK_BUDGET, MAX_EXPLORABLE_SECONDS, budget_for
from dmpviz.ui.session.messages import plain
from dmpviz.views.explorable import Explorable, explorable_of


def explorable_button(scenario: Scenario, grids: Sequence[Grid], better_method: str = "") -> None:
    """For the first of the ``grids`` that fits, with Monte Carlo and then the better method if
    those fit too."""
    label, refusal = "Page with sliders, to use offline", "This model has no rate for a slider."
    methods = [better_method or scenario.method, scenario.method]
    for grid in grids:
        for runs, method in dict.fromkeys(product([scenario.runs, 0], methods)):
            offered = replace(scenario, runs=runs, method=method)
            try:
                page = _admitted(offered, grid)
            except (InputError, LimitError) as error:
                refusal = str(error)
                continue
            name = f"dmpviz-{scenario.network}-{scenario.model}-sliders.html"
            st.download_button(
                label,
                partial(getattr, page, "page"),
                name,
                "text/html",
                type="tertiary",
                on_click="ignore",
            )
            stops = " × ".join(str(len(values)) for values in grid.values())
            sampling = "with" if runs else "without"
            st.caption(f"{stops} results by {offered.method_name}, {sampling} Monte Carlo.")
            return
    st.button(label, type="tertiary", disabled=True)
    st.caption(plain(refusal))


def _admitted(scenario: Scenario, grid: Grid) -> Explorable:
    page = explorable_of(scenario, grid, budget_for(scenario.load().network, BULK_BUDGET))
    if (seconds := page.plan.size * page.plan.cell_cost.seconds) > MAX_EXPLORABLE_SECONDS:
        raise LimitError(
            f"This page would need about {duration(seconds)}, and the limit is "
            f"{duration(MAX_EXPLORABLE_SECONDS)}. Use fewer points, or run "
            "dmpviz sweep --out FILE.html."
        )
    return page
