import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from cases import decorated
from driving import space

import dmpviz as dv
from dmpviz.studies.sweep.axis import Axis
from dmpviz.studies.sweep.cell import Cell
from dmpviz.studies.sweep.measures import Gauge

RUMOR = dv.Rumor(0.3, 0.2)
GRID = {"lam": np.array([0, 0.4, 1]), "alpha": [0.1, 0.7]}


def test_each_cell_is_what_the_solvers_give():
    table = dv.sweep("karate", RUMOR, GRID, sources=[16], steps=4, runs=500, rng=3)
    assert list(table) == ["lam", "alpha", "t", "state", "dmp", "mc", "mean_error", "noise_floor"]
    assert len(table) == 6 * 5 * 3
    for (lam, alpha), rows in table.groupby(["lam", "alpha"]):
        question = "karate", dv.Rumor(lam, alpha), [16], 4
        dmp, mc = dv.solve(*question), dv.simulate(*question, runs=500, rng=3)
        np.testing.assert_array_equal(rows.dmp, dmp.probabilities.mean(axis=1).ravel())
        np.testing.assert_array_equal(rows.mc, mc.probabilities.mean(axis=1).ravel())
        for column in ("t", "state", "mean_error", "noise_floor"):
            assert rows[column].tolist() == dv.compare(dmp, mc)[column].tolist()


def test_disorder_scales_the_same_fields():
    table = dv.sweep("karate", dv.RFIM(0.5, 1, dv.Gaussian(1, 7)), {"sigma": [2]}, steps=3)
    alone = dv.solve("karate", dv.RFIM(0.5, 1, dv.Gaussian(2, 7)), steps=3)
    assert list(table) == ["sigma", "t", "state", "dmp"]
    assert table.dmp.iloc[-1] == pytest.approx(alone["up"][-1].mean(), abs=1e-15)


def test_attribute_names_can_be_swept():
    graph = decorated(nx.path_graph(4), 1)
    table = dv.sweep(graph, dv.SI(0.1), {"lam": ["a", "b"]}, [0], 2)
    assert (
        table.query("lam == 'b'").dmp.iloc[-1] == dv.solve(graph, dv.SI("b"), [0], 2)["I"][2].mean()
    )


@pytest.mark.parametrize(
    "pool",
    [
        lambda: ThreadPoolExecutor(3),
        lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
    ],
    ids=["threads", "processes"],
)
def test_any_executor_gives_the_same_table_and_is_left_running(pool):
    question = (
        "karate",
        RUMOR,
        {"lam": np.linspace(0, 1, 30), "alpha": np.linspace(0, 1, 20)},
        [0],
        3,
    )
    with pool() as executor:
        table = dv.sweep(*question, runs=100, rng=1, executor=executor)
        assert executor.submit(abs, -1).result() == 1
    pd.testing.assert_frame_equal(table, dv.sweep(*question, runs=100, rng=1), check_exact=True)


def test_progress_can_stop_a_long_cell():
    def stop(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):  # left alone, this would run for days
        dv.sweep("karate", RUMOR, GRID, [0], runs=10**12, progress=stop)


@pytest.mark.parametrize(
    ("model", "grid", "message"),
    [
        (RUMOR, {"mu": [0.1]}, "Unknown Rumor parameter 'mu'. Choose from: lam, alpha, kappa"),
        (RUMOR, {"lam": [0.1, 2, 0.3]}, "lam must be a number from 0 to 1, not 2"),
        (RUMOR, {"lam": [0.1, "p", 0.3]}, "Unknown edge attribute 'p'"),
        (RUMOR, {"lam": []}, "one or more values"),
        (RUMOR, {"lam": 0.3}, "one or more values"),
        (RUMOR, {}, "grid must map"),
        (dv.RFIM(), {"sigma": [1]}, "Unknown RFIM parameter 'sigma'"),
    ],
)
def test_a_bad_grid_is_refused_before_any_cell(model, grid, message):
    with pytest.raises(dv.InputError, match=message):
        dv.sweep("karate", model, grid, [0], progress=pytest.fail)


@pytest.mark.parametrize(("points", "steps"), [(2000, 1), (2, 9000)])
def test_a_sweep_too_large_is_refused(points, steps):
    grid = dict.fromkeys(["lam", "alpha"], np.linspace(0, 1, points))
    with pytest.raises(dv.LimitError):
        dv.sweep("karate", dv.FourState(0.1, 0.1, 0.1), grid, [0], steps, progress=pytest.fail)


@pytest.mark.parametrize(
    ("model", "measure", "state", "value"),
    [
        ("sir", "outbreak", "I", 0.7),
        ("rfim", "magnetisation", "up", 0.4),
        ("sir", "share", "R", 0.6),
        ("sir", "peak", "I", 0.4),
        ("sir", "peak-time", "I", 1),
        ("sir", "half-time", "", 0.25 / 0.4),
    ],
)
def test_measures(model, measure, state, value):
    shares = np.array([[0.9, 0.1, 0], [0.5, 0.4, 0.1], [0.4, 0.4, 0.2], [0.3, 0.1, 0.6]])
    states = space(model).states
    cell = Cell({"dmp": shares}, states, states[:1])
    if model == "rfim":
        cell = Cell({"dmp": np.c_[shares[:, 0], 1 - shares[:, 0]]}, states)
    found = Gauge(measure, state).over({1: cell}, [2]).values
    np.testing.assert_allclose(found["dmp"], [np.nan, value])
    assert np.isnan(found["mc"]).all()


def test_axis_values_are_the_round_numbers():
    assert Axis.parse("lam=0:1:21").values[3] == 0.15
    assert Axis.parse("h=-0.3:0.4:8").values[3] == 0
