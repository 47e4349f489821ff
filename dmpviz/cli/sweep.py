"""``dmpviz sweep``."""

import logging
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, Executor
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

import click

from dmpviz.base.errors import InputError, LimitError
from dmpviz.cli.journal import Journal
from dmpviz.cli.options import FILE, LISTING, force_option, scenario_of, scenario_options
from dmpviz.cli.output import check_out, progress_bar, say_if_not_dmp, write
from dmpviz.scenario.link import parse_number
from dmpviz.solvers.budget import Budget
from dmpviz.studies.sweep.plan import Plan
from dmpviz.studies.sweep.view import Axis, SweepSpace
from dmpviz.views.explorable import explorable_of
from dmpviz.views.exports.csv_table import to_csv

_CONNECT_SECONDS = 10


@click.command(epilog=LISTING)
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="NAME=FROM:TO:POINTS",
    help="A rate or a net. setting to sweep, or a list such as mu=0.1,0.5. Repeatable.",
)
@scenario_options
@click.option("--out", type=FILE, help="The CSV or HTML file to write.  [default: standard output]")
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler, instead of local cores.")
@force_option
def sweep(
    vary: Sequence[str], out: Path | None, scheduler: str | None, force: bool, **flags: Any
) -> None:
    """Solve a scenario over a grid of parameters, and write CSV.

    The columns are the swept parameters, t, state and dmp, the mean over nodes. With --runs there
    are also mc, mean_error and noise_floor.

    With --out FILE.html it is instead a page with a slider for each parameter, that works offline.

    Finished cells are kept in FILE.partial. To resume an interrupted sweep, repeat its command.

    \b
    Example:
      dmpviz sweep --model sir --vary lam=0:1:21 --vary mu=0.1,0.5 --out sir.csv
    """
    scenario = scenario_of(flags)
    grid = _grid(vary, SweepSpace.of(scenario))
    check_out(out, force)
    say_if_not_dmp(scenario)
    if out is not None and out.suffix.lower() in (".html", ".htm"):
        if scheduler is not None:
            raise InputError("--scheduler applies only to a table. A page is solved here.")
        page = explorable_of(scenario, grid, Budget.of(None))
        with progress_bar(f"{page.plan.size:,} cells") as progress:
            write(out, page.solve(progress).page)
        return
    plan = Plan.of_scenario(scenario, grid, Budget.of(None))
    journal = None
    if out is not None and (out.is_file() or not out.exists()):
        settings: dict[str, object] = {"scenario": scenario.to_query(), "grid": grid}
        if scenario.files:
            settings["files"] = {"sha256": [file.digest for file in scenario.files]}
        if revised := scenario.revised_readings():  # the cells of an older reading must not be kept
            settings["readings"] = revised
        journal = Journal(out.with_name(f"{out.name}.partial"), settings)
    cells = journal.resume() if journal else {}
    if cells:
        click.echo(f"Resuming: {len(cells):,} of {plan.size:,} cells are done.", err=True)

    missing = [index for index in range(plan.size) if index not in cells]
    try:
        with (
            _executor(scheduler) as executor,
            progress_bar(f"{len(missing):,} cells") as progress,
            closing(plan.run(missing, executor, progress)) as finished,
        ):
            for index, cell in finished:
                cells[index] = cell
                if journal:
                    journal.add(index, cell)
    except (KeyboardInterrupt, CancelledError) as cause:
        state = f"after {len(cells):,} of {plan.size:,} cells."
        state += " Repeat the command to resume." if journal else ""
        if isinstance(cause, KeyboardInterrupt):
            raise click.Abort(f"Interrupted {state}") from None
        raise click.ClickException(f"Lost the scheduler {state}") from None
    write(out, to_csv(plan.frame(cells)))
    if journal:
        journal.path.unlink()


def _grid(specifications: Sequence[str], space: SweepSpace) -> dict[str, list[float]]:
    grid = {}
    for text in specifications:
        name, _, values = text.partition("=")
        if name in grid:
            raise InputError(f"--vary names {name} twice.")
        if values and ":" not in values:
            grid[name] = [parse_number(f"vary {name}", value) for value in values.split(",")]
        else:
            grid[name] = Axis.parse(text).fitted_to(space.parameters.get(name)).values
    return grid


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
