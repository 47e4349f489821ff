"""Fitting rates: how long it takes, and how often its intervals hold the truth."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import dmpviz as dv
from benchmarks.measure import SOURCE, STEPS, Row, against, memory, seconds

_TRUTH, _START, _FIRST_SEED, _OUTBREAKS = {"lam": 0.3, "mu": 0.2}, dv.SIR(0.5, 0.5), 5000, 200
Seen = dict[str, Any]


def _outbreak(network: dv.Network, model: dv.SIR, seed: int) -> pd.DataFrame:
    return dv.outbreaks(network, model, [SOURCE], STEPS, runs=1, rng=seed)


def _everything(_: dv.Network, moves: pd.DataFrame, __: np.random.Generator) -> Seen:
    return {"moves": moves, "recorded": ["I", "R"]}


def _some_onsets(network: dv.Network, moves: pd.DataFrame, rng: np.random.Generator) -> Seen:
    watched = [node for node in network.nodes if rng.random() < 0.7]
    onsets = moves[(moves.state == "I") & moves.node.isin(watched)]
    return {"moves": onsets, "recorded": ["I"], "watched": watched}


def _snapshot(network: dv.Network, moves: pd.DataFrame, _: np.random.Generator) -> Seen:
    last = moves.groupby("node").state.last().reindex(network.nodes, fill_value="S")
    return {"tests": last.rename_axis("node").reset_index().assign(t=STEPS)}


def coverage() -> Iterator[Row]:
    ways: dict[str, Callable[..., Seen]] = {
        "all seen": _everything,
        "70% of onsets": _some_onsets,
        "one snapshot": _snapshot,
    }
    networks = {
        "karate": dv.load_network("karate"),
        "small world": dv.generate_network("small-world"),
    }
    for name, network in networks.items():
        for way, see in ways.items():
            held, unreliable = [], 0
            for seed in range(_FIRST_SEED, _FIRST_SEED + _OUTBREAKS):
                moves = _outbreak(network, dv.SIR(**_TRUTH), seed)
                seen = see(network, moves, np.random.default_rng(seed))
                with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                    fit = dv.fit(network, _START, [SOURCE], STEPS, rng=seed, **seen)
                held.append([fit.table.low[k] <= v <= fit.table.high[k] for k, v in _TRUTH.items()])
                unreliable += not fit.is_reliable
            lam, mu = shares = np.mean(held, axis=0)
            yield Row(
                f"`fit`'s intervals hold the truth: {name}, {way}",
                f"λ {lam:.1%}, μ {mu:.1%}; {unreliable / _OUTBREAKS:.1%} unreliable",
                "90 to 99%; under 5%",
                bool(((shares >= 0.9) & (shares <= 0.99)).all()) and unreliable < _OUTBREAKS / 20,
            )


def speed(unit: float | None, studies: Path | None) -> Iterator[Row]:
    """Each folder in ``studies`` has a directed edges.csv, and times.csv with node and time."""
    model = dv.SI(0.02, nu=0.07)
    network = dv.load_network(nx.gnm_random_graph(1000, 5000, seed=1, directed=True))
    moves: Any = dv.outbreaks(network, model, [], STEPS, runs=1, rng=1)
    cases = {"1,000 nodes": (network, moves)}
    for folder in sorted(path.parent for path in studies.glob("*/times.csv")) if studies else ():
        moves = folder / "times.csv"
        cases[folder.name] = dv.load_network(folder / "edges.csv", True, nodes=moves), moves
    for name, (network, moves) in cases.items():
        call = partial(dv.fit, network, model, moves=moves)
        yield against(f"`fit`, SI, every move seen, {name}", seconds(call), unit, 1 / 4)
        rates = "; ".join(f"{k} {v:.5f}" for k, v in call().table.estimate.items())
        yield Row("its estimates", f"{rates}; log-likelihood {call().log_likelihood:.3f}")

    for name, truth, share in (("karate", (0.3, 0.2), 1 / 4), ("facebook-like", (0.05, 0.3), 3)):
        network = dv.load_network(name)
        outbreaks = (_outbreak(network, dv.SIR(*truth), seed) for seed in range(1, 50))
        each = (moves[moves.state == "I"] for moves in outbreaks)
        onsets = next(moves for moves in each if len(moves) > 0.4 * len(network.nodes))
        call = partial(dv.fit, network, _START, moves=onsets, steps=STEPS)
        work = f"`fit`, SIR, {len(onsets)} onsets and no recoveries, {name}"
        times = [
            seconds(partial(call, rng=seed), 1, warm=name == "karate") for seed in (11, 12, 13)
        ]
        yield against(work, float(np.median(times)), unit, share)
    yield memory(work, partial(call, rng=11), 300e6)
