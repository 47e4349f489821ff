"""Getting a scenario's results onto the page: DMP first, and Monte Carlo when it is ready."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import Progress
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import METHODS
from dmpviz.ui.explore import settings
from dmpviz.ui.server.cached_solves import Timed, dmp_key, monte_carlo_key, run_dmp, run_monte_carlo
from dmpviz.ui.session import jobs
from dmpviz.ui.session.messages import plain
from dmpviz.views.charts.result import Overlay
from dmpviz.views.palette import method_colour


@dataclass(frozen=True)
class Outcome:
    scenario: Scenario
    dmp: Timed
    overlays: list[Overlay]
    refused_methods: list[str]  # the reasons
    monte_carlo: Timed | None = None
    pending: jobs.Job[Timed] | None = None
    refusal: LimitError | None = None  # of Monte Carlo alone

    @property
    def sampled(self) -> Marginals | None:
        return self.monte_carlo.marginals if self.monte_carlo else None


def compute(scenario: Scenario, area: DeltaGenerator) -> Outcome:
    """The results so far. While there are none, ``area`` shows progress."""
    methods, pinned = settings.overlaid_methods(scenario), settings.PINNED.value
    keys = {"dmp": dmp_key(scenario.plain()), "monte_carlo": monte_carlo_key(scenario)}
    keys["overlays"] = f"{methods and keys['dmp']} {methods} {pinned and pinned.key}"
    jobs.keep_only(**keys)
    doing = "Passing messages for the new settings"
    dmp = jobs.result_of("dmp", keys["dmp"], partial(run_dmp, scenario.plain()), area, doing)
    overlays: list[Overlay] = []
    refusals: list[str] = []
    if methods or pinned:
        work = partial(overlays_for, scenario, methods, pinned)
        overlays, refusals = jobs.result_of("overlays", keys["overlays"], work, area, "Comparing")
    outcome = Outcome(scenario, dmp, overlays, refusals)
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
    status.markdown(f"{plain(settings.pin_note(outcome.scenario)) or size}  \n{times}")


def _duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.1f} s"
    return f"{1000 * seconds:.{1 if seconds < 0.01 else 0}f} ms"


def overlays_for(
    scenario: Scenario, methods: Sequence[str], pinned: Scenario | None, progress: Progress
) -> tuple[list[Overlay], list[str]]:
    """With why some methods are missing. Those that are there lack their Monte Carlo result."""
    found, refusals = [], []
    for name in methods:
        try:
            result = run_dmp(replace(scenario, method=name), progress).marginals
        except LimitError as error:
            refusals.append(str(error))
        else:
            found.append(Overlay(METHODS[name].short, result, None, method_colour(name)))
    if pinned is not None:
        sampled = None
        with suppress(LimitError):
            sampled = run_monte_carlo(pinned, progress).marginals if pinned.runs else None
        try:
            found.append(Overlay("pinned", run_dmp(pinned.plain(), progress).marginals, sampled))
        except LimitError as error:
            raise InputError(f"The pinned result cannot be shown. {error}") from None
    return found, refusals
