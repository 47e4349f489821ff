"""Loading what visitors will need, before they ask for it."""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil


def start() -> None:
    """What the first picture needs, while the first browser is still starting."""
    threading.Thread(target=_load_explore, daemon=True).start()


@cache
def start_the_rest() -> None:
    """Call once a picture is out."""
    threading.Thread(target=_load_the_rest, daemon=True).start()


def _load_explore() -> None:
    from dmpviz.base.progress import ignore_progress
    from dmpviz.scenario.value import Scenario
    from dmpviz.ui.server.cached_solves import run_dmp, run_monte_carlo

    run_dmp(Scenario(), ignore_progress)
    run_monte_carlo(Scenario(), ignore_progress)


def _load_the_rest() -> None:
    """Another process compiles into the kernel cache, since a thread here would make drags jerk."""
    import plotly.graph_objects as go

    from dmpviz.scenario.value import Scenario

    go.Figure([go.Scatter(), go.Heatmap(), go.Bar()], {"xaxis": {"title": "t"}}).to_json()
    Scenario("facebook-like").load()
    command, above = [sys.executable, "-m", __name__], Path(__file__).parents[3]
    with suppress(OSError, psutil.Error):  # each page then compiles its own
        child = subprocess.Popen(command, stdin=subprocess.PIPE, cwd=above)
        psutil.Process(child.pid).nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))
        child.wait()


def compile_kernels() -> None:
    """The likeliest to be needed come first."""
    import dmpviz as dv
    from dmpviz.models.catalogue import MODELS
    from dmpviz.networks.layout import layout
    from dmpviz.scenario.value import Scenario

    network, sir = dv.load_network("karate"), dv.SIR(0.3, 0.2)
    layout(network)
    for name in MODELS:
        scenario = Scenario(model=name)
        question = network, scenario.build_model(), scenario.source_nodes(), 3
        dv.solve(*question, method=scenario.usual_method)
        dv.simulate(*question, runs=1, rng=1)
    dv.solve(network, sir, [0], 3, method="branched", branches=2)
    moves = dv.outbreaks(network, sir, [0], 3, runs=1, rng=1)
    for recorded in (["I", "R"], ["I"]):
        dv.fit(network, sir, moves=moves[moves.state.isin(recorded)], recorded=recorded, rng=1)
    dv.infer(dv.generate_network("tree"), sir, [0], 3)
    dv.choose_vaccinees(network, sir, 1, sources=[0], steps=3)


def _end_with_the_server() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    compile_kernels()
