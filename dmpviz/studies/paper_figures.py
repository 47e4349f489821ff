"""The numbers behind the paper's figures 3, 4 and 5, from the settings in their captions."""

from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from dmpviz.base.checks import look_up, shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.base.progress import Progress, part
from dmpviz.networks.structure import adjacency, hops_from
from dmpviz.scenario.link import Fields
from dmpviz.scenario.value import FIELDS, Scenario
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.methods import admit_dmp, pass_messages
from dmpviz.solvers.montecarlo.sampler import admit_sampling, sample
from dmpviz.solvers.problem import BRANCHED
from dmpviz.studies.accuracy.comparison import compare, paired_frame, summary
from dmpviz.studies.sweep.plan import Plan
from dmpviz.studies.sweep.table import curves_table

MAX_SHOWN_NODES = 5
# What a reader may change. The others must be as in the caption.
_OPEN_FIELDS = {
    *("network_settings", "directed", "rates", "sources", "count", "pick_seed"),
    *("steps", "runs", "seed"),
}
_FIRST_ESTIMATE = 10_000
_RUMOR = {"lam": 0.3, "alpha": 0.2}

CAPTIONS = {
    "3": Scenario(
        "tree",
        {"nodes": 20, "seed": 1},
        model="si",
        rates={"lam": 0.5, "epsilon": 0.1, "nu": 0.1},
        sources=("0",),
        steps=5,
        runs=10**7,
    ),
    "4": Scenario("facebook-like", rates=_RUMOR, sources=("1",)),
    "5": Scenario("karate", rates=_RUMOR, sources=("0",)),
}


@dataclass(frozen=True)
class PaperFigure:
    """A figure's settings. ``nodes`` are those shown in figure 3; None leaves the choice to us."""

    number: str
    scenario: Scenario
    nodes: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        caption = look_up("figure", self.number, CAPTIONS)
        for name in [each.name for each in FIELDS if each.name not in _OPEN_FIELDS]:
            if (value := getattr(self.scenario, name)) != getattr(caption, name):
                raise InputError(f"{name} cannot be {shown(value)} in figure {self.number}.")
        if len(self.scenario.sources or ()) != 1:
            raise InputError(f"source must be given once: figure {self.number} has one source.")
        whole_number("runs", self.scenario.runs, low=1)
        if self.nodes is not None and not 1 <= len(self.nodes) <= MAX_SHOWN_NODES:
            raise InputError(f"node must name 1 to {MAX_SHOWN_NODES} nodes to show.")

    @classmethod
    def as_captioned(cls, number: str) -> "PaperFigure":
        return cls(number, look_up("figure", number, CAPTIONS))

    def updated(self, fields: Fields) -> "PaperFigure":
        nodes = fields.texts("node") if self.number == "3" else None
        shown_nodes = self.nodes if nodes is None else tuple(dict.fromkeys(nodes))
        return PaperFigure(self.number, self.scenario.updated(fields), shown_nodes)

    def to_query(self) -> dict[str, list[str]]:
        nodes = {} if self.nodes is None else {"node": list(self.nodes)}
        return {"figure": [self.number], **self.scenario.to_query(), **nodes}

    def shown_indices(self) -> list[int]:
        """By default, five nodes that differ in their distance from the source or their degree."""
        named = self.scenario.load()
        if self.nodes is not None:
            return [named.index_of(label, "node") for label in self.nodes]
        hops = hops_from(adjacency(named.network), np.array(self.scenario.source_indices()))[0]
        kinds = np.column_stack([hops, -named.network.degree])
        # Far from the source, nodes of equal degree share one curve.
        kinds[:, 0] = np.minimum(kinds[:, 0], 3)
        examples = np.unique(kinds, axis=0, return_index=True)[1][1:]
        picks = np.unique(np.linspace(0, len(examples) - 1, MAX_SHOWN_NODES).round().astype(int))
        return [int(index) for index in examples[picks]]


@dataclass(frozen=True, eq=False)
class FigureData:
    """A figure so far. ``tables`` holds its numbers, all for the state S."""

    figure: PaperFigure
    runs: int
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    def adding(self, name: str, table: pd.DataFrame) -> "FigureData":
        return replace(self, tables={**self.tables, name: table})

    @property
    def last_step(self) -> pd.Series:
        """``mean_error``, ``max_error`` and ``noise_floor`` at the caption's time."""
        return self.tables["error"].set_index("t").loc[self.figure.scenario.steps]


def refine(figure: PaperFigure, budget: Budget, progress: Progress) -> Iterator[FigureData]:
    """Ever more complete versions of the figure. The last one is final."""
    stages = {"3": _figure_3, "4": _figure_4, "5": _figure_5}
    problem = figure.scenario.problem()
    admit_dmp(problem, budget)
    admit_sampling(problem, figure.scenario.runs, budget)
    return stages[figure.number](figure, budget, progress)


def _for_s(table: pd.DataFrame) -> pd.DataFrame:
    return table[table.state == "S"].drop(columns="state").reset_index(drop=True)


def _comparison(
    figure: PaperFigure, scenario: Scenario, budget: Budget, progress: Progress
) -> FigureData:
    problem = scenario.problem()
    dmp = pass_messages(problem, budget, part(progress, 0, 0))
    sampled = sample(problem, scenario.runs, scenario.seed, budget, progress)
    marginals = _for_s(paired_frame(dmp, sampled))
    tables = {
        "marginals": marginals[marginals.t <= figure.scenario.steps],
        "error": _for_s(compare(dmp, sampled)),
    }
    return FigureData(figure, scenario.runs, tables)


def _figure_3(figure: PaperFigure, budget: Budget, progress: Progress) -> Iterator[FigureData]:
    figure.shown_indices()  # an unknown node is refused before the runs, not after
    stages = [figure.scenario.runs]
    while stages[0] // 10 >= _FIRST_ESTIMATE:
        stages.insert(0, stages[0] // 10)
    done = 0
    for runs in stages:
        stage = part(progress, done / sum(stages), (done + runs) / sum(stages))
        yield _comparison(figure, replace(figure.scenario, runs=runs), budget, stage)
        done += runs


def _figure_4(figure: PaperFigure, budget: Budget, progress: Progress) -> Iterator[FigureData]:
    scenario = figure.scenario
    # The error peaks sharply at small λ, so the grid is finer there.
    percents = {*range(8), *range(10, 40, 5), *range(40, 101, 10)}
    rates = sorted({percent / 100 for percent in percents} | {scenario.rates["lam"]})
    plan = Plan.of_scenario(scenario, {"lam": rates}, budget)
    data = _comparison(figure, scenario, budget, part(progress, 0, 0.05))
    yield data
    cells = {}
    with closing(plan.run(range(plan.size), None, part(progress, 0.05, 1))) as finished:
        for index, cell in finished:
            cells[index] = cell
            table = _for_s(curves_table(plan.axes, cells))
            yield data.adding("error-by-lam", table[table.t == scenario.steps])


def _figure_5(figure: PaperFigure, budget: Budget, progress: Progress) -> Iterator[FigureData]:
    scenario = figure.scenario
    # The error curve runs on to twice the caption's time, to show where it settles.
    longer = replace(scenario, steps=2 * scenario.steps)
    data = _comparison(figure, longer, budget, part(progress, 0, 0.05))
    yield data
    named, rows = scenario.load(), []
    for index, label in enumerate(named.labels):
        stage = part(part(progress, 0.05, 1), *(np.array([index, index + 1]) / len(named.labels)))
        problem = replace(scenario, sources=(label,)).problem()
        dmp = pass_messages(problem, budget, part(stage, 0, 0))
        sampled = sample(problem, scenario.runs, scenario.seed, budget, stage)
        branched = pass_messages(problem.by(BRANCHED), budget, part(stage, 1, 1))
        found = summary(dmp, sampled)
        errors = {name: found[name][-1, 0] for name in ("mean_error", "noise_floor")}
        errors["branched_error"] = summary(branched, sampled)["mean_error"][-1, 0]
        node, degree = named.network.nodes[index], named.network.degree[index]
        rows.append({"source": node, "degree": degree, **errors})
        yield data.adding("error-by-source", pd.DataFrame(rows))
