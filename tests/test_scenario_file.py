import json
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from test_scenario import scenarios

import dmpviz as dv
from dmpviz.scenario import Scenario
from dmpviz.scenario_file import from_json, to_json
from dmpviz.views.tables import to_csv

SAVED = json.loads(to_json(Scenario()))


@given(scenarios(), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_a_file_gives_back_the_scenario(scenario, encoding):
    assert from_json(to_json(scenario).replace("\n", "\r\n").encode(encoding)) == scenario


def test_a_version_1_file_still_opens():
    scenario = from_json((Path(__file__).parent / "saved" / "scenario-v1.json").read_bytes())
    settings = {"nodes": 60, "reach": 3, "rewiring": 0.2, "seed": 5}
    rates = {"lam": 0.4, "mu": 0.1}
    assert scenario == Scenario(
        "small-world", settings, False, "sir", rates, sources=("3", "9"), seed=7
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, "version is 2.*Update dmpviz"),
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
        (b" " * 1_000_001, "at most 1,000,000 bytes"),
    ],
    ids=range(5),
)
def test_what_is_not_a_scenario_is_explained(content, message):
    with pytest.raises(dv.InputError, match=message):
        from_json(content)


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
