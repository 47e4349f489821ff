import pytest
from driving import alerts, checked, open_page, text_of


@pytest.mark.parametrize(("number", "charts"), [(3, 4), (4, 3), (5, 4)])
@pytest.mark.parametrize("steps", [0, 3])
def test_each_figure_draws_and_says_what_it_does_not_know(number, charts, steps):
    app = open_page("figures", figure=number, runs=100, steps=steps)
    assert len(app.get("plotly_chart")) == charts
    assert "claim no match" in text_of(app.caption)


def test_a_figure_can_be_changed_and_reset():
    app = open_page("figures", figure=5)
    assert app.button("reset").disabled
    checked(app.selectbox("figure 5.source").select("16").run())
    assert "(changed from the caption). **Mean error in P(S) at t = 10: 0.1" in text_of(
        app.markdown
    )
    assert app.code[0].value == "dmpviz figure 5 --source 16 --out figures"
    checked(app.button("reset").click().run())
    assert app.query_params["source"] == "0"


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"figure": 9}, "Unknown figure '9'"),
        ({"figure": 4, "runs": 10**7}, "runs must be a whole number from 1 to 100,000"),
        ({"figure": 5, "network": "lattice"}, "network cannot be 'lattice'"),
        ({"figure": 3, "source": 50, "runs": 100}, "Unknown source '50'"),
        ({"figure": 3, "net.nodes": 2000}, "would need about"),
    ],
)
def test_refusals(query, message):
    assert message in alerts(open_page("figures", **query))
