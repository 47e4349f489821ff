"""Explore's two plots for an outcome. A page and a preview both draw them from here."""

from dataclasses import dataclass

from dmpviz.models.rules import leads_back
from dmpviz.solvers.methods import short_name
from dmpviz.solvers.problem import BRANCHED
from dmpviz.ui.explore.results import Outcome
from dmpviz.views.charts import result as charts
from dmpviz.views.palette import SERIES, method_colour
from dmpviz.views.plot import Plot

TABS = {
    "share": "Share of nodes",
    "sizes": "Outbreak sizes",
    "scatter": "All nodes",
    "node": "One node",
}


@dataclass(frozen=True)
class Focus:
    """What the visitor is looking at."""

    state: str
    tab: str
    node: int


def plots_of(outcome: Outcome, focus: Focus, token: str) -> dict[str, Plot]:
    """By "error" and by the tab. Those that need Monte Carlo are missing without it."""
    dmp, sampled, extras = outcome.dmp.marginals, outcome.sampled, _extras(outcome, focus.state)
    plots = (
        {} if sampled is None else {"error": charts.error_chart(dmp, sampled, focus.state, extras)}
    )
    if focus.tab == "share":
        plots["share"] = charts.share_chart(dmp, sampled, extras)
    elif focus.tab == "node":
        plots["node"] = charts.node_chart(dmp, sampled, focus.node, extras)
    elif sampled and focus.tab == "sizes":
        plots["sizes"] = charts.sizes_chart(sampled, _mean_sizes(outcome))
    elif sampled:
        plots["scatter"] = charts.scatter_chart(dmp, sampled, focus.state, token)
    return plots


def _extras(outcome: Outcome, state: str) -> charts.Extras:
    rates = outcome.scenario.changeable
    symbols = {name: name.partition(".")[2] or p.symbol for name, p in rates.items()}
    marks: dict[int, list[str]] = {}
    for step, name, value in outcome.scenario.changes:
        marks.setdefault(step, []).append(f"{symbols[name]} → {value:g}")
    words = {step: ", ".join(changes) for step, changes in marks.items()}
    return charts.Extras(state, outcome.overlays, words)


def _mean_sizes(outcome: Outcome) -> list[tuple[str, float, str]]:
    """Where nodes can return, the marginals do not tell how many were ever reached."""
    problem, means = outcome.scenario.problem(), []
    for timed, colour in ((outcome.dmp, SERIES[0]), (outcome.branched, method_colour(BRANCHED))):
        if timed and not leads_back(problem.model):
            mean = float(problem.reached(timed.marginals)[-1].sum())
            means.append((short_name(timed.marginals), mean, colour))
    return means
