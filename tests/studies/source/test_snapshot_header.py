import networkx as nx
import pytest

import dmpviz as dv
from dmpviz.reading.options import FileLimits, ReadOptions
from dmpviz.reading.upload import Upload
from dmpviz.studies.source.ranking import HIDDEN
from dmpviz.studies.source.snapshot_file import read_snapshot


@pytest.mark.parametrize("text", ["pupil,is\nann,I\nbob,R\n", "I,ann\nR,bob\n"])
def test_a_doubtful_first_row_counts_only_if_it_names_a_node(text):
    upload = Upload("seen.csv", text.encode(), ReadOptions(), FileLimits(1000, 100, 100))
    network = dv.load_network(nx.path_graph(["ann", "bob", "cy"]))
    assert read_snapshot(upload, network, ("S", "I", "R"), {}).tolist() == [1, 2, HIDDEN]
