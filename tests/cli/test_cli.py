import io
import os
import shlex
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest
from driving import dmpviz

import dmpviz as dv
from dmpviz.scenario.file import to_json
from dmpviz.scenario.kinds import Change
from dmpviz.scenario.value import Scenario
from dmpviz.views.exports import snippets
from scripts.server import ROOT

SCENARIOS = [
    Scenario(runs=300),
    Scenario("facebook-like", directed=True, model="sir", pick="hubs", count=2, steps=3, runs=0),
    Scenario("small-world", {"nodes": 30}, model="rfim", rates={"h": -0.5}, sources=(), runs=50),
    Scenario("tree", model="four-state", pick="random", count=3, pick_seed=4, steps=4, seed=9),
    Scenario(model="custom", changes=(Change(2, "lam", 0.1),), contacts={"lam": "weight"}, runs=50),
    Scenario("facebook-like", model="threshold", step_length=86_400, steps=5, runs=0),
]


def read(text):
    return pd.read_csv(io.StringIO(text), float_precision="round_trip")


def test_run_writes_the_librarys_numbers():
    command = "run --network karate --model rumor --set lam=0.45 --source 0 --source 5 --steps 4"
    code, out, err = dmpviz(*command.split())
    assert (code, err) == (0, "")
    wanted = dv.solve("karate", dv.Rumor(0.45, 0.2), [0, 5], 4).to_frame()
    pd.testing.assert_frame_equal(read(out), wanted, check_exact=True)


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda scenario: scenario.network)
def test_file_command_and_snippet_give_the_same_numbers(scenario, tmp_path):
    (tmp_path / "saved.json").write_text(to_json(scenario))
    from_file = dmpviz("run", "--scenario", tmp_path / "saved.json")
    assert from_file == dmpviz(*shlex.split(snippets.command_for(scenario).posix)[1:])
    names, table = {}, read(from_file.out)
    exec(snippets.python_for(scenario), names)
    np.testing.assert_array_equal(table.probability, names["dmp"].probabilities.ravel())
    if scenario.runs:
        np.testing.assert_array_equal(table.mc, names["mc"].probabilities.ravel())


def test_flags_override_a_scenario_file(tmp_path):
    (tmp_path / "saved.json").write_text(to_json(SCENARIOS[3]))
    table = read(
        dmpviz("run", "--scenario", tmp_path / "saved.json", "--source", 7, "--runs", 0).out
    )
    assert table.query("t == 0 and state == 'I1' and probability == 1").node.tolist() == [7]
    assert (table.t.max(), "mc" in table) == (4, False)


@pytest.mark.parametrize(
    ("command", "code", "message"),
    [
        ("run --set lam=2", 2, "lam must be a number from 0 to 1, not 2"),
        ("run --set lam", 2, "must look like lam=0.3"),
        ("run --set mu=0.1", 2, "'mu' does not apply here"),
        ("run --source 99", 2, "Unknown source '99'"),
        ("run --network moon", 2, "Choose from: karate"),
        ("run --steps many", 2, "steps must be a number"),
        ("run --model four-state --steps 9000", 1, "Use at most"),
        ("run --scenario missing.json", 1, "missing.json"),
        ("run --out nowhere/a.csv", 2, "does not exist"),
        ("run --wrong", 2, "No such option"),
        ("sweep", 2, "--vary"),
        ("sweep --vary lam=0:1", 2, "lam=0:1:21"),
        ("sweep --vary lam=0:2:5", 2, "from 0 to 1, not 1.5"),
        ("sweep --vary lam=0:1:1e9", 2, "number of points"),
        ("sweep --vary lam=0,1 --vary lam=0.5", 2, "twice"),
        ("figure 6 --out a", 2, "'6' is not one of"),
        ("figure 5 --out a --set model=sir", 2, "model cannot be 'sir'"),
        ("figure 3 --out a --node 77", 2, "Unknown node '77'"),
    ],
)
def test_errors_take_one_line_and_write_nothing(command, code, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    finished = dmpviz(*command.split())
    assert (finished.code, finished.out, finished.err.count("\n")) == (code, "", 1)
    assert message in finished.err
    assert list(tmp_path.iterdir()) == []


def test_a_file_is_replaced_only_by_force(tmp_path):
    (out := tmp_path / "mine.csv").write_text("mine")
    assert "--force" in dmpviz("run", "--out", out).err
    assert out.read_text() == "mine"
    assert dmpviz("run", "--out", out, "--force").code == 0
    assert out.read_text() == dmpviz("run").out


@pytest.mark.skipif(os.name != "posix", reason="needs signals and a pseudo-terminal")
def test_an_interrupted_sweep_resumes(tmp_path):
    import pty

    out, journal = tmp_path / "a.csv", tmp_path / "a.csv.partial"
    flags = ["sweep", "--vary", "lam=0:1:80", "--runs", "1e5"]
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        [sys.executable, "-m", "dmpviz", *flags, "--out", out],
        cwd=ROOT,
        stderr=terminal,
        # A background shell passes on its own indifference to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while process.poll() is None and not (journal.exists() and journal.stat().st_size > 30_000):
        time.sleep(0.005)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 130
    shown = os.read(screen, 65536).decode()
    os.close(screen), os.close(terminal)
    assert "80 cells  [#" in shown
    assert "Repeat the command to resume" in shown
    assert not out.exists()

    journal.write_bytes(journal.read_bytes()[:-20])  # as a power cut would leave it
    assert "other settings" in dmpviz(*flags, "--seed", 2, "--out", out).err
    assert "Resuming" in dmpviz(*flags, "--out", out).err
    assert out.read_text() == dmpviz(*flags).out
    assert not journal.exists()


def test_figure_5_shows_how_much_the_source_matters(tmp_path):
    finished = dmpviz("figure", 5, "--out", tmp_path)
    assert "Mean error in P(S) at t = 10: 0.00" in finished.out
    by_source = (
        pd.read_csv(tmp_path / "figure-5-error-by-source.csv").set_index("source").mean_error
    )
    by_time = pd.read_csv(tmp_path / "figure-5-error.csv").set_index("t").mean_error
    assert len(by_source) == 34
    assert by_source[0] == by_time[10] < 0.01
    assert by_source[16] > 0.1
    assert "--force" in dmpviz("figure", 5, "--out", tmp_path).err


def test_without_a_browser_print_formats_are_explained(tmp_path, monkeypatch):
    monkeypatch.setenv("BROWSER_PATH", str(tmp_path / "no-such-browser"))
    finished = dmpviz("figure", 3, "--runs", 100, "--format", "pdf", "--out", tmp_path)
    assert finished.code != 0
    assert "PDF needs Chrome or Chromium" in finished.err
    assert list(tmp_path.iterdir()) == []
