"""What all three solvers promise: corner cases, results and refusals."""

import math
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from cases import EQUAL, UNEQUAL, assert_same, decorated

import dmpviz as dv
from benchmarks.measure import peak_bytes

PATH = nx.path_graph(3)
SIR = dv.SIR(0.3, 0.2)


@pytest.fixture(params=[dv.solve, dv.simulate, dv.exact])
def solver(request):
    return request.param


@pytest.mark.parametrize("name", EQUAL)
def test_zero_steps_give_the_start(solver, name):
    result = solver(PATH, EQUAL[name], sources=[1], steps=0)
    assert result[EQUAL[name].spreading_state].tolist() == [[0, 1, 0]]


@pytest.mark.parametrize("name", EQUAL)
@pytest.mark.parametrize("edges", [[], [(0, 1), (2, 3)]], ids=["no-edges", "components"])
def test_isolated_nodes_and_components(name, edges):
    graph = nx.empty_graph(5)
    graph.add_edges_from(edges)
    truth = dv.exact(graph, EQUAL[name], [0, 4], 4)
    assert_same(dv.solve(graph, EQUAL[name], [0, 4], 4), truth, 1e-13)
    assert_same(dv.simulate(graph, EQUAL[name], [0, 4], 4, runs=40_000, rng=1), truth, 0.012)


@pytest.mark.parametrize(
    ("model", "final"),
    [
        (dv.SI(0, 0, 0), "I S S"),
        (dv.SI(1, 1, 1), "I I I"),
        (dv.SIR(1, 1), "R R I"),
        (dv.SIR(0, 0), "I S S"),
        (dv.Rumor(1, 1), "R R I"),
        (dv.Rumor(1, 0), "I I I"),
        (dv.FourState(1, 1, 1), "I2 I2 I1"),
        (dv.FourState(0, 0, 0), "I1 S S"),
    ],
)
def test_rates_of_zero_and_one(solver, model, final):
    wanted = [[state == name for name in model.states] for state in final.split()]
    assert np.array_equal(solver(PATH, model, [0], 2).probabilities[-1], wanted)


def test_an_arc_acts_only_forward(solver):
    result = solver(nx.DiGraph([(0, 1), (1, 2)]), dv.SI(1), [1], 3)
    assert result["I"][-1].tolist() == [0, 1, 1]


def test_weights_are_not_used_unless_named():
    plain = nx.empty_graph(34)
    plain.add_edges_from(nx.karate_club_graph().edges)
    assert_same(dv.solve("karate", SIR, [0]), dv.solve(plain, SIR, [0]), 0)


def test_labels_keep_their_order_and_type(solver):
    graph = nx.path_graph([(1, 2), "b", 7])
    result = solver(graph, dv.SI(1), [7], 1)
    frame = result.to_frame()
    assert result.nodes == ((1, 2), "b", 7)
    assert list(frame) == ["t", "node", "state", "probability"] + ["stderr"] * bool(result.runs)
    assert frame.query("t == 1 and state == 'I' and probability == 1").node.tolist() == ["b", 7]


@pytest.mark.parametrize("name", EQUAL)
def test_progress_rises_to_one_and_can_stop_the_work(solver, name):
    seen = []
    solver(PATH, EQUAL[name], [0], 5, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[0] > 0
    assert seen[-1] == 1
    with pytest.raises(ZeroDivisionError):
        solver(PATH, EQUAL[name], [0], 5, progress=lambda _: 1 / 0)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: dv.SIR(1.5, 0.2), "lam must be a number from 0 to 1, not 1.5"),
        (lambda: dv.SIR(0.3, -0.1), "mu .* -0.1"),
        (lambda: dv.Rumor(0.3, math.nan), "alpha .* nan"),
        (lambda: dv.SI(None), "lam .* None"),
        (lambda: dv.SI(True), "lam .* True"),
        (lambda: dv.FourState(0.1, 0.1, [0.1]), "beta"),
        (lambda: dv.RFIM(J=-1), "J must be a number of at least 0"),
        (lambda: dv.RFIM(h=math.inf), "h must be a finite number"),
        (lambda: dv.RFIM(tau=0.5), "tau"),
        (lambda: dv.Gaussian(-1), "sigma"),
        (lambda: dv.Gaussian(1, "seed"), "rng"),
        (lambda: dv.Rule("S", "I", 2), "S -> I"),
        (lambda: dv.RuleModel(["S", "I"], [dv.Rule("I", "S", 0.1)]), "later state"),
        (lambda: dv.RuleModel(["S", "I"], [dv.Rule("S", "I", 0.1, "X")]), "Unknown state 'X'"),
        (lambda: dv.RuleModel(["S", "S"], []), "different names"),
        (lambda: dv.RuleModel("SI", []), "list of str"),
        (lambda: dv.simulate(PATH, SIR, [0], runs=0), "runs"),
        (lambda: dv.simulate(PATH, SIR, [0], rng=-1), "rng"),
        (lambda: dv.solve(PATH, SIR, [0])["X"], "Choose from: S, I, R"),
    ],
)
def test_bad_values_are_named(build, message):
    with pytest.raises(dv.InputError, match=message):
        build()


def with_rates(*values):
    return nx.Graph([(i, i + 1, {} if p is None else {"p": p}) for i, p in enumerate(values)])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"network": nx.Graph()}, "empty"),
        ({"network": np.ones((2, 3))}, "must be square"),
        ({"network": 5}, "networkx graph"),
        ({"model": dv.SIR}, "model must be"),
        ({"sources": ["0"]}, "Unknown source '0'.* such as 0, 1, 2"),
        ({"sources": 0}, r"such as \[0\]"),
        ({"sources": np.arange(3) == 2}, "For a mask"),
        ({"sources": {0: 0.5}}, "must list node labels"),
        ({"progress": True}, "progress must be a function"),
        ({"sources": None}, "Give sources or initial"),
        ({"initial": np.eye(3)}, "not both"),
        ({"sources": None, "initial": np.eye(2)}, r"shape \(3, 3\)"),
        ({"sources": None, "initial": np.full((3, 3), 0.3)}, "node 0 .* sum to 1"),
        ({"sources": None, "initial": [[1, 0, 0], [2, -1, 0], [1, 0, 0]]}, "node 1"),
        ({"sources": None, "initial": np.full((3, 3), math.nan)}, "nan"),
        ({"steps": -1}, "steps"),
        ({"steps": 2.5}, "steps must be a whole number"),
        ({"model": dv.SIR("p", 0.1)}, "Unknown edge attribute 'p'"),
        ({"model": dv.SIR(0.1, "p"), "network": with_rates(1, 1)}, "Unknown node attribute"),
        ({"model": dv.SI("p"), "network": with_rates(1, None)}, r"edge \(1, 2\) is missing"),
        ({"model": dv.SI("p"), "network": with_rates(4, 1)}, r"edge \(0, 1\) is 4"),
        ({"model": dv.SI("p"), "network": with_rates(1, math.nan)}, "is nan"),
        ({"model": dv.SI("p"), "network": with_rates("0.5", 1)}, "is '0.5'"),
    ],
)
def test_bad_questions_are_named(solver, changes, message):
    with pytest.raises(dv.InputError, match=message):
        solver(**({"network": PATH, "model": SIR, "sources": [0], "steps": 2} | changes))


@pytest.mark.parametrize(
    ("solver", "network", "name", "steps"),
    [
        (dv.solve, "karate", "four-state", 9000),
        (dv.solve, "facebook-like", "four-state", 900),
        (dv.solve, "karate", "si", 10**12),
        (dv.simulate, "karate", "sir", 10**12),
        (dv.exact, "facebook-like", "sir", 10),
        (dv.exact, "karate", "rfim", 0),
    ],
)
def test_a_job_too_large_is_refused_before_it_allocates(solver, network, name, steps):
    def work():
        with pytest.raises(dv.LimitError, match=r"the limit is .* Use at most \d"):
            solver(network, EQUAL[name], [1], steps)

    assert peak_bytes(work) < 20e6


@pytest.mark.parametrize("name", ["si", "sir", "rumor", "four-state"])
@pytest.mark.parametrize("models", [EQUAL, UNEQUAL], ids=["equal", "unequal"])
def test_the_suggested_steps_fit_the_budget(name, models):
    network = dv.load_network(decorated(nx.gnm_random_graph(500, 2000, seed=1), 1))
    budget = 8e6

    def work(steps):
        return dv.solve(network, models[name], [0], steps, max_memory=budget)

    with pytest.raises(dv.LimitError) as refusal:
        work(10**6)
    fitting = refusal.value.fits["steps"]
    with pytest.raises(dv.LimitError):
        work(fitting + 1)
    work(1)  # compiling is not part of the job
    assert peak_bytes(lambda: work(min(fitting, 1000))) < budget


def test_the_library_loads_no_interface_package():
    code = "import sys, dmpviz; print([m for m in ('streamlit', 'plotly') if m in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
