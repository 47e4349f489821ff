"""Rate sliders that act while they are dragged."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import dmpviz as dv

from .actions import LAM, PICTURE, changes, choose, curves, download, drag, nudge, plays, settled


def shown(page, series):
    values = page.evaluate(f"Array.from(dmpvizPlayer.{series}.values)")
    return np.reshape(values, (-1, 34, 3)) / 65535


def solved(lam, steps=10):
    return dv.solve("karate", dv.Rumor(lam, 0.2), [0], steps).probabilities


def simulated(lam, steps=10):
    model = dv.Rumor(lam, 0.2)
    return dv.simulate("karate", model, [0], steps, runs=10_000, rng=1).probabilities


def test_the_picture_and_the_error_follow_before_the_pointer_is_released(visit, server):
    page = settled(visit(f"{server.url}/?lam=0.3"))
    # Keep the slider from counting as paused, however slow this machine is.
    page.evaluate("dmpvizDrag.later = () => {}")
    picture, lines = page.evaluate(PICTURE), page.evaluate(curves("share"))
    errors = page.evaluate(curves("error"))
    page.evaluate("window.before = [...dmpvizPlots].map(plot => plot.svg)")
    drag(page, 0.1)
    changes(page, PICTURE, picture)
    changes(page, curves("share"), lines)
    changes(page, curves("error"), errors)
    assert shown(page, "dmp") == pytest.approx(solved(0.1), abs=1e-5)
    assert shown(page, "mc") == pytest.approx(simulated(0.1), abs=1e-5)
    expect(page.locator(".st-key-verdict")).to_have_css("opacity", "0.35")
    assert "lam=0.3&" in page.url
    page.mouse.up()
    expect(page.locator(".st-key-verdict")).to_have_css("opacity", "1")
    expect(page).to_have_url(re.compile("lam=0.1&"))
    assert page.evaluate("before.every(svg => svg.isConnected)")


def test_a_quick_drag_ends_on_the_result_for_its_last_value(visit, server):
    page = settled(visit(f"{server.url}/?lam=0.3"))
    drag(page, 0.9, 0.05, 0.7, 0.2, 0.55)
    page.mouse.up()
    expect(page).to_have_url(re.compile("lam=0.55&"))
    page.wait_for_function("!document.body.className.includes('stale') && !dmpvizPlayer.live")
    assert shown(page, "dmp") == pytest.approx(solved(0.55), abs=1e-5)
    assert shown(page, "mc") == pytest.approx(simulated(0.55), abs=1e-5)


def test_a_pause_draws_the_page_but_leaves_the_address(visit, server):
    page = settled(visit(f"{server.url}/?lam=0.3"))
    verdict = page.locator(".st-key-verdict")
    words = verdict.text_content()
    drag(page, 0.8)
    expect(verdict).not_to_have_text(words)
    assert "lam=0.3&" in settled(page).url
    page.mouse.up()
    expect(page).to_have_url(re.compile("lam=0.8&"))


def test_a_drag_does_not_wait_for_a_long_monte_carlo(visit, server):
    page = visit(f"{server.url}/?network=facebook-like&model=sir&runs=1000000&steps=40")
    expect(page.get_by_text("Monte Carlo, 1,000,000 runs")).to_be_visible()
    page.wait_for_function("window.dmpvizDrag?.page?.route")
    page.evaluate("dmpvizDrag.later = () => {}")
    drag(page, 0.1)
    page.wait_for_function("dmpvizPlayer.live")
    assert not page.evaluate("Boolean(dmpvizPlayer.mc)")
    page.mouse.up()
    choose(page, "Network", "Karate club")  # or it would keep the cores from the next test
    settled(page)


def test_only_a_visitors_own_ticket_gets_a_preview(visit, server):
    page = settled(visit(server.url))
    route, ticket = page.evaluate("[dmpvizDrag.page.route, dmpvizDrag.ticket]")
    move = {"move": 1, "values": {"rumor.lam": [1, 0.5]}, "ticket": ticket}

    def post(data):
        return page.request.post(f"{server.url}/{route}", data=data)

    assert "frame" in post(move).json()
    no_number = move | {"values": {"rumor.lam": [1, "weight"]}}
    for wrong in (move | {"ticket": "other"}, no_number, [1]):
        assert list(post(wrong).json()) == ["pause"]
    assert [post(body).status for body in (b"{", b" " * 60_000)] == [400, 413]


def test_the_steps_and_a_lockdowns_step_follow_too(visit, server):
    page = settled(visit(f"{server.url}/?change=4:lam=0.1"))
    page.evaluate("dmpvizDrag.later = () => {}")
    drag(page, 0.25, label="T · steps")
    expect(page.locator("output.time")).to_have_text("t = 25")
    page.mouse.up()
    expect(page).to_have_url(re.compile("steps=25&"))
    errors = settled(page).evaluate(curves("error"))
    drag(page, 0.5, label=re.compile("^From step"))
    changes(page, curves("error"), errors)
    page.mouse.up()
    expect(page).to_have_url(re.compile("change=13%3Alam"))


def test_a_change_of_model_just_after_a_release_keeps_the_move(visit, server):
    page = settled(visit(f"{server.url}/?lam=0.3"))
    page.evaluate("dmpvizDrag.ask = () => new Promise(() => {}), 0")  # the head start never ends
    drag(page, 0.7)
    page.mouse.up()
    choose(page, "Model", "SIR epidemic")
    expect(page).to_have_url(re.compile("model=sir&lam=0.3&"))
    choose(page, "Model", "Rumor")
    expect(page).to_have_url(re.compile("model=rumor&lam=0.7&"))


def test_small_rates_by_typing_and_by_keys(visit, server):
    page = settled(visit(f"{server.url}/?model=sir&change=4:lam=0.1"))
    typed = page.get_by_role("textbox", name="Value of λ").first
    for text in ("7", "0,004"):
        typed.fill(text)
        typed.press("Enter")
    expect(page).to_have_url(re.compile("lam=0.004&"))
    nudge(page, LAM)
    expect(page).to_have_url(re.compile("lam=0.0041&"))
    nudge(page, "λ · from step 4 on", "PageUp")
    expect(page).to_have_url(re.compile("change=4%3Alam%3D0.2"))


def test_on_a_phone_the_sliders_and_the_picture_share_the_screen(visit, server):
    page = visit(f"{server.url}/?lam=0.3", has_touch=True, viewport={"width": 390, "height": 760})
    slider = page.get_by_role("slider", name=LAM)
    for part in (slider, settled(page).locator(".stage canvas")):
        expect(part).to_be_in_viewport(ratio=1)
    slider.tap(position={"x": slider.bounding_box()["width"] - 2, "y": 10})
    expect(page).to_have_url(re.compile(r"lam=1(\.0)?&"))


def test_an_exported_page_has_working_sliders_offline(visit, server, tmp_path):
    page = settled(visit(f"{server.url}/?runs=100"))
    page.get_by_role("button", name="Export").click()
    (path := tmp_path / "demo.html").write_bytes(download(page, "Page with sliders").read_bytes())
    offline = visit(path.as_uri(), offline=True)
    expect(offline.get_by_role("slider", name=LAM)).to_have_attribute("aria-valuetext", "0.3")
    nudge(offline, LAM, times=4)
    assert shown(offline, "dmp") == pytest.approx(solved(0.5), abs=2e-5)
    drawn = offline.evaluate("[...dmpvizPlots][0].curves[0].y")
    assert drawn == pytest.approx(solved(0.5)[:, :, 0].mean(axis=1), abs=1e-6)
    offline.locator(".colour").select_option(label="P(R)")
    expect(offline.locator(".plot").last).to_contain_text("error in P(R)")
    plays(offline)


def test_an_explorable_works_in_a_notebooks_frame_on_a_phone(visit, tmp_path):
    cell = dv.explorable("karate", dv.SIR(0.3, 0.2), {"lam": [0.1, 0.3]}, [0])._repr_html_()
    (path := tmp_path / "notebook.html").write_text(f"<!doctype html>{cell}", encoding="utf-8")
    page = visit(path.as_uri(), offline=True, viewport={"width": 390, "height": 760})
    frame = page.frame_locator("iframe")
    frame.get_by_role("slider", name=LAM).press("Home")
    expect(frame.locator(".stops")).to_contain_text("0.1")
    expect(frame.locator("canvas")).to_be_in_viewport(ratio=1)


def test_from_a_poor_source_the_exported_page_has_branched_dmp(visit, server, tmp_path):
    page = visit(f"{server.url}/?source=11&runs=1000")
    expect(page.get_by_text("Branched DMP cuts")).to_be_visible()
    settled(page).get_by_role("button", name="Export").click()
    (path := tmp_path / "demo.html").write_bytes(download(page, "Page with sliders").read_bytes())
    branched = dv.solve("karate", dv.Rumor(0.3, 0.2), [11], method="branched").probabilities
    assert shown(visit(path.as_uri(), offline=True), "dmp") == pytest.approx(branched, abs=2e-5)
