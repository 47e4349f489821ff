"""``dmpviz sweep``."""

import logging
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, Executor
from contextlib import ExitStack, closing, contextmanager, nullcontext
from pathlib import Path
from typing import Any

import click

from dmpviz.base.errors import InputError, LimitError
from dmpviz.cli.journal import Journal
from dmpviz.cli.options import FILE, LISTING, force_option, scenario_of, scenario_options
from dmpviz.cli.output import check_out, progress_bar, say_if_not_dmp, write
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import Budget
from dmpviz.studies.sweep.api import Request
from dmpviz.studies.sweep.axis import parse_axis
from dmpviz.studies.sweep.cell import Cell
from dmpviz.studies.sweep.measures import LARGE, MEASURES
from dmpviz.studies.sweep.plan import Plan
from dmpviz.studies.sweep.variables import choice_fields, scenario_at, variables_of, variants_of
from dmpviz.views.explorable import explorable_of
from dmpviz.views.exports.csv_table import to_csv

_CONNECT_SECONDS = 10


@click.command(epilog=LISTING)
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="NAME=FROM:TO:POINTS",
    help="Any number or choice of the scenario. Add :log for a logarithmic scale, or give a list "
    "such as mu=0.1,0.5, network=karate,tree or source=all. Repeatable.",
)
@scenario_options
@click.option("--measure", metavar="NAME", help=f"One row for each cell: {', '.join(MEASURES)}.")
@click.option("--state", metavar="NAME", help="Of a measure such as peak.  [default: the second]")
@click.option(
    "--large",
    type=float,
    default=LARGE,
    metavar="SHARE",
    help=f"From which an outbreak is large.  [default: {LARGE}]",
)
@click.option(
    "--check", is_flag=True, help="Check a few cells by Monte Carlo, and all if they are far off."
)
@click.option("--out", type=FILE, help="The CSV or HTML file to write.  [default: standard output]")
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler, instead of local cores.")
@force_option
def sweep(
    vary: Sequence[str], out: Path | None, scheduler: str | None, force: bool, **flags: Any
) -> None:
    """Solve a scenario over a grid of settings, and write CSV.

    The columns are the swept settings, t, state and dmp, the mean over nodes. With --runs there
    are also mc, mean_error and noise_floor.

    With --out FILE.html it is instead a page with a slider for each setting, that works offline.

    Finished cells are kept in FILE.partial. To resume an interrupted sweep, repeat its command.

    \b
    Example:
      dmpviz sweep --model sir --vary lam=0:1:21 --vary mu=0.1,0.5 --out sir.csv
    """
    asked = {name: flags.pop(name) for name in ("measure", "state", "large", "check")}
    scenario = scenario_of(flags)
    request, grid = Request.of(**asked, runs=scenario.runs), _grid(vary, scenario)
    check_out(out, force)
    say_if_not_dmp(scenario)
    if out is not None and out.suffix.lower() in (".html", ".htm"):
        given = {"scheduler": scheduler, "measure": request.gauge, "check": request.check}
        for flag in [flag for flag, value in given.items() if value]:
            raise InputError(f"--{flag} applies only to a table, and not to a page with sliders.")
        page = explorable_of(scenario, grid, Budget.of(None))
        with progress_bar(f"{page.plan.size:,} cells") as progress:
            write(out, page.solve(progress).page)
        return
    plan = Plan.of_scenario(scenario, grid, Budget.of(None), request.wanted)
    request.admit(plan)
    journal = None
    if out is not None and (out.is_file() or not out.exists()):
        journal = Journal(out.with_name(f"{out.name}.partial"), _settings(scenario, plan))
    cells = _resumed(journal, scenario, plan) if journal else {}
    if cells:
        click.echo(f"Resuming: {len(cells):,} of {plan.size:,} cells are done.", err=True)

    missing = [index for index in range(plan.size) if index not in cells]
    try:
        with _executor(scheduler) as executor:
            with (
                progress_bar(f"{len(missing):,} cells") as progress,
                closing(plan.run(missing, executor, progress)) as finished,
            ):
                for index, cell in finished:
                    cells[index] = cell
                    if journal and not cell.missing:  # another machine may have room for it
                        journal.add(index, cell.arrays)
            with progress_bar("Checking") if request.check else nullcontext(progress) as report:
                table, notes = request.finish(plan, cells, executor, report)
    except (KeyboardInterrupt, CancelledError) as cause:
        state = f"after {len(cells):,} of {plan.size:,} cells."
        state += " Repeat the command to resume." if journal else ""
        if isinstance(cause, KeyboardInterrupt):
            raise click.Abort(f"Interrupted {state}") from None
        raise click.ClickException(f"Lost the scheduler {state}") from None
    for note in dict.fromkeys([*table.attrs.values(), *notes]):
        click.echo(note, err=True)
    write(out, to_csv(table))
    if journal:
        journal.path.unlink(missing_ok=True)


def _grid(specifications: Sequence[str], scenario: Scenario) -> dict[str, list[Any]]:
    """The choices are read first, since they decide which numbers there are."""
    texts: dict[str, str] = {}
    for text in specifications:
        if (name := text.partition("=")[0]) in texts:
            raise InputError(f"--vary names {name} twice.")
        texts[name] = text
    known = variables_of(scenario)
    chosen = {
        n: parse_axis(texts[n], known[n]).values for n in texts.keys() & choice_fields(scenario)
    }
    for variant in variants_of(scenario, chosen):
        known = {**variant.parameters, **known}
    return {name: parse_axis(text, known.get(name)).values for name, text in texts.items()}


def _settings(scenario: Scenario, plan: Plan) -> dict[str, object]:
    """What says which sweep a journal is of."""
    settings: dict[str, object] = {"scenario": scenario.to_query(), "grid": plan.axes}
    if scenario.files:
        settings["files"] = {"sha256": [file.digest for file in scenario.files]}
    if revised := scenario.revised_readings():  # the cells of an older reading must not be kept
        settings["readings"] = revised
    return settings | ({} if plan.wanted == "curves" else {"cells": plan.wanted})


def _resumed(journal: Journal, scenario: Scenario, plan: Plan) -> dict[int, Cell]:
    """A journal has the numbers, and the model says which states they are of."""
    of_model = [name for name, field in choice_fields(scenario).items() if field.name == "model"]
    cells = {}
    for index, arrays in journal.resume().items():
        if not 0 <= index < plan.size:
            raise InputError(f"{journal.path} is damaged: this grid has no cell {index}.")
        chosen = {name: value for name, value in plan.values(index).items() if name in of_model}
        cells[index] = Cell.of(scenario_at(scenario, chosen).build_model(), arrays)
    return cells


@contextmanager
def _executor(scheduler: str | None) -> Iterator[Executor | None]:
    if scheduler is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise click.ClickException(
            '--scheduler needs Dask. In the source folder, run: pip install ".[cluster]"'
        ) from None
    with ExitStack() as stack:
        # Dask logs a traceback for each failure, and we say it in one line.
        logging.disable()
        stack.callback(logging.disable, logging.NOTSET)
        try:
            client = stack.enter_context(Client(scheduler, timeout=_CONNECT_SECONDS))
        except (OSError, ValueError) as error:
            raise click.ClickException(f"No scheduler answers at {scheduler}: {error}") from None
        if not client.nthreads():
            click.echo("Waiting for a worker to join the scheduler.", err=True)
        try:
            yield client.get_executor(pure=False)
        except (CancelledError, InputError, LimitError, OSError):
            raise
        except Exception as error:
            raise click.ClickException(
                "The cluster could not run the sweep. Its scheduler and workers all need this "
                f"version of dmpviz. {type(error).__name__}: {str(error)[:150]}"
            ) from None
