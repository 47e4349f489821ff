"""Finding the stretch of an axis in which things happen, and looking closer at one."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.parameters import Parameter
from dmpviz.scenario.value import NET, Scenario
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.montecarlo.lanes import LANES
from dmpviz.studies.sweep.axis import Axis
from dmpviz.studies.sweep.measures import Gauge
from dmpviz.studies.sweep.plan import Plan
from dmpviz.studies.sweep.variables import scenario_at
from dmpviz.studies.sweep.view import POINTS, SweepView

STRIDES = (4, 2, 1)  # a grid is filled at every fourth value first
_PASS_SECONDS = 0.6  # estimated, on one core
_FLAT = 0.02  # of the nodes: so small a change is no transition
_WIDE_ENOUGH = 0.25  # of an axis, for the middle nine tenths of the change


def opened(view: SweepView, scenario: Scenario, budget: Budget) -> SweepView:
    """With a range and scale that show the transition, on each axis that nobody has set."""
    own = scenario.network, scenario.network_settings, scenario.directed, scenario.step_length
    key = f"{own} {[file.digest for file in scenario.files]} {scenario.rules}"
    if view.fitted_on == key:
        return view
    axes, held = list(view.axes), scenario
    for place, axis in enumerate(axes):
        if axis.name in view.unset and isinstance(whole := view.space.whole_axis(axis.name), Axis):
            axes[place] = whole
            with suppress(InputError, LimitError):  # the sweep itself will say what is wrong
                axes[place], middle = _around_the_transition(whole, held, budget)
                held = scenario_at(held, middle)  # where the next axis matters most
    return replace(view, axes=tuple(axes), fitted_on=key)


def _around_the_transition(
    whole: Axis, scenario: Scenario, budget: Budget
) -> tuple[Axis, dict[str, Any]]:
    """Also the value half way through it."""
    if whole.is_whole and (whole.name.startswith(NET) or whole.high - whole.low < POINTS):
        return whole, {}
    span = whole.high - whole.low
    shares = [0, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.75, 1]
    rounded = round if whole.is_whole else float
    probes = sorted({min(rounded(whole.low + share * span), whole.high) for share in shares})
    sizes = _quick_pass(scenario, whole.name, probes, budget)
    if sizes is None or np.isnan(sizes).any() or np.ptp(sizes) < _FLAT:
        return whole, {}
    change = np.append(0, np.abs(np.diff(sizes)).cumsum())
    start, early, middle, late, end = np.interp(
        [0.01, 0.05, 0.5, 0.95, 0.99], change / change[-1], probes
    ).tolist()
    half_way = {whole.name: rounded(middle)}
    if late - early >= _WIDE_ENOUGH * span and middle - whole.low >= 0.08 * span:
        return whole, half_way
    high = min(_round_numbers(end)[1], whole.high)
    if whole.low == 0 and not whole.is_whole and late > 8 * early:
        return replace(whole, low=_round_numbers(start)[0], high=high, is_log=True), half_way
    return replace(whole, high=high if high > whole.low else whole.high), half_way


def _quick_pass(
    scenario: Scenario, name: str, probes: Sequence[float], budget: Budget
) -> Floats | None:
    """How far the spread has come: by the method, or where that is slow by a few runs."""
    for runs, measure in ((0, "share"), (LANES, "large-size")):
        with suppress(LimitError):
            asked = replace(scenario, runs=runs)
            plan = Plan.of_scenario(asked, {name: probes}, budget, "sizes" if runs else "curves")
            if plan.size * plan.cell_cost.seconds <= _PASS_SECONDS:
                gauge = Gauge(measure, scenario.build_model().states[0], large=0)
                return gauge.over(dict(plan.run(range(plan.size))), plan.shape).first
    return None


def _round_numbers(value: float) -> tuple[float, float]:
    """The nearest below and above that are 1, 2 or 5 times a power of ten."""
    if value <= 0:
        return value, value
    power = math.floor(math.log10(value))
    stops = [float(f"{digit}e{power}") for digit in (0.5, 1, 2, 5, 10)]
    return max(s for s in stops if s <= value), min(s for s in stops if s >= value)


def zoomed(view: SweepView, box: Mapping[str, Sequence[float]]) -> SweepView:
    """``box`` has the two ends that were dragged on each axis. One too narrow stays as it is."""
    for axis in view.axes:
        variable = view.space.variables[axis.name]
        if isinstance(axis, Axis) and isinstance(variable, Parameter) and axis.name in box:
            low, high = max(min(box[axis.name]), axis.low), min(max(box[axis.name]), axis.high)
            if not high - low > 1e-9 * max(abs(low), abs(high)):
                continue
            scale = min(high - low, low) if axis.is_log else high - low
            digits = 0 if axis.is_whole else 1 - math.floor(math.log10(scale))
            low, high = max(round(low, digits), axis.low), min(round(high, digits), axis.high)
            if low < high:
                view = view.with_axis(replace(axis, low=low, high=high))
    return view


def coarse_cells(view: SweepView, stride: int) -> Ints:
    """Over the grid, the cell that stands for each when ranges have only every so many values."""
    places = [
        np.arange(count) // step * step
        for axis, count in zip(view.axes, view.shape, strict=True)
        for step in [stride if isinstance(axis, Axis) and count > 2 * stride else 1]
    ]
    return np.arange(math.prod(view.shape)).reshape(view.shape)[np.ix_(*places)]


def coarse_first(view: SweepView) -> list[int]:
    passes = [coarse_cells(view, stride).ravel() for stride in STRIDES]
    return list(dict.fromkeys(np.concatenate(passes).tolist()))


def crossing(axis: Axis, heights: Floats, level: float) -> float | None:
    """Where a curve first passes a level. Between two values it is straight, as it is drawn."""
    x, gap = np.array(axis.values, dtype=np.float64), heights - level
    passes = np.flatnonzero((gap[:-1] * gap[1:] <= 0) & (gap[:-1] != gap[1:]))
    if not len(passes):
        return None
    at = int(passes[0])
    share = gap[at] / (gap[at] - gap[at + 1])
    if axis.is_log:
        return float(x[at] * (x[at + 1] / x[at]) ** share)
    return float(x[at] + share * (x[at + 1] - x[at]))
