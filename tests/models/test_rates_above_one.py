import networkx as nx
import pytest

import dmpviz as dv
from dmpviz.scenario.value import Scenario


@pytest.mark.parametrize(
    "make",
    [
        lambda: dv.SIR(2, 0.1),
        lambda: dv.Rule("S", "I", 2),
        lambda: dv.PerContact(2, "w"),
        lambda: dv.Schedule({0: 0.1, 3: 2}),
        lambda: dv.RuleModel.parse("S + I -> I : lam = 2"),
        lambda: dv.solve(nx.Graph([(0, 1, {"p": 2})]), dv.SI("p"), [0]),
        lambda: Scenario.from_query({"lam": ["2"]}),
        lambda: Scenario.from_query({"change": ["3:lam=2"]}),
    ],
)
def test_a_rate_above_one_is_told_how_to_become_a_chance(make):
    with pytest.raises(dv.InputError, match=r"1 − exp\(−rate · dt\): 2 with dt = 0.1 is 0.181\."):
        make()


@pytest.mark.parametrize(
    "make", [lambda: dv.SIR(-2, 0.1), lambda: Scenario(model="rfim", rates={"h": 9})]
)
def test_other_bad_values_get_no_such_advice(make):
    with pytest.raises(dv.InputError) as refused:
        make()
    assert "exp(" not in str(refused.value)
