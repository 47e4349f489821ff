import pickle

import pytest

import dmpviz as dv


def test_immune_nodes_add_up_and_travel_and_leave_the_original_alone():
    karate = dv.load_network("karate")
    few = karate.with_immune([3])
    more = few.with_immune(iter([5, 3]))
    for copy in (more, more.without([0]), pickle.loads(pickle.dumps(more))):
        assert copy.immune.nonzero()[0].tolist() == [3, 5]
    assert few.immune.sum() == 1
    assert karate.immune is None and karate.with_immune([]).immune is None


@pytest.mark.parametrize("nodes", ["3", 3, 0.2, [True, False], {3: False}, [99]])
def test_what_is_no_list_of_labels_is_refused(nodes):
    with pytest.raises(dv.InputError, match=r"list of node labels|Unknown immune node 99"):
        dv.load_network("karate").with_immune(nodes)
