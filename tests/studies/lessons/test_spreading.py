import numpy as np
import pytest

from dmpviz.studies.lessons import spreading
from dmpviz.studies.lessons.spreading import DEGREES, HERD_PERCENTS, TIPPING_RATES, campaign


@pytest.mark.parametrize("degree", DEGREES)
def test_the_outbreak_tips_where_the_formula_says(degree):
    lam, mu = spreading.predicted_threshold(degree), spreading.TIPPING_MU
    assert (degree - 1) * lam / (lam + mu - lam * mu) == pytest.approx(1)
    rates, shares = np.array(TIPPING_RATES), spreading.final_shares(degree)
    assert shares[rates < 0.85 * lam].max() < 0.03
    assert shares[rates > 1.18 * lam].min() > 0.3


def test_vaccinating_hubs_protects_the_rest_far_better():
    assert campaign("hubs", 0).share_ill > 0.6
    assert campaign("hubs", 20).share_ill < 0.1 < campaign("random", HERD_PERCENTS[-1]).share_ill


def test_the_link_to_explore_has_the_same_nodes_taken_out():
    scenario = spreading.herd_scenario("hubs", 20)
    assert len(scenario.load().labels) == 160
    assert scenario.source_nodes() == spreading.HERD.source_nodes()
