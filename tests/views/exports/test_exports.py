import io
import shlex
import subprocess
import sys
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from driving import dmpviz
from PIL import Image
from samples import CSV

import dmpviz as dv
from dmpviz.models.custom import custom_entry, with_symbols
from dmpviz.reading.options import FileLimits, ReadOptions
from dmpviz.reading.upload import Upload
from dmpviz.scenario.file import to_json
from dmpviz.scenario.value import Scenario
from dmpviz.views.diagram import state_diagram
from dmpviz.views.exports import snippets

LABELS = ["</script><b>x</b>", "=1+1", "**a** & 'b'"]
GRAPH = nx.path_graph(LABELS)
DMP = dv.solve(GRAPH, dv.SIR(0.5, 0.3), [LABELS[0]], 3)


def saved_as(tmp_path, ending, *more):
    dv.animate(GRAPH, DMP, *more).save(path := tmp_path / f"out.{ending}")
    return path


def test_graphml_and_gexf_hold_every_marginal_and_label(tmp_path):
    graphml, gexf = (
        nx.read_graphml(saved_as(tmp_path, "graphml")),
        nx.read_gexf(saved_as(tmp_path, "gexf")),
    )
    assert list(graphml) == ["n0", "n1", "n2"]  # its schema allows none of these labels as an id
    graphml = nx.relabel_nodes(graphml, dict(graphml.nodes(data="label")))
    for graph in (graphml, gexf):
        assert list(graph) == LABELS and nx.utils.edges_equal(graph.edges, GRAPH.edges)
    for node, label in enumerate(LABELS):
        assert [graphml.nodes[label][f"P(I) t={t}"] for t in range(4)] == DMP["I"][:, node].tolist()
        assert [spell[:2] for spell in gexf.nodes[label]["P(I)"]] == [
            (p, t) for t, p in enumerate(DMP["I"][:, node])
        ]
    for ending in ("gexf", "graphml"):
        assert dv.load_network(tmp_path / f"out.{ending}").nodes == tuple(LABELS)


@pytest.mark.parametrize("ending", ["gexf", "graphml"])
def test_the_edges_keep_their_weights_and_other_numbers(ending, saved, tmp_path):
    network = dv.load_network(saved("from,to,Weight,calls,id\na,b,0.5,3,7\nb,c,2,,8\n"))
    result = dv.solve(network, dv.SI(0.5), ["a"], 1)
    dv.animate(network, result).save(path := tmp_path / f"out.{ending}")
    graph = getattr(nx, f"read_{ending}")(path)
    found = [
        (u, v, d["weight"], d.get("calls"), d["edge id"]) for u, v, d in graph.edges(data=True)
    ]
    assert found == [("a", "b", 0.5, 3, 7), ("b", "c", 2, None, 8)]


def test_labels_stay_text_in_csv_and_html(tmp_path):
    table = pd.read_csv(
        saved_as(tmp_path, "csv", dv.simulate(GRAPH, dv.SIR(0.5, 0.3), [LABELS[0]], 3, runs=10))
    )
    assert list(table) == ["t", "node", "state", "probability", "mc", "stderr"]
    assert set(table.node) == {LABELS[0], "'=1+1", LABELS[2]}
    assert "<b>" not in saved_as(tmp_path, "html").read_text()
    assert "<b>" not in dv.animate(GRAPH, DMP, title="<b>")._repr_html_()


def test_the_gif_shows_the_spread(tmp_path):
    def blue(frame):
        gif.seek(frame)
        return (np.abs(np.asarray(gif.convert("RGB")) - [0x56, 0xB4, 0xE9]).sum(axis=2) < 30).sum()

    with Image.open(saved_as(tmp_path, "gif")) as gif:
        assert gif.n_frames == 13
        assert blue(0) > blue(6) > blue(12) > 0


def test_nothing_is_overwritten_or_mismatched(tmp_path):
    path = saved_as(tmp_path, "csv")
    path.write_text("mine")
    with pytest.raises(dv.InputError, match="overwrite=True"):
        saved_as(tmp_path, "csv")
    assert path.read_text() == "mine"
    with pytest.raises(dv.InputError, match="Unknown file ending 'pdf'"):
        saved_as(tmp_path, "pdf")
    with pytest.raises(dv.InputError, match="other nodes"):
        dv.animate("karate", DMP)


def test_the_library_loads_neither_streamlit_nor_plotly():
    code = "import sys, dmpviz; print([m for m in ('streamlit', 'plotly') if m in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_the_diagram_has_an_arrow_for_each_move():
    entry = custom_entry("S + I -> I : lam = 0.3; I -> R : 0.2; S -> R : v = 0.1")
    picture = ElementTree.fromstring(state_diagram(["S", "I", "R"], with_symbols(entry)))
    assert {text.text for text in picture.findall("{*}text")} == {
        "S",
        "I",
        "R",
        "λ · I",
        "0.2",
        "v",
    }
    assert sorted(path.get("stroke-dasharray") for path in picture.findall("{*}path")) == [
        "6 4",
        "6 4",
        "none",
    ]


def test_a_file_gives_the_same_numbers_by_command_snippet_and_saved_scenario(
    saved, monkeypatch, tmp_path
):
    monkeypatch.chdir(tmp_path)
    limits, nodes = FileLimits(10**6, 100, 100), "id,state\nNA,I\n"
    saved(CSV, "-my net.csv"), saved(nodes, "karate")
    scenario = Scenario(
        "upload",
        directed=True,
        runs=0,
        upload=Upload(
            "-my net.csv", CSV.encode(), ReadOptions(ends=("target", "source"), header=True), limits
        ),
        node_table=Upload("karate", nodes.encode(), ReadOptions(encoding="cp1250"), limits),
        contacts={"lam": "weight"},
        start="state",
    )
    by_command, names = dmpviz(*shlex.split(snippets.command_for(scenario).posix)[1:]), {}
    assert "Ends: target → source" in by_command.err
    assert by_command == dmpviz("run", "--scenario", saved(to_json(scenario), "saved.json"))
    exec(snippets.python_for(scenario), names)
    table = pd.read_csv(io.StringIO(by_command.out), float_precision="round_trip")
    np.testing.assert_array_equal(table.probability, names["dmp"].probabilities.ravel())


def test_the_command_line_asks_in_its_own_words(saved, tmp_path):
    path = saved("0 1 0\n1 0 1\n0 1 0\n")
    code, _, err = dmpviz("run", "--network", path)
    assert code == 2 and "--read format=matrix or --read format=edges" in err
    flags = "--read", "format=matrix", "--method", "mean-field", "--format", "gexf"
    assert dmpviz("run", "--network", path, *flags, "--out", tmp_path / "a.gexf").code == 0
    assert len(nx.read_gexf(tmp_path / "a.gexf")) == 3
