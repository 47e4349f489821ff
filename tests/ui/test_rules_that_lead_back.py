import pytest
from driving import alerts, components, dmpviz, open_page

import dmpviz as dv
from dmpviz.scenario.value import Scenario
from dmpviz.views.exports.snippets import python_for

TYPED = "S + I -> I : lam = 0.2; I -> S : mu = 0.3"


@pytest.mark.parametrize("query", [{"model": "sis"}, {"model": "sirs"}, {"rules": TYPED}], ids=str)
@pytest.mark.parametrize("network", ["karate", "tree"])
def test_explore_names_the_pair_approximation_and_never_calls_it_exact(query, network):
    app = open_page(network=network, runs=1000, **query)
    said = alerts(app)
    assert "pair approximation" in said and "DMP does not apply" in said
    assert said.count("DMP") == 1 and "exact" not in said
    assert "DMP" not in str([*components(app, "plot"), components(app, "player")[0]["names"]])


def test_sweep_names_it_too():
    app = open_page("sweep", model="sis", vary="lam=0:1:3", runs=1000)
    assert "pair approximation" in alerts(app) and "DMP does not apply" in alerts(app)
    assert app.query_params["measure"] == "share"


@pytest.mark.parametrize("page", ["patient_zero", "intervene"])
def test_pages_that_need_one_way_rules_say_so(page):
    assert "needs one-way rules" in alerts(open_page(page, model="sis"))


def test_share_and_the_command_line_use_it():
    names = {}
    exec(python_for(Scenario(model="sis", runs=0)), names)
    typed = dv.solve("karate", dv.RuleModel.parse(TYPED, reversible=True), [0], method="pair")
    assert (names["dmp"].probabilities == typed.probabilities).all()
    assert "Using the pair approximation" in dmpviz("run", "--rules", TYPED).err
