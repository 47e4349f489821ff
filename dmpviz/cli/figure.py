"""``dmpviz figure``."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from dmpviz.cli.options import fields_of, force_option, setting_options
from dmpviz.cli.output import check_out, progress_bar, write
from dmpviz.solvers.budget import Budget
from dmpviz.studies.paper_figures import CAPTIONS, PaperFigure, refine
from dmpviz.views.exports.csv_table import to_csv


@click.command()
@click.argument("number", type=click.Choice(list(CAPTIONS)), metavar="NUMBER")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    required=True,
    metavar="DIR",
    help="The folder to write to. It is made if need be.",
)
@click.option(
    "--format",
    "formats",
    type=click.Choice(["svg", "pdf", "png"], case_sensitive=False),
    multiple=True,
    help="Also write this format for print. Needs Chrome or Chromium. Repeatable.",
)
@setting_options(
    "directed", "sources", "steps", "runs", "seed", steps="the caption's", runs="the caption's"
)
@click.option("--node", multiple=True, metavar="LABEL", help="A node to show in figure 3.")
@force_option
def figure(number: str, out: Path, formats: Sequence[str], force: bool, **flags: Any) -> None:
    """Compute the paper's figure 3, 4 or 5 from its caption.

    Writes an HTML page that works offline, and a CSV file for each panel.

    \b
    Example:
      dmpviz figure 5 --out figures --format pdf --source 16
    """
    from dmpviz.views.charts import paper as paper_charts
    from dmpviz.views.exports import printing

    fields = fields_of(flags)
    chosen = PaperFigure.as_captioned(number).updated(fields)
    fields.finish()
    stem = f"figure-{number}"
    with progress_bar(f"Figure {number}") as progress:
        versions = refine(chosen, Budget.of(None), progress)
        data = next(versions)
        out.mkdir(parents=True, exist_ok=True)
        names = [f"{stem}-{panel.name}.csv" for panel in paper_charts.panels(data)]
        for name in [*(f"{stem}.{kind}" for kind in ("html", *formats)), *names]:
            check_out(out / name, force)
        *_, data = data, *versions

    sheet = printing.sheet(data)
    tables = [to_csv(panel.table) for panel in paper_charts.panels(data)]
    files: dict[str, str | bytes] = {f"{stem}.html": printing.to_html(sheet)}
    files |= dict(zip(names, tables, strict=True))
    # Everything is drawn before anything is written, so a missing browser leaves no half set.
    files |= {f"{stem}.{kind}": image for kind, image in printing.to_images(sheet, formats).items()}
    for name, content in files.items():
        write(out / name, content)
        click.echo(out / name)
    click.echo(paper_charts.result_line(data))
