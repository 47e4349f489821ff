"""A sweep as Python or as a command that gives the same numbers."""

from itertools import product

from dmpviz.scenario.value import NET, Scenario
from dmpviz.studies.sweep.view import MEASURES, SweepView
from dmpviz.views.exports.shell import Command
from dmpviz.views.exports.snippets import (
    editing,
    flags,
    for_shell,
    method_arguments,
    set_up,
    start_arguments,
)


def python_for_sweep(scenario: Scenario, view: SweepView) -> str:
    runs = f", runs={scenario.runs:_}, rng={scenario.seed}" if view.needs_monte_carlo else ""
    more = method_arguments(scenario) + runs
    grid = ["grid = {", *(f"    {name!r}: {values}," for name, values in view.grid.items()), "}"]
    if view.varies_network:
        opening = ["import pandas as pd", "", "import dmpviz as dv", "", set_up(scenario)[-1]]
        loop = _over_networks(scenario, view, more)
        return "\n".join([*opening, *grid, *loop, *_reading(scenario, view)])
    call = f"table = dv.sweep(net, model, grid, {start_arguments(scenario)}{more})"
    return "\n".join([*set_up(scenario), *grid, call, *_reading(scenario, view)])


def _over_networks(scenario: Scenario, view: SweepView, more: str) -> list[str]:
    """A sweep for each network."""
    of_network = {name: values for name, values in view.grid.items() if name.startswith(NET)}
    places = [dict(zip(of_network, at, strict=True)) for at in product(*of_network.values())]
    is_named = scenario.pick == "labels" and scenario.sources is not None
    sources = [(scenario if is_named else scenario.with_numbers(p)).source_nodes() for p in places]
    rates = "{name: grid[name] for name in grid if name not in place}"
    if len(of_network) == len(view.axes):
        name = view.space.offered[0].name
        rates = repr({name: [scenario.rates[name]]})
    settings = ", ".join(
        f"{k}={f'place[{NET + k!r}]' if NET + k in of_network else repr(v)}"
        for k, v in scenario.network_settings.items()
    )
    return [
        f"starts = {list(zip(places, sources, strict=True))!r}",
        "tables = []",
        "for place, sources in starts:",
        f"    net = dv.generate_network({scenario.network!r}, {settings})",
        *(f"    {line}" for line in editing(scenario)),
        f"    rates = {rates}",
        f"    table = dv.sweep(net, model, rates, sources, steps={scenario.steps}{more})",
        "    tables.append(table.assign(**place))",
        "table = pd.concat(tables)",
    ]


def _reading(scenario: Scenario, view: SweepView) -> list[str]:
    """From the table to the plotted measure."""
    measure = MEASURES[view.measure]
    states = [view.state] if measure.needs_state else view.space.unreached
    column = "mean_error" if view.measure == "error" else "dmp"
    rows = f"table[table.state.isin({states!r})]"
    curves = f"{rows}.groupby([*grid, 't'])[{column!r}].sum().unstack()"
    value = {"peak": "curves.max(axis=1)", "peak-time": "curves.round(12).idxmax(axis=1)"}.get(
        view.measure, f"curves[{scenario.steps}]"
    )
    if measure.offset:
        value = f"{measure.offset:g} - {-measure.scale:g} * {value}"
    return [f"curves = {curves}", f"plotted = {value}"]


def command_for_sweep(scenario: Scenario, view: SweepView) -> Command:
    unused = [*view.grid, *([] if view.needs_monte_carlo else ["runs", "seed"])]
    query = {name: values for name, values in for_shell(scenario).items() if name not in unused}
    varied = [word for axis in view.axes for word in ("--vary", str(axis))]
    return Command(
        ("dmpviz", "sweep", *flags(query, scenario.rates), *varied, "--out", "sweep.csv")
    )
