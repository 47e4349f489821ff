import base64
import json
import re

import networkx as nx
import numpy as np
import pytest
from driving import dmpviz

import dmpviz as dv

RUMOR = dv.Rumor(0.3, 0.2)


def data_of(path):
    return json.loads(re.search(r"^start\(player, (.*)\);$", path.read_text("utf-8"), re.M)[1])


def test_every_stop_holds_its_own_result(tmp_path):
    grid = {"lam": [0, 0.5, 1], "alpha": [0.1, 0.25]}
    dv.explorable("karate", RUMOR, grid, [16], 4, runs=500, rng=3).save(path := tmp_path / "a.html")
    data = data_of(path)
    assert [(s["label"], s["start"]) for s in data["sliders"]] == [
        ("λ · spreading", 1),
        ("α · stifling", 1),
    ]
    question = "karate", dv.Rumor(0.5, 0.25), [16], 4
    results = dv.solve(*question), dv.simulate(*question, runs=500, rng=3)
    for packed, result in zip(data["cells"][3]["sums"], results, strict=True):
        sums = np.frombuffer(base64.b64decode(packed), "<u2").reshape(5, 34, 2) / 65535
        found = np.diff(sums, prepend=0, append=1)
        assert np.abs(found - result.probabilities).max() <= 1 / 65535


@pytest.mark.parametrize(
    ("network", "points", "most"),
    [("karate", {"lam": 21, "alpha": 11}, 3e6), ("facebook-like", {"lam": 21}, 6e6)],
)
def test_sizes(network, points, most, tmp_path):
    grid = {name: np.linspace(0, 1, count) for name, count in points.items()}
    dv.explorable(network, RUMOR, grid, [1], runs=10, rng=1).save(path := tmp_path / "a.html")
    assert path.stat().st_size < most


def test_too_large_a_page_is_refused_unsolved_with_a_grid_that_just_fits(monkeypatch, tmp_path):
    monkeypatch.setattr("dmpviz.views.explorable.MAX_BYTES", 400_000)

    def made(points, **more):
        grid = {name: np.linspace(0, 1, count) for name, count in points.items()}
        return dv.explorable("karate", RUMOR, grid, [0], **more)

    with pytest.raises(dv.LimitError, match=r"Use \d+ values of lam by") as refusal:
        made({"lam": 500, "alpha": 40}, progress=pytest.fail)
    made(refusal.value.fits).save(path := tmp_path / "a.html")
    assert 300_000 < path.stat().st_size <= 400_000


def test_labels_stay_text_and_nothing_is_overwritten(tmp_path):
    label, path = "</script><b>$data</b>", tmp_path / "a.html"
    page = dv.explorable(nx.path_graph([label, "b"]), RUMOR, {"lam": [1]}, [label], title=label)
    page.save(path)
    assert "<b>" not in path.read_text("utf-8")
    assert data_of(path)["player"]["graph"]["labels"][0] == label
    for target, message in ((path, "exists"), (tmp_path / "a.csv", "file ending")):
        with pytest.raises(dv.InputError, match=message):
            page.save(target)
    with pytest.raises(dv.InputError, match="one or two sliders"):
        dv.explorable("karate", RUMOR, {"lam": [1], "alpha": [1], "kappa": [1]}, [0])


def test_the_command_writes_it(tmp_path):
    assert dmpviz("sweep", "--vary", "lam=0:1:3", "--out", tmp_path / "a.html").code == 0
    assert data_of(tmp_path / "a.html")["sliders"][0]["values"] == ["0", "0.5", "1"]
    assert [path.name for path in tmp_path.iterdir()] == ["a.html"]


@pytest.mark.parametrize(
    ("graph", "runs", "warns"),
    [(nx.cycle_graph(4), 0, True), (nx.cycle_graph(4), 10, False), (nx.path_graph(4), 0, False)],
)
def test_a_page_says_when_nothing_checks_it(tmp_path, graph, runs, warns):
    dv.explorable(graph, RUMOR, {"lam": [0.1, 0.5]}, [0], runs=runs).save(tmp_path / "a.html")
    assert ("can be far off" in data_of(tmp_path / "a.html")["caution"]) == warns
