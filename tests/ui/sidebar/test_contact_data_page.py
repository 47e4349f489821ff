"""The upload dialog's questions, and the starting date."""

import datetime

from driving import alerts, checked, press, rates_on_show, scenario_of, upload
from test_own_data_page import reading, using

HOUSEHOLDS = "h1,m1,h2,m2\nA,1,A,2\nA,2,A,3\nB,1,B,2\nB,2,B,3\nA,1,B,1\n"


def captions(app):
    (question,) = [radio for radio in app.radio if radio.label == "Your answer"]
    return [caption.replace("\\", "") for caption in question.proto.captions]


def test_each_answer_shows_its_network():
    found = captions(reading(HOUSEHOLDS))
    assert found[0] == "6 nodes, 5 edges: A-1 – A-2, A-2 – A-3, B-1 – B-2"
    assert "2 nodes, 1 edge: A – B" in found
    found = captions(reading("from,to,day,time\na,b,1,900\nb,c,1,910\na,b,2,900\n"))
    assert "over 2 steps" in found[0] and "over 11 steps" in found[1]


def test_a_node_tables_answers_show_their_nodes():
    app = upload(using("ann bob\nbob cy\n"), "node table upload", "n.csv", "zed,oak\nann,elm\n")
    assert [caption[:7] for caption in captions(app)] == ["3 nodes", "4 nodes"]
    assert scenario_of(app).node_table is None


def test_weights_of_zero_can_be_dropped():
    app = reading("a b 1\nb c 0\n")
    assert "1 of 2 edges have weight 0" in alerts(app)
    press(app, "Drop them")
    assert len(scenario_of(press(app, "Use this network")).load().network.edges) == 1


def test_the_starting_date_moves_step_zero_and_goes_with_the_steps():
    app = using("from,to,date\na,b,2024-01-01\nb,c,2024-01-05\n")
    assert app.datetime_input("start date").value == datetime.datetime(2024, 1, 1)
    checked(app.datetime_input("start date").set_value(datetime.datetime(2024, 1, 4)).run())
    assert scenario_of(app).load().network.contacts.step.tolist() == [1]
    assert app.query_params["start-time"] in ("2024-01-04", ["2024-01-04"])
    assert scenario_of(checked(app.toggle("changing").set_value(False).run())).start_time == ""


def test_the_start_can_be_a_time_of_day():
    app = using("from,to,date\na,b,2024-01-01 07:10\nb,c,2024-01-01 09:40\n")
    usual = app.datetime_input("start date").value
    checked(app.datetime_input("start date").set_value(usual.replace(hour=8, minute=30)).run())
    assert scenario_of(app).start_time == "2024-01-01 08:30"
    assert scenario_of(app).load().network.contacts.edge.tolist() == [1]
    checked(app.datetime_input("start date").set_value(usual).run())
    assert scenario_of(app).start_time == ""


def test_a_start_in_plain_numbers_that_is_too_late_changes_nothing():
    app = using("from,to,time\na,b,1\nb,c,5\n")
    checked(app.text_input("start number").set_value("3").run())
    checked(app.text_input("start number").set_value("9").run())
    assert "outside the times" in alerts(app)
    assert scenario_of(app).load().network.contacts.step.tolist() == [2]


def role(app, column, chosen=None, table="edges"):
    box = app.selectbox(f"{table} role {column}")
    return box.value if chosen is None else checked(box.select(chosen).run())


def test_any_pair_of_columns_can_be_chosen_and_a_guess_is_marked():
    pairs = [(n % 7, (n + 1 + n // 7) % 7) for n in range(20)]
    rows = "".join(f"{100 + 37 * n},p{a},p{b},{n + 0.5}\n" for n, (a, b) in enumerate(pairs))
    app = reading("qa,qb,qc,qd\n" + rows)
    assert [role(app, at) for at in range(4)] == ["", "ends from", "ends to", ""]
    assert "A guess: The ends are 'qb' and 'qc'." in alerts(app)
    assert "guess" not in alerts(press(app, "That is right"))
    assert "Choose the column for To." in alerts(role(app, 2, ""))
    assert next(b for b in app.button if b.label == "Use this network").disabled
    role(role(app, 3, "ends to"), 0, "time")
    scenario = scenario_of(press(app, "Use this network"))
    assert scenario.upload.options.given() == {"ends": ("qb", "qd"), "time": "qa"}
    assert len(scenario.load().network.nodes) == 27 and scenario.step_length > 0


def test_a_question_on_the_ends_can_be_answered_above_the_table():
    app = reading(HOUSEHOLDS)
    for column, chosen in enumerate(["ends from", "ends from joined", "ends to", "ends to joined"]):
        role(app, column, chosen)
    assert scenario_of(press(app, "Use this network")).load().labels[:2] == ("A-1", "A-2")


def test_a_node_tables_key_is_shown_and_can_be_changed():
    app = using("source,target\n0,1\n1,2\n")
    upload(app, "node table upload", "n.csv", "index,id,age\n0,1,30\n1,2,40\n2,7,50\n")
    assert "A guess: The nodes are in 'index'" in alerts(app)
    assert (role(app, 0, table="nodes"), scenario_of(app).node_table) == ("key", None)
    press(role(app, 1, "key", "nodes"), "Use this table")
    assert scenario_of(app).load().labels == ("0", "1", "2", "7")


def test_a_column_can_be_the_layer_or_a_group():
    app = role(reading("from,to,place\na,b,home\nb,c,work\n"), 2, "layers")
    assert list(rates_on_show(press(app, "Use this network")))[:2] == ["lam.home", "lam.work"]
    app = reading("name,house,class\nAnn,1,X\nBob,1,Y\nCy,2,X\n", name="people.csv")
    role(role(app, 1, "groups"), 2, "groups")
    assert role(app, 0) == "key"
    network = scenario_of(press(app, "Use this network")).load().network
    assert (network.layer_names, len(network.edges)) == (("house", "class"), 2)
