"""The flags that describe a scenario. They are a link's fields under other names."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import click

from dmpviz.base.checks import look_up, shown
from dmpviz.base.errors import AmbiguityError, InputError
from dmpviz.base.machine import memory_limit
from dmpviz.cli.output import progress_bar
from dmpviz.models.catalogue import MODELS
from dmpviz.models.custom import advice_on_ties
from dmpviz.networks.catalogue import NETWORKS, UPLOAD
from dmpviz.reading.flags import advice_by_flag, as_flag, option_value
from dmpviz.reading.load import open_file
from dmpviz.reading.opening.archives import read_within
from dmpviz.reading.options import FileLimits, ReadOptions
from dmpviz.scenario.declaration import Field
from dmpviz.scenario.file import open_saved
from dmpviz.scenario.kinds import Choice, Switch
from dmpviz.scenario.link import Fields
from dmpviz.scenario.value import FIELDS, Scenario

F = TypeVar("F", bound=Callable[..., Any])

_LINKS = {each.link.replace("-", "_"): each.link for each in FIELDS}  # by click's names for them
FILE = click.Path(dir_okay=False, path_type=Path)
force_option = click.option("--force", is_flag=True, help="Replace output that already exists.")


def _listing() -> str:
    def defaults(entries: Mapping[str, Any], prefix: str) -> list[str]:
        return [
            f"  {name:17}" + " ".join(f"{prefix}{p.name}={p.default:g}" for p in entry.parameters)
            for name, entry in entries.items()
        ]

    # Click leaves a paragraph unwrapped when it starts with \b.
    models = ["\b", "Models, and their defaults for --set:", *defaults(MODELS, "")]
    networks = ["\b", "Networks, and their defaults for --set:", *defaults(NETWORKS, "net.")]
    return "\n".join(line.rstrip(" ") for line in [*models, "", *networks])


LISTING = _listing()


def all_of(*options: Callable[[F], F]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for option in reversed(options):
            function = option(function)
        return function

    return apply


def _flag(field: Field, default: object) -> Callable[[F], F]:
    kind, (placeholder, words) = field.about.kind, field.about.flag or ("", "")
    name = f"--{field.link.replace('_', '-')}"
    if isinstance(kind, Switch):
        return click.option(name, is_flag=True, help=words)
    if isinstance(kind, Choice):
        words += f" {', '.join(kind.choices)}."
    words += " Repeatable." * kind.repeats + f"  [default: {default}]" * bool(default)
    return click.option(name, multiple=kind.repeats, metavar=placeholder, help=words)


def setting_options(*names: str, **defaults: str) -> Callable[[F], F]:
    """The flags of these fields, or of all. ``defaults`` words those that are not the usual."""
    fields = [f for f in FIELDS if f.about.flag and (f.name in names or not names)]
    return all_of(
        *(_flag(field, defaults.get(field.name, field.default)) for field in fields),
        click.option("--set", multiple=True, metavar="NAME=VALUE", help="A parameter. Repeatable."),
    )


scenario_options = all_of(
    click.option("--scenario", type=FILE, help="Start from a saved scenario; flags override it."),
    setting_options(runs="none"),
    click.option(
        "--read",
        multiple=True,
        metavar="NAME=VALUE",
        help="How to read the file, such as format=matrix. Repeatable.",
    ),
    click.option("--undirected", is_flag=True, help="Ignore the directions that the file states."),
)


def fields_of(flags: Mapping[str, Any]) -> Fields:
    query: dict[str, list[str]] = {}
    for name, value in flags.items():
        if name == "set" or value is None or value in (False, ()):
            continue
        query[_LINKS.get(name, name)] = (
            list(value) if isinstance(value, tuple) else ["true" if value is True else value]
        )
    for setting in flags["set"]:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set must look like lam=0.3, not {shown(setting)}.")
        query.setdefault(name, []).append(value)
    return Fields(query)


def scenario_of(flags: dict[str, Any]) -> Scenario:
    base, limits = Scenario(runs=0), FileLimits.for_memory(memory_limit(None))
    if path := flags.pop("scenario"):
        with path.open("rb") as file:
            content = read_within(file, limits)
        try:
            opened = open_saved(content, limits)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        base = opened.scenario
        for note in opened.notes:
            click.echo(note, err=True)
    if flags.pop("undirected"):
        flags["set"] += ("directed=false",)
    base = _with_files(base, flags, limits)
    fields = fields_of(flags)
    scenario = base.updated(fields)
    fields.finish()
    if advice := advice_on_ties(scenario.rules):
        click.echo(advice, err=True)
    if scenario.files:
        with asking_by_flag(""):
            replace(scenario, node_table=None, edits=()).load()
        with asking_by_flag("nodes."):
            if report := scenario.load().network.report:
                click.echo(report.text(advice_by_flag), err=True)
    return scenario


def _with_files(base: Scenario, flags: dict[str, Any], limits: FileLimits) -> Scenario:
    """Takes out of ``flags`` those that name files, which a link's fields never do."""
    options: dict[str, dict[str, object]] = {"": {}, "nodes": {}}
    for setting in flags.pop("read"):
        name, _, text = setting.partition("=")
        owner, _, name = name.rpartition(".")
        look_up("prefix in --read:", owner, options)[name] = option_value(name, text)
    network, table = flags["network"], flags.pop("nodes")
    if (table or base.node_table) and "key" in options[""] and "groups" not in options[""]:
        options["nodes"]["key"] = options[""].pop("key")
    if network is not None and network not in NETWORKS:
        upload = open_file(
            flags.pop("network"), ReadOptions.of(options[""]), limits, known=NETWORKS
        )
        with asking_by_flag(""), progress_bar("Reading") as progress:
            directed = upload.listing(progress).is_directed
        base = base.moved_to(Scenario(UPLOAD, directed=directed, upload=upload))
    elif options[""] and base.upload and network in (None, UPLOAD):  # a saved scenario's question
        ReadOptions.of(options[""])
        base = replace(base, upload=base.upload.with_options(options[""]))
    elif options[""]:
        raise InputError("--read applies only where --network or --scenario brings a file.")
    elif network not in (None, base.network):
        base = base.moved_to(Scenario(network))
    if table is None:
        if base.node_table and ReadOptions.of(options["nodes"]).given():
            return replace(base, node_table=base.node_table.with_options(options["nodes"]))
        return base
    return replace(
        base, node_table=open_file(table, ReadOptions.of(options["nodes"]), limits, "node table")
    )


@contextmanager
def asking_by_flag(prefix: str) -> Iterator[None]:
    try:
        yield
    except AmbiguityError as error:
        values = list(error.choices.values())[:4]
        answers = [as_flag(error.argument, value, prefix) for value in values]
        raise InputError(f"{error.question} Say which with {' or '.join(answers)}.") from None
