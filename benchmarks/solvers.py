"""Our solvers, through the public calls."""

from collections.abc import Callable, Iterator
from functools import partial

import networkx as nx
import numpy as np

import dmpviz as dv
from benchmarks.measure import (
    LAM,
    RUNS,
    SOURCE,
    STEPS,
    Row,
    against,
    clock,
    in_units,
    memory,
    peak_bytes,
    seconds,
)
from dmpviz.models.catalogue import Model

SIR, CASCADE, RUMOR = dv.SIR(LAM, 0.2), dv.SIR(LAM, 1), dv.Rumor(LAM, 0.2)
FOUR_STATE, RFIM = dv.FourState(LAM, 0.2, 0.2), dv.RFIM(0.5, 1, dv.Gaussian(1, 1), 1.5)
BY_ARC = dv.FourState("lam", "alpha", "beta")
FIVE_STATE = dv.RuleModel.parse(
    f"S + A -> A : {LAM}; A + A -> B : 0.2; B + B -> C : 0.2; C + C -> R : 0.2"
)


def _growth(name: str, solve: Callable[[int], Callable[[], object]], steps: int, most: int) -> Row:
    times = seconds(solve(steps), 3) / seconds(solve(40))
    work = f"`solve`, {name}, from 40 to {steps} steps"
    return Row(work, f"{times:.1f} times", f"{most} times", times < most)


def _with_rates_by_arc(network: dv.Network) -> dv.Network:
    graph, rng = nx.empty_graph(network.nodes, nx.DiGraph), np.random.default_rng(1)
    for tail, head in zip(network.sender, network.receiver, strict=True):
        lam, alpha, beta = rng.uniform(0.1, 0.4, 3)
        graph.add_edge(network.nodes[tail], network.nodes[head], lam=lam, alpha=alpha, beta=beta)
    return dv.load_network(graph)


def _long_runs(unit: float | None) -> Iterator[Row]:
    def solve(model: Model, steps: int) -> Callable[[], object]:
        return partial(dv.solve, "karate", model, [SOURCE], steps)

    yield _growth("four-state, karate", partial(solve, FOUR_STATE), 80, 12)
    for name, model, steps, limit in (
        ("four-state", FOUR_STATE, 100, 400e6),
        ("five states in a row", FIVE_STATE, 30, 600e6),
    ):
        work = f"`solve`, {name}, karate, {steps} steps"
        yield against(work, seconds(solve(model, steps), 3, warm=False), unit, 2)
        yield memory(work, solve(model, steps), limit)


def workload(unit: float | None) -> Iterator[Row]:
    network = dv.load_network("facebook-like")

    def solve(model: Model, steps: int = STEPS) -> Callable[[], object]:
        return partial(dv.solve, network, model, [SOURCE], steps)

    for name, model in (("SIR with μ = 1", CASCADE), ("rumor", RUMOR)):
        call = partial(dv.simulate, network, model, [SOURCE], STEPS, runs=RUNS, rng=1)
        yield against(f"`simulate`, 10⁴ runs, {name}", seconds(call, 9), unit, 1 / 20)
        yield Row("the same on one thread", in_units(seconds(partial(call, threads=1)), unit))
    yield against("`solve`, SIR", seconds(solve(SIR), 51), unit, 1 / 1000)
    yield against("`solve`, rumor", seconds(solve(RUMOR), 201), unit, 1 / 200)
    yield against("`solve`, four-state", seconds(solve(FOUR_STATE)), unit, 1 / 20)
    yield memory("`solve`, four-state", solve(FOUR_STATE), 600e6)
    uneven = partial(dv.solve, _with_rates_by_arc(network), BY_ARC, [SOURCE], STEPS)
    yield against("`solve`, four-state, other rates on every arc", seconds(uneven), unit, 1 / 2)
    yield from _long_runs(unit)
    yield against("`solve`, RFIM with equal J", seconds(solve(RFIM), 21), unit, 1 / 50)
    yield _growth("rumor", partial(solve, RUMOR), 80, 5)
    yield _growth("rumor with `kappa`", partial(solve, dv.Rumor(LAM, 0.2, 0.1)), 80, 6)
    yield _growth("SEIR", partial(solve, dv.SEIR(LAM, 0.5, 0.2)), 400, 12)
    grid = dict.fromkeys(("lam", "alpha"), np.linspace(0, 1, 21))
    sweep = partial(dv.sweep, network, RUMOR, grid, [SOURCE], STEPS)
    yield against("`sweep`, rumor, 21×21", seconds(sweep, 2, warm=False), unit, 1 / 1.4)
    every = partial(dv.sweep, network, SIR, {"node": network.nodes}, lambda node: [node], STEPS)
    yield against("`sweep`, SIR, all 1,899 sources", seconds(every, 2, warm=False), unit, 1.5)
    yield memory("`sweep`, SIR, all 1,899 sources", every, 300e6)

    for name, dear, steps in (("rumor", RUMOR, 80), ("four-state", FOUR_STATE, STEPS)):
        sampling = seconds(partial(dv.simulate, network, dear, [SOURCE], steps, runs=RUNS), 3)
        times = f"{clock(seconds(solve(dear, steps), 3))} against {clock(sampling)}"
        yield Row(f"`solve` against 10⁴ runs: {name}, {steps} steps", times)


def scaling(unit: float | None) -> Iterator[Row]:
    """From a random network of the Facebook-like one's size to ten times its nodes and edges."""
    pair = [dv.load_network(nx.gnm_random_graph(1899 * k, 13_838 * k, seed=1)) for k in (1, 10)]
    solvers: dict[str, Callable[..., object]] = {
        "SIR": partial(dv.solve, model=SIR),
        "rumor": partial(dv.solve, model=RUMOR),
        "four-state": partial(dv.solve, model=FOUR_STATE),
        "RFIM": partial(dv.solve, model=RFIM),
        "`simulate`": partial(dv.simulate, model=RUMOR, runs=RUNS, rng=1),
    }
    for name, solver in solvers.items():
        small, large = (partial(solver, network, sources=[SOURCE], steps=STEPS) for network in pair)
        slower, larger = (
            seconds(large, 5) / seconds(small, 9),
            peak_bytes(large) / peak_bytes(small),
        )
        found = f"time × {slower:.1f}, memory × {larger:.1f}"
        yield Row(f"Ten times the edges: {name}", found, "× 15", max(slower, larger) < 15)

    call = partial(dv.solve, _huge_network(10**6, 5 * 10**6), SIR, [SOURCE], 50)
    work = "SIR, 10⁶ nodes, 5·10⁶ edges, 50 steps"
    yield against(work, seconds(call, 1, warm=False), unit, 3)
    yield memory(work, call, 2e9)


def _huge_network(nodes: int, edges: int) -> dv.Network:
    """Straight from arrays: networkx would need minutes and gigabytes to hold it."""
    rng = np.random.default_rng(1)
    tail, head = np.sort(rng.integers(nodes, size=(2, edges + 1000)), axis=0)
    keys = rng.permutation(np.unique((tail * nodes + head)[tail != head]))[:edges]
    return dv.Network(range(nodes), np.column_stack(np.divmod(keys, nodes)), directed=False)


def richer_models() -> Iterator[Row]:
    """Each against the same model with a plain rate, over 30 steps."""
    graph, rng = dv.load_network("facebook-like").to_networkx(), np.random.default_rng(1)
    plain = dv.load_network(graph)
    for *_, data in graph.edges(data=True):
        data[f"layer:{rng.choice(list('abc'))}"] = True
    timed, by_layer = dv.SIR(LAM, dv.Duration(6, sd=2)), dv.ByLayer({"a": 0.4, "b": LAM, "c": 0.2})
    sample = partial(dv.simulate, runs=RUNS, rng=1)
    cases: list[tuple[str, Callable[..., object], dv.Network, Model, float]] = [
        ("`solve`, SIR with a duration of 6 ± 2", dv.solve, plain, timed, 8),
        ("`simulate`, the same", sample, plain, timed, 2.5),
        ("`simulate`, three layers", sample, dv.load_network(graph), dv.SIR(by_layer, 1 / 6), 3),
    ]
    for work, solver, network, model, most in cases:
        usual = seconds(partial(solver, plain, dv.SIR(LAM, 1 / 6), [SOURCE], 30), 9)
        times = seconds(partial(solver, network, model, [SOURCE], 30), 9) / usual
        yield Row(work, f"{times:.1f} times a plain rate", f"{most} times", times <= most)
