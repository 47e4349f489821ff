"""Filling a sweep's grid in the background: its method, a check of a few cells, then Monte Carlo
in all of them if that is wanted."""

from contextlib import closing
from dataclasses import replace

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import Progress
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import duration
from dmpviz.studies.sweep.plan import Cell, Plan
from dmpviz.studies.sweep.spot_check import Spot, spot_check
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


class SweepRun:
    """Cells go to the shared cache too, so a changed or repeated grid reuses what it can."""

    def __init__(self, scenario: Scenario, view: SweepView) -> None:
        if view.needs_monte_carlo and not scenario.runs:
            raise InputError("This needs Monte Carlo. Set its runs in the sidebar.")
        self.key = self.key_for(scenario, view)
        self.scenario = scenario
        budget = budget_for(scenario.load().network, BULK_BUDGET)
        self.plans = [
            Plan.of_scenario(replace(scenario, runs=runs), view.grid, budget)
            for runs in ((0, scenario.runs) if view.needs_monte_carlo else (0,))
        ]
        self.size = self.plans[0].size
        self._spots_key = f"spots {self.key}"
        self.spots: list[Spot] | None = RESULTS.get(self._spots_key) if scenario.runs else []
        self.unchecked_because = "Monte Carlo is off. Set its runs in the sidebar."
        self._common = replace(scenario, rates={}, network_settings={}, runs=0, seed=0).key
        self.cells: list[dict[int, Cell]] = [
            {i: cell for i in range(self.size) if (cell := RESULTS.get(self._cell_key(plan, i)))}
            for plan in self.plans
        ]
        if self.seconds_left > MAX_SWEEP_SECONDS:
            raise LimitError(
                f"This sweep would need about {duration(self.seconds_left)}, and the limit is "
                f"{duration(MAX_SWEEP_SECONDS)}. Use fewer points, steps or runs, or the command "
                "line, which has no such limit."
            )

    @staticmethod
    def key_for(scenario: Scenario, view: SweepView) -> str:
        """The same for all settings that need the same cells."""
        corner = scenario.with_numbers({a.name: a.low for a in view.axes})
        return f"{corner.key} {view.axes} {view.needs_monte_carlo}"

    def _cell_key(self, plan: Plan, index: int) -> tuple[object, ...]:
        numbers = {**self.scenario.numbers, **plan.values(index)}
        return "cell", self._common, plan.runs, plan.runs and plan.seed, *numbers.values()

    @property
    def seconds_left(self) -> float:
        stages = zip(self.plans, self.cells, strict=True)
        return sum(plan.cell_cost.seconds * (self.size - len(cells)) for plan, cells in stages)

    @property
    def complete(self) -> bool:
        return self.spots is not None and all(len(cells) == self.size for cells in self.cells)

    def best_cells(self) -> dict[int, Cell]:
        return {index: cell for cells in self.cells for index, cell in cells.copy().items()}

    def state(self) -> tuple[float, str]:
        """How far the stage under way has come, as a share and in words."""
        stage = 0 if len(self.cells[0]) < self.size else len(self.cells) - 1
        done, name = len(self.cells[stage]), (self.scenario.method_title, "Monte Carlo")[stage]
        if len(self.cells[0]) == self.size and self.spots is None:
            return 1.0, "Checking a few cells against Monte Carlo"
        return done / self.size, f"{name}: {done:,} of {self.size:,} cells"

    def fill(self, progress: Progress) -> None:
        for plan, cells in zip(self.plans, self.cells, strict=True):
            missing = [index for index in range(self.size) if index not in cells]
            with closing(plan.run(missing, None, progress)) as finished:
                for index, cell in finished:
                    cells[index] = cell
                    size = sum(values.nbytes for values in cell.values())
                    RESULTS.put(self._cell_key(plan, index), cell, size)
            if self.spots is None:
                self.spots = self._spot_check(progress)

    def _spot_check(self, progress: Progress) -> list[Spot]:
        try:
            spots = spot_check(
                replace(self.plans[0], runs=self.scenario.runs), self.cells[0], progress
            )
        except LimitError as error:
            self.unchecked_because = str(error)
            return []
        size = sum(values.nbytes for spot in spots for values in spot.cell.values())
        RESULTS.put(self._spots_key, spots, size)
        return spots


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
    if job.finishes_within(jobs.WORTH_WAITING_SECONDS):
        job.result()
        return run, None
    return run, job


def python_once_done(scenario: Scenario, view: SweepView, run: SweepRun) -> str | None:
    """Over networks it lists each one's sources, which takes generating them all."""
    if not view.varies_network:
        return python_for_sweep(scenario, view)
    key = f"python {run.key} {view.to_query()}"
    if run.complete and RESULTS.get(key) is None:
        RESULTS.put(key, code := python_for_sweep(scenario, view), len(code))
    python: str | None = RESULTS.get(key)
    return python
