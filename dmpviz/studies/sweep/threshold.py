"""Where the reproduction number passes 1 on a sweep's grid."""

import math
import time
from collections.abc import Callable
from functools import cache
from typing import Any

from scipy.optimize import brentq

from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import Progress
from dmpviz.solvers.reproduction import reproduction_at
from dmpviz.studies.sweep.axis import Axis
from dmpviz.studies.sweep.plan import Plan
from dmpviz.studies.sweep.view import SweepView

_MOST_ARCS, _LONGEST_SECONDS = 200_000, 6


def threshold_points(view: SweepView, plan: Plan, progress: Progress) -> list[tuple[Any, ...]]:
    """Sought along each line of the grid. There are none where R is not defined or changes in
    time, or where finding them all would take long."""
    deadline = time.thread_time() + _LONGEST_SECONDS

    @cache
    def excess(*values: Any) -> float:
        progress(1.0)
        try:
            problem = plan.question.problem(dict(zip(view.grid, values, strict=True)))
            if problem.network.arc_count > _MOST_ARCS or len(problem.model.changes) > 1:
                return math.nan
            return reproduction_at(problem.network, problem.model) - 1
        except (InputError, LimitError):
            return math.nan

    rates, points = {p.name for p in view.space.offered}, []
    for place, axis in enumerate(view.axes[: 2 if view.drawn_as == "map" else 1]):
        lines = [(v,) for v in view.axes[1 - place].values] if len(view.axes) == 2 else [()]
        for line in lines if isinstance(axis, Axis) else ():

            def point(
                value: float, line: tuple[Any, ...] = line, at: int = place
            ) -> tuple[Any, ...]:
                return *line[:at], value, *line[at:]

            root = _root(lambda value: excess(*point(value)), axis.values, axis.name in rates)
            if time.thread_time() > deadline:
                return []
            points += [] if root is None else [point(root)]
    return sorted(points) if view.drawn_as == "map" else points


def _root(excess: Callable[[float], float], values: list[float], is_smooth: bool) -> float | None:
    """A setting that is not smooth, such as a network's, is only tried at the grid's values."""
    low, high = 0, len(values) - 1
    if math.isnan(excess(values[low])) or not excess(values[low]) * excess(values[high]) < 0:
        return None
    while high - low > 1:
        middle = (low + high) // 2
        is_beyond = excess(values[middle]) * excess(values[low]) > 0
        low, high = (middle, high) if is_beyond else (low, middle)
    left, right = values[low], values[high]
    if math.isnan(excess(right)):
        return None
    if not is_smooth:
        return left + (right - left) * excess(left) / (excess(left) - excess(right))
    root = float(brentq(excess, left, right, xtol=1e-8 * (right - left)))
    return root if abs(excess(root)) < 1e-4 else None  # at μ = 0, R jumps
