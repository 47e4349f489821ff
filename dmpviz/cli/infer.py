"""``dmpviz infer``."""

from pathlib import Path
from typing import Any

import click

from dmpviz.cli.observations import observation_options, observed_in
from dmpviz.cli.options import FILE, LISTING, force_option, scenario_options
from dmpviz.cli.output import check_out, progress_bar, write
from dmpviz.solvers.budget import Budget
from dmpviz.studies.source.choice import AUTO, METHODS, infer_from
from dmpviz.views.exports.animation import MEDIA_TYPES, animate
from dmpviz.views.exports.csv_table import to_csv


@click.command(epilog=LISTING)
@observation_options
@click.option("--by", type=click.Choice(METHODS), default=AUTO, help="How to weigh the evidence.")
@click.option("--suspects", is_flag=True, help="Write each node's chance of being the source.")
@scenario_options
@click.option("--out", type=FILE, help="A .csv, .html or .gif file.  [default: standard output]")
@force_option
def infer(by: str, suspects: bool, out: Path | None, force: bool, **flags: Any) -> None:
    """Give every node's probabilities at every time, given tests or moves.

    The CSV's columns are t, node, state and probability, and stderr for sampling. Without
    --source or a move at time 0, one unknown node is the source. Without --steps, the result ends
    with the last observation.

    --read seen.NAME=VALUE says how to read the observations, such as seen.state=result.

    \b
    Example:
      dmpviz infer --model sir --tests tests.csv --steps 10 --suspects
    """
    check_out(out, force)
    if flags["method"] is not None:
        raise click.UsageError("--method does not apply here. Choose with --by.")
    scenario, observed = observed_in(flags, seeks_source=True)
    with progress_bar("Weighing the observations") as progress:
        found = infer_from(observed, by, scenario.seed, Budget.of(None), progress)
    doubt = "These probabilities are unreliable. " * (not found.is_reliable)
    click.echo(doubt + found.note, err=True)
    ending = out.suffix.lower().removeprefix(".") if out else ""
    if suspects:
        write(out, to_csv(found.suspects))
    else:
        animation = animate(observed.problem.network, found)
        write(out, animation.render(ending if ending in MEDIA_TYPES else "csv"))
