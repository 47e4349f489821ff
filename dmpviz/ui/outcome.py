"""Getting a scenario's results onto the page: DMP first, and Monte Carlo when it is ready."""

from dataclasses import dataclass, replace
from functools import partial

from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.errors import LimitError
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.ui import comparing, jobs
from dmpviz.ui.chrome import plain
from dmpviz.ui.results import Timed, dmp_key, monte_carlo_key, run_dmp, run_monte_carlo
from dmpviz.views.charts.result import Overlay


@dataclass(frozen=True)
class Outcome:
    scenario: Scenario
    dmp: Timed
    overlays: list[Overlay]
    monte_carlo: Timed | None = None
    pending: jobs.Job[Timed] | None = None
    refusal: LimitError | None = None  # of Monte Carlo alone

    @property
    def sampled(self) -> Marginals | None:
        return self.monte_carlo.marginals if self.monte_carlo else None


def compute(scenario: Scenario, area: DeltaGenerator) -> Outcome:
    """The results so far. While there are none, ``area`` shows progress."""
    methods, pinned = comparing.methods_for(scenario), comparing.PINNED.value
    keys = {"dmp": dmp_key(scenario), "monte_carlo": monte_carlo_key(scenario)}
    keys["overlays"] = f"{methods and keys['dmp']} {methods} {pinned and pinned.key}"
    jobs.keep_only(**keys)
    doing = "Passing messages for the new settings"
    dmp = jobs.result_of("dmp", keys["dmp"], partial(run_dmp, scenario), area, doing)
    overlays = []
    if methods or pinned:
        work = partial(comparing.overlays, scenario, methods, pinned)
        overlays = jobs.result_of("overlays", keys["overlays"], work, area, "Comparing")
    outcome = Outcome(scenario, dmp, overlays)
    if scenario.runs == 0:
        return outcome

    job = jobs.start("monte_carlo", keys["monte_carlo"], partial(run_monte_carlo, scenario))
    if not job.finishes_within(jobs.WORTH_WAITING_SECONDS):
        return replace(outcome, pending=job)
    try:
        sampled = job.result()
    except LimitError as error:
        return replace(outcome, refusal=error)
    judged = [replace(o, sampled=sampled.marginals) if o.colour else o for o in overlays]
    return replace(outcome, overlays=judged, monte_carlo=sampled)


def finish(outcome: Outcome, status: DeltaGenerator) -> None:
    """Call last. Says what each solver took, or waits for Monte Carlo and draws the page again."""
    if outcome.pending:
        outcome.pending.wait(status, f"Monte Carlo, {outcome.scenario.runs:,} runs")
    network = outcome.scenario.load().network
    edges = "directed edges" if network.directed else "edges"
    size = f"{len(network.nodes):,} nodes, {len(network.edges):,} {edges}"
    times = f"DMP took **{_duration(outcome.dmp.seconds)}**"
    if outcome.monte_carlo:
        took = _duration(outcome.monte_carlo.seconds)
        times += f" · {outcome.scenario.runs:,} Monte Carlo runs took **{took}**"
    status.markdown(f"{plain(comparing.pin_note(outcome.scenario)) or size}  \n{times}")


def _duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.1f} s"
    return f"{1000 * seconds:.{1 if seconds < 0.01 else 0}f} ms"
