"""Writing results whole or not at all, and showing progress."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from dmpviz.errors import InputError
from dmpviz.progress import Progress

_TICKS = 1000


def check_writable(path: Path | None, force: bool) -> None:
    """Call before the work, so that a long job does not end in a refusal."""
    if path is None or _is_stream(path):
        return
    if path.exists() and not force:
        raise InputError(f"{path} exists. Choose another name, or replace it with --force.")
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist.")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"The folder {path.parent} cannot be written to.")


def _is_stream(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()


def write(path: Path | None, content: str | bytes) -> None:
    """To standard output if there is no path."""
    data = content.encode() if isinstance(content, str) else content
    if path is None:
        click.echo(data, nl=False)
    elif _is_stream(path):  # renaming would replace the device itself
        path.write_bytes(data)
    else:
        target = path.resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """On standard error, and only if that is a terminal."""
    with click.progressbar(
        length=_TICKS, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:
        yield lambda fraction: bar.update(round(fraction * _TICKS) - bar.pos)
