"""``dmpviz run``."""

from pathlib import Path
from typing import Any

import click

from dmpviz.cli.options import FILE, LISTING, force_option, scenario_of, scenario_options
from dmpviz.cli.output import check_out, progress_bar, say_if_not_dmp, write
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.methods import METHODS, pass_messages
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.views.exports.animation import MEDIA_TYPES, animation_of


@click.command(epilog=LISTING)
@scenario_options
@click.option(
    "--format",
    "kind",
    type=click.Choice(list(MEDIA_TYPES)),
    help="html and gif are the animation.  [default: by the ending of --out, or csv]",
)
@click.option("--out", type=FILE, help="The file to write.  [default: standard output]")
@force_option
def run(kind: str | None, out: Path | None, force: bool, **flags: Any) -> None:
    """Solve one scenario, and write its marginals or its animation.

    The CSV's columns are t, node, state and probability. With --runs, Monte Carlo adds mc and
    stderr. --source can be repeated; without it the spread starts at a bundled network's first
    node, a generated one's most central, or a file's best connected.

    \b
    Examples:
      dmpviz run --network karate --model rumor --set lam=0.3 --source 0 --steps 10
      dmpviz run --network edges.csv --model sir --out spread.gif
    """
    scenario = scenario_of(flags)
    check_out(out, force)
    problem, budget, sampled = scenario.problem(), Budget.of(None), None
    say_if_not_dmp(scenario)
    with progress_bar(METHODS[problem.method].title) as progress:
        result = pass_messages(problem, budget, progress)
    if scenario.runs:
        with progress_bar("Monte Carlo") as progress:
            sampled = sample(problem, scenario.runs, scenario.seed, budget, progress)
    ending = out.suffix.lower().removeprefix(".") if out else ""
    kind = kind or (ending if ending in MEDIA_TYPES else "csv")
    write(out, animation_of(scenario, result, sampled).render(kind))
