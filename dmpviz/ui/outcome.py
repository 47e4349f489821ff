"""Getting a scenario's results onto the page: DMP first, and Monte Carlo when it is ready."""

from dataclasses import dataclass, replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.errors import InputError, LimitError
from dmpviz.scenario import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.ui import jobs
from dmpviz.ui.chrome import show_error
from dmpviz.ui.controls import SCENARIO
from dmpviz.ui.results import Timed, dmp_key, monte_carlo_key, run_dmp, run_monte_carlo

# Waiting this long for Monte Carlo is less jarring than drawing the page twice.
_WORTH_WAITING_SECONDS = 0.5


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


def compute(scenario: Scenario, status: DeltaGenerator) -> Outcome | InputError | LimitError:
    """The results so far, or the reason why there are none."""
    keys = dmp_key(scenario), monte_carlo_key(scenario)
    jobs.keep_only(dmp=keys[0], monte_carlo=keys[1])
    job = jobs.start("dmp", keys[0], partial(run_dmp, scenario))
    job.wait(status, "Passing messages")
    try:
        outcome = Outcome(scenario, job.result())
    except (InputError, LimitError) as error:
        return error
    if scenario.runs == 0:
        return outcome

    job = jobs.start("monte_carlo", keys[1], partial(run_monte_carlo, scenario))
    if not job.finishes_within(_WORTH_WAITING_SECONDS):
        return replace(outcome, pending=job)
    try:
        return replace(outcome, monte_carlo=job.result())
    except LimitError as error:
        return replace(outcome, refusal=error)


def finish(outcome: Outcome, status: DeltaGenerator) -> None:
    """Call last. Says what each solver took, or waits for Monte Carlo and draws the page again."""
    if outcome.pending:
        outcome.pending.wait(status, f"Monte Carlo, {outcome.scenario.runs:,} runs", patience=0)
        st.rerun()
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


def show_refusal(error: InputError | LimitError) -> None:
    show_error(error)
    if isinstance(error, LimitError):
        with st.container(horizontal=True):
            for name, value in error.fits.items():
                change = partial(replace, **{name: value})
                st.button(f"Use {value:,} {name}", on_click=SCENARIO.update, args=(change,))


def _duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.1f} s"
    return f"{1000 * seconds:.{1 if seconds < 0.01 else 0}f} ms"
