"""Finding the source, and choosing where to intervene."""

import time
from collections.abc import Iterator
from functools import partial
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd

import dmpviz as dv
from benchmarks.measure import LAM, SOURCE, STEPS, Row, clock, seconds
from dmpviz.base.progress import ignore_progress
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.problem import pose
from dmpviz.studies.intervention import scoring
from dmpviz.studies.intervention.search import search
from dmpviz.studies.intervention.task import Task
from dmpviz.studies.source.random_outbreak import draw_outbreak
from dmpviz.studies.source.ranking import HIDDEN, eccentricities, mid_rank

_OUTBREAKS, _LEAST_NODES = 300, 15
_BUDGET = Budget.of(None)
_GREEDY = 5, _BUDGET, ignore_progress


def source_ranks(network: dv.Network, outbreaks: int) -> pd.DataFrame:
    """The true source's rank by each method, a row for each outbreak. Ties share their rank."""
    model, rng, rows = dv.SIR(0.5, 0.5), np.random.default_rng(1), []
    problem = pose(network, model, [], None, 5)
    for _ in range(outbreaks):
        outbreak = draw_outbreak(problem, _LEAST_NODES, rng, _BUDGET, ignore_progress)
        states = outbreak.last_states
        observed = dict(zip(network.nodes, np.take(model.states, states).tolist(), strict=True))
        scores = {
            "Jordan centre": -eccentricities(network, states),
            "random guess": (states > 0).astype(float),
        }
        everywhere = eccentricities(network, np.where(states > 0, states, HIDDEN))
        scores["Jordan centre, by any path"] = np.where(states > 0, -everywhere, -np.inf)
        for name, steps in (("DMP", 5), ("DMP, time unknown", None)):
            table = dv.find_source(network, model, observed, steps).set_index("node")
            scores[name] = table.log_likelihood.reindex(
                network.nodes, fill_value=-np.inf
            ).to_numpy()
        rows.append({name: mid_rank(score, outbreak.source) for name, score in scores.items()})
    return pd.DataFrame(rows).sort_index(axis=1)


def measure() -> Iterator[Row]:
    regular = dv.generate_network("regular", nodes=150, degree=4)
    for name, network in (("random regular", regular), ("karate", dv.load_network("karate"))):
        ranks = source_ranks(network, _OUTBREAKS)
        found = "; ".join(f"{way} {r.mean():.1f} ± {r.sem():.1f}" for way, r in ranks.items())
        yield Row(f"Mean rank of the true source, {name}", found)

    network, model = dv.load_network("facebook-like"), dv.SIR(LAM, 0.2)
    problem = pose(network, model, [SOURCE], None, STEPS)
    states = draw_outbreak(
        problem, 1000, np.random.default_rng(1), _BUDGET, ignore_progress
    ).last_states
    observed = dict(zip(network.nodes, np.take(model.states, states).tolist(), strict=True))
    taken = seconds(partial(dv.find_source, network, model, observed), 1, warm=False)
    yield Row(
        f"`find_source`, SIR, {(states > 0).sum():,} candidates, time unknown",
        clock(taken),
        "10 s",
        taken < 10,
    )

    slow = pose(network, dv.SIR(0.05, 0.5), [SOURCE], None, STEPS)
    for call, removes in (("choose_sources", False), ("choose_vaccinees", True)):
        task, start = Task(slow, removes), time.perf_counter()
        chosen = search(task, 10, _BUDGET, ignore_progress, runs=2000, rng=1)
        taken = time.perf_counter() - start
        yield Row(
            f"`{call}`, 10 nodes, `runs=2000`, SIR with λ = 0.05, μ = 0.5",
            clock(taken),
            "30 s",
            taken < 30,
        )
        judging = 10_000, 1, _BUDGET, ignore_progress
        scores = {
            scoring.OURS: scoring.score(task, chosen, *judging),
            "highest degree": scoring.score(task, task.candidates[:10].tolist(), *judging),
            "random": scoring.score_random(task, 10, *judging),
        }
        found = "; ".join(f"{way} {s.reached:.1f} ± {s.stderr:.1f}" for way, s in scores.items())
        yield Row("nodes reached, by Monte Carlo", found)
    yield from _against_greedy()


def greedy_by_monte_carlo(task: Task, k: int, runs: int) -> list[int]:
    chosen: list[int] = []

    def merit(node: int) -> float:
        return task.merit(
            [*chosen, node], scoring.score(task, [*chosen, node], runs, *_GREEDY).result
        )

    for _ in range(k):
        chosen.append(max((n for n in task.candidates.tolist() if n not in chosen), key=merit))
    return chosen


def _against_greedy() -> Iterator[Row]:
    networks = {
        "Les Misérables": (dv.load_network("les-miserables"), "Valjean"),
        "Barabási–Albert, 200 nodes": (dv.load_network(nx.barabasi_albert_graph(200, 2, 1)), 0),
    }
    for (name, (network, source)), removes in product(networks.items(), (True, False)):
        task = Task(pose(network, dv.SIR(0.15, 0.3), [source], None, STEPS), removes)
        choices = [
            search(task, 3, _BUDGET, ignore_progress, runs=runs, rng=1) for runs in (0, 2000)
        ]
        choices.append(greedy_by_monte_carlo(task, 3, 4000))
        alone, ours, greedy = (
            scoring.score(task, chosen, 200_000, 9, _BUDGET, ignore_progress).reached
            for chosen in choices
        )
        yield Row(
            f"Three {'vaccinees' if removes else 'sources'}, {name}: nodes reached",
            f"{ours:.1f}; by DMP alone {alone:.1f}; greedy Monte Carlo {greedy:.1f}",
            "within 1% of greedy",
            ours <= 1.01 * greedy if removes else ours >= 0.99 * greedy,
        )
