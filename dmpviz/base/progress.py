"""The callback through which long work reports, and is stopped."""

from collections.abc import Callable
from typing import TypeAlias

from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError

# Called with the share of the work that is done. An exception raised in it stops the work.
Progress: TypeAlias = Callable[[float], object]


def ignore_progress(_: float) -> None:
    """The callback when the caller gave none."""


def reporter(progress: Progress | None) -> Progress:
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of one number, not {shown(progress)}.")
    return progress or ignore_progress


def part(progress: Progress, start: float, end: float) -> Progress:
    """For a stage that covers this stretch of the whole."""
    return lambda fraction: progress(start + fraction * (end - start))
