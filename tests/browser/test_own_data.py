"""A visitor's own network and rules, and taking the animation away."""

import csv
import io
import re

import networkx as nx
from playwright.sync_api import expect

import dmpviz as dv

from .actions import PICTURE, changes, chart, choose, download, node_position, nudge, plays, settled

# Were any of these read as markup, the page would ask for an outside address and fail the test.
LABELS = ['<img src="http://a.invalid/x">', "![a](http://a.invalid/y)", "=1+1", "</script>$x$"]


def give(page, place, name, content):
    file = {"name": name, "mimeType": "text/plain", "buffer": content}
    page.locator(f".st-key-{place} input[type=file]").set_input_files(file)


def test_an_upload_plays_stays_text_and_travels_only_in_a_saved_scenario(visit, server, tmp_path):
    table = io.StringIO()
    csv.writer(table).writerows([("from", "to"), *nx.path_graph(LABELS).edges])
    page = settled(visit(f"{server.url}/?lam=0.6"))
    choose(page, "Network", "Your own network")
    give(page, "network-upload", "**mine**.csv", table.getvalue().encode("utf-16"))
    expect(page.get_by_role("dialog")).to_contain_text("4 nodes, 3 edges")
    page.get_by_role("button", name="Use this network").click()
    expect(page.locator(".st-key-status")).to_contain_text("4 nodes, 3 edges")
    expect(page.get_by_role("button", name="**mine**.csv")).to_be_visible()
    plays(settled(page))

    canvas = page.locator(".stage canvas")
    canvas.click(position=node_position(page, 0))
    expect(page.locator(".tip")).to_contain_text(LABELS[0])
    expect(chart(page, "node")).to_contain_text(LABELS[0][:15])
    page.get_by_role("radio", name="Hubs").click()
    expect(page.get_by_text(re.compile(r"Starts at !\[a\]\(http"))).to_be_visible()

    settled(page).get_by_role("button", name="Export").click()
    files = {name: download(page, name).read_bytes() for name in ("to play offline", "Draggable")}
    assert download(page, "as GIF").read_bytes().startswith(b"GIF89a")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Save or load").click()
    saved = download(page, "Save this scenario").read_bytes()

    other = visit(page.url)
    expect(settled(other).locator(".st-key-status")).to_contain_text("34 nodes")
    expect(other.get_by_text("a link cannot carry one")).to_be_visible()
    other.get_by_role("button", name="Save or load").click()
    give(other, "scenario-upload", "saved.json", saved)
    expect(other.locator(".st-key-status")).to_contain_text("4 nodes, 3 edges")

    for name, content in files.items():
        (path := tmp_path / f"{name}.html").write_bytes(content)
        offline = visit(path.as_uri(), offline=True)
        expect(offline.locator("canvas")).to_be_visible()
        if name == "Draggable":
            assert offline.evaluate("nodes.map(node => node.label)") == LABELS
        else:
            assert offline.evaluate("dmpvizPlayer.graph.labels") == LABELS
            plays(offline)


def test_a_question_shows_each_network_and_the_start_can_be_moved(visit, server):
    rows = ["A,1,A,2", "A,2,A,3", "B,1,B,2", "B,2,B,3", "A,1,B,1"]
    text = "h1,m1,h2,m2,date\n" + "".join(f"{r},2024-01-0{n + 1}\n" for n, r in enumerate(rows))
    page = settled(visit(server.url))
    choose(page, "Network", "Your own network")
    give(page, "network-upload", "homes.csv", text.encode())
    expect(page.get_by_role("dialog")).to_contain_text("6 nodes, 5 edges: A-1 – A-2")
    page.get_by_text("h1 + m1 and h2 + m2").click()
    page.get_by_role("button", name="Use this network").click()
    expect(page.locator(".moment")).to_contain_text("2024-01-11")  # after the tenth step
    settled(page).get_by_role("button", name="Choose date").click()
    page.get_by_role("button", name="January 2, 2024").click()
    page.keyboard.press("Escape")  # the calendar stays open for the time of day
    expect(page.locator(".moment")).to_contain_text("2024-01-12")


def test_a_typed_model_gets_a_slider_and_plays(visit, server):
    page = settled(visit(server.url))
    choose(page, "Model", "Your own rules")
    rules = page.get_by_role("textbox", name="Rules")
    rules.fill("S + I -> I : lam = 0.3\nI - R : 0.1")
    rules.press("Control+Enter")
    expect(page.get_by_text("Line 2, column 3")).to_be_visible()
    rules.fill("S + I -> I : lam = 0.3\nI -> Q : testing = 0.1")
    page.get_by_role("button", name="Use these rules").click()
    expect(page.locator(".player .legend")).to_contain_text("Q")
    before = settled(page).evaluate(PICTURE)
    nudge(page, "testing", "PageUp")
    expect(page).to_have_url(re.compile("testing=0.2"))
    changes(page, PICTURE, before)
    plays(page)


def test_the_notebook_player_shows_the_active_edges(visit, tmp_path):
    network = dv.load_network("facebook-like", step_length="1 week")
    cell = dv.animate(network, dv.solve(network, dv.SI(0.3), [1], 4))._repr_html_()
    (path := tmp_path / "notebook.html").write_text(f"<!doctype html>{cell}", encoding="utf-8")
    player = visit(path.as_uri(), offline=True).frame_locator("iframe")
    player.get_by_role("button", name="Step back").click()
    active = len(network.contacts.active(3))
    expect(player.locator(".moment")).to_have_text(f"2004-05-06 · {active:,} active edges")
