"""Our solvers, through the public calls."""

from collections.abc import Callable, Iterator
from functools import partial

import networkx as nx
import numpy as np

import dmpviz as dv
from benchmarks.measure import LAM, RUNS, SOURCE, STEPS, Row, clock, in_units, peak_bytes, seconds
from dmpviz.models.catalogue import Model

SIR, CASCADE, RUMOR = dv.SIR(LAM, 0.2), dv.SIR(LAM, 1), dv.Rumor(LAM, 0.2)
FOUR_STATE, RFIM = dv.FourState(LAM, 0.2, 0.2), dv.RFIM(0.5, 1, dv.Gaussian(1, 1), 1.5)


def _against(work: str, taken: float, unit: float | None, share: float) -> Row:
    target = f"{share:g} U" if share >= 1 else f"U / {1 / share:,.0f}"
    return Row(work, in_units(taken, unit), target, None if unit is None else taken <= share * unit)


def _memory(work: str, call: Callable[[], object], limit: float) -> Row:
    peak = peak_bytes(call)
    return Row(f"{work}, memory", f"{peak / 1e6:,.0f} MB", f"{limit / 1e6:,.0f} MB", peak < limit)


def workload(unit: float | None) -> Iterator[Row]:
    network = dv.load_network("facebook-like")

    def solve(model: Model, steps: int = STEPS) -> Callable[[], object]:
        return partial(dv.solve, network, model, [SOURCE], steps)

    for name, model in (("SIR with μ = 1", CASCADE), ("rumor", RUMOR)):
        call = partial(dv.simulate, network, model, [SOURCE], STEPS, runs=RUNS, rng=1)
        yield _against(f"`simulate`, 10⁴ runs, {name}", seconds(call, 9), unit, 1 / 20)
        yield Row("the same on one thread", in_units(seconds(partial(call, threads=1)), unit))
    yield _against("`solve`, SIR", seconds(solve(SIR), 51), unit, 1 / 1000)
    yield _against("`solve`, rumor", seconds(solve(RUMOR), 201), unit, 1 / 200)
    yield _against("`solve`, four-state", seconds(solve(FOUR_STATE)), unit, 1 / 3)
    yield _memory("`solve`, four-state", solve(FOUR_STATE), 600e6)
    yield _against("`solve`, RFIM with equal J", seconds(solve(RFIM), 21), unit, 1 / 50)
    growth = seconds(solve(RUMOR, 80), 3) / seconds(solve(RUMOR, 40))
    yield Row("`solve`, rumor, from 40 to 80 steps", f"{growth:.1f} times", "5 times", growth < 5)
    seir = dv.SEIR(LAM, 0.5, 0.2)
    growth = seconds(solve(seir, 400), 3) / seconds(solve(seir, 40))
    yield Row("`solve`, SEIR, from 40 to 400 steps", f"{growth:.1f} times", "12 times", growth < 12)
    grid = dict.fromkeys(("lam", "alpha"), np.linspace(0, 1, 21))
    sweep = partial(dv.sweep, network, RUMOR, grid, [SOURCE], STEPS)
    yield _against("`sweep`, rumor, 21×21", seconds(sweep, 2, warm=False), unit, 3)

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
    yield _against(work, seconds(call, 1, warm=False), unit, 3)
    yield _memory(work, call, 2e9)


def _huge_network(nodes: int, edges: int) -> dv.Network:
    """Straight from arrays: networkx would need minutes and gigabytes to hold it."""
    rng = np.random.default_rng(1)
    tail, head = np.sort(rng.integers(nodes, size=(2, edges + 1000)), axis=0)
    keys = rng.permutation(np.unique((tail * nodes + head)[tail != head]))[:edges]
    return dv.Network(range(nodes), np.column_stack(np.divmod(keys, nodes)), directed=False)
