"""Each example's answer is true by Monte Carlo, with another seed than the page's."""

from dataclasses import replace

import numpy as np
import pytest
from driving import alerts, checked, open_page

from dmpviz.solvers.budget import Budget
from dmpviz.studies.sweep.examples import READY
from dmpviz.studies.sweep.plan import Plan
from dmpviz.studies.sweep.scale import crossing


def reached(title):
    view, scenario = READY[title].view, replace(READY[title].scenario, runs=1000, seed=8)
    plan = Plan.of_scenario(scenario, view.grid, Budget.of(None))
    return view.axes[0], view.read(dict(plan.run(range(plan.size)))).values["mc"]


def test_an_early_mild_lockdown_beats_a_late_total_one():
    steps, shares = reached("When to lock down?")
    assert shares[steps.values.index(5), -1] < shares[steps.values.index(10), 0] - 0.03


def test_few_hubs_do_as_much_as_many_at_random():
    axis, shares = reached("How many to vaccinate?")
    needed = [crossing(axis, curve, 0.1) for curve in shares.T]
    assert needed == pytest.approx([0.6, 0.1], abs=0.04)


def test_a_few_long_links_carry_it_everywhere():
    axis, shares = reached("What do long links do?")
    assert shares[0] == pytest.approx(0.2, abs=0.03)
    assert np.interp(0.03, axis.values, shares) > 0.95


def test_valjean_is_the_worst_source():
    axis, shares = reached("Which source is worst?")
    lonely = READY["Which source is worst?"].scenario.load().network.degree == 1
    assert axis.values[shares.argmax()] == "Valjean"
    assert shares.max() / np.median(shares[lonely]) == pytest.approx(8, rel=0.2)


def test_an_example_opens_with_its_answer_and_its_link_gives_it_back():
    title, app = "How many to vaccinate?", open_page("sweep", runs=0, vary="lam=0:1:2")
    checked(app.selectbox("sweep example").select(title).run())
    assert READY[title].answer in alerts(open_page("sweep", **app.query_params))
