from dataclasses import replace

import numpy as np
import pytest

from dmpviz.base.progress import ignore_progress
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import Budget
from dmpviz.studies.sweep.plan import Plan
from dmpviz.studies.sweep.spot_check import spot_check


@pytest.mark.parametrize(
    "scenario",
    [
        Scenario(model="sir"),
        Scenario(model="sir", sources=("16",)),
        Scenario("small-world", {"nodes": 60}, model="sir"),
    ],
    ids=["hub", "lonely", "small world"],
)
def test_the_check_finds_nearly_the_worst_error_of_the_grid(scenario):
    grid = {"lam": np.linspace(0, 1, 15), "mu": np.linspace(0, 1, 15)}
    plan = Plan.of_scenario(replace(scenario, runs=2000), grid, Budget.of(None))
    everywhere = dict(plan.run(range(plan.size), None, ignore_progress))
    worst = max(cell.error for cell in everywhere.values())
    unchecked = dict(replace(plan, runs=0).run(range(plan.size), None, ignore_progress))
    assert spot_check(plan, unchecked, ignore_progress)[0].error > 0.85 * worst
