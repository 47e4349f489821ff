"""Which columns are the ends and the time, and what is said about the rest."""

import unicodedata

import networkx as nx
import numpy as np
import pytest
from contact_lists import contact_list
from hypothesis import example, given, settings
from hypothesis import strategies as st
from samples import edge_set, pairs
from shapes import active_steps, asked, shape, size, weights

import dmpviz as dv
from dmpviz.base.guesses import GuessWarning
from dmpviz.reading.options import FileLimits, ReadOptions
from dmpviz.reading.upload import Upload

SEEDS = st.integers(0, 2**32)


def network_of(text, **options):
    limits = FileLimits(10**6, 10**4, 10**4)
    return Upload("f", text.encode(), ReadOptions(**options), limits).network(None)


@settings(max_examples=100)
@example(214, None)  # its second column is a class, and its first pair comes again
@given(st.integers(0, 999), st.sampled_from([None, None, "own", "usual"]))
def test_columns_in_any_order_give_the_right_network_or_a_question_that_offers_it(seed, header):
    made = contact_list(seed, header)
    try:
        network = network_of(made.text)
    except dv.AmbiguityError as question:
        (answer,) = [ends for ends in question.choices.values() if set(ends) == made.ends]
        network = network_of(made.text, ends=answer)
    assert edge_set(network) == made.edges


@settings(max_examples=30)
@given(SEEDS, st.integers(20, 100), st.sampled_from([3, 10, 100]), st.booleans())
def test_ends_and_weights_load_with_no_question(seed, nodes, heaviest, shuffled):
    rng = np.random.default_rng(seed)
    graph = [nx.random_labeled_tree(nodes, seed=seed), nx.gnm_random_graph(nodes, 3 * nodes, seed)]
    edges = np.array(graph[seed % 2].edges)
    edges = rng.permutation(edges) if shuffled else edges
    text = "".join(f"{u} {v} {rng.integers(1, heaviest)}\n" for u, v in edges)
    assert edge_set(network_of(text)) == {frozenset(map(str, edge)) for edge in edges}


def test_steps_that_look_like_labels_are_not_an_end():
    path = shape("step_i_j_metres.csv")
    network = dv.load_network(path, step_length=1)
    assert edge_set(network) == pairs("1 2", "2 3", "3 4", "4 5", "5 6", "6 1")
    assert network.contacts.steps == 8


def test_classes_follow_from_their_nodes():
    network = dv.load_network(shape("tij_classes.tsv"), step_length=20)
    assert edge_set(network) == {frozenset({f"10{n}", f"10{n % 6 + 1}"}) for n in range(1, 7)}
    assert active_steps(network)["101 102"] == [0, 6]


def test_labels_that_numpy_printed_are_whole_numbers_and_keep_their_old_names():
    network = dv.load_network(shape("savetxt_t_i_j_rate.csv"))
    assert edge_set(network) == pairs("0 1", "0 2", "1 3", "1 4")
    for source in (0, "0.000000000000000000e+00"):
        assert dv.solve(network, dv.SI(1), [source], 1)["I"][1].tolist() == [1, 1, 1, 0, 0]
    as_typed = network_of("1.0,2.0\n2.0,3.0\n")
    assert (as_typed.nodes, as_typed.index_of(3)) == (("1.0", "2.0", "3.0"), 2)


def test_a_person_can_be_two_columns(saved):
    path = shape("household_member.csv")
    ends = asked(path, "ends")[0]
    assert ends == (("h1", "m1"), ("h2", "m2"))
    expected = pairs("A-1 A-2", "A-2 A-3", "B-1 B-2", "B-2 B-3", "A-1 B-1")
    assert edge_set(dv.load_network(path, ends=ends)) == expected
    named = saved(path.read_text().replace("m1", "id1").replace("m2", "id2"))
    assert asked(named, "ends")[0] == (("h1", "id1"), ("h2", "id2"))


def test_members_who_only_meet_within_their_household_are_not_merged(saved):
    rows = [f"{home},{a},{home},{b},20" for home in "ABC" for a, b in ("12", "13", "23", "34")]
    path = saved("\n".join(["h1,m1,h2,m2,duration", *rows * 5]))
    assert asked(path, "ends")[0] == (("h1", "m1"), ("h2", "m2"))


def test_codes_and_numbers_for_the_same_airports_are_asked_about():
    assert asked(shape("routes.dat"), "ends")[:2] == [(2, 4), (3, 5)]
    assert size(dv.load_network(shape("routes.dat"), ends=(2, 4))) == (4, 5)


def test_rows_without_an_end_can_be_passed_over(saved):
    assert asked(shape("blank_ends.tsv"), "blanks") == ["skip", "nodes"]
    network = dv.load_network(shape("blank_ends.tsv"), blanks="skip")
    assert size(network) == (3, 3)
    assert "Passed over 2 rows without an end" in str(network.report)
    network = dv.load_network(saved("from,to,w\nc,,1\na,b,2\n"), blanks="nodes")
    assert (network.nodes, weights(network, "w")) == (("a", "b", "c"), {"a b": 2})


def test_a_scan_that_found_nobody_is_no_hub(saved):
    path = saved("# timestamp,user_a,user_b,rssi\n0,0,-1,0\n0,1,2,-80\n300,2,-2,-70\n300,0,2,-9\n")
    assert asked(path, "blanks") == ["skip", "nodes", "keep"]
    network = dv.load_network(path, blanks="skip", step_length=300)
    assert active_steps(network) == {"1 2": [0], "0 2": [1]}
    assert size(dv.load_network(path, blanks="keep")) == (5, 4)
    with pytest.warns(UserWarning, match="-1 often stands for nobody"):
        dv.load_network(saved("0 -1\n1 0\n2 0\n"))


def test_weights_of_zero_are_pointed_out_and_can_be_dropped():
    with pytest.warns(GuessWarning, match="3 of 6 edges have weight 0, and still transmit.*drop"):
        assert size(dv.load_network(shape("pairs_zero_one.txt"))) == (4, 6)
    network = dv.load_network(shape("pairs_zero_one.txt"), zeros="drop")
    assert edge_set(network) == pairs("11 12", "12 13", "13 14")
    assert network.report.loops_dropped == 0


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("from,to,sign\na,b,1\nb,c,-1\n", "The sign is negative in 1 row"),
        ("from,to,type\na,b,kin\nb,c,work\n", "2 relations, such as 'kin' and 'work'"),
        ("from,to,place\na,b,bus\na,b,bar\n", "disagree on 'place', so the first is kept"),
        ("from,to,time\na,b,1\nb,c,2\n", "The times in 'time' are not used"),
    ],
)
def test_what_is_not_used_is_in_the_report(text, note):
    assert note in str(network_of(text).report)


def test_one_name_in_two_encodings_is_one_node_and_case_is_pointed_out():
    network = dv.load_network(shape("near_twins.csv"))
    assert network.nodes == ("Zoë", "Dan", "Eve", "dan", "Ivy")
    assert network.index_of(unicodedata.normalize("NFD", "Zoë")) == 0
    assert "'Dan' and 'dan' differ only in case" in str(network.report)


def test_the_time_is_the_column_from_which_the_others_follow(saved):
    assert dv.load_network(shape("seconds_and_day.csv"), step_length=3600).contacts.steps == 4
    path = saved("from,to,day,time\na,b,1,900\nb,c,1,950\na,b,2,900\n")
    assert asked(path, "time", step_length=1) == ["day", "time"]
    path = saved("from,to,travel_time,date\na,b,9,2024-01-01\nb,c,2,2024-01-03\n")
    assert dv.load_network(path, step_length="1d").contacts.steps == 3


def test_a_third_column_is_the_time_if_pairs_come_again_along_it(saved):
    path = saved("a b 1\nb c 1\na b 2\nb c 4\n")
    assert active_steps(dv.load_network(path, step_length=1)) == {"a b": [0, 1], "b c": [0, 3]}
    assert weights(dv.load_network(path, repeats="sum")) == {"a b": 3, "b c": 5}


@pytest.mark.parametrize(
    ("text", "length", "steps"),
    [
        ("from,to,start,end\na,b,0,2\nb,c,2,3\n", 1, ([0, 1, 2], [2, 3])),
        ("onset,terminus,tail,head\n0,2,a,b\n2,3,b,c\n", 1, ([0, 1], [2])),
        ("who,met,start,end\na,b,0,\nb,c,2,3\n", 1, ([0, 1, 2, 3], [2, 3])),
        ("start,end,who,met\n1/1/2024,2/1/2024,a,b\n3/1/2024,13/1/2024,b,c\n", "1w", ([0], [0, 1])),
        ("u,v,StartTime,EndTime\na,b,9:00,11:00\nb,c,10:30,11:10\n", "1h", ([0, 1], [1, 2])),
    ],
    ids=range(5),
)
def test_a_row_with_a_start_and_an_end_acts_between_them(text, length, steps, saved):
    network = dv.load_network(saved(text), step_length=length)
    assert active_steps(network) == dict(zip(["a b", "b c"], steps, strict=True))


def test_spells_that_are_impossible_or_too_long_are_refused(saved):
    with pytest.raises(dv.InputError, match="line 3: this contact ends before it starts"):
        dv.load_network(saved("from,to,start,end\na,b,0,2\nb,c,3,2\n"), step_length=1)
    with pytest.raises(dv.LimitError, match="longer step_length"):
        dv.load_network(saved("from,to,start,end\na,b,0,9999999\n"), step_length=1e-6)


def test_a_removal_is_never_a_contact():
    network = dv.load_network(shape("out.removals"), step_length=100_000)
    assert active_steps(network) == {"1 2": [0, 1, 2, 3, 4], "2 3": [1, 2, 3, 4, 5]}


def test_a_start_leaves_out_what_came_before(saved):
    path = saved("from,to,start,end\na,b,2024-01-01,2024-01-04\nb,c,2024-01-02,2024-01-02\n")
    network = dv.load_network(path, step_length="1d", start_time="2024-01-03")
    assert active_steps(network) == {"a b": [0, 1]}
    assert "Earlier contacts are left out" in str(network.report)
    whole, late = (
        dv.load_network("facebook-like", step_length="1d", start_time=start).contacts
        for start in (None, "2004-04-25")
    )
    assert late.active(0).tolist() == whole.active(10).tolist() != []
    for start, message in {"2030-01-01": "outside", "2004": "outside", "May": "a date"}.items():
        with pytest.raises(dv.InputError, match=message):
            dv.load_network(path, step_length="1d", start_time=start)


def test_a_node_tables_first_row_can_be_a_node_without_edges():
    network = dv.load_network(shape("friends.txt"), nodes=shape("roster_first_row_isolated.txt"))
    assert network.nodes == ("21", "22", "23", "24", "20")


def test_a_node_tables_header_can_be_a_comment():
    network = dv.load_network(shape("friends.txt"), nodes=shape("roster_hash_header.csv"))
    assert {k: v.tolist() for k, v in network.node_columns.items()} == {"smoker": [0, 1, 0, 1]}
    by_old_name = dv.solve(network, dv.SIR(0, "column 2"), ["22"], 1)
    assert by_old_name["R"][1].tolist() == [0, 1, 0, 0]


def test_a_doubtful_first_row_of_a_node_table_is_asked_about(saved):
    path, table = saved("ann bob\nbob cy\n"), saved("zed,oak\nann,elm\nbob,ash\n", "nodes.csv")
    assert asked(path, "header", nodes=table) == [True, False]
    assert dv.load_network(path, nodes=table, node_options={"header": False}).nodes[-1] == "zed"
