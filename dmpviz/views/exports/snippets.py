"""A result as Python or as a command that gives the same numbers."""

import json
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import is_dataclass, replace

from dmpviz.models.duration import Duration
from dmpviz.models.rates import ByLayer, Schedule
from dmpviz.models.rule_text import on_one_line
from dmpviz.models.rules import RuleModel
from dmpviz.models.ties import RANDOM
from dmpviz.networks.bundled import BUNDLED
from dmpviz.networks.edits import ACTIONS
from dmpviz.scenario.value import FIELDS, Scenario
from dmpviz.solvers.problem import BRANCHED
from dmpviz.studies.paper_figures import PaperFigure
from dmpviz.views.exports.shell import Command

_OWN_FLAG = {"read", "node", *(each.link for each in FIELDS if each.about.flag)}


def python_for(scenario: Scenario) -> str:
    lines = [
        *set_up(scenario),
        f"dmp = dv.solve(net, model, {start_arguments(scenario)}{method_arguments(scenario)})",
    ]
    if scenario.runs:
        runs = f"runs={scenario.runs:_}, rng={scenario.seed}"
        lines.append(f"mc = dv.simulate(net, model, {start_arguments(scenario)}, {runs})")
    lines.append("print(dv.compare(dmp, mc))" if scenario.runs else "print(dmp.to_frame())")
    return "\n".join(lines)


def python_for_source(
    scenario: Scenario, observed: Mapping[Hashable, str], steps: int | None
) -> str:
    call = (
        f"table = dv.find_source(net, model, observed, steps={steps}{method_arguments(scenario)})"
    )
    return "\n".join([*set_up(scenario.without_start()), f"observed = {observed!r}", call])


def python_for_choice(scenario: Scenario, k: int, removes: bool, runs: int) -> str:
    call = f"choose_sources(net, model, {k}, steps={scenario.steps}"
    if removes:
        call = f"choose_vaccinees(net, model, {k}, {start_arguments(scenario)}"
    call += f"{method_arguments(scenario)}, runs={runs:_}, rng={scenario.seed})"
    lines = set_up(scenario if removes else scenario.without_start())
    return "\n".join([*lines, f"chosen = dv.{call}"])


def command_for(scenario: Scenario) -> Command:
    return Command(("dmpviz", "run", *flags(for_shell(scenario), scenario.rates)))


def command_for_figure(figure: PaperFigure) -> Command:
    caption = PaperFigure.as_captioned(figure.number).to_query()
    changed = {k: values for k, values in figure.to_query().items() if caption.get(k) != values}
    return Command(("dmpviz", "figure", figure.number, *flags(changed), "--out", "figures"))


def for_shell(scenario: Scenario) -> dict[str, list[str]]:
    """A link's fields, with the user's files under the names that they came with."""
    query = scenario.to_query()
    if scenario.rules:
        query["rules"] = [on_one_line(scenario.rules)]
    if upload := scenario.upload:
        # The folder keeps a name from passing for a flag, or for a bundled network.
        query["network"] = [f"./{upload.name}"]
        query["read"] = [
            f"{name}={_flag_value(value)}" for name, value in upload.options.given().items()
        ]
        if upload.listing().is_directed and not scenario.directed:
            query["undirected"] = ["true"]
    if scenario.node_table:
        query["nodes"] = [f"./{scenario.node_table.name}"]
        query["read"] = query.get("read", []) + [
            f"nodes.{name}={_flag_value(value)}"
            for name, value in scenario.node_table.options.given().items()
        ]
    return query


def _flag_value(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def flags(query: Mapping[str, Sequence[str]], rates: Collection[str] = ()) -> list[str]:
    words = []
    for name, values in query.items():
        for value in values:
            if name in ("directed", "undirected"):
                words.append(f"--{name}")
            elif name in _OWN_FLAG and name not in rates:
                words += [f"--{name.replace('_', '-')}", value]
            else:
                words += ["--set", f"{name}={value}"]
    return words


def set_up(scenario: Scenario) -> list[str]:
    options: dict[str, object] = {}
    if scenario.directed or scenario.upload:
        options["directed"] = scenario.directed
    if scenario.step_length:
        options["step_length"] = scenario.step_length
    if scenario.start_time:
        options["start_time"] = scenario.start_time
    if table := scenario.node_table:
        options["nodes"] = f"./{table.name}"
        options |= {"node_options": table.options.given()} if table.options.given() else {}
    if scenario.upload:
        options |= scenario.upload.options.given()
        network = repr(f"./{scenario.upload.name}")
    elif scenario.network in BUNDLED:
        network = repr(scenario.network)
    else:
        network = (
            f"dv.generate_network({scenario.network!r}, {_keywords(scenario.network_settings)})"
        )
    if options or scenario.network in BUNDLED:
        network = f"dv.load_network({', '.join(filter(None, [network, _keywords(options)]))})"
    return [
        "import dmpviz as dv",
        "",
        f"net = {network}",
        *editing(scenario),
        *_immunising(scenario),
        f"model = {_code(scenario.build_model())}",
    ]


def editing(scenario: Scenario) -> list[str]:
    if not scenario.edits:
        return []
    original = replace(scenario, edits=()).load()
    node_of = dict(zip(original.labels, original.network.nodes, strict=True))
    calls = [
        f"net.{ACTIONS[action][1]}({', '.join(repr(node_of[label]) for label in labels)})"
        for action, labels in scenario.edits
    ]
    return ["net = net.to_networkx()", *calls]


def _immunising(scenario: Scenario) -> list[str]:
    if not scenario.immune:
        return []
    options = {
        "share": scenario.immune,
        "by": scenario.immune_pick,
        "spared": scenario.never_immune(),
    }
    if scenario.immune_pick == "random":
        options["rng"] = scenario.immune_seed
    network = "dv.load_network(net)" if scenario.edits else "net"
    return [f"net = {network}.with_immune({_keywords(options)})"]


def start_arguments(scenario: Scenario) -> str:
    start = (
        f"initial={scenario.start!r}" if scenario.start else f"sources={scenario.source_nodes()!r}"
    )
    return f"{start}, steps={scenario.steps}"


def method_arguments(scenario: Scenario) -> str:
    method, branches = scenario.solver
    more = f", branches={branches}" * (method == BRANCHED)
    return f", method={method!r}{more}" * (method != "dmp")


def _code(value: object) -> str:
    if isinstance(value, RuleModel):
        rules = "".join(f"    {_code(rule)},\n" for rule in value.rules)
        more = ", reversible=True" * value.reversible
        more += f", ties={value.ties!r}" * (value.ties == RANDOM or bool(value.rivalry))
        return f"dv.RuleModel({list(value.states)!r}, [\n{rules}]{more})"
    if isinstance(value, Schedule | ByLayer):
        rates = value.values if isinstance(value, Schedule) else value.rates
        listed = ", ".join(f"{key!r}: {_code(rate)}" for key, rate in rates.items())
        return f"dv.{type(value).__name__}({{{listed}}})"
    if isinstance(value, Duration):
        return f"dv.{value!r}"
    if is_dataclass(value):
        given = {name: part for name, part in vars(value).items() if part is not None}
        return f"dv.{type(value).__name__}({_keywords(given)})"
    return repr(value)


def _keywords(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name}={_code(value)}" for name, value in values.items())
