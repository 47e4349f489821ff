"""Learning from an outbreak."""

import re

from playwright.sync_api import expect

from .actions import changes, chart, drag, idle, node_position, settled

BAND = "[...dmpvizPlots].find(plot => plot.key === 'band').svg.querySelector('.area').innerHTML"


def test_a_student_drags_the_band_fits_and_opens_the_fit_in_explore(visit, server):
    page = visit(f"{server.url}/fit")
    expect(chart(page, "band")).to_contain_text("entered I")
    idle(page)
    before = page.evaluate(BAND)
    drag(page, 0.7)
    changes(page, BAND, before)
    page.mouse.up()
    expect(page).to_have_url(re.compile("lam=0.7&"))
    page.get_by_role("button", name=re.compile("Fit$")).click()
    expect(chart(page, "rate-0")).to_contain_text("truth")
    page.get_by_role("button", name="Open the fit in Explore").click()
    expect(settled(page)).not_to_have_url(re.compile("/fit|lam=0.7&"))


def test_a_click_tests_a_node_at_the_players_step(visit, server):
    page = visit(f"{server.url}/patient_zero?model=sir&game-of=tests")
    expect(page.get_by_text("The suspects' odds")).to_be_visible()
    idle(page)
    page.get_by_role("button", name="Step back").click()
    before = page.evaluate("dmpvizPlayer.data.token")
    page.locator(".stage canvas").click(position=node_position(page, 33))
    expect(page.locator(".st-key-verdict")).to_contain_text(re.compile("node 33 is .* at step 4"))
    changes(page, "dmpvizPlayer.data.token", before)
