"""The released interface. It may grow, but what is recorded here must keep working.

`interface.json` was written by commit 2e47588, and `interface-adedda8.json` adds what that commit
brought. Each scenario file comes from a commit of its version. Never record them again to make a
test pass.
"""

import json
import shutil
from pathlib import Path

import pytest
from driving import alerts, dmpviz, open_page, upload
from observing import flags, numbers, signature, table, true_source, visit

SAVED = Path(__file__).parent / "saved"
RECORDS = [json.loads(path.read_text("utf-8")) for path in sorted(SAVED.glob("interface*.json"))]


def each(section):
    cases = [case for record in RECORDS for case in record[section].items()]
    names = [" ".join(case.split())[-60:] for case, _ in cases]
    return pytest.mark.parametrize(("case", "expected"), cases, ids=names)


def assert_same_table(text, expected):
    found = table(text)
    assert (found["columns"], found["rows"]) == (expected["columns"], expected["rows"])
    assert found["sums"] == pytest.approx(expected["sums"], rel=1e-11, abs=1e-11)


@each("signatures")
def test_arguments_keep_their_place_and_default(case, expected):
    now = signature(case)
    in_order = [argument for argument in expected if argument[1] == "POSITIONAL_OR_KEYWORD"]
    assert now[: len(in_order)] == in_order
    assert all(argument in now for argument in expected)
    assert all(argument[2] is not None for argument in now if argument not in expected)


@each("flags")
def test_flags_stay(case, expected):
    assert set(expected) <= set(flags(case))


@each("results")
def test_a_seed_keeps_its_result(case, expected):
    assert numbers(case) == pytest.approx(expected, rel=0, abs=1e-10)


@each("commands")
def test_commands_keep_their_tables(case, expected, monkeypatch):
    monkeypatch.chdir(SAVED)
    finished = dmpviz(*json.loads(case))
    assert finished.code == 0, finished.err
    assert_same_table(finished.out, expected)


@each("links")
def test_links_keep_their_meaning(case, expected):
    address, app = visit(case)
    assert "not opened" not in alerts(app)
    assert {name: address.get(name) for name in expected} == expected


@each("outbreaks")
def test_a_link_to_patient_zero_keeps_its_outbreak(case, expected):
    assert true_source(case) == expected


@each("scenarios")
def test_saved_scenarios_open_in_the_app(case, expected):
    app = upload(open_page(runs=100), "scenario upload", case, (SAVED / case).read_bytes())
    assert "not loaded" not in alerts(app)
    for name, values in expected.items():
        assert app.query_params[name] in (values, *values)


@each("journals")
def test_a_half_finished_sweep_resumes(case, expected, tmp_path, monkeypatch):
    monkeypatch.chdir(SAVED)
    out = tmp_path / "sweep.csv"
    shutil.copy(SAVED / case, tmp_path / "sweep.csv.partial")
    finished = dmpviz(*expected["command"], "--out", out)
    assert "Resuming: 3 of 6 cells" in finished.err
    assert_same_table(out.read_text(), expected["table"])
