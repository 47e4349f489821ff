"""Loading what the first visitor will need, while their browser is still starting."""

import threading


def start() -> None:
    threading.Thread(target=_load, daemon=True).start()


def _load() -> None:
    from dmpviz.base.progress import ignore_progress
    from dmpviz.scenario.value import Scenario
    from dmpviz.ui.server.cached_solves import run_dmp, run_monte_carlo

    run_dmp(Scenario(), ignore_progress)
    run_monte_carlo(Scenario(), ignore_progress)
