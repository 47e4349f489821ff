import numpy as np
import pytest

import dmpviz as dv
from dmpviz.scenario.link import Fields
from dmpviz.solvers.budget import Budget
from dmpviz.studies.paper_figures import PaperFigure, refine
from dmpviz.views.charts.paper import panels


def versions(number, **changes):
    fields = Fields({name: [str(value)] for name, value in changes.items()})
    figure, seen = PaperFigure.as_captioned(number).updated(fields), []
    found = list(refine(figure, Budget.of(None), seen.append))
    assert seen == sorted(seen)
    assert seen[-1] == pytest.approx(1)
    return found


def test_figure_3_refines_until_only_the_noise_of_ten_million_runs_is_left():
    found = versions("3")
    assert [data.runs for data in found] == [10**4, 10**5, 10**6, 10**7]
    rows = found[-1].tables["marginals"]
    assert (np.abs(rows.dmp - rows.mc) <= 4.5 * rows.stderr).all()
    assert rows.stderr.max() < 2e-4
    shown = panels(found[-1])[1].table
    assert shown[shown.t == 3].dmp.round(3).nunique() == 5


@pytest.mark.parametrize("directed", ["false", "true"])
def test_figure_4_puts_the_hubs_on_the_rim_and_marks_its_own_rate(directed):
    data = versions("4", runs=200, lam=0.33, directed=directed)[-1]
    network, scatter, errors = (panel.table for panel in panels(data))
    radius = np.hypot(network.x, network.y)
    assert radius[network.degree > 100].min() > 0.99
    assert radius[network.degree == 1].max() < 0.5
    wanted = dv.solve(
        dv.load_network("facebook-like", directed == "true"), dv.Rumor(0.33, 0.2), [1]
    )
    np.testing.assert_array_equal(scatter.dmp, wanted["S"][10])
    marked = errors[errors.lam == 0.33].mean_error.item()
    assert marked == pytest.approx(np.abs(scatter.dmp - scatter.mc).mean(), rel=1e-12)
