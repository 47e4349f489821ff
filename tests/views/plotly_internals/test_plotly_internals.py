"""The script's half is tested in tests/browser."""

from dmpviz.views.plotly_internals import unchecked_figure


def test_plotly_can_be_told_to_skip_its_checks():
    figure = unchecked_figure([{"type": "scatter", "mode": "no such mode"}], {})
    assert figure.to_dict()["data"][0]["mode"] == "no such mode"
