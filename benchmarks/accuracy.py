"""Errors from sources picked at random, and what branched DMP costs."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import dmpviz as dv
from benchmarks.measure import STEPS, Row, clock, peak_bytes, seconds
from dmpviz.models.catalogue import Model

_SOURCES, _TRUE_RUNS = 20, 100_000
_MODELS: dict[str, Model] = {"rumor": dv.Rumor(0.3, 0.2), "SIR": dv.SIR(0.3, 0.2)}
_TARGETS = {"Karate": 0.02, "Facebook-like": 0.005}


def _networks() -> dict[str, dv.Network]:
    return {
        "Karate": dv.load_network("karate"),
        "Facebook-like": dv.load_network("facebook-like"),
        "Les Misérables": dv.load_network("les-miserables"),
        "Small world": dv.generate_network("small-world", nodes=200, reach=3, rewiring=0.1),
        "Random regular": dv.generate_network("regular", nodes=200, degree=4),
    }


def _random_sources(network: dv.Network) -> list[object]:
    picked = np.random.default_rng(1).choice(len(network.nodes), _SOURCES, replace=False)
    return [network.nodes[index] for index in picked]


def _runs_within(limit: float, simulate: Callable[..., object]) -> int:
    """The most that were seen to fit, to a factor of √2, or 0 if not even one does."""
    fitting, runs = 0, 512  # a block of runs takes as long as a single one
    while seconds(partial(simulate, runs=runs), 2, warm=False) <= limit:
        fitting, runs = runs, 512 * max(runs // 512 + 1, round(runs * 2**0.5 / 512))
    return fitting


def errors_from(network: dv.Network, model: Model, source: object) -> dict[str, float]:
    """Each way's mean error in P(S) at its worst time. NaN where Monte Carlo has no time."""
    question = network, model, [source], STEPS
    truth = dv.simulate(*question, runs=_TRUE_RUNS, rng=1)

    def error(result: dv.Marginals) -> float:
        return float(np.abs(result["S"] - truth["S"]).mean(axis=1).max())

    found, simulate = {}, partial(dv.simulate, *question, rng=2)
    for method in ("dmp", "branched"):
        solve = partial(dv.solve, *question, method=method)
        found[method], found[f"{method} seconds"] = error(solve()), seconds(solve, 3, warm=False)
        runs = _runs_within(found[f"{method} seconds"], simulate)
        found[f"{method} runs"] = runs
        found[f"{method} mc"] = error(simulate(runs=runs)) if runs else np.inf
    return found


def measure() -> Iterator[Row]:
    for name, network in _networks().items():
        for model_name, model in _MODELS.items():
            rows = [errors_from(network, model, source) for source in _random_sources(network)]
            median = {key: float(np.median([row[key] for row in rows])) for key in rows[0]}
            target = _TARGETS.get(name)
            yield Row(
                f"Median error, {name}, {model_name}",
                "; ".join(_beside_monte_carlo(median, method) for method in ("dmp", "branched")),
                f"branched {target}" if target else "",
                median["branched"] <= target if target else None,
            )
            if most := {"Facebook-like": 30, "Karate": 20 * (model_name == "rumor")}.get(name):
                ratio = np.median([row["branched seconds"] / row["dmp seconds"] for row in rows])
                work = f"32 branches, {name}, {model_name}"
                yield Row(work, f"{ratio:.0f} plain solves", str(most), bool(ratio < most))

    network = dv.load_network("facebook-like")
    many = partial(dv.solve, network, _MODELS["rumor"], method="branched", branches=1000)
    peak = max(peak_bytes(partial(many, [source])) for source in [1, *_random_sources(network)[:2]])
    yield Row("1,000 branches, memory", f"{peak / 1e6:.0f} MB", "200 MB", peak < 200e6)


def _beside_monte_carlo(median: dict[str, float], method: str) -> str:
    rival = median[f"{method} mc"]
    sampled = f"{rival:.2g} from {median[f'{method} runs']:,.0f} runs"
    return (
        f"{method} {median[method]:.2g} in {clock(median[f'{method} seconds'])}, "
        f"Monte Carlo {sampled if np.isfinite(rival) else 'has no time for a run'}"
    )
