"""Run by the system's Python, which is where graph-tool installs. JSON in, JSON out."""

import json
import sys
import timeit
from typing import Any

import numpy as np


def main() -> None:
    import graph_tool.all as gt

    job = json.load(sys.stdin)
    gt.seed_rng(1)
    graph = gt.Graph(directed=False)
    graph.add_edge_list(job["edges"])

    def run() -> Any:
        state = gt.SIRState(graph, beta=job["lam"], gamma=1, v0=job["source"])
        state.iterate_sync(niter=job["steps"])
        return state.get_state().a > 0

    elapsed = min(timeit.repeat(run, number=job["runs"], repeat=3))
    reached = sum((run() for _ in range(job["runs"])), np.zeros(graph.num_vertices()))
    json.dump({"seconds": elapsed, "reached": reached.tolist()}, sys.stdout)


if __name__ == "__main__":
    main()
