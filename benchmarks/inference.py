"""Inference from observations: its error, its odds on the source, and its time."""

import time
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import dmpviz as dv
from benchmarks.measure import SOURCE, STEPS, Row, against, clock, memory, seconds
from dmpviz.base.progress import ignore_progress
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.problem import pose
from dmpviz.studies.source.random_outbreak import draw_outbreak

_SEED, _OUTBREAKS, _LEAST_NODES = 7000, 300, 15
_TESTED_STEPS, _CASES, _RUNS_A_SOURCE, _FEWEST_KEPT = 5, 30, 6000, 2000


def _quietly(*question: Any, **more: Any) -> tuple[dv.Inference, float]:
    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        return dv.infer(*question, **more), time.perf_counter() - start


def _tests(network: dv.Network, states: np.ndarray, node: Any, t: Any) -> pd.DataFrame:
    """``states`` is (steps + 1, nodes)."""
    found = np.take(["S", "I", "R"], states[t, node])
    return pd.DataFrame({"node": [network.nodes[at] for at in node], "t": t, "state": found})


def _runs(network: dv.Network, model: dv.SIR, source: Any, steps: int, runs: int, rng: Any) -> Any:
    """(runs, steps + 1, nodes) states, from `outbreaks`, which shares no code with `infer`."""
    moves = dv.outbreaks(network, model, [source], steps, runs=runs, rng=rng)
    states = np.zeros((runs, steps + 1, len(network.nodes)), np.int8)
    nodes = pd.Index(network.nodes).get_indexer(moves.node)
    states[moves.run, moves.t, nodes] = moves.state.map({"I": 1, "R": 2})
    return np.maximum.accumulate(states, axis=1)


def _against_rejection() -> Iterator[Row]:
    """From an unknown source. A case counts if rejection keeps enough runs to be the judge."""
    network, model, rng = dv.load_network("karate"), dv.SIR(0.3, 0.2), np.random.default_rng(_SEED)
    each = (_runs(network, model, n, _TESTED_STEPS, _RUNS_A_SOURCE, rng) for n in network.nodes)
    pool, found = np.concatenate(list(each)), list[list[float]]()
    while len(found) < _CASES:
        count, truth = 1 + len(found) % 10, pool[rng.integers(len(pool))]
        node, t = rng.integers(34, size=count), rng.integers(1, _TESTED_STEPS + 1, size=count)
        if len(kept := pool[(pool[:, t, node] == truth[t, node]).all(axis=1)]) < _FEWEST_KEPT:
            continue
        exact = np.stack([(kept == state).mean(axis=0) for state in range(3)], axis=-1)
        ask = partial(_quietly, network, model, None, _TESTED_STEPS, rng=len(found))
        (auto, taken), (bp, _) = (
            ask(tests=_tests(network, truth, node, t), method=method) for method in ("auto", "bp")
        )
        errors = [np.abs(result.probabilities - exact).mean() for result in (auto, bp)]
        found.append([*errors, taken, auto.is_reliable, bp.is_reliable])
    auto_error, bp_error, _, reliable, bp_reliable = np.mean(found, axis=0)
    work, worst = "`infer`, karate, 1 to 10 tests", np.max(found, axis=0)[0]
    words = f"{auto_error:.4f}, at worst {worst:.4f}; {reliable:.0%} reliable"
    yield Row(f"{work}: mean error against rejection", words, "0.01", bool(auto_error < 0.01))
    yield Row("the same by belief propagation", f"{bp_error:.4f}; {bp_reliable:.0%} reliable")
    yield Row(f"{work}: time", clock(float(np.median(found, axis=0)[2])))


def _sources(name: str, network: dv.Network, unit: float | None) -> Iterator[Row]:
    model, rng, found = dv.SIR(0.5, 0.5), np.random.default_rng(_SEED), []
    problem, everyone = pose(network, model, [], None, 5), np.arange(len(network.nodes))
    for number in range(_OUTBREAKS):
        outbreak = draw_outbreak(problem, _LEAST_NODES, rng, Budget.of(None), ignore_progress)
        tests = _tests(network, outbreak.history.probabilities.argmax(axis=2), everyone, 5)
        result, taken = _quietly(network, model, tests=tests, rng=number)
        odds = result.source_odds
        found.append((odds.argmax() == outbreak.source, odds.max(), result.is_reliable, taken))
    is_right, stated, is_reliable, times = np.array(found).T
    work, right = f"`infer`, a whole snapshot, {name}", is_right.mean()
    has_target = name != "karate"
    met = bool(right >= 0.7) if has_target else None
    yield Row(f"{work}: true source first", f"{right:.0%}", "70%" * has_target, met)
    words = f"{stated.mean():.0%} stated, {right:.0%} right; {is_reliable.mean():.0%} reliable"
    yield Row(f"{work}: first suspect", words, "within 0.1", bool(abs(stated.mean() - right) < 0.1))
    yield against(f"{work}: mean time", float(times.mean()), unit if has_target else None, 1 / 4)


def measure(unit: float | None) -> Iterator[Row]:
    yield from _against_rejection()
    yield from _sources("random regular", dv.generate_network("regular", nodes=150, degree=4), unit)
    yield from _sources("karate", dv.load_network("karate"), unit)

    network, model = dv.load_network("facebook-like"), dv.SIR(0.3, 0.2)
    rng = np.random.default_rng(_SEED)
    runs = _runs(network, model, SOURCE, STEPS, 5, rng)
    truth = runs[runs[:, -1].sum(axis=1).argmax()]
    node, t = rng.integers(len(network.nodes), size=200), rng.integers(1, STEPS + 1, size=200)
    call = partial(_quietly, network, model, [SOURCE], STEPS, tests=_tests(network, truth, node, t))
    work = "`infer`, facebook-like, 200 tests, a known source"
    yield against(work, seconds(partial(call, rng=1), 1, warm=False), unit, 3)
    yield Row("what it says", call(rng=1)[0].note)
    yield memory(work, partial(call, rng=1), 600e6)
