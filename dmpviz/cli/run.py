"""``dmpviz run``."""

from pathlib import Path
from typing import Any

import click

from dmpviz.cli.options import FILE, LISTING, force_option, scenario_of, scenario_options
from dmpviz.cli.output import check_writable, progress_bar, write
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.dmp.dispatch import pass_messages
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.studies.comparison import paired_frame
from dmpviz.views.tables import to_csv


@click.command(epilog=LISTING)
@scenario_options
@click.option("--out", type=FILE, help="The CSV file to write.  [default: standard output]")
@force_option
def run(out: Path | None, force: bool, **flags: Any) -> None:
    """Solve one scenario, and write its marginals as CSV.

    The columns are t, node, state and probability, which is DMP's. With --runs, Monte Carlo adds
    mc and stderr. --source can be repeated; without it the spread starts at the network's
    first node, or at the most central one of a generated network.

    \b
    Example:
      dmpviz run --network karate --model rumor --set lam=0.3 --source 0 --steps 10
    """
    scenario = scenario_of(flags)
    check_writable(out, force)
    problem, budget, sampled = scenario.problem(), Budget.of(None), None
    with progress_bar("DMP") as progress:
        dmp = pass_messages(problem, budget, progress)
    if scenario.runs:
        with progress_bar("Monte Carlo") as progress:
            sampled = sample(problem, scenario.runs, scenario.seed, budget, progress)
    write(out, to_csv(paired_frame(dmp, sampled).rename(columns={"dmp": "probability"})))
