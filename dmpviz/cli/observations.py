"""The flags that bring moves and tests, for ``dmpviz fit`` and ``dmpviz infer``."""

from typing import Any

import click

from dmpviz.base.errors import InputError
from dmpviz.base.machine import memory_limit
from dmpviz.cli.options import FILE, all_of, asking_by_flag, scenario_of
from dmpviz.reading.flags import advice_by_flag, option_value
from dmpviz.reading.load import open_file
from dmpviz.reading.options import FileLimits, ReadOptions
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import Budget
from dmpviz.studies.observations.observe import Observed, observe

_PREFIX = "seen."  # of their options in --read
_OF_THE_CLOCK = ("step_length", "start_time")

observation_options = all_of(
    click.option("--moves", type=FILE, help="Who entered which state when, or each one's onset."),
    click.option("--tests", type=FILE, help="Who was in which state when."),
    click.option(
        "--recorded",
        multiple=True,
        metavar="STATE",
        help="A state whose every entry has a row. Repeatable.  [default: those in --moves]",
    ),
    click.option(
        "--watched",
        multiple=True,
        metavar="LABEL",
        help="A node that was followed. Repeatable.  [default: all]",
    ),
    click.option("--error", default=0.0, metavar="CHANCE", help="That a test errs."),
)


def observed_in(flags: dict[str, Any], seeks_source: bool = False) -> tuple[Scenario, Observed]:
    """The scenario's start and steps count only where a flag or a saved scenario gives them."""
    paths = {role: flags.pop(role) for role in ("moves", "tests")}
    if not any(paths.values()):
        raise InputError("Give the observations with --moves FILE, --tests FILE or both.")
    recorded, watched, error = (flags.pop(name) for name in ("recorded", "watched", "error"))
    own = [text.removeprefix(_PREFIX) for text in flags["read"] if text.startswith(_PREFIX)]
    flags["read"] = [text for text in flags["read"] if not text.startswith(_PREFIX)]
    options = {name: option_value(name, text) for name, _, text in (o.partition("=") for o in own)}
    clock: dict[str, Any] = {name: options.pop(name, None) for name in _OF_THE_CLOCK}
    has_steps = flags["scenario"] or flags["steps"] is not None
    has_start = any(flags[name] for name in ("scenario", "source", "pick", "start"))

    scenario, limits = scenario_of(flags), FileLimits.for_memory(memory_limit(None))
    problem, named = scenario.problem(), scenario.load()
    files: dict[str, Any] = {
        role: open_file(path, ReadOptions.of(options), limits, role)
        for role, path in paths.items()
        if path
    }
    with asking_by_flag(_PREFIX):
        observed = observe(
            problem.network,
            problem.model,
            budget=Budget.of(None),
            recorded=recorded or None,
            watched=[named.network.nodes[named.index_of(w, "node")] for w in watched] or None,
            error=error,
            initial=problem.initial if has_start else None,
            steps=scenario.steps if has_steps else None,
            seeks_source=seeks_source,
            **files,
            **clock,
        )
    guesses = [advice_by_flag(guess, _PREFIX) for file in files.values() for guess in file.guesses]
    for note in filter(None, [*guesses, observed.note]):
        click.echo(note, err=True)
    return scenario, observed
