from streamlit.testing.v1 import AppTest


def page():
    import networkx as nx
    import streamlit as st

    import dmpviz as dv
    from dmpviz.reading.options import FileLimits, ReadOptions
    from dmpviz.reading.upload import Upload
    from dmpviz.studies.source.snapshot_file import ROLES, read_snapshot
    from dmpviz.ui.parts.table_view import file_view

    options = st.session_state.setdefault("options", {})
    text = b"node,<i>monday,friday\nann,I,R\nbob,S,I\n"
    upload = Upload("seen.csv", text, ReadOptions(**options), FileLimits(1000, 100, 100))
    network = dv.load_network(nx.path_graph(["ann", "bob"]))
    st.session_state["states"] = read_snapshot(upload, network, ("S", "I", "R"), {}).tolist()
    file_view(upload, ROLES, "snapshot", options.update)


def cells(app):
    return "".join(each.proto.body for each in app.get("html") if "<b>" in each.proto.body)


def test_a_guess_is_marked_until_another_column_is_chosen():
    app = AppTest.from_function(page, default_timeout=60).run()
    assert [box.value for box in app.selectbox] == ["key", "state", ""]
    assert "&lt;i&gt;monday</span><em>guess</em>" in cells(app)
    app.selectbox[2].select("state").run()
    assert [box.value for box in app.selectbox] == ["key", "", "state"]
    assert app.session_state["states"] == [2, 1]
    assert "guess" not in cells(app)


def test_a_guess_can_be_confirmed():
    app = AppTest.from_function(page, default_timeout=60).run()
    app.button[0].click().run()
    assert (app.session_state["states"], len(app.warning)) == ([1, 0], 0)
