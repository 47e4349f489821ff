import base64
import gzip
import json
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scenario_cases import scenarios

import dmpviz as dv
from dmpviz.reading.options import FileLimits
from dmpviz.scenario import file as scenario_file
from dmpviz.scenario.file import to_json
from dmpviz.scenario.value import Scenario
from dmpviz.views.exports.csv_table import to_csv

SAVED_FILES = Path(__file__).parents[1] / "released" / "saved"
SAVED = json.loads(to_json(Scenario()))


def from_json(content):
    return scenario_file.from_json(content, FileLimits(10**6, 1000, 1000))


@given(scenarios(), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_a_file_gives_back_the_scenario(scenario, encoding):
    assert from_json(to_json(scenario).replace("\n", "\r\n").encode(encoding)) == scenario


def test_a_version_1_file_still_opens():
    scenario = from_json((SAVED_FILES / "scenario-v1.json").read_bytes())
    settings = {"nodes": 60, "reach": 3, "rewiring": 0.2, "seed": 5}
    rates = {"lam": 0.4, "mu": 0.1}
    assert scenario == Scenario(
        "small-world", settings, model="sir", rates=rates, sources=("3", "9"), seed=7
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 99}, "version is 99.*Update dmpviz"),
        ({"network": "upload"}, "exactly when a file"),
        ({"node_table": "/etc/hosts"}, "node_table must be null"),
        ({"node_table": {"name": "a", "options": {}, "content": "AAAA"}}, "damaged"),
        ({"changes": ["5:mu=0.1"]}, "Unknown rate in change"),
        ({"version": "1"}, "version must be"),
        ({"format": "other"}, "the field format"),
        ({"network": "/etc/hosts"}, "Unknown network"),
        ({"rates": {"lam": 0.3}}, "rates.alpha is missing"),
        ({"rates": SAVED["rates"] | {"lam": "weight"}}, "lam must be a number"),
        ({"rates": []}, "rates must map"),
        ({"sources": "0"}, "sources must be a list"),
        ({"directed": "no"}, "directed must be true or false"),
        ({"colour": "red"}, "'colour' is unknown"),
    ],
)
def test_a_damaged_file_names_the_field(changes, message):
    with pytest.raises(dv.InputError, match=message):
        from_json(json.dumps(SAVED | changes).encode())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"format":\n}', "line 2, column 1"),
        (b'{"a": 1, "a": 2}', "'a' is given twice"),
        (b"\x89PNG\r\n", "not JSON text"),
        (b"[" * 100_000, "not JSON text"),
    ],
    ids=range(4),
)
def test_what_is_not_a_scenario_is_explained(content, message):
    with pytest.raises(dv.InputError, match=message):
        from_json(content)


def test_a_file_past_the_limit_is_refused_also_if_it_is_packed():
    bomb = base64.b64encode(gzip.compress(b" " * 1_000_001)).decode()
    packed = SAVED | {"node_table": {"name": "a", "options": {}, "content": bomb}}
    for content in (b" " * 1_000_001, json.dumps(packed).encode()):
        with pytest.raises(dv.LimitError, match="1 MB"):
            from_json(content)


def test_a_version_2_file_still_opens():
    scenario = from_json((SAVED_FILES / "scenario-v2.json").read_bytes())
    network, problem = scenario.load().network, scenario.problem()
    assert (network.nodes, network.directed) == (("Zoë", "007", "NA"), True)
    assert network.contacts.step.tolist() == [0, 1]
    lam = dv.Schedule({0: dv.PerContact(0.4, "w"), 2: dv.PerContact(0.1, "w")})
    assert problem.model.named_rates == {"lam": lam, "mu": "own"}
    assert problem.initial[:, 1].tolist() == [0, 1, 0]


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
    max_leaves=4,
)


@given(st.sampled_from(list(SAVED)), ANY_JSON)
def test_any_value_is_read_or_refused(name, value):
    with suppress(dv.InputError):
        scenario = from_json(json.dumps(SAVED | {name: value}).encode())
        assert from_json(to_json(scenario).encode()) == scenario


def test_formulas_in_a_table_stay_text():
    table = pd.DataFrame({"node": ["=1+1", "@a", "b", -3], "h": [-1.5, 0, 1, 2]})
    assert to_csv(table).split() == ["node,h", "'=1+1,-1.5", "'@a,0.0", "b,1.0", "-3,2.0"]


def test_a_version_7_file_still_opens():
    saved = Path(__file__).with_name("saved") / "scenario-v7.json"
    assert from_json(saved.read_bytes()) == Scenario(model="sir", layout="rings")
