"""Getting a scenario's results onto the page: DMP first, and Monte Carlo when it is ready."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import Progress
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import methods_for, scheme_for, short_name
from dmpviz.solvers.problem import BRANCHED, Problem
from dmpviz.studies.accuracy.verdict import Verdict, gain_of, judge
from dmpviz.ui.explore import settings
from dmpviz.ui.server.cached_solves import Timed, dmp_key, monte_carlo_key, run_dmp, run_monte_carlo
from dmpviz.ui.server.limits import BUDGET, UNASKED_BUDGET
from dmpviz.ui.session import jobs
from dmpviz.ui.session.messages import plain
from dmpviz.views.charts.result import Overlay
from dmpviz.views.palette import method_colour

_UNNOTICED_SECONDS = 0.02  # Monte Carlo's result waits no longer for branched DMP


@dataclass(frozen=True)
class Outcome:
    scenario: Scenario
    dmp: Timed
    overlays: list[Overlay]
    refused_methods: list[str]  # the reasons
    verdict: Verdict
    monte_carlo: Timed | None = None
    branched: Timed | None = None
    pending: tuple[jobs.Job[Timed], str] | None = None  # with what it is doing
    refusal: LimitError | None = None  # of Monte Carlo alone

    @property
    def sampled(self) -> Marginals | None:
        return self.monte_carlo.marginals if self.monte_carlo else None


def compute(scenario: Scenario, area: DeltaGenerator) -> Outcome:
    """The results so far. While there are none, ``area`` shows progress."""
    methods = [name for name in settings.overlaid_methods(scenario) if name != BRANCHED]
    pinned, usual = settings.PINNED.value, scenario.plain()
    keys: dict[str, Hashable] = {"dmp": dmp_key(usual), "monte_carlo": monte_carlo_key(scenario)}
    keys["overlays"] = f"{methods and keys['dmp']} {methods} {pinned and pinned.key}"
    jobs.keep_only(**keys, branched=dmp_key(replace(scenario, method=BRANCHED)))
    doing = "Passing messages for the new settings"
    dmp = jobs.result_of("dmp", keys["dmp"], partial(run_dmp, usual), area, doing)
    overlays: list[Overlay] = []
    refusals: list[str] = []
    if methods or pinned:
        work = partial(overlays_for, scenario, methods, pinned)
        overlays, refusals = jobs.result_of("overlays", keys["overlays"], work, area, "Comparing")
    problem = usual.problem()
    outcome = Outcome(scenario, dmp, overlays, refusals, judge(problem, dmp.marginals, None))
    outcome = _with_branched(_with_monte_carlo(outcome, problem), problem)
    judged = [replace(o, sampled=outcome.sampled) if o.colour else o for o in outcome.overlays]
    return replace(outcome, overlays=judged)


def _with_monte_carlo(outcome: Outcome, problem: Problem) -> Outcome:
    scenario = outcome.scenario
    if scenario.runs == 0:
        return outcome
    job = jobs.start("monte_carlo", monte_carlo_key(scenario), partial(run_monte_carlo, scenario))
    if not job.finishes_within(jobs.WORTH_WAITING_SECONDS):
        return replace(outcome, pending=(job, f"Monte Carlo, {scenario.runs:,} runs"))
    try:
        sampled = job.result()
    except LimitError as error:
        return replace(outcome, refusal=error)
    verdict = judge(problem, outcome.dmp.marginals, sampled.marginals)
    return replace(outcome, monte_carlo=sampled, verdict=verdict)


def _with_branched(outcome: Outcome, problem: Problem) -> Outcome:
    """It follows Monte Carlo, where it is asked for or plain DMP is bad."""
    scenario, verdict = replace(outcome.scenario, method=BRANCHED), outcome.verdict

    def adding(sentence: str) -> Verdict:
        return replace(verdict, reason=f"{verdict.reason} {sentence}")

    if outcome.pending or not (verdict.is_bad or outcome.scenario.method == BRANCHED):
        return outcome
    alone = adding("Only Monte Carlo is reliable here.") if verdict.level == "poor" else verdict
    if BRANCHED not in methods_for(problem.model):
        return replace(outcome, verdict=alone)
    budget = BUDGET if outcome.scenario.method == BRANCHED else UNASKED_BUDGET
    job = jobs.start("branched", dmp_key(scenario), partial(run_dmp, scenario, budget=budget))
    # On a busy server, drawing the page twice would cost more than a quick solve does.
    seconds = scheme_for(problem.by(*scenario.solver)).total_cost(problem.steps).seconds
    is_quick = seconds < _UNNOTICED_SECONDS
    if not job.finishes_within(jobs.WORTH_WAITING_SECONDS if is_quick else _UNNOTICED_SECONDS):
        return replace(outcome, pending=(job, f"Branched DMP, {scenario.branches:,} branches"))
    try:
        branched = job.result()
    except LimitError as error:
        refusals = [*outcome.refused_methods, str(error)]
        return replace(outcome, verdict=alone, refused_methods=refusals)
    if outcome.sampled:
        gain = gain_of(problem, outcome.dmp.marginals, branched.marginals, outcome.sampled, verdict)
        verdict = adding(gain)
    overlays = [overlay_of(branched.marginals), *outcome.overlays]
    return replace(outcome, verdict=verdict, branched=branched, overlays=overlays)


def overlay_of(result: Marginals) -> Overlay:
    return Overlay(short_name(result), result, None, method_colour(result.method or "dmp"))


def finish(outcome: Outcome, status: DeltaGenerator) -> None:
    """Call last. Says what each solver took, or waits for one and draws the page again."""
    if outcome.pending:
        outcome.pending[0].wait(status, outcome.pending[1])
    network = outcome.scenario.load().network
    edges = "directed edges" if network.directed else "edges"
    size = f"{len(network.nodes):,} nodes, {len(network.edges):,} {edges}"
    times = f"{outcome.scenario.plain().method_title} took **{_duration(outcome.dmp.seconds)}**"
    if outcome.branched:
        times += f", branched **{_duration(outcome.branched.seconds)}**"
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
            found.append(overlay_of(result))
    if pinned is not None:
        sampled = None
        with suppress(LimitError):
            sampled = run_monte_carlo(pinned, progress).marginals if pinned.runs else None
        try:
            found.append(Overlay("pinned", run_dmp(pinned.plain(), progress).marginals, sampled))
        except LimitError as error:
            raise InputError(f"The pinned result cannot be shown. {error}") from None
    return found, refusals
