from dataclasses import replace

import pandas as pd
from driving import dmpviz, space

from dmpviz.scenario.value import Scenario
from dmpviz.studies.sweep.view import SweepView
from dmpviz.views.exports.sweep_snippets import command_for_sweep, python_for_sweep


def test_the_snippet_and_the_command_agree(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scenario = Scenario("small-world", {"nodes": 30}, model="rfim", sources=(), runs=50)
    view, names = replace(SweepView.default(space("rfim")), check=True), {}
    exec(python_for_sweep(scenario, view), names)
    assert dmpviz(*command_for_sweep(scenario, view).words[1:]).code == 0
    assert [path.name for path in tmp_path.iterdir()] == ["sweep.csv"]
    written = pd.read_csv("sweep.csv", float_precision="round_trip")
    pd.testing.assert_frame_equal(written, names["table"])
