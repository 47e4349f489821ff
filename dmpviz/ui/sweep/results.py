"""Filling a sweep's grid in the background: its method, a check of a few cells, then Monte Carlo
in all of them if that is asked for or needed."""

import time
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import Progress
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import duration
from dmpviz.studies.sweep.cell import Cell
from dmpviz.studies.sweep.plan import Plan
from dmpviz.studies.sweep.scale import STRIDES, coarse_cells, coarse_first
from dmpviz.studies.sweep.spot_check import Spot, monte_carlo_follows, spot_check
from dmpviz.studies.sweep.threshold import threshold_points
from dmpviz.studies.sweep.view import SweepView
from dmpviz.ui.server.cache import RESULTS
from dmpviz.ui.server.limits import (
    BULK_BUDGET,
    MAX_SWEEP_SECONDS,
    UNASKED_SWEEP_SECONDS,
    budget_for,
)
from dmpviz.ui.session import jobs
from dmpviz.views.exports.sweep_snippets import python_for_sweep

_RUN, GOING = "sweep run", "sweep going"
ASKED = "sweep asked for"  # so that even a long one starts at once
_GLANCE_SECONDS, _DRAWING_SECONDS = 0.03, 0.8


@dataclass
class Stage:
    """Cells go to the shared cache too, so a changed or repeated grid reuses what it can."""

    plan: Plan
    common: str  # the key of all settings but the axes
    cells: dict[int, Cell] = field(init=False)

    def __post_init__(self) -> None:
        found = ((index, RESULTS.get(self._key(index))) for index in range(self.plan.size))
        self.cells = {index: cell for index, cell in found if cell}

    def _key(self, index: int) -> tuple[object, ...]:
        plan, values = self.plan, sorted(self.plan.values(index).items())
        return "cell", self.common, plan.wanted, plan.runs, plan.runs and plan.seed, *values

    @property
    def left(self) -> int:
        return self.plan.size - len(self.cells)

    def fill(self, order: list[int], progress: Progress) -> None:
        wanted = [index for index in order if index not in self.cells]
        with closing(self.plan.run(wanted, None, progress)) as finished:
            for index, cell in finished:
                self.cells[index] = cell
                RESULTS.put(self._key(index), cell, cell.size)


class SweepRun:
    def __init__(self, scenario: Scenario, view: SweepView) -> None:
        if view.needs_monte_carlo and not scenario.runs:
            raise InputError("This needs Monte Carlo. Set its runs in the sidebar.")
        self.key, self.scenario, self.view = self.key_for(scenario, view), scenario, view
        budget = budget_for(scenario.load().network, BULK_BUDGET)
        self.is_of_runs_alone = view.gauge.measure.is_of_runs_alone
        if self.is_of_runs_alone:
            self.plan = Plan.of_scenario(scenario, view.grid, budget, "sizes")
        else:
            self.plan = Plan.of_scenario(replace(scenario, runs=0), view.grid, budget)
        self.size = self.plan.size
        self.stages = [Stage(self.plan, replace(_apart_from(view, scenario), runs=0, seed=0).key)]
        self.unchecked_because = "Monte Carlo is off. Set its runs in the sidebar."
        is_checked = scenario.runs and not self.is_of_runs_alone
        self.spots: list[Spot] | None = RESULTS.get(f"spots {self.key}") if is_checked else []
        self.threshold: list[tuple[Any, ...]] | None = RESULTS.get(f"threshold {self.key}")
        self.has_coarse_pass = False
        self._follow(self.spots or [])
        if self.seconds_left > MAX_SWEEP_SECONDS:
            raise LimitError(
                f"This sweep would need about {duration(self.seconds_left)}, and the limit is "
                f"{duration(MAX_SWEEP_SECONDS)}. Use fewer points, steps or runs, or the command "
                "line, which has no such limit."
            )

    @staticmethod
    def key_for(scenario: Scenario, view: SweepView) -> str:
        """The same for all settings that need the same cells and the same threshold."""
        kind = view.needs_monte_carlo, view.gauge.measure.is_of_runs_alone, view.drawn_as
        return f"{_apart_from(view, scenario).key} {list(map(str, view.axes))} {kind}"

    def _follow(self, spots: list[Spot]) -> None:
        """Adds Monte Carlo in every cell, if that is asked for or the check calls for it."""
        if not self.is_sampled and (self.view.needs_monte_carlo or spots):
            sampled = self.plan.with_runs(self.scenario.runs)
            if self.view.needs_monte_carlo or monte_carlo_follows(spots, sampled):
                self.stages.append(Stage(sampled, self.stages[0].common))

    @property
    def is_sampled(self) -> bool:
        return self.stages[-1].plan.runs > 0

    @property
    def seconds_left(self) -> float:
        return sum(stage.plan.cell_cost.seconds * stage.left for stage in self.stages)

    @property
    def complete(self) -> bool:
        is_marked = self.spots is not None and self.threshold is not None
        return is_marked and not any(stage.left for stage in self.stages)

    def best_cells(self) -> dict[int, Cell]:
        """A cell that is too dear for Monte Carlo keeps its method's result."""
        first, *later = (stage.cells.copy() for stage in self.stages)
        return first | {i: cell for cells in later for i, cell in cells.items() if not cell.missing}

    def state(self) -> tuple[float, str]:
        """How far the stage under way has come, as a share and in words."""
        if not self.stages[0].left and self.spots is None:
            return 1.0, "Checking a few cells against Monte Carlo"
        if (stage := next((each for each in self.stages if each.left), None)) is None:
            return 1.0, "Finding the epidemic threshold"
        name = "Monte Carlo" if stage.plan.runs else self.scenario.method_title
        done = len(stage.cells)
        return done / self.size, f"{name}: {done:,} of {self.size:,} cells"

    def fill(self, progress: Progress) -> None:
        order = coarse_first(self.view)
        coarse = len(set(coarse_cells(self.view, STRIDES[0]).flat))
        self.stages[0].fill(order[:coarse], progress)
        self.has_coarse_pass = True
        if self.seconds_left > 4 * _DRAWING_SECONDS:  # a browser on this machine needs a core too
            time.sleep(_DRAWING_SECONDS)
        self.stages[0].fill(order, progress)
        if self.spots is None:
            self._follow(spots := self._spot_check(progress))
            self.spots = spots
        self.stages[-1].fill(order, progress)
        if self.threshold is None:
            self.threshold = threshold_points(self.view, self.plan, progress)
            RESULTS.put(f"threshold {self.key}", self.threshold, 100 * len(self.threshold))

    def _spot_check(self, progress: Progress) -> list[Spot]:
        self.unchecked_because = "Monte Carlo fits in none of the cells that were tried."
        try:
            sampled = self.plan.with_runs(self.scenario.runs)
            spots = spot_check(sampled, self.stages[0].cells, progress)
        except LimitError as error:
            self.unchecked_because = str(error)
            return []
        if spots:
            RESULTS.put(f"spots {self.key}", spots, sum(spot.cell.size for spot in spots))
        return spots


def _apart_from(view: SweepView, scenario: Scenario) -> Scenario:
    """The same whatever values it has for the swept numbers."""
    usual = {name: p.default for name, p in scenario.parameters.items() if name in view.grid}
    with suppress(InputError):
        return scenario.with_numbers(usual)
    return scenario


def current_run(scenario: Scenario, view: SweepView) -> tuple[SweepRun, jobs.Job[None] | None]:
    """The grid so far, and its job if that is still going. Long work waits to be started."""
    run: SweepRun | None = st.session_state.get(_RUN)
    if run is None or run.key != SweepRun.key_for(scenario, view):
        jobs.keep_only()
        run = st.session_state[_RUN] = SweepRun(scenario, view)
        st.session_state[GOING] = (
            st.session_state.pop(ASKED, False) or run.seconds_left <= UNASKED_SWEEP_SECONDS
        )
    if run.complete or not st.session_state[GOING]:
        jobs.keep_only()
        return run, None
    jobs.keep_only(sweep=run.key)
    job = jobs.start("sweep", run.key, run.fill)
    # A quick grid is drawn once, and a slow one as soon as there is a coarse picture.
    is_quick = run.seconds_left < jobs.WORTH_WAITING_SECONDS
    for _ in range(int(jobs.WORTH_WAITING_SECONDS / _GLANCE_SECONDS)):
        if job.finishes_within(_GLANCE_SECONDS):
            job.result()
            return run, None
        if run.has_coarse_pass and not is_quick:
            break
    return run, job


def python_once_done(scenario: Scenario, view: SweepView, run: SweepRun) -> str | None:
    """Writing it takes a look at every cell, and may generate all their networks."""
    key = f"python {run.key} {view.to_query()}"
    if run.complete and RESULTS.get(key) is None:
        RESULTS.put(key, code := python_for_sweep(scenario, view, run.is_sampled), len(code))
    python: str | None = RESULTS.get(key)
    return python
