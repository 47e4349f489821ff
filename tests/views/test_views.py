import base64
import json

import networkx as nx
import numpy as np
import pytest

import dmpviz as dv
from dmpviz.networks.layout import layout
from dmpviz.ui.session.messages import plain
from dmpviz.views.charts import result as charts
from dmpviz.views.charts.common import text
from dmpviz.views.exports.draggable import draggable_page
from dmpviz.views.palette import state_colours
from dmpviz.views.player import player_data

MARKUP = "</script><b>%{x}</b>"
NETWORK = dv.load_network(nx.cycle_graph([MARKUP, "b", "c", "d"]))
DMP = dv.solve(NETWORK, dv.SIR(0.5, 0.3), ["b"], 4)
SAMPLED = dv.simulate(NETWORK, dv.SIR(0.5, 0.3), ["b"], 4, rng=1)


def test_the_error_chart_plots_the_comparison():
    errors = dv.compare(DMP, SAMPLED).query("state == 'I'")
    curves = {curve.name: curve.y for curve in charts.error_chart(DMP, SAMPLED, "I").curves}
    np.testing.assert_array_equal(curves["mean"], errors.mean_error)
    np.testing.assert_array_equal(curves["worst node"], errors.max_error)
    np.testing.assert_array_equal(curves["noise floor"], errors.noise_floor)


def test_dmp_is_a_line_and_monte_carlo_is_points_with_bars():
    line, points = charts.node_chart(DMP, SAMPLED, 2).curves[:2]
    assert (line.kind, points.kind) == ("line", "dots")
    np.testing.assert_array_equal(line.y, DMP["S"][:, 2])
    np.testing.assert_array_equal(points.bars, 2 * SAMPLED.stderr[:, 2, 0])


def test_a_plot_travels_as_json_with_five_digits():
    sent = json.loads(json.dumps(charts.scatter_chart(DMP, SAMPLED, "R").to_json()))
    assert sent["curves"][0]["y"] == pytest.approx(DMP["R"][-1], rel=1e-4)
    assert sent["nodes"]["labels"][0] == MARKUP


def test_labels_stay_text():
    escaped = "&lt;/script&gt;&lt;b&gt;&#37;{x}&lt;/b&gt;"
    assert text(MARKUP) == escaped
    assert "<b>%" not in draggable_page(NETWORK, layout(NETWORK), DMP)
    assert plain("![a](b) *c*") == r"\!\[a\]\(b\) \*c\*"


def test_the_player_gets_the_probabilities_to_five_digits():
    packed = player_data(NETWORK, layout(NETWORK), DMP, None)["dmp"]
    values = np.frombuffer(base64.b64decode(packed), "<u2") / 65535
    np.testing.assert_allclose(values, DMP.probabilities.ravel(), rtol=0, atol=1e-5)


def test_the_pyvis_view_refuses_a_large_network():
    with pytest.raises(dv.LimitError, match="300 nodes"):
        draggable_page(dv.load_network("facebook-like"), np.zeros((1899, 2)), DMP)


def test_states_keep_their_colour_and_never_share_one():
    colours = state_colours(["S", "V", "I", "Q", "R"])
    assert len(set(colours)) == 5
    assert colours[::2] == state_colours(["S", "I", "R"])
