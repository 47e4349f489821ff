import pytest

from dmpviz.studies.lessons.early_luck import branched_from, errors_by_branches, first_twigs


def ends(twig):
    return [end for child in twig.children for end in ends(child)] or [twig]


def test_the_drawn_branches_cover_all_outcomes():
    found = ends(first_twigs(branched_from(11, 8)))
    assert sum(end.weight for end in found) == pytest.approx(1)
    # Node 11 misses its one friend, and recovers.
    assert max(e.weight for e in found if e.ending == "dies out") == pytest.approx(0.7 * 0.2)


def test_branches_help_a_lonely_source_and_hardly_a_hub():
    lonely, hub = errors_by_branches(11)[0], errors_by_branches(0)[0]
    assert lonely[5] < lonely[0] / 5
    assert hub[5] > hub[0] / 2
