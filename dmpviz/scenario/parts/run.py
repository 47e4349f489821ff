"""How long a scenario runs, and how it is solved and drawn."""

from dataclasses import dataclass, field

from dmpviz.base.checks import MAX_SEED
from dmpviz.base.parameters import Parameter
from dmpviz.networks.layout import LAYOUTS
from dmpviz.scenario.declaration import declare
from dmpviz.scenario.kinds import Choice, Whole
from dmpviz.solvers.methods import METHODS
from dmpviz.solvers.problem import BRANCHED, BRANCHES

_BRANCHES_HELP = "How many early outcomes branched DMP keeps apart."


@dataclass(frozen=True)
class RunPart:
    steps: int = field(
        default=10,
        metadata=declare(
            Whole(),
            flag=("N", "Time steps."),
            differs=lambda s: f"T = {s.steps}",
            number=Parameter(
                "steps", "T", "steps", "How many time steps to follow.", 10, 0, 100, 1
            ),
        ),
    )
    runs: int = field(  # 0 turns Monte Carlo off
        default=10_000,
        metadata=declare(Whole(), flag=("N", "Monte Carlo runs."), differs=lambda _: "other runs"),
    )
    seed: int = field(
        default=1,
        metadata=declare(
            Whole(high=MAX_SEED), flag=("N", "Monte Carlo's seed."), differs=lambda _: "other runs"
        ),
    )
    method: str = field(
        default="dmp",
        metadata=declare(
            Choice(METHODS),
            flag=("NAME", "How to solve it:"),
            since=3,
            linked_if=lambda s: s.method != "dmp",
            title="Method",
        ),
    )
    branches: int = field(
        default=BRANCHES,
        metadata=declare(
            Whole(1, 2**53),
            flag=("N", _BRANCHES_HELP),
            since=4,
            linked_if=lambda s: s.method == BRANCHED or s.branches != BRANCHES,
            number=Parameter("branches", "", "branches", _BRANCHES_HELP, BRANCHES, 1, 1024, 1),
            applies_if=lambda s: s.method == BRANCHED,
        ),
    )
    layout: str = field(
        default="usual",
        metadata=declare(
            Choice(LAYOUTS),
            flag=("NAME", "How the picture places the nodes:"),
            since=7,
            linked_if=lambda s: s.layout != "usual",
            is_only_drawn=True,
        ),
    )
