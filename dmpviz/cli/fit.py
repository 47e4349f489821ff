"""``dmpviz fit``."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from dmpviz.base.progress import ignore_progress
from dmpviz.cli.observations import observation_options, observed_in
from dmpviz.cli.options import FILE, LISTING, force_option, scenario_options
from dmpviz.cli.output import check_out, progress_bar, write
from dmpviz.solvers.budget import Budget
from dmpviz.studies.fit.api import fit_evidence
from dmpviz.studies.fit.check import check_model
from dmpviz.views.exports.csv_table import to_csv


@click.command(epilog=LISTING)
@observation_options
@click.option(
    "--free",
    multiple=True,
    metavar="RATE",
    help="A rate to fit. Repeatable.  [default: all above 0]",
)
@scenario_options
@click.option("--out", type=FILE, help="The CSV file to write.  [default: standard output]")
@force_option
def fit(free: Sequence[str], out: Path | None, force: bool, **flags: Any) -> None:
    """Estimate a model's rates from an observed outbreak, and write CSV.

    The columns are rate, estimate, low and high, for a 95% interval. Without --source, the start is
    the rows at time 0. Without --steps, the observations end with their last row.

    --read seen.NAME=VALUE says how to read them, such as seen.time=onset or seen.step_length=1w.

    \b
    Example:
      dmpviz fit --network contacts.csv --model sir --moves cases.csv
    """
    check_out(out, force)
    (scenario, observed), budget = observed_in(flags), Budget.of(None)
    with progress_bar("Fitting") as progress:
        found = fit_evidence(observed, free or None, scenario.seed, budget, progress)
    check = check_model(observed, found.model, budget, ignore_progress)
    for note in [*found.notes, check.sentence("the fitted model")]:
        click.echo(note, err=True)
    write(out, to_csv(found.table.reset_index()))
