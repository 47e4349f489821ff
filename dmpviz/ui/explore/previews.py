"""Explore's frames, for a slider that is still moving or has only just come to rest."""

import time
from dataclasses import replace
from functools import partial
from typing import Any

from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.methods import admit_dmp, pass_messages
from dmpviz.solvers.montecarlo.sampler import admit_sampling, sample
from dmpviz.solvers.problem import BRANCHED
from dmpviz.ui.explore.dragging import note_on
from dmpviz.ui.explore.picture import CUE, run_data
from dmpviz.ui.explore.plots import Focus, plots_of
from dmpviz.ui.explore.results import Outcome, overlay_of
from dmpviz.ui.parts.sliders.following import Frame, Moved, follow
from dmpviz.ui.server.cached_solves import Timed, run_dmp, run_monte_carlo
from dmpviz.ui.server.core_queue import without_queueing
from dmpviz.ui.server.drag_pacing import fits_a_frame, runs_in_a_frame
from dmpviz.ui.server.limits import budget_for
from dmpviz.ui.session.jobs import Dropped
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.ui.sidebar.stay_controls import STAYS
from dmpviz.views.charts.stays import stays_chart
from dmpviz.views.player import MAX_VALUES, contacts_data, other_method, results_data
from dmpviz.views.player.of_scenario import settings_data

# Estimated, on one core. A longer release is left to the page and its progress.
_QUICK_SECONDS = 0.6


def follow_drags(outcome: Outcome, focus: Focus) -> None:
    follow(partial(_moving, outcome, focus), partial(_at_rest, outcome, focus))


def _moving(before: Outcome, focus: Focus, moved: Moved) -> Frame | None:
    """With the first of the scenario's runs, as many as fit."""
    if not _has_the_picture_of(before, scenario := moved[SCENARIO]):
        return None
    problem = scenario.plain().problem()
    budget, sampled = budget_for(problem.network), None
    dmp = Timed(pass_messages(problem, budget, moved.progress), 0)
    if before.sampled and (runs := runs_in_a_frame(problem, scenario.runs)):
        sampled = Timed(sample(problem, runs, scenario.seed, budget, moved.progress), 0)
    return _frame(before, focus, moved, dmp, sampled)


def _at_rest(before: Outcome, focus: Focus, moved: Moved) -> Frame | None:
    """With all runs, ahead of the page, which then finds both results in the cache."""
    if not (_has_the_picture_of(before, scenario := moved[SCENARIO]) and scenario.runs):
        return None
    problem = scenario.plain().problem()
    if problem.result_bytes(problem.steps) > 8 * MAX_VALUES:
        return None
    quick = Budget(budget_for(problem.network).memory, without_queueing(_QUICK_SECONDS))
    admit_dmp(problem, quick)
    admit_sampling(problem, scenario.runs, quick)
    deadline = time.monotonic() + _QUICK_SECONDS

    def stop_if_late(_: float) -> None:  # the browser has gone on to the page by then
        if time.monotonic() > deadline:
            raise Dropped

    dmp, sampled = run_dmp(scenario.plain(), stop_if_late), run_monte_carlo(scenario, stop_if_late)
    return _frame(before, focus, moved, dmp, sampled)


def _has_the_picture_of(before: Outcome, scenario: Scenario) -> bool:
    """Another network has to be laid out first."""
    return scenario.network_settings == before.scenario.network_settings


def _frame(before: Outcome, focus: Focus, moved: Moved, dmp: Timed, sampled: Timed | None) -> Frame:
    scenario = moved[SCENARIO]
    pinned = [overlay for overlay in before.overlays if overlay.colour is None]
    outcome = Outcome(scenario, dmp, pinned, [], before.verdict, sampled)
    if sampled:
        outcome = _with_other_methods(before, outcome, moved)
    player = _player_results(outcome, moved)
    plots = plots_of(outcome, focus, player.get("token", ""))
    if outcome.sampled and outcome.sampled.runs != scenario.runs:
        runs = f"{outcome.sampled.runs:,} of {scenario.runs:,} runs"
        plots["error"] = replace(plots["error"], note=runs)
    stale = ["error", focus.tab] + ["error-chart"] * bool(before.sampled and not sampled)
    if stays := stays_chart(scenario.entry.build(**scenario.rates)):
        plots[STAYS] = stays
    return Frame({"player": player} if player else {}, plots, {"rates": note_on(scenario)}, stale)


def _with_other_methods(before: Outcome, outcome: Outcome, moved: Moved) -> Outcome:
    """Those of the page that are quick. The rest fade."""
    overlays, branched = [], None
    for method in (overlay.result.method for overlay in before.overlays if overlay.colour):
        problem = replace(outcome.scenario, method=method or "dmp").problem()
        if fits_a_frame(problem):
            result = pass_messages(problem, budget_for(problem.network), moved.progress)
            overlays.append(replace(overlay_of(result), sampled=outcome.sampled))
            branched = Timed(result, 0) if method == BRANCHED else branched
    return replace(outcome, overlays=[*overlays, *outcome.overlays], branched=branched)


def _player_results(outcome: Outcome, moved: Moved) -> dict[str, Any]:
    dmp, scenario = outcome.dmp.marginals, outcome.scenario
    if dmp.probabilities.size > MAX_VALUES:
        return {}
    found = results_data(dmp, outcome.sampled) | run_data(scenario, moved[CUE])
    found |= settings_data(scenario)
    found |= {"steps": dmp.steps, "contacts": contacts_data(scenario.load().network, dmp.steps)}
    return found | (other_method(outcome.branched.marginals) if outcome.branched else {})
