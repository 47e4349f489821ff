"""What the lesson on durations claims, by Monte Carlo and not by the DMP that it shows."""

import pytest

import dmpviz as dv
from dmpviz.studies.lessons.durations import pair


def outbreak(scenario):
    network, model = scenario.load().network, scenario.build_model()
    runs = dv.simulate(network, model, scenario.source_nodes(), 250, runs=512, rng=3)
    ill = runs["I"].mean(axis=1)
    return dv.reproduction_number(network, model), 1 - runs["S"][-1].mean(), ill.max(), ill.argmax()


@pytest.mark.parametrize("number", [1.4, 2, 3])
def test_the_same_r_reaches_as_many_with_another_peak(number):
    usual, timed, longer = map(outbreak, (*pair(number, 6, 0.3), pair(number, 12, 0.3)[1]))
    assert [usual[0], timed[0], longer[0]] == pytest.approx([number] * 3, rel=1e-3)
    assert [timed[1], longer[1]] == pytest.approx([usual[1]] * 2, abs=0.01)
    assert timed[2] > 1.15 * usual[2]
    assert 1 < longer[2] / timed[2] < 1.15 and 1.7 < longer[3] / timed[3] <= 2
