import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from cases import decorated, partly_one_way, seeds
from driving import space
from hypothesis import given
from hypothesis import strategies as st

import dmpviz as dv
from dmpviz.studies.sweep.epidemic_threshold import critical_lam, leading_eigenvalue
from dmpviz.studies.sweep.view import Axis, SweepView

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
    ],
)
def test_measures(model, measure, state, value):
    shares = np.array([[0.9, 0.1, 0], [0.5, 0.4, 0.1], [0.4, 0.4, 0.2], [0.3, 0.1, 0.6]])
    axis = Axis("lam" if model == "sir" else "h", 0, 1, 2)
    found = SweepView(space(model), (axis,), measure, state).read({1: {"dmp": shares}})
    np.testing.assert_allclose(found["dmp"], [np.nan, value])
    assert np.isnan(found["mc"]).all()


def test_axis_values_are_the_round_numbers():
    assert Axis.parse("lam=0:1:21").values[3] == 0.15
    assert Axis.parse("h=-0.3:0.4:8").values[3] == 0


def eigenvalue_by_definition(graph):
    arcs = list(graph.to_directed().edges)
    matrix = [[k == other and i != back for other, i in arcs] for back, k in arcs]
    return np.abs(np.linalg.eigvals(np.array(matrix, dtype=float))).max()


@given(seed=seeds, size=st.sampled_from([8, 30, 130]), directed=st.booleans())
def test_leading_eigenvalue(seed, size, directed):
    graph = nx.gnm_random_graph(size, 2 * size, seed=seed)
    graph = partly_one_way(graph, seed) if directed else graph
    wanted = eigenvalue_by_definition(graph)
    assert leading_eigenvalue(dv.load_network(graph)) == pytest.approx(wanted, rel=1e-6, abs=1e-7)


@pytest.mark.parametrize(
    ("graph", "rho"),
    [
        (nx.path_graph(50), 0),
        (nx.empty_graph(3), 0),
        (nx.tadpole_graph(500, 9), 1),
        (nx.petersen_graph(), 2),
    ],
)
def test_leading_eigenvalue_in_closed_form(graph, rho):
    assert leading_eigenvalue(dv.load_network(graph)) == rho


def test_an_outbreak_takes_off_only_above_the_threshold():
    network = dv.generate_network("barabasi-albert", nodes=300)
    critical = critical_lam(0.4, leading_eigenvalue(network))
    initial = np.tile([1 - 1e-7, 1e-7, 0], (300, 1))
    below, above = (
        dv.solve(network, dv.SIR(factor * critical, 0.4), initial=initial, steps=2000)["R"][
            -1
        ].mean()
        for factor in (0.95, 1.05)
    )
    assert below < 1e-5
    assert above > 1e-2
