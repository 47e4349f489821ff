"""The lesson in which a negative test here makes someone over there more suspect."""

from functools import cache

import pandas as pd

from dmpviz.scenario.value import Scenario
from dmpviz.studies.source.api import infer
from dmpviz.studies.source.inference import Inference

# The case is the tree's hub. The tested node leads into one branch, and the other lies in another.
CASE, TESTED, OTHER, STEPS = 9, 10, 2, 4
TREE = Scenario(
    "tree",
    {"nodes": 13, "seed": 3},
    model="si",
    rates={"lam": 0.7, "nu": 0},
    sources=("2",),
    steps=STEPS,
)
TEST_STEPS = tuple(range(STEPS + 1))


@cache
def given(negative_at: int | None) -> Inference:
    """The case, and a negative test at this step if there is one."""
    tests = [(CASE, STEPS, "I"), *[(TESTED, negative_at, "S")] * (negative_at is not None)]
    table = pd.DataFrame(tests, columns=["node", "t", "state"])
    return infer(TREE.load().network, TREE.build_model(), tests=table, steps=STEPS, method="bp")
