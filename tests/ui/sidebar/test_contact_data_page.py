"""The upload dialog's questions, and the starting date."""

import datetime

from driving import alerts, checked, press, scenario_of, upload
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
    checked(
        next(each for each in app.toggle if each.label == "Drop weight 0").set_value(True).run()
    )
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
