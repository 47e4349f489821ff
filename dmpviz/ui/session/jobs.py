"""Work on a background thread, so that the page stays live and a moved control can drop it."""

import os
import sys
import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from typing import Any, Generic, NoReturn, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.progress import Progress
from dmpviz.ui.server.cache import RESULTS, ResultKey
from dmpviz.ui.server.page_queue import PAGES
from dmpviz.ui.session import dialogs

T = TypeVar("T")

# Waiting this long is less jarring than drawing the page twice.
WORTH_WAITING_SECONDS = 0.5
LAYOUT = "layout"  # a role that outlasts a change of rates
_POLL_SECONDS = 0.25
_NICENESS = 8  # on a busy server, pages are served before solvers get the cores
_RUNNING: set[object] = set()


class Dropped(Exception):
    """Raised inside work that nobody waits for any more."""


class Job(Generic[T]):
    """What the shared cache holds under a `ResultKey` is taken for its result."""

    def __init__(self, key: Hashable, work: Callable[[Progress], T]) -> None:
        self.key = key
        self.fraction = 0.0
        self.dropped = False
        self._future: Future[T] = Future()
        # On a busy server, even a thread is a wait.
        if isinstance(key, ResultKey) and (known := RESULTS.get(key)) is not None:
            self._future.set_result(known)
        else:
            threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: Callable[[Progress], T]) -> None:
        # A lone job keeps its priority, or a browser on the same machine would starve it.
        # Only Linux has a priority for each thread.
        if _RUNNING and sys.platform == "linux":
            os.nice(_NICENESS)
        _RUNNING.add(self)
        try:
            self._future.set_result(work(self._report))
        except Exception as error:
            self._future.set_exception(error)
        finally:
            _RUNNING.discard(self)

    def _report(self, fraction: float) -> None:
        if self.dropped:
            raise Dropped
        self.fraction = fraction

    def finishes_within(self, seconds: float) -> bool:
        if not self._future.done():
            with PAGES.stepping_aside():
                wait([self._future], seconds)
        return self._future.done()

    def result(self) -> T:
        if isinstance(self._future.exception(), Dropped):
            st.rerun()  # runs of the page overlap, and another one has dropped this job
        return self._future.result()

    def wait(self, area: DeltaGenerator, doing: str) -> NoReturn:
        """Show progress in ``area`` until the job ends, then draw the page again.

        Each update also lets Streamlit end this run in favour of a newer one.
        """
        slot = area.empty()
        while not self.finishes_within(_POLL_SECONDS):
            slot.progress(min(self.fraction, 1.0), text=f"{doing}… {self.fraction:.0%}")
            _give_way_to_a_dialog()
        st.rerun()

    def redraw_soon(self, seconds: float = WORTH_WAITING_SECONDS) -> NoReturn:
        """For a page that shows partial results."""
        _give_way_to_a_dialog()
        self.finishes_within(seconds)
        st.rerun()


def _give_way_to_a_dialog() -> None:
    """Its controls would wait for this run to end. Closing it draws the page again."""
    if dialogs.current():
        st.stop()


class _Jobs(dict[str, Job[Any]]):
    def __del__(self) -> None:
        """The session has ended, and its work would keep its files in memory."""
        for job in self.values():
            job.dropped = True


def _jobs() -> dict[str, Job[Any]]:
    jobs: dict[str, Job[Any]] = st.session_state.setdefault("jobs", _Jobs())
    return jobs


def keep_only(**wanted: Hashable) -> None:
    """Drop this visitor's jobs, except those whose role and key are given, and the layout."""
    for role, job in list(_jobs().items()):
        if role != LAYOUT and wanted.get(role) != job.key:
            drop(role)


def drop(role: str) -> None:
    if job := _jobs().pop(role, None):
        job.dropped = True


def start(role: str, key: Hashable, work: Callable[[Progress], T]) -> Job[T]:
    """The visitor's one job in this role. It carries on across reruns while its key stays."""
    jobs = _jobs()
    if role in jobs and jobs[role].key != key:
        drop(role)
    if role not in jobs:
        jobs[role] = Job(key, work)
    return jobs[role]


def result_of(
    role: str, key: Hashable, work: Callable[[Progress], T], area: DeltaGenerator, doing: str
) -> T:
    """For work that the page cannot go on without. Meanwhile ``area`` shows its progress."""
    job = start(role, key, work)
    if not job.finishes_within(WORTH_WAITING_SECONDS):
        job.wait(area, doing)
    return job.result()
