"""A result as Python or as a command that gives the same numbers."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import is_dataclass

from dmpviz.networks.bundled import BUNDLED
from dmpviz.scenario import Scenario
from dmpviz.studies.paper import PaperFigure
from dmpviz.studies.sweep_view import MEASURES, SweepView, states_of


def python_for(scenario: Scenario) -> str:
    lines = [*_set_up(scenario), f"dmp = dv.solve(net, model, {_start(scenario)})"]
    if scenario.runs:
        runs = f"runs={scenario.runs:_}, rng={scenario.seed}"
        lines.append(f"mc = dv.simulate(net, model, {_start(scenario)}, {runs})")
    lines.append("print(dv.compare(dmp, mc))" if scenario.runs else "print(dmp.to_frame())")
    return "\n".join(lines)


def python_for_sweep(scenario: Scenario, view: SweepView) -> str:
    runs = f", runs={scenario.runs:_}, rng={scenario.seed}" if view.needs_monte_carlo else ""
    grid = ["grid = {", *(f"    {name!r}: {values}," for name, values in view.grid.items()), "}"]
    call = f"table = dv.sweep(net, model, grid, {_start(scenario)}{runs})"
    return "\n".join([*_set_up(scenario), *grid, call, *_reading(scenario, view)])


def _reading(scenario: Scenario, view: SweepView) -> list[str]:
    """From the table to the plotted measure."""
    measure = MEASURES[view.measure]
    state = view.state if measure.needs_state else states_of(view.model)[0]
    column = "mean_error" if view.measure == "error" else "dmp"
    curves = (
        f"table[table.state == {state!r}].pivot(index=list(grid), columns='t', values={column!r})"
    )
    value = {"peak": "curves.max(axis=1)", "peak-time": "curves.round(12).idxmax(axis=1)"}.get(
        view.measure, f"curves[{scenario.steps}]"
    )
    if measure.offset:
        value = f"{measure.offset:g} - {-measure.scale:g} * {value}"
    return [f"curves = {curves}", f"plotted = {value}"]


def command_for(scenario: Scenario) -> str:
    return shlex.join(["dmpviz", "run", *_flags(scenario.to_query())])


def command_for_sweep(scenario: Scenario, view: SweepView) -> str:
    unused = [*view.grid, *([] if view.needs_monte_carlo else ["runs", "seed"])]
    query = {name: values for name, values in scenario.to_query().items() if name not in unused}
    varied = [word for axis in view.axes for word in ("--vary", str(axis))]
    return shlex.join(["dmpviz", "sweep", *_flags(query), *varied, "--out", "sweep.csv"])


def command_for_figure(figure: PaperFigure) -> str:
    caption = PaperFigure.as_captioned(figure.number).to_query()
    changed = {k: values for k, values in figure.to_query().items() if caption.get(k) != values}
    return shlex.join(["dmpviz", "figure", figure.number, *_flags(changed), "--out", "figures"])


def _flags(query: Mapping[str, Sequence[str]]) -> list[str]:
    named = {"network", "model", "source", "node", "pick", "count", "steps", "runs", "seed"}
    words = []
    for name, values in query.items():
        for value in values:
            if name == "directed":
                words.append("--directed")
            elif name in named | {"pick_seed"}:
                words += [f"--{name.replace('_', '-')}", value]
            else:
                words += ["--set", f"{name}={value}"]
    return words


def _set_up(scenario: Scenario) -> list[str]:
    if scenario.network in BUNDLED:
        network = f"dv.load_network({scenario.network!r}{', directed=True' * scenario.directed})"
    else:
        network = (
            f"dv.generate_network({scenario.network!r}, {_keywords(scenario.network_settings)})"
        )
    return [
        "import dmpviz as dv",
        "",
        f"net = {network}",
        f"model = {_code(scenario.build_model())}",
    ]


def _start(scenario: Scenario) -> str:
    return f"sources={scenario.source_nodes()!r}, steps={scenario.steps}"


def _code(value: object) -> str:
    if is_dataclass(value):
        return f"dv.{type(value).__name__}({_keywords(vars(value))})"
    return repr(value)


def _keywords(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name}={_code(value)}" for name, value in values.items())
