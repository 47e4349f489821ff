"""Other simulators on the independent cascade: first the same marginals, then their time."""

import json
import subprocess
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from scipy.stats import binom

import dmpviz as dv
from benchmarks.measure import LAM, RUNS, SOURCE, STEPS, Row, in_units, seconds
from dmpviz.base.arrays import Floats

# Takes the graph, the source and the runs. Gives the seconds, and how often each node was reached.
Peer = Callable[[nx.Graph, int, int], tuple[float, Floats]]

_SYSTEM_PYTHON = "/usr/bin/python3"
_OUR_RUNS = 400_000


def _measure(
    graph: nx.Graph, runs: int, cascade: Callable[[], object], reached: Callable[[], Iterable[int]]
) -> tuple[float, Floats]:
    """Reading the result is left out of a peer's time, though it is part of ours."""
    elapsed = seconds(
        lambda: [cascade() for _ in range(runs)], 3 if runs == RUNS else 1, warm=False
    )
    counts = np.zeros(len(graph))
    for _ in range(runs):
        counts[list(reached())] += 1
    return elapsed, counts


def _cynetdiff(graph: nx.Graph, source: int, runs: int) -> tuple[float, Floats]:
    from cynetdiff.utils import networkx_to_ic_model

    model: Any = networkx_to_ic_model(graph, activation_prob=LAM, rng=1)[0]
    model.set_seeds([source])

    def cascade() -> None:
        model.reset_model()
        for _ in range(STEPS):
            model.advance_model()

    def reached() -> Any:
        cascade()
        return model.get_activated_nodes()

    return _measure(graph, runs, cascade, reached)


def _eon(graph: nx.Graph, source: int, runs: int) -> tuple[float, Floats]:
    import EoN

    rng = np.random.default_rng(1)

    def cascade(full: bool = False) -> Any:
        return EoN.basic_discrete_SIR(
            graph, LAM, [source], tmax=STEPS, rng=rng, return_full_data=full
        )

    def reached() -> list[int]:
        return [
            node for node, state in cascade(True).get_statuses(time=STEPS).items() if state != "S"
        ]

    return _measure(graph, runs, cascade, reached)


def _ndlib(graph: nx.Graph, source: int, runs: int) -> tuple[float, Floats]:
    from ndlib.models.epidemics import SIRModel
    from ndlib.models.ModelConfig import Configuration

    model, settings = SIRModel(graph, seed=1), Configuration()
    settings.add_model_parameter("beta", LAM)
    settings.add_model_parameter("gamma", 1)
    settings.add_model_initial_configuration("Infected", [source])
    model.set_initial_status(settings)

    def cascade() -> None:
        model.reset([source])
        for _ in range(STEPS + 1):  # the first iteration only reports the start
            model.iteration(node_status=False)

    def reached() -> list[int]:
        cascade()
        return [node for node, state in model.status.items() if state]

    return _measure(graph, runs, cascade, reached)


def _graph_tool(graph: nx.Graph, source: int, runs: int) -> tuple[float, Floats]:
    job = {"edges": list(graph.edges), "source": source, "lam": LAM, "steps": STEPS, "runs": runs}
    script = Path(__file__).with_name("graph_tool_peer.py")
    done = subprocess.run(
        [_SYSTEM_PYTHON, "-I", script], input=json.dumps(job), capture_output=True, text=True
    )
    if "ModuleNotFoundError" in done.stderr:
        raise ImportError("graph_tool")
    if done.returncode:
        raise RuntimeError(done.stderr)
    found = json.loads(done.stdout)
    return found["seconds"], np.array(found["reached"])


# The slow ones do fewer runs, and their time is scaled up.
_PEERS: dict[str, tuple[Peer, int, str]] = {
    "CyNetDiff": (_cynetdiff, RUNS, "pip install cynetdiff"),
    "graph-tool": (_graph_tool, RUNS, "apt-get install python3-graph-tool"),
    "EoN": (_eon, 300, "pip install EoN"),
    "NDlib": (_ndlib, 200, "pip install ndlib six"),
}


def agrees(counts: Floats, runs: int, truth: Floats) -> bool:
    """Every node's count must be a likely one, and so must the outbreak's mean size."""
    slack = 5 * np.sqrt(truth * (1 - truth) / _OUR_RUNS)  # our own estimate is sampled too
    too_low = binom.cdf(counts, runs, (truth - slack).clip(0, 1)) < 1e-7
    too_high = binom.sf(counts - 1, runs, (truth + slack).clip(0, 1)) < 1e-7
    size_gap = abs(counts.mean() / runs - truth.mean())
    return not (too_low | too_high).any() and bool(size_gap < 0.1 / np.sqrt(runs))


def measure(only_unit: bool) -> tuple[list[Row], float | None]:
    """The rows, and the unit U if CyNetDiff is there and agrees with us."""
    network = dv.load_network("facebook-like")
    ours = dv.simulate(network, dv.SIR(LAM, 1), [SOURCE], STEPS, runs=_OUR_RUNS, rng=1)
    graph = nx.empty_graph(len(network.nodes))
    graph.add_edges_from(network.edges.tolist())
    rows, unit = [], None
    for name, (peer, runs, install) in list(_PEERS.items())[: 1 if only_unit else None]:
        work = f"{name}, 10⁴ runs" + (f" (scaled from {runs})" if runs != RUNS else "")
        try:
            elapsed, counts = peer(graph, network.nodes.index(SOURCE), runs)
        except (ImportError, FileNotFoundError):
            rows.append(Row(work, f"missing: `{install}`"))
            continue
        if not agrees(counts, runs, 1 - ours["S"][-1]):
            rows.append(Row(work, "its marginals differ from ours, so no time is compared"))
            continue
        if name == "CyNetDiff":
            unit = elapsed
        rows.append(Row(work, in_units(elapsed * RUNS / runs, unit), "same marginals", True))
    return rows, unit
