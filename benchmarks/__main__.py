"""``make bench``: print the table of docs/performance.md."""

from collections.abc import Iterable, Sequence

import click

from benchmarks import accuracy, browser, files, load, peers, solvers, uses
from benchmarks.measure import Row

_SECTIONS = ("peers", "solvers", "scaling", "accuracy", "files", "uses", "browser", "load")


def _show(rows: Iterable[Row]) -> None:
    for row in rows:
        click.echo(row)


@click.command()
@click.argument("sections", nargs=-1, type=click.Choice(_SECTIONS))
def main(sections: Sequence[str]) -> None:
    """Measure the given sections, or all of them. That takes about a quarter of an hour."""
    wanted, unit = set(sections or _SECTIONS), None
    click.echo("| work | measured | target | |\n|---|---|---|---|")
    if wanted & {"peers", "solvers", "scaling"}:
        rows, unit = peers.measure(only_unit="peers" not in wanted)
        _show(rows)
    if "solvers" in wanted:
        _show(solvers.workload(unit))
        _show(solvers.richer_models())
    if "scaling" in wanted:
        _show(solvers.scaling(unit))
    if "accuracy" in wanted:
        _show(accuracy.measure())
    if "files" in wanted:
        _show(files.measure())
    if "uses" in wanted:
        _show(uses.measure())
    if "browser" in wanted:
        _show(browser.measure())
    if "load" in wanted:
        _show(load.measure())


if __name__ == "__main__":
    main()
