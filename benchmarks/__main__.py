"""``make bench``: print each measurement beside its target."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from pathlib import Path

import click

from benchmarks import accuracy, browser, files, fitting, inference, load, peers, solvers, uses
from benchmarks.measure import Row

_IN_UNITS = ("solvers", "scaling", "fit", "infer")
_SECTIONS = ("peers", *_IN_UNITS, "accuracy", "coverage", "files", "uses", "browser", "load")


@click.command()
@click.argument("sections", nargs=-1, type=click.Choice(_SECTIONS))
@click.option(
    "--studies",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Real spreads to fit too: a folder for each, with edges.csv and times.csv.",
)
def main(sections: Sequence[str], studies: Path | None) -> None:
    """Measure the given sections, or all of them. That takes about half an hour."""
    wanted, unit = set(sections or _SECTIONS), None
    click.echo("| work | measured | target | |\n|---|---|---|---|")
    if wanted & {"peers", *_IN_UNITS}:
        rows, unit = peers.measure(only_unit="peers" not in wanted)
        click.echo("\n".join(map(str, rows)))
    measures: dict[str, Callable[[], Iterable[Row]]] = {
        "solvers": lambda: chain(solvers.workload(unit), solvers.richer_models()),
        "scaling": lambda: solvers.scaling(unit),
        "fit": lambda: fitting.speed(unit, studies),
        "infer": lambda: inference.measure(unit),
        "accuracy": accuracy.measure,
        "coverage": fitting.coverage,
        "files": files.measure,
        "uses": uses.measure,
        "browser": browser.measure,
        "load": load.measure,
    }
    for name, measure in measures.items():
        for row in measure() if name in wanted else ():
            click.echo(row)


if __name__ == "__main__":
    main()
