from contextlib import suppress
from io import StringIO
from urllib.parse import parse_qs

import pandas as pd
import pytest
from driving import dmpviz
from hypothesis import given
from hypothesis import strategies as st
from scenario_cases import scenarios

import dmpviz as dv
from dmpviz.models.catalogue import MODELS
from dmpviz.scenario.value import Scenario
from dmpviz.views.exports.snippets import command_for


@given(scenarios())
def test_a_link_gives_back_the_scenario(scenario):
    assert Scenario.from_query(scenario.to_query()) == scenario


FIELDS = [
    *Scenario("tree", pick="random").to_query(),
    "source",
    "directed",
    "change",
    "step_length",
    "nodes",
    "start",
    "column.lam",
]


@given(st.dictionaries(st.sampled_from(FIELDS), st.lists(st.text() | st.floats().map(str))))
def test_any_link_is_read_or_refused(query):
    with suppress(dv.InputError):
        scenario = Scenario.from_query(query)
        assert 0 <= scenario.rates["lam"] <= 1


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("lam=much", "lam must be a number, not 'much'"),
        ("lam=nan", "lam must be a number from 0 to 1"),
        ("lam=0.1&lam=0.2", "lam is given 2 times"),
        ("mu=0.1", "'mu' does not apply"),
        ("steps=2.5", "steps must be a whole number"),
        ("directed=true", "karate has no directions"),
        ("network=upload", "a link cannot carry one"),
        ("nodes=people.csv", "a link cannot carry one"),
        ("change=0:lam=0.1", "step of a change"),
        ("change=3:lam=2", "lam must be a number from 0 to 1"),
        ("column.rate=w", "Unknown rate in columns"),
        ("step_length=1d", "karate has no times"),
        ("model=sir&rules=x", "'rules' does not apply"),
        ("pick=hubs&source=1", "'source' does not apply"),
    ],
)
def test_a_damaged_link_names_the_field(link, message):
    with pytest.raises(dv.InputError, match=message):
        Scenario.from_query(parse_qs(link))


def test_tracking_fields_are_passed_over():
    assert Scenario.from_query(parse_qs("utm_source=mail&fbclid=x")) == Scenario()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("network", ["karate", "facebook-like"])
def test_each_model_opens_on_something_visible(network, model):
    scenario = Scenario(network, model=model)
    question = network, scenario.build_model(), scenario.source_nodes(), scenario.steps
    dmp = dv.solve(*question, method=scenario.usual_method)
    assert 0.02 < dmp.probabilities[-1, :, 0].mean() < 0.8


@pytest.mark.parametrize("rate", ["lam", "branches"])
def test_branches_travel_in_links_and_commands_beside_a_rate_of_any_name(rate):
    rules = f"S + I -> I : {rate} = 0.4"
    scenario = Scenario(model="custom", rules=rules, sources=("16",), method="branched", branches=5)
    assert Scenario.from_query(scenario.to_query()) == scenario
    expected = dv.solve("karate", dv.RuleModel.parse(rules), [16], method="branched", branches=5)
    table = pd.read_csv(StringIO(dmpviz(*command_for(scenario).words[1:]).out))
    assert table.probability.tolist() == pytest.approx(expected.probabilities.ravel())


def test_the_layout_travels_and_leaves_the_key_of_the_results_alone():
    rings = Scenario(layout="rings")
    assert Scenario.from_query(rings.to_query()) == rings
    assert command_for(rings).posix.endswith("--layout rings")
    assert rings.key == Scenario().key
    assert "layout" not in Scenario().to_query()
