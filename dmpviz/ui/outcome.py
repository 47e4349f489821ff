"""Getting a scenario's results onto the page: DMP first, and Monte Carlo when it is ready."""

from dataclasses import dataclass, replace
from functools import partial

from streamlit.delta_generator import DeltaGenerator

from dmpviz.errors import LimitError
from dmpviz.scenario import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.ui import jobs
from dmpviz.ui.results import Timed, dmp_key, monte_carlo_key, run_dmp, run_monte_carlo


@dataclass(frozen=True)
class Outcome:
    scenario: Scenario
    dmp: Timed
    monte_carlo: Timed | None = None
    pending: jobs.Job[Timed] | None = None
    refusal: LimitError | None = None  # of Monte Carlo alone

    @property
    def sampled(self) -> Marginals | None:
        return self.monte_carlo.marginals if self.monte_carlo else None


def compute(scenario: Scenario, area: DeltaGenerator) -> Outcome:
    """The results so far. While there are none, ``area`` shows progress."""
    keys = dmp_key(scenario), monte_carlo_key(scenario)
    jobs.keep_only(dmp=keys[0], monte_carlo=keys[1])
    job = jobs.start("dmp", keys[0], partial(run_dmp, scenario))
    if not job.finishes_within(jobs.WORTH_WAITING_SECONDS):
        job.wait(area, "Passing messages for the new settings")
    outcome = Outcome(scenario, job.result())
    if scenario.runs == 0:
        return outcome

    job = jobs.start("monte_carlo", keys[1], partial(run_monte_carlo, scenario))
    if not job.finishes_within(jobs.WORTH_WAITING_SECONDS):
        return replace(outcome, pending=job)
    try:
        return replace(outcome, monte_carlo=job.result())
    except LimitError as error:
        return replace(outcome, refusal=error)


def finish(outcome: Outcome, status: DeltaGenerator) -> None:
    """Call last. Says what each solver took, or waits for Monte Carlo and draws the page again."""
    if outcome.pending:
        outcome.pending.wait(status, f"Monte Carlo, {outcome.scenario.runs:,} runs")
    network = outcome.scenario.load().network
    edges = "directed edges" if network.directed else "edges"
    parts = [
        f"{len(network.nodes):,} nodes, {len(network.edges):,} {edges}",
        f"DMP took **{_duration(outcome.dmp.seconds)}**",
    ]
    if outcome.monte_carlo:
        took = _duration(outcome.monte_carlo.seconds)
        parts.append(f"{outcome.scenario.runs:,} Monte Carlo runs took **{took}**")
    status.markdown(" · ".join(parts))


def _duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.1f} s"
    return f"{1000 * seconds:.{1 if seconds < 0.01 else 0}f} ms"
