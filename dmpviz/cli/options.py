"""The flags that describe a scenario. They are a link's fields under other names."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import click

from dmpviz.checks import shown
from dmpviz.errors import InputError
from dmpviz.links import Fields
from dmpviz.models.catalogue import MODELS
from dmpviz.networks.catalogue import NETWORKS
from dmpviz.scenario import PICKS, Scenario
from dmpviz.scenario_file import MAX_BYTES, from_json

F = TypeVar("F", bound=Callable[..., Any])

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


def _all(*options: Callable[[F], F]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for option in reversed(options):
            function = option(function)
        return function

    return apply


def setting_options(steps: str, runs: str) -> Callable[[F], F]:
    """The arguments say what the defaults are."""
    return _all(
        click.option("--set", multiple=True, metavar="NAME=VALUE", help="A parameter. Repeatable."),
        click.option(
            "--directed", is_flag=True, help="Keep the Facebook-like network's directions."
        ),
        click.option("--source", multiple=True, metavar="LABEL", help="Where the spread starts."),
        click.option("--steps", metavar="N", help=f"Time steps.  [default: {steps}]"),
        click.option("--runs", metavar="N", help=f"Monte Carlo runs.  [default: {runs}]"),
        click.option("--seed", metavar="N", help="Monte Carlo's seed.  [default: 1]"),
    )


scenario_options = _all(
    click.option("--scenario", type=FILE, help="Start from a saved scenario; flags override it."),
    click.option("--network", metavar="NAME", help="See below.  [default: karate]"),
    click.option("--model", metavar="NAME", help="See below.  [default: rumor]"),
    setting_options(steps="10", runs="none"),
    click.option("--pick", type=click.Choice(list(PICKS)), help="How the sources are chosen."),
    click.option("--count", metavar="N", help="How many hubs or random sources.  [default: 1]"),
    click.option("--pick-seed", metavar="N", help="The seed of random sources.  [default: 1]"),
)


def fields_of(flags: Mapping[str, Any]) -> Fields:
    query: dict[str, list[str]] = {}
    for name, value in flags.items():
        if name == "set" or value is None or value in (False, ()):
            continue
        query[name] = (
            list(value) if isinstance(value, tuple) else ["true" if value is True else value]
        )
    for setting in flags["set"]:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set must look like lam=0.3, not {shown(setting)}.")
        query.setdefault(name, []).append(value)
    return Fields(query)


def scenario_of(flags: dict[str, Any]) -> Scenario:
    base = Scenario(runs=0)
    if path := flags.pop("scenario"):
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
        try:
            base = from_json(content)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    fields = fields_of(flags)
    scenario = base.updated(fields)
    fields.finish()
    return scenario
