"""Every kind of cell against `solve` and `simulate`, called as a user would."""

from io import StringIO

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from driving import dmpviz
from hypothesis import given, settings
from hypothesis import strategies as st

import dmpviz as dv
from dmpviz.cli.journal import Journal
from dmpviz.studies.sweep.axis import Axis, Listed, parse_axis
from dmpviz.studies.sweep.variables import Choices

SIR = dv.SIR(0.3, 0.2)
LONELY = "karate", SIR, {"lam": [0.1, 0.3, 0.5]}, [11]


def assert_solved(rows, network="karate", model=SIR, sources=(0,), steps=4, **more):
    solved = dv.solve(network, model, sources, steps, **more)
    sampled = dv.simulate(network, model, sources, steps, runs=200, rng=1)
    np.testing.assert_array_equal(rows.dmp, solved.probabilities.mean(axis=1).ravel())
    np.testing.assert_array_equal(rows.mc, sampled.probabilities.mean(axis=1).ravel())
    assert rows.state.tolist() == [*model.states] * (steps + 1)
    assert rows.t.tolist() == np.repeat(range(steps + 1), len(model.states)).tolist()


def command(*flags):
    finished = dmpviz("sweep", "--model", "sir", "--steps", 4, "--runs", 200, *flags)
    assert finished.code == 0, finished.err
    return pd.read_csv(StringIO(finished.out), float_precision="round_trip")


def lockdown(start, low=0.1):
    return dv.SIR(dv.Schedule({0: 0.3, start: low}), 0.2)


@pytest.mark.parametrize(
    ("flags", "question"),
    [
        ("--change 2:lam=0.1 --vary change1.step=1:3:3", lambda v: {"model": lockdown(v)}),
        ("--change 2:lam=0.1 --vary change1.value=0,0.2", lambda v: {"model": lockdown(2, v)}),
        ("--pick hubs --vary count=1:3:3", lambda v: {"sources": [33, 0, 32][:v]}),
        ("--vary steps=0:6:3", lambda v: {"steps": v}),
        ("--vary source=all", lambda v: {"sources": [v]}),
        ("--vary method=dmp,pair,branched", lambda v: {"method": v}),
        ("--method branched --vary branches=1,4", lambda v: {"method": "branched", "branches": v}),
        ("--vary lam=0.001:1:4:log", lambda v: {"model": dv.SIR(v, 0.2)}),
        (
            "--set lam=0.6 --vary model=seir,rumor",
            lambda v: {"model": dv.Rumor(0.6, 0.2) if v == "rumor" else dv.SEIR(0.6, 0.5, 0.2)},
        ),
        (
            "--vary network=lattice,tree --vary source=3",
            lambda v: {"network": dv.generate_network(v), "sources": [3]},
        ),
        # More than the app's sliders offer.
        ("--model cascade --vary mu=0.2,0.4", lambda v: {"model": dv.SIR(0.3, v)}),
    ],
)
def test_each_kind_of_axis_in_the_command(flags, question):
    table = command(*flags.split())
    cells = table.groupby(table.columns[0])
    assert len(cells) > 1
    for value, rows in cells:
        assert_solved(rows, **question(value))


def test_a_range_may_pass_the_end_of_a_slider():
    table = command("--model", "threshold", "--source", 0, "--vary", "threshold=1,9")
    assert_solved(table.query("threshold == 9"), model=dv.Threshold(0.5, 0.1, 9))


def test_the_network_the_model_and_the_sources_may_be_functions():
    made = []

    def network(kind):
        made.append(kind)
        return {"path": nx.path_graph, "wheel": nx.wheel_graph}[kind](6)

    grid = {"kind": ["path", "wheel"], "start": [1, 3], "first": [0, 2], "mu": [0.2, 0.7]}
    table = dv.sweep(network, lockdown, grid, lambda first: [first], 4, runs=200, rng=1)
    assert len(made) <= 4  # two threads may each begin one
    cells = table.groupby([*grid])
    assert len(cells) == 16
    for (kind, start, first, mu), rows in cells:
        assert_solved(rows, network(kind), dv.SIR(lockdown(start).lam, mu), [first])


def test_steps_and_method_are_axes_in_python():
    grid = {"steps": [2, 5], "method": ["dmp", "mean-field"]}
    table = dv.sweep("karate", SIR, grid, [0], runs=200, rng=1)
    for (steps, method), rows in table.groupby([*grid]):
        assert_solved(rows, steps=steps, method=method)


def test_a_cell_that_cannot_be_solved_is_missing_with_its_reason():
    def network(nodes):
        return dv.generate_network("regular", nodes=nodes)

    with pytest.warns(UserWarning, match="2 of 3 cells have no value"):
        table = dv.sweep(network, SIR, {"nodes": [11, 12, 13]}, [0], 4, runs=200, rng=1)
    gaps = table[table.missing.notna()]
    assert gaps.nodes.tolist() == [11, 13]
    assert gaps[["t", "state", "dmp", "mc"]].isna().all(axis=None)
    assert "Make one of them even" in gaps.missing.iloc[0]
    assert_solved(table[table.missing.isna()], network(12))


def test_a_cell_that_is_too_dear_is_missing_too():
    with pytest.warns(UserWarning, match="would need about"):
        table = dv.sweep("karate", SIR, {"method": ["trajectories", "dmp"]}, [0], 40)
    assert table.missing.notna().tolist() == [True] + [False] * 41 * 3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model": lambda rate: SIR}, "The function for model needs 'rate'"),
        ({"model": lambda: SIR, "grid": {"nu": [0.1]}}, "Unknown SIR parameter 'nu'"),
        ({"model": lambda lam: lam}, "model must be a model"),
        ({"model": lambda t: SIR, "grid": {"t": [1]}}, "has a column 't' of its own"),
        ({"grid": {"method": ["dmp", "guess"]}}, "Unknown method 'guess'"),
        ({"grid": {"steps": [1, 2.5]}}, "steps must be a whole number"),
        ({"measure": "size"}, "Unknown measure"),
        ({"measure": "large-chance"}, "needs Monte Carlo"),
        ({"measure": "large-size", "runs": 9, "large": 10}, "large must be a number from 0 to 1"),
        ({"measure": "peak", "state": "E"}, "no state E"),
        ({"state": "I"}, "state applies only"),
    ],
)
def test_refusals(change, message):
    arguments = {"network": "karate", "model": SIR, "grid": {"lam": [0.1]}, "sources": [0]}
    with pytest.raises(dv.InputError, match=message):
        dv.sweep(**arguments | change, progress=pytest.fail)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ("lam=0:1:5:log", "needs values above 0"),
        ("lam=0.1:1:5:lin", "must look like"),
        ("source=0,77", "Unknown source '77'"),
        ("model=sir,flu", "Unknown model in vary: 'flu'"),
        ("count=1:3:3", "Unknown setting 'count'"),
        ("change1.step=1:3:3", "Unknown setting"),
    ],
)
def test_the_command_refuses(vary, message):
    finished = dmpviz("sweep", "--vary", vary)
    assert (finished.code, finished.out) == (2, "")
    assert message in finished.err


def test_a_logarithmic_axis():
    assert Axis.parse("lam=0.001:1:4:log").values == [0.001, 0.01, 0.1, 1]
    assert Axis("count", 1, 4, 5, is_whole=True, is_log=True).values == [1, 2, 3, 4]


@settings(max_examples=30)
@given(st.lists(st.text('a ,"=:\n', min_size=1) | st.just("all"), min_size=1, unique=True))
def test_any_labels_survive_a_link(labels):
    sources, axis = (
        Choices("source", "sources", "", dict.fromkeys(labels)),
        Listed("source", (*labels,)),
    )
    assert parse_axis(str(axis), sources) == axis


def test_large_outbreaks_are_read_from_the_runs_of_simulate():
    runs = dv.simulate("karate", SIR, [11], runs=3000, rng=2)
    shares = np.repeat(np.arange(35), runs.sizes) / 34
    large = shares[shares >= 0.25]
    more = {"runs": 3000, "rng": 2, "large": 0.25}
    chance, size = (
        dv.sweep(*LONELY, measure=name, **more).iloc[1] for name in ("large-chance", "large-size")
    )
    assert 0.3 < chance.mc == len(large) / 3000 < 0.9
    assert chance.stderr == pytest.approx((shares >= 0.25).std() / 3000**0.5)
    assert size.mc == pytest.approx(large.mean())
    assert size.stderr == pytest.approx(large.std(ddof=1) / len(large) ** 0.5)


def test_measures_in_closed_form():
    """One edge: the other node is reached by t with the chance 1 − (1 − λ)^t."""
    pair = nx.path_graph(2), dv.SI(0.5), {"lam": [0.25]}, [0], 3
    chance = dv.sweep(*pair, measure="large-chance", large=1, runs=20_000, rng=1).iloc[0]
    assert abs(chance.mc - (1 - 0.75**3)) < 3 * chance.stderr < 0.011
    line = nx.path_graph(9), dv.SI(0.5), {"lam": [1, 0]}, [0], 20
    assert dv.sweep(*line, measure="half-time").dmp.tolist() == [3.5, 0]
    with pytest.warns(UserWarning, match="Fewer than two runs had a large outbreak"):
        assert dv.sweep(*line, measure="large-size", large=0.5, runs=9).mc.isna().tolist() == [0, 1]


def test_monte_carlo_follows_a_failed_check():
    with pytest.warns(UserWarning, match="Do not trust DMP on this grid.*Go by mc"):
        table = dv.sweep(*LONELY, check=True, rng=1)
    pd.testing.assert_frame_equal(table, dv.sweep(*LONELY, runs=10_000, rng=1), check_exact=True)
    finished = dmpviz(
        "sweep", "--model", "sir", "--source", 11, "--vary", "lam=0.1,0.3,0.5", "--check"
    )
    assert finished.err == table.attrs["verdict"] + "\n"
    assert pd.read_csv(StringIO(finished.out)).mc.tolist() == pytest.approx(table.mc.tolist())


def test_it_does_not_follow_where_that_is_slow_or_needless(monkeypatch):
    table = dv.sweep(nx.path_graph(20), *LONELY[1:], check=True, rng=1)
    assert "mc" not in table
    assert table.attrs["verdict"].startswith("DMP is close")
    monkeypatch.setattr("dmpviz.studies.sweep.spot_check.FOLLOWS_UNDER_SECONDS", 0)
    with pytest.warns(UserWarning, match="Give runs"):
        assert "mc" not in dv.sweep(*LONELY, check=True, rng=1)


@pytest.mark.parametrize("measure", [[], ["--measure", "large-chance"]])
def test_a_journal_of_choices_resumes(measure, tmp_path, monkeypatch):
    flags = [
        "sweep",
        "--vary",
        "model=seir,rumor,sir",
        "--vary",
        "mu=0.1,0.5",
        "--runs",
        99,
        *measure,
    ]
    out, add, added = tmp_path / "a.csv", Journal.add, []

    def add_three(journal, *cell):
        add(journal, *cell)
        added.append(cell)
        if len(added) == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(Journal, "add", add_three)
    assert dmpviz(*flags, "--out", out).code == 130
    assert "other settings" in dmpviz(*flags, "--seed", 2, "--out", out).err
    assert "Resuming: 3 of 6 cells" in dmpviz(*flags, "--out", out).err
    assert out.read_text() == dmpviz(*flags).out
    assert "has no mu" in out.read_text()
