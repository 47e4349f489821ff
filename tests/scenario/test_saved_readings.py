"""A saved scenario's files are read as they were, or it says that they are not.

`saved/released-with-files.json` was written by commit 2e47588, with each scenario's key and size.
"""

import json
from pathlib import Path

import pytest
from driving import alerts, checked, dmpviz, open_page, scenario_of, upload

import dmpviz as dv
from dmpviz.reading.options import FileLimits
from dmpviz.scenario.file import open_saved, to_json
from dmpviz.scenario.value import Scenario

SAVED = Path(__file__).parent / "saved"
RELEASED = json.loads((SAVED / "released-with-files.json").read_text(encoding="utf-8"))
VERSION_5 = (SAVED / "scenario-v5.json").read_text(encoding="utf-8")


def opened(record):
    text = record if isinstance(record, str) else json.dumps(record)
    return open_saved(text.encode(), FileLimits(10**6, 1000, 1000))


@pytest.mark.parametrize("case", ["right, and now doubtful", "right table", "numbered column"])
def test_what_was_read_rightly_opens_as_before_and_keeps_its_key(case):
    first = opened(RELEASED[case]["file"])
    for each in (first, opened(to_json(first.scenario))):
        scenario = each.scenario
        assert (each.notes, scenario.revised_readings()) == ([], [])
        assert scenario.key == RELEASED[case]["key"]
        assert len(scenario.problem().initial) == RELEASED[case]["nodes"]


@pytest.mark.parametrize(
    ("case", "note"),
    [
        ("steps as an end", "ends are now 'column 2' and 'column 3', and were 'column 1' and"),
        ("yed", "Nodes now go by their label"),
        ("days", "times are now in 'contact_time', and were in 'day'"),
        ("first row", "Line 1 is now a node's row"),
    ],
)
def test_what_was_misread_opens_with_a_note_once(case, note):
    first = opened(RELEASED[case]["file"])
    assert note in " ".join(first.notes)
    assert first.scenario.rates == {"lam": 0.4, "mu": 0.1}
    assert len(first.scenario.revised_readings()) == 1
    assert opened(to_json(first.scenario)).notes == []


def loading(case):
    return upload(
        open_page(runs=100), "scenario upload", "old.json", json.dumps(RELEASED[case]["file"])
    )


def test_a_renamed_source_is_found_in_the_app():
    app = loading("yed")
    assert "yed.graphml is now read differently" in alerts(app)
    assert scenario_of(app).source_nodes() == ["Ann"]


def test_the_app_keeps_the_settings_while_it_asks():
    app = loading("households")
    assert "Which two columns" in alerts(app)
    assert (scenario_of(app).rates["lam"], scenario_of(app).sources) == (0.4, ("A",))
    (question,) = [radio for radio in app.radio if radio.label == "Your answer"]
    checked(question.set_value("h1 + m1 and h2 + m2 (A-1, A-2)").run())
    assert len(scenario_of(app).load().labels) == 6
    assert "Unknown source 'A'" in alerts(app)


def test_the_command_line_asks_and_takes_the_answer(saved):
    run = "run", "--scenario", saved(json.dumps(RELEASED["households"]["file"])), "--source", "A-1"
    answer = 'ends=[["h1","m1"],["h2","m2"]]'
    assert f"--read '{answer}'" in dmpviz(*run).err
    assert "Nodes: 6" in dmpviz(*run, "--read", answer, "--runs", 0).err


def test_a_version_5_file_opens():
    found = opened(VERSION_5)
    network = found.scenario.load().network
    assert (found.notes, network.nodes) == ([], ("101", "102", "103", "104", "100"))
    assert (network.contacts.moment(0), network.contacts.steps) == ("2024-01-03", 4)


def test_the_recorded_reading_wins_over_todays():
    record = json.loads(VERSION_5)
    record["upload"]["options"], record["node_table"] = {"ends": [2, 1]}, None
    record = json.loads(to_json(opened(record).scenario))
    record["upload"]["options"] = {}  # as if an earlier reader had found those ends by itself
    found = opened(record)
    assert (found.notes, found.scenario.load().labels[:2]) == ([], ("102", "101"))
    assert found.scenario.upload.digest != opened(VERSION_5).scenario.upload.digest


def test_a_reading_that_cannot_be_had_again_is_said():
    record = json.loads(VERSION_5)
    record["upload"]["reading"] |= {"sha256": "0", "gave": "9 nodes in 12 rows"}
    assert "It gave 9 nodes in 12 rows, and now gives 4 nodes" in opened(record).notes[0]
    record["upload"]["reading"] = {"choices": 3}
    with pytest.raises(dv.InputError, match=r"upload\.reading must be"):
        opened(record)


def test_the_start_travels_in_links_and_flags():
    query = {"network": ["facebook-like"], "step_length": ["1d"], "start-time": ["2004-05-01"]}
    scenario = Scenario.from_query(query)
    assert scenario.load().network.contacts.moment(0) == "2004-05-01"
    assert Scenario.from_query(scenario.to_query()) == scenario
    with pytest.raises(dv.InputError, match="only together with step_length"):
        Scenario.from_query({"start-time": ["2004-05-01"]})
    run = "run", "--network", "facebook-like", "--step-length", "1d", "--start-time", "2030-01-01"
    assert "outside the times" in dmpviz(*run).err
