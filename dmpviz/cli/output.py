"""Where results go, and showing progress."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from dmpviz.base.progress import Progress
from dmpviz.base.writing import check_writable, write_whole
from dmpviz.scenario.value import Scenario
from dmpviz.studies.accuracy.verdict import WHY_NO_DMP

_TICKS = 1000


def check_out(path: Path | None, force: bool) -> None:
    """Call before the work, so that a long job does not end in a refusal."""
    if path is not None:
        check_writable(path, force, "--force")


def write(path: Path | None, content: str | bytes) -> None:
    """To standard output if there is no path."""
    if path is None:
        click.echo(content.encode() if isinstance(content, str) else content, nl=False)
    else:
        write_whole(path, content)


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """On standard error, and only if that is a terminal."""
    with click.progressbar(
        length=_TICKS, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:
        yield lambda fraction: bar.update(round(fraction * _TICKS) - bar.pos)


def say_if_not_dmp(scenario: Scenario) -> None:
    if scenario.solver[0] != scenario.method:
        click.echo(f"Using {scenario.method_name}. {WHY_NO_DMP}", err=True)
