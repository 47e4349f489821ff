"""A grid of results with sliders to move through it, as one page that needs no server."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from dmpviz.base.checks import is_number, look_up
from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import Progress, ignore_progress, reporter
from dmpviz.base.writing import check_writable, write_whole
from dmpviz.models.catalogue import MODELS, Model
from dmpviz.networks.layout import layout
from dmpviz.networks.layout.rings import Places
from dmpviz.networks.network import Network
from dmpviz.networks.structure import loop_count
from dmpviz.reading.load import NetworkLike, PathLike
from dmpviz.scenario.value import NET, Scenario
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import METHODS, name_in_a_sentence
from dmpviz.solvers.problem import BRANCHES, Problem
from dmpviz.solvers.start import Initial
from dmpviz.studies.sweep.plan import Plan, checked_grid
from dmpviz.studies.sweep.questions import Sources, of_arguments
from dmpviz.studies.sweep.variables import value_of, variables_of
from dmpviz.views import plot
from dmpviz.views.charts.result import error_chart, share_chart
from dmpviz.views.player import (
    FULL_SCALE,
    as_iframe,
    check_drawable,
    offline_page,
    pack,
    player_data,
)
from dmpviz.views.player.of_scenario import places_in

MAX_BYTES = 50_000_000
_PAGE_BYTES = 80_000  # the scripts and styles
_STYLE, _BODY, _SCRIPT = (
    Path(__file__).with_name(f"explorable.{kind}").read_text(encoding="utf-8")
    for kind in ("css", "html", "js")
)


def explorable(
    network: NetworkLike,
    model: Model | Callable[..., Model],
    grid: Mapping[str, Iterable[Any]],
    sources: Sources | Callable[..., Sources] = None,
    steps: int = 10,
    *,
    runs: int = 0,
    rng: int | np.random.Generator | None = None,
    method: str = "dmp",
    branches: int = BRANCHES,
    initial: Initial | None = None,
    title: str = "dmpviz",
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> "Explorable":
    """The player and its curves, with a slider for each of the one or two names in ``grid``.

    It shows in a notebook, and ``save`` writes it as one HTML file that works offline. The sliders
    stop at the grid's values, and start nearest to the model's own. With ``runs`` it has Monte
    Carlo and the error curves too. The other arguments are those of `sweep`, but the network,
    the states, the steps and the method must be the same at every stop.

    >>> from dmpviz import SIR
    >>> explorable("karate", SIR(0.3, 0.2), {"lam": [0.1, 0.3, 0.5]}, sources=[0])
    <Explorable: 34 nodes, 10 steps, 3 values of lam>
    """
    axes, call = checked_grid(grid), {"steps": steps, "method": method, "branches": branches}
    if callable(network):
        raise InputError("A page with sliders has one network, so network cannot be a function.")
    question = of_arguments(network, model, sources, initial, call, axes)
    plan = Plan.of(question, axes, runs, rng, Budget.of(max_memory))
    first = _stop(plan, 0)
    entry = next((e for e in MODELS.values() if e.build is type(first.model)), None)
    labels = {p.name: p.label for p in entry.parameters} if entry else {}
    own = {} if callable(model) else getattr(model, "named_rates", vars(model))
    words = Words(str(title), labels, own, entry.meanings if entry else {})
    return Explorable(plan, lambda: layout(first.network), words).solve(reporter(progress))


def explorable_of(
    scenario: Scenario, grid: Mapping[str, Iterable[Any]], budget: Budget
) -> "Explorable":
    """Checked, and solved when it is first needed."""
    variables = {name: v for name, v in variables_of(scenario).items() if name in grid}
    for name in grid:
        if name.startswith(NET) or getattr(variables.get(name), "field", "") in (
            "network",
            "model",
        ):
            raise _no_slider(name)
    plan = Plan.of_scenario(scenario, grid, budget)
    labels = {name: variable.label for name, variable in variables.items()}
    start = {name: value_of(scenario, variable) for name, variable in variables.items()}
    words = Words(scenario.caption(without=grid), labels, start, scenario.entry.meanings)
    # Rings go by the distance from the sources, so they only suit sources that stay.
    is_of_rates = all(name in scenario.rates for name in grid)
    places = scenario if is_of_rates else replace(scenario, layout="usual")
    return Explorable(plan, partial(places_in, places), words)


def _no_slider(name: str) -> InputError:
    return InputError(
        f"A page with sliders cannot vary {name}. It has one network, one set of states, one "
        "number of steps and one method."
    )


def _stop(plan: Plan, index: int) -> Problem:
    try:
        return plan.problem(index)
    except InputError as error:
        place = ", ".join(f"{name} = {value}" for name, value in plan.values(index).items())
        raise InputError(f"A slider cannot stop at {place}. {error}") from None


@dataclass(frozen=True)
class Words:
    title: str
    labels: Mapping[str, str]  # of the sliders
    start: Mapping[str, object]  # the values that they begin nearest to
    meanings: Mapping[str, str]  # of the states


@dataclass(frozen=True, eq=False, repr=False)
class Explorable:
    """Get one from `explorable`. Only ``save`` is public."""

    plan: Plan
    find_places: Callable[[], Places]
    words: Words
    _cells: list[dict[str, Any]] = field(default_factory=list)

    def __post_init__(self) -> None:
        plan = self.plan
        if len(plan.axes) > 2:
            raise InputError(
                f"An explorable has one or two sliders, and grid has {len(plan.axes)}."
            )
        check_drawable(self._first.network, self._first.steps, len(self._first.states))
        if (size := self._bytes(plan.size)) > MAX_BYTES:
            fits = self._fitting_points()
            advice = " by ".join(f"{count} values of {name}" for name, count in fits.items())
            raise LimitError(
                f"This page would take about {size / 1e6:,.0f} MB, and the limit is "
                f"{MAX_BYTES / 1e6:.0f} MB. Use {advice or 'fewer steps or a smaller network'}.",
                fits,
            )
        for place, name in enumerate(plan.axes):
            stride = math.prod(plan.shape[place + 1 :])
            stops = (_stop(plan, stride * stop) for stop in range(plan.shape[place]))
            if len({(stop.states, stop.steps, stop.method) for stop in stops}) > 1:
                raise _no_slider(name)

    @cached_property
    def _first(self) -> Problem:
        return _stop(self.plan, 0)

    def _bytes(self, cells: int) -> float:
        steps, states = self._first.steps, len(self._first.states)
        network, is_sampled = self._first.network, self.plan.runs > 0
        per_step = (1 + is_sampled) * len(network.nodes) * (states - 1) * 2 * 4 / 3
        per_step += (1 + 5 * is_sampled) * states * 4 * 4 / 3
        contacts = 0 if network.contacts is None else len(network.contacts.edge)
        graph = sum(len(str(node)) + 16 for node in network.nodes) + 11 * len(network.edges)
        return _PAGE_BYTES + graph + 6 * contacts + cells * ((steps + 1) * per_step + 80)

    def _fitting_points(self) -> dict[str, int]:
        """The longer axis gives way first."""
        counts = dict(zip(self.plan.axes, self.plan.shape, strict=True))
        most = (MAX_BYTES - self._bytes(0)) // (self._bytes(1) - self._bytes(0))
        while most >= 1 and math.prod(counts.values()) > most:
            longest = max(counts, key=counts.__getitem__)
            counts[longest] = int(min(counts[longest] - 1, most))
        return counts if most >= 1 else {}

    def solve(self, progress: Progress) -> "Explorable":
        if not self._cells:
            self._cells.extend(self.plan.map(self._cell, progress))
        return self

    def _cell(self, index: int) -> dict[str, Any]:
        problem = _stop(self.plan, index)
        packed = _packed_cell(*self.plan.results(problem, ignore_progress))
        spreading = problem.states.index(problem.model.spreading_state or problem.states[0])
        is_source = (problem.initial[:, spreading] > 0) & (problem.initial[:, 0] == 0)
        return packed | {"sources": np.flatnonzero(is_source).tolist()}

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        target = Path(path)
        look_up("file ending", target.suffix.lower().removeprefix("."), {"html": 0, "htm": 0})
        check_writable(target, overwrite, "overwrite=True")
        write_whole(target, self.page)

    @cached_property
    def page(self) -> str:
        plan, words = self.solve(ignore_progress).plan, self.words
        network, (solved, sampled) = self._first.network, plan.results(self._first, ignore_progress)
        player = player_data(network, self.find_places(), solved, sampled, (), words.meanings)
        data = {
            "player": player | {"dmp": None, "mc": None},
            "sliders": [self._slider(name, values) for name, values in plan.axes.items()],
            "plots": [chart.to_json() for chart in _plots(solved, sampled)],
            "cells": self._cells,
            "caution": "" if sampled else _caution(solved, network),
        }
        parts = {"style": plot.STYLE + _STYLE, "body": _BODY, "script": plot.SCRIPT + _SCRIPT}
        return offline_page(data, words.title, **parts)

    def _slider(self, name: str, values: Sequence[Any]) -> dict[str, Any]:
        own: Any = self.words.start.get(name)
        gaps = [
            abs(v - own) if is_number(v) and is_number(own) else 0 if v == own else math.inf
            for v in values
        ]
        return {
            "label": self.words.labels.get(name, name),
            "values": [f"{value:.10g}" if is_number(value) else str(value) for value in values],
            "start": int(np.argmin(gaps)) if min(gaps) < math.inf else len(values) // 2,
        }

    def _repr_html_(self) -> str:
        return as_iframe(self.page, height=680)

    def __repr__(self) -> str:
        plan, first = self.plan, self._first
        grid = " by ".join(f"{len(values)} values of {name}" for name, values in plan.axes.items())
        return f"<Explorable: {len(first.network.nodes):,} nodes, {first.steps} steps, {grid}>"


def _caution(solved: Marginals, network: Network) -> str:
    method = solved.method or "dmp"
    if not METHODS[method].is_baseline and loop_count(network) == 0:
        return ""
    return f"Solved by {name_in_a_sentence(method)} alone. With no check, it can be far off."


def _plots(solved: Marginals, sampled: Marginals | None) -> list[plot.Plot]:
    """The shares, and then the error in each state."""
    errors = [] if sampled is None else [error_chart(solved, sampled, state) for state in solved]
    return [share_chart(solved, sampled), *errors]


def _packed_cell(solved: Marginals, sampled: Marginals | None) -> dict[str, Any]:
    """The last state's probability is what the others leave. Rounding their running sums keeps
    every state within one part in `FULL_SCALE`."""
    curves = [curve for chart in _plots(solved, sampled) for curve in chart.curves]
    numbers = [values for c in curves for values in (c.y, c.bars) if values is not None]
    sums = [r.probabilities[:, :, :-1].cumsum(axis=2) for r in (solved, sampled) if r is not None]
    return {
        "sums": [pack(np.rint(each.clip(0, 1) * FULL_SCALE), "<u2") for each in sums],
        "curves": pack(np.concatenate(numbers), "<f4"),
    }
