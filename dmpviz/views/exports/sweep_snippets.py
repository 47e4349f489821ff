"""A sweep as Python or as a command that gives the same numbers."""

import keyword
import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from dmpviz.base.errors import InputError, LimitError
from dmpviz.models.vary import numbers_of
from dmpviz.scenario.value import Scenario
from dmpviz.studies.sweep.axis import Listed
from dmpviz.studies.sweep.measures import LARGE
from dmpviz.studies.sweep.questions import OF_THE_CALL
from dmpviz.studies.sweep.variables import scenario_at
from dmpviz.studies.sweep.view import SweepView
from dmpviz.views.exports.shell import Command
from dmpviz.views.exports.snippets import flags, for_shell, method_arguments, set_up

_TOKEN = re.compile(r"""('(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[\w.+-]+)""")
_PARTS: dict[str, Callable[[Scenario], str]] = {
    "net": lambda scenario: "\n".join(set_up(scenario)[2:-1]),
    "model": lambda scenario: set_up(scenario)[-1],
    "sources": lambda scenario: f"sources = {scenario.source_nodes()!r}",
}


def python_for_sweep(scenario: Scenario, view: SweepView, is_sampled: bool) -> str:
    """What an axis changes beyond the model's own numbers becomes a function of it."""
    own = {} if "model" in view.grid else numbers_of(scenario.build_model())
    passed = {*OF_THE_CALL, *(own.keys() & scenario.rates.keys())}
    names = {name: name if name in passed else _identifier(name) for name in view.grid}
    spelt = _in_python(scenario, view)
    axes = {name: (names[name], spelt[name]) for name in view.grid if name not in passed}
    by_column = scenario.start and view.over_sources is None
    parts = {k: code for k, code in _PARTS.items() if k != "sources" or not by_column}
    lines, arguments, unused = set_up(scenario)[:2], {}, dict(axes)
    for part, code in parts.items():
        body, used = _for_all(code, scenario, axes, {})
        unused = {name: axis for name, axis in unused.items() if name not in used}
        # An axis that changes nothing must still be taken by some function.
        taken = [names[n] for n in axes if n in used or (n in unused and part == [*parts][-1])]
        arguments[part] = f"{part}_for" if taken else part
        if taken:
            indented = textwrap.indent(f"{body}\nreturn {part}", "    ")
            body = f"\ndef {part}_for({', '.join(taken)}):\n{indented}\n"
        lines.append(body)

    grid = {names[name]: repr(list(values.values())) for name, values in spelt.items()}
    for place, axis in enumerate(view.axes):
        is_all = isinstance(axis, Listed) and axis.is_all and place == view.over_sources
        if is_all and arguments["net"] == "net":
            grid[names[axis.name]] = "dv.load_network(net).nodes"
    start = f"initial={scenario.start!r}" if by_column else arguments["sources"]
    call = f"{arguments['net']}, {arguments['model']}, grid, {start}, steps={scenario.steps}"
    call += (
        method_arguments(scenario) + f", runs={scenario.runs:_}, rng={scenario.seed}" * is_sampled
    )
    call += "".join(f", {name}={value!r}" for name, value in _measured(view).items())
    lines += ["grid = {", *(f"    {name!r}: {values}," for name, values in grid.items()), "}"]
    return re.sub(r"\n{3,}", "\n\n", "\n".join([*lines, f"table = dv.sweep({call})"]))


def _identifier(name: str) -> str:
    word = re.sub(r"\W", "_", name)
    return f"{word}_" if keyword.iskeyword(word) or word in ("dv", "net") else word


def _in_python(scenario: Scenario, view: SweepView) -> dict[str, dict[Any, Any]]:
    """Each value of each axis. A link has a node's label, and Python the node itself."""
    spelt = {name: {value: value for value in values} for name, values in view.grid.items()}
    if view.over_sources is not None:
        named, name = scenario.load(), view.axes[view.over_sources].name
        spelt[name] = {label: named.network.nodes[named.index[label]] for label in spelt[name]}
    return spelt


def _for_all(
    code: Callable[[Scenario], str],
    scenario: Scenario,
    axes: Mapping[str, tuple[str, Mapping[Any, Any]]],
    chosen: Mapping[str, Any],
) -> tuple[str, set[str]]:
    """Statements that do for every cell what ``code`` does for one, and the axes that they use."""
    if len(chosen) == len(axes):
        try:
            return code(scenario_at(scenario, chosen)), set()
        except (InputError, LimitError) as error:
            return f"raise dv.InputError({str(error)!r})", set()
    name, (variable, values) = list(axes.items())[len(chosen)]
    found = [_for_all(code, scenario, axes, {**chosen, name: value}) for value in values]
    bodies, used = [body for body, _ in found], set().union(*(names for _, names in found))
    if len(set(bodies)) == 1:
        return bodies[0], used
    spelt = list(values.values())
    return _with_a_name(bodies, variable, spelt) or _by_cases(bodies, variable, spelt), {
        name,
        *used,
    }


def _with_a_name(bodies: Sequence[str], variable: str, values: Sequence[Any]) -> str:
    """One body for all, if they differ only where each has its own value."""
    split, written = [_TOKEN.split(body) for body in bodies], tuple(map(repr, values))
    if len(set(map(len, split))) > 1:
        return ""
    columns = list(zip(*split, strict=True))
    if any(len(set(tokens)) > 1 and tokens != written for tokens in columns):
        return ""
    return "".join(variable if tokens == written else tokens[0] for tokens in columns)


def _by_cases(bodies: Sequence[str], variable: str, values: Sequence[Any]) -> str:
    cases: dict[str, list[Any]] = {}
    for body, value in zip(bodies, values, strict=True):
        cases.setdefault(body, []).append(value)
    return "el".join(
        f"if {variable} in {own!r}:\n{textwrap.indent(body, '    ')}\n"
        for body, own in cases.items()
    ).rstrip()


def _measured(view: SweepView) -> dict[str, Any]:
    measure, arguments = view.gauge.measure, dict[str, Any](measure=view.measure)
    arguments |= {"state": view.state} if measure.needs_state else {}
    return arguments | (
        {"large": view.large} if measure.is_of_runs_alone and view.large != LARGE else {}
    )


def command_for_sweep(scenario: Scenario, view: SweepView, is_sampled: bool) -> Command:
    unused = [*view.grid.keys() & scenario.rates, *["runs", "seed"] * (not is_sampled)]
    query = {name: values for name, values in for_shell(scenario).items() if name not in unused}
    words = [word for axis in view.axes for word in ("--vary", str(axis))]
    words += [word for name, value in _measured(view).items() for word in (f"--{name}", str(value))]
    return Command(("dmpviz", "sweep", *flags(query, scenario.rates), *words, "--out", "sweep.csv"))
