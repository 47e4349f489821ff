"""The first screen, single outbreaks, editing, and SIS."""

import re

from playwright.sync_api import expect

from .actions import chart, choose, idle, node_position, plays, settled

PLACES = (
    "dmpvizPlayer.graph.labels.map((l, i) => [l, dmpvizPlayer.scene.x[i], dmpvizPlayer.scene.y[i]])"
)


def test_the_first_screen_plays_once_unless_motion_is_unwelcome_or_a_link_was_followed(
    visit, server
):
    page = visit(server.url, reduced_motion="no-preference")
    page.wait_for_function("window.dmpvizPlayer?.playing")
    page.wait_for_function("!dmpvizPlayer.playing && dmpvizPlayer.time === 10")
    for url, motion in ((server.url, "reduce"), (f"{server.url}/?lam=0.3", "no-preference")):
        still = settled(visit(url, reduced_motion=motion))
        assert still.evaluate("[dmpvizPlayer.time, dmpvizPlayer.lastTick ?? null]") == [10, None]


def test_one_outbreak_has_arrows_along_edges_and_another_run_differs(visit, server):
    page = settled(visit(f"{server.url}/?model=sir"))
    page.locator(".show").select_option(label="One outbreak")
    arrows = page.wait_for_function("dmpvizPlayer.data.run?.arrows").json_value()
    neighbours = page.evaluate("dmpvizPlayer.graph.neighbours")
    assert arrows[1] == 0
    assert all(to in neighbours[by] for by, to in zip(arrows[1::4], arrows[2::4], strict=True))
    page.get_by_role("button", name="Another run").click()
    page.wait_for_function("old => `${dmpvizPlayer.data.run.arrows}` !== `${old}`", arg=arrows)
    page.get_by_role("tab", name="Outbreak sizes").click()
    expect(chart(page, "sizes")).to_contain_text(re.compile(r"nodes reached.*DMP 3\d\.\d"))


def test_an_edit_takes_two_clicks_moves_no_node_and_is_shared_by_link(visit, server):
    page = settled(visit(server.url))
    choose(page, "Examples", "A tree, where DMP is exact")
    expect(page.locator(".st-key-verdict")).to_contain_text("DMP is exact here")
    places = settled(page).evaluate(PLACES)
    [source] = page.evaluate("dmpvizPlayer.data.marks[0].sources")
    ends = page.evaluate("source => dmpvizPlayer.graph.neighbours[source].slice(0, 2)", source)
    for end in ends:
        page.locator(".stage canvas").click(position=node_position(page, end))
    expect(page).to_have_url(re.compile("edit=add"))
    expect(page.locator(".st-key-verdict")).not_to_contain_text(re.compile("exact|sampling noise"))
    assert settled(page).evaluate(PLACES) == places

    shared = settled(visit(page.url))
    expect(shared.locator(".st-key-status")).to_contain_text("20 nodes, 20 edges")
    shared.get_by_role("button", name="Edit").press("Enter")
    shared.get_by_label("Node to edit").fill(str(ends[0]))
    idle(shared)
    places = shared.evaluate(PLACES)
    shared.get_by_role("button", name="Take out").press("Enter")
    expect(shared.locator(".st-key-status")).to_contain_text("19 nodes")
    assert settled(shared).evaluate(PLACES) == [p for p in places if p[0] != str(ends[0])]
    shared.get_by_role("button", name="Undo").press("Enter")
    expect(shared.locator(".st-key-status")).to_contain_text("20 nodes, 20 edges")
    shared.get_by_role("button", name="Reset").press("Enter")
    expect(shared.locator(".st-key-verdict")).to_contain_text("DMP is exact here")


def test_a_typed_sis_is_solved_by_the_pair_approximation(visit, server):
    page = settled(visit(server.url))
    choose(page, "Model", "Your own rules")
    page.get_by_role("textbox", name="Rules").fill("S + I -> I : lam = 0.3\nI -> S : mu = 0.2")
    page.get_by_role("button", name="Use these rules").click()
    expect(page.locator(".st-key-verdict")).to_contain_text("DMP does not apply")
    expect(settled(page).locator(".show option").first).to_have_text("Pair approximation")
    plays(page)
