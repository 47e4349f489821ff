import warnings

import pandas as pd
import pytest
from driving import dmpviz

from dmpviz.scenario.link import Fields
from dmpviz.scenario.value import Scenario
from dmpviz.studies.sweep.view import SweepSpace, SweepView
from dmpviz.views.exports.sweep_snippets import command_for_sweep, python_for_sweep


def view_of(scenario, **fields):
    query = {name: value if isinstance(value, list) else [value] for name, value in fields.items()}
    return SweepView.default(SweepSpace.of(scenario)).updated(Fields(query))


def linked(link):
    pairs = [field.split("=", 1) for field in link.split("&")]
    return Scenario.from_query({name: [value] for name, value in pairs})


@pytest.mark.parametrize(
    ("link", "vary", "measure"),
    [
        ("network=small-world&model=rfim&source=", ["h=0:2:3", "sigma=0.5,1"], "magnetisation"),
        ("model=sir&change=3:lam=0.1", ["change1.step=1:4:4", "change1.value=0,0.1"], "peak"),
        ("model=sir&pick=hubs", ["count=1:3:3", "pick=hubs,random"], "large-chance"),
        ("model=sir", ["lam=0.01:1:3:log", "network=karate,tree,lattice"], "half-time"),
        ("model=sir&edit=cut:0,1", ["source=all"], "outbreak"),
        ("model=sir&lam=0.5", ["mu=0.1,0.5", "model=sir,seir,rumor"], "outbreak"),
        ("model=sir&method=branched&branches=4", ["steps=1:3:3", "method=branched,pair"], "error"),
        ("network=regular&model=sir", ["net.nodes=10:12:3"], "share"),
    ],
)
def test_the_snippet_and_the_command_agree(link, vary, measure, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scenario, names = linked(f"{link}&runs=50&steps=5"), {}
    view = view_of(scenario, vary=vary, measure=measure)
    with warnings.catch_warnings(action="ignore"):  # of the missing cells
        exec(python_for_sweep(scenario, view, True), names)
    assert dmpviz(*command_for_sweep(scenario, view, True).words[1:]).code == 0
    assert [path.name for path in tmp_path.iterdir()] == ["sweep.csv"]
    written = pd.read_csv("sweep.csv", float_precision="round_trip")
    assert written.iloc[:, len(vary)].nunique() > 1
    table = names["table"].set_axis(written.columns, axis=1)
    pd.testing.assert_frame_equal(written, table, check_dtype=False)


def test_a_swept_number_becomes_an_argument():
    scenario = linked("model=sir&change=3:lam=0.1")
    code = python_for_sweep(scenario, view_of(scenario, vary="change1.step=1:9:9"), False)
    assert "def model_for(change1_step):" in code
    assert "dv.Schedule({0: 0.3, change1_step: 0.1})" in code
