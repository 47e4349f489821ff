"""The public face of sweeps, and the steps that the command shares with it."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import Progress, part, reporter
from dmpviz.models.catalogue import Model
from dmpviz.reading.load import NetworkLike
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.problem import BRANCHES
from dmpviz.solvers.start import Initial
from dmpviz.studies.sweep.cell import Cell
from dmpviz.studies.sweep.measures import LARGE, Gauge
from dmpviz.studies.sweep.plan import Plan, Wanted, checked_grid
from dmpviz.studies.sweep.questions import Sources, of_arguments
from dmpviz.studies.sweep.spot_check import monte_carlo_follows, spot_check, sweep_verdict
from dmpviz.studies.sweep.table import check_names, curves_table, measure_table, missing_note

CHECK_RUNS = 10_000


def sweep(
    network: NetworkLike | Callable[..., NetworkLike],
    model: Model | Callable[..., Model],
    grid: Mapping[str, Iterable[Any]],
    sources: Sources | Callable[..., Sources] = None,
    steps: int = 10,
    *,
    method: str = "dmp",
    branches: int = BRANCHES,
    runs: int = 0,
    rng: int | np.random.Generator | None = None,
    measure: str | None = None,
    state: str | None = None,
    large: float = LARGE,
    check: bool = False,
    executor: Executor | None = None,
    initial: Initial | None = None,
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> pd.DataFrame:
    """Solve at every combination of the values in ``grid``.

    The network, the model and the sources may each be a function of some of the grid's names.
    Any other name is a parameter of the model, or ``steps``, ``method`` or ``branches``.

    The result has a column for each name, then ``t``, ``state`` and ``dmp``, the mean over nodes
    by ``method``. With ``runs`` it also has ``mc``, ``mean_error`` and ``noise_floor``. Every cell
    uses the same seed, so it equals `simulate` with that seed. A cell that cannot be solved has
    its reason in the column ``missing``, and there is a warning.

    With a ``measure`` such as ``"outbreak"`` there is one row for each cell. Some measures are of
    a ``state``, and some count the runs that reach the share ``large`` of the nodes.

    ``check`` compares a few cells with Monte Carlo, and leaves its sentence in
    ``attrs["verdict"]``. If the method is not to be trusted there is a warning, and Monte Carlo
    follows in every cell where that is quick.

    The cells run on all cores, or on ``executor``, which is left running. The result does not
    depend on where they ran. The other arguments are those of `solve` and `simulate`.

    >>> from dmpviz import SIR, Schedule
    >>> sweep("karate", SIR(0.3, 0.2), {"lam": [0.1, 0.5]}, sources=[0], steps=3).shape
    (24, 4)
    >>> def lockdown(start):
    ...     return SIR(Schedule({0: 0.3, start: 0}), 0.2)
    >>> sweep("karate", lockdown, {"start": [1, 3]}, sources=[0], measure="outbreak").round(2)
       start   dmp
    0      1  0.17
    1      3  0.53
    """
    axes, report = checked_grid(grid), reporter(progress)
    request = Request.of(measure, state, large, check, runs)
    call = {"steps": steps, "method": method, "branches": branches}
    question = of_arguments(network, model, sources, initial, call, axes)
    plan = Plan.of(question, axes, runs, rng, Budget.of(max_memory), request.wanted)
    request.admit(plan)
    share = 0.5 if check else 1
    with closing(plan.run(range(plan.size), executor, part(report, 0, share))) as finished:
        cells = dict(finished)
    table, notes = request.finish(plan, cells, executor, part(report, share, 1))
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return table


@dataclass(frozen=True)
class Request:
    """What is to be made of a sweep's cells."""

    gauge: Gauge | None
    check: bool

    @classmethod
    def of(
        cls, measure: str | None, state: str | None, large: float, check: bool, runs: int
    ) -> "Request":
        gauge = None if measure is None else Gauge(measure, state or "", large)
        if state is not None and not (gauge and gauge.measure.needs_state):
            raise InputError("state applies only with a measure of one state, such as peak.")
        request = cls(gauge, check)
        if large != LARGE and request.wanted != "sizes":
            raise InputError("large applies only with the measures large-chance and large-size.")
        if gauge and gauge.measure.needs_runs and not runs:
            raise InputError(f"The measure {measure} needs Monte Carlo. Give runs, such as 10000.")
        if check and request.wanted == "sizes":
            raise InputError(f"The measure {measure} is Monte Carlo's alone, so it needs no check.")
        return request

    @property
    def wanted(self) -> Wanted:
        return "sizes" if self.gauge and self.gauge.measure.is_of_runs_alone else "curves"

    def admit(self, plan: Plan) -> None:
        """Refuses before the work what the table would have no place or no value for."""
        check_names(plan.axes)
        if self.gauge and self.wanted == "curves":
            self.gauge.admit([Cell.of(model, {}) for model in plan.models])

    def finish(
        self, plan: Plan, cells: dict[int, Cell], executor: Executor | None, progress: Progress
    ) -> tuple[pd.DataFrame, list[str]]:
        """The table, and what its reader must be warned of."""
        verdict, is_bad = _check(plan, cells, executor, progress) if self.check else ("", False)
        if self.gauge is None:
            table = curves_table(plan.axes, cells)
            reasons: Mapping[int, str] = {i: c.missing for i, c in cells.items() if c.missing}
        else:
            found = self.gauge.over(cells, plan.shape)
            table, reasons = measure_table(plan.axes, found), found.reasons
        if verdict:
            table.attrs["verdict"] = verdict
        return table, [n for n in (verdict * is_bad, missing_note(reasons, plan.size)) if n]


def _check(
    plan: Plan, cells: dict[int, Cell], executor: Executor | None, progress: Progress
) -> tuple[str, bool]:
    """The verdict, and whether to warn of it. Where Monte Carlo follows, ``cells`` gains it."""
    try:
        sampled = plan.with_runs(plan.runs or CHECK_RUNS)
        spots = spot_check(sampled, cells, part(progress, 0, 0.2), executor)
    except LimitError as error:
        return f"The grid is not checked. {error}", True
    if not spots:
        return "The grid is not checked, since Monte Carlo fits in none of the cells tried.", True
    verdict = sweep_verdict(spots, plan)
    follows = not plan.runs and monte_carlo_follows(spots, sampled)
    if follows:
        with closing(sampled.run(range(plan.size), executor, part(progress, 0.2, 1))) as finished:
            cells.update((index, cell) for index, cell in finished if not cell.missing)
    progress(1.0)
    advice = " Go by mc." if follows or plan.runs else " Give runs for Monte Carlo in every cell."
    return f"{verdict.headline}: {verdict.reason}{advice * verdict.is_bad}", verdict.is_bad
