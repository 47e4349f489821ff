"""Learn, Patient zero and Intervene, one after another as a visitor would."""

import re

from playwright.sync_api import expect

from dmpviz.studies.lessons.experiments import MESSAGES, messages
from dmpviz.ui.learn.settings import LESSONS

from .actions import chart, drag, idle, node_position, plays, settled


def test_the_lessons_fit_a_projector_and_lead_to_explore(visit, server):
    page = visit(f"{server.url}/learn")
    expect(chart(page, "tipping-points")).to_contain_text("your tries")
    plays(page)
    for title in [lesson.title for lesson in LESSONS.values()][1:]:
        page.get_by_role("button", name="Next lesson").click()
        expect(page.get_by_role("heading", name=title)).to_be_visible()
        idle(page)
        expect(page.get_by_test_id("stPageLink-NavLink")).to_be_in_viewport(ratio=1)
        expect(page.locator(".katex-error")).to_have_count(0)
    page.get_by_role("link", name="Open this in Explore").click()
    expect(settled(page)).to_have_url(re.compile(r"/\?network=tree.*model=si&"))


def test_clicks_guess_the_source_and_choose_vaccinees(visit, server):
    page = visit(f"{server.url}/patient_zero")
    page.wait_for_function("window.dmpvizPlayer?.scene.scale")
    idle(page)
    assert page.evaluate("dmpvizPlayer.data.marks[0].sources") == []
    page.locator(".stage canvas").click(position=node_position(page, 16))
    expect(page.locator(".st-key-verdict")).to_contain_text(re.compile("node 16|You found it"))
    expect(chart(page, "ranking")).to_contain_text("(source)")

    page.get_by_role("link", name="Intervene").click()
    expect(page.locator(".captions")).to_contain_text("Nobody removed")
    idle(page)
    page.locator(".stage canvas").click(position=node_position(page, 31))
    expect(chart(page, "scores")).to_contain_text("Your 1 of 5")
    expect(page).to_have_url(re.compile("own=31"))
    plays(page)


def test_a_lessons_network_follows_a_drag_and_tells_its_values(visit, server):
    page = visit(f"{server.url}/learn?lesson=messages&t=1")
    sketch, found = chart(page, "messages"), messages()
    expect(sketch).to_contain_text("P(S)")
    page.wait_for_function("window.dmpvizDrag?.page?.route")
    page.evaluate("dmpvizDrag.later = () => {}")
    before = sketch.locator("svg").text_content()
    drag(page, 1, label="Step t")
    expect(sketch.locator("svg")).not_to_have_text(before)
    assert "t=1&" in page.url
    page.mouse.up()
    expect(page).to_have_url(re.compile(f"t={MESSAGES.steps}&"))
    idle(page)
    sketch.locator("circle").nth(4).hover(force=True)
    expect(sketch.locator(".plot-tip")).to_have_text(f"node 4 P(S) {found.exact[-1, 4]:.4f}")
