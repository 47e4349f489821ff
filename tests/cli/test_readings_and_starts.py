"""What the way a file is read, and the starting date, mean for journals and for Share."""

import json

import pytest
from driving import alerts, dmpviz, open_page, scenario_of

from dmpviz.reading.options import FileLimits, ReadOptions
from dmpviz.reading.upload import Upload
from dmpviz.scenario.value import Scenario
from dmpviz.views.exports import snippets


@pytest.mark.parametrize(
    ("text", "resumes"), [("1.0e+00 2.0e+00\n2.0e+00 3.0e+00\n", False), ("1 2\n2 3\n", True)]
)
def test_a_journal_resumes_only_if_its_file_is_read_as_it_was(text, resumes, saved, tmp_path):
    upload = Upload("f", text.encode(), ReadOptions(), FileLimits(10**6, 100, 100))
    header = {
        "format": "dmpviz-sweep",
        "version": 1,
        "scenario": Scenario("upload", upload=upload, runs=0).to_query(),
        "grid": {"lam": [0.1, 0.2]},
        "files": {"sha256": [upload.digest]},
    }
    saved(json.dumps(header) + "\n", "out.csv.partial")
    flags = "--vary", "lam=0.1,0.2", "--out", tmp_path / "out.csv"
    finished = dmpviz("sweep", "--network", saved(text), *flags)
    assert (finished.code == 0, "other settings" not in finished.err) == (resumes, resumes)


def test_share_carries_the_start():
    scenario = Scenario("facebook-like", step_length=86400, start_time="2004-05-01", runs=0)
    names = {}
    exec(snippets.python_for(scenario), names)
    assert names["net"].contacts.moment(0) == "2004-05-01"
    assert "--start-time 2004-05-01" in snippets.command_for(scenario).posix


def test_a_link_to_a_lost_upload_drops_its_start_and_keeps_the_rest():
    app = open_page(network="upload", step_length=1, lam=0.45, runs=0, **{"start-time": 3})
    assert "not opened" not in alerts(app)
    assert scenario_of(app).rates["lam"] == 0.45
