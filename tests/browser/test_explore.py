import re

import pytest
from playwright.sync_api import expect

import dmpviz as dv

from .actions import PICTURE, changes, chart, choose, curves, idle, node_position, nudge, settled


@pytest.mark.parametrize(("network", "theme"), [("karate", "light"), ("facebook-like", "dark")])
def test_play_then_move_a_slider(visit, server, network, theme):
    page = settled(visit(f"{server.url}/?network={network}", color_scheme=theme))
    clock, cursor = page.locator("output.time"), page.locator(".playback-cursor").first
    picture, cursor_at_end = page.evaluate(PICTURE), cursor.bounding_box()["x"]

    page.get_by_label("Speed").select_option(label="½×")
    page.get_by_role("button", name="Play").click()
    page.wait_for_function("dmpvizPlayer.time > 2 && dmpvizPlayer.time < 9")
    page.get_by_role("button", name="Pause").click()
    page.get_by_role("button", name="Play").wait_for()
    assert page.evaluate(PICTURE) != picture
    assert cursor.bounding_box()["x"] < cursor_at_end - 10

    page.get_by_role("button", name="Zoom in").click()
    page.wait_for_function("dmpvizPlayer.scene.edges.drawn?.scale === dmpvizPlayer.scene.scale")
    idle(page)
    paused_at = clock.inner_text()
    watched = {what: page.evaluate(what) for what in (PICTURE, curves("error"), curves("share"))}
    nudge(page, "λ · spreading", "PageUp")
    for what, before in watched.items():
        changes(page, what, before)
    assert clock.inner_text() == paused_at
    assert page.evaluate("dmpvizPlayer.scene.view.zoom") == 1.5


def test_the_first_screen_holds_the_player_and_the_curves(visit, server):
    page = settled(visit(server.url))
    for part in (".player", ".st-key-error", ".st-key-share", ".st-key-verdict", ".st-key-status"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)


def test_keyboard_hover_and_the_scatter_show_the_same_step(visit, server):
    page = settled(visit(server.url))
    page.get_by_role("tab", name="All nodes").click()
    expect(chart(page, "scatter")).to_contain_text("t = 10")
    canvas = page.locator(".stage canvas")
    for key in ("Home", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"):
        canvas.press(key)
    expect(chart(page, "scatter")).to_contain_text("t = 2")

    truth = dv.solve("karate", dv.Rumor(0.3, 0.2), [0], 2)["S"][2]
    shown = page.evaluate("[...dmpvizPlots].find(plot => plot.key === 'scatter').curves[0].y")
    assert shown == pytest.approx(truth, abs=1e-5)
    canvas.hover(position=node_position(page, 33))
    expect(page.locator(".tip")).to_contain_text(re.compile(f"Node 33.*S{truth[33]:.3f}"))


def test_space_plays_after_the_mouse_has_used_a_button(visit, server):
    page = settled(visit(server.url))
    page.get_by_role("button", name="Zoom in").click()
    page.keyboard.press("Space")
    expect(page.get_by_role("button", name="Pause")).to_be_visible()
    assert page.evaluate("dmpvizPlayer.scene.view.zoom") == 1.5


def test_every_colouring_draws_its_own_picture(visit, server):
    page = settled(visit(server.url))
    pictures = {page.evaluate(PICTURE)}
    for menu, option in [
        (".colour", "P(I)"),
        (".show", "Monte Carlo"),
        (".show", "Side by side"),
        (".show", "DMP − MC"),
    ]:
        page.locator(menu).select_option(label=option)
        idle(page)
        pictures.add(page.evaluate(PICTURE))
    assert len(pictures) == 5
    expect(page.locator(".player .legend")).to_contain_text("DMP − MC in P(I)")
    expect(chart(page, "error")).to_contain_text("in P(I)")


def test_clicks_show_a_node_and_set_the_sources(visit, server):
    page = settled(visit(server.url))
    canvas = page.locator(".stage canvas")
    canvas.click(position=node_position(page, 5))
    expect(chart(page, "node")).to_contain_text("probability, node 5")

    page.get_by_role("button", name="Pick source").click()
    canvas.click(position=node_position(page, 16))
    expect(page.locator(".st-key-verdict")).to_contain_text("Do not trust DMP")
    idle(page)  # the picture splits in two
    canvas.click(position=node_position(page, 33), modifiers=["Shift"])
    expect(page).to_have_url(re.compile("source=16&source=33"))


def test_settings_survive_a_reload_and_a_refusal(visit, server):
    page = settled(visit(f"{server.url}/?steps=40&lam=0.45"))
    choose(page, "Network", "Facebook-like network")
    choose(page, "Model", "Four-state")
    expect(page.get_by_text("would need about")).to_be_visible()
    choose(page, "Model", "Rumor")
    expect(page).to_have_url(re.compile("facebook-like&model=rumor&lam=0.45.*steps=40"))
    settled(page)
    expect(page.locator("output.time")).to_have_text("t = 40")
    page.reload()
    expect(page.get_by_role("slider", name="λ · spreading")).to_have_value("0.45")


def test_quick_slider_moves_are_all_kept(visit, server):
    page = settled(visit(server.url))
    for _ in range(12):
        nudge(page, "λ · spreading")
        page.wait_for_timeout(90)
    expect(page).to_have_url(re.compile("lam=0.42&"))


def test_pyvis_nodes_can_be_dragged(visit, server):
    page = settled(visit(server.url))
    page.get_by_role("button", name="Export").click()
    page.get_by_role("button", name="Drag nodes").click()
    expect(page.frame_locator("iframe").locator("canvas")).to_be_visible()
    frame = page.locator("iframe").element_handle().content_frame()
    frame.wait_for_function("network.physics.stabilized")
    box = page.locator("iframe").bounding_box()
    where = "network.canvasToDOM(network.getPosition(16))"
    start = frame.evaluate(where)
    page.mouse.move(box["x"] + start["x"], box["y"] + start["y"])
    page.mouse.down()
    page.mouse.move(box["x"] + 40, box["y"] + 200, steps=8)
    assert frame.evaluate("network.getSelectedNodes()") == [16]
    assert frame.evaluate(where)["x"] < 100


def test_the_player_shows_branched_dmp_while_it_is_asked_for(visit, server):
    page = settled(visit(f"{server.url}/?method=branched"))
    page.wait_for_function("dmpvizPlayer.view === 'other'")
    expect(page.locator("select.show option:checked")).to_have_text("Branched DMP")
    page.get_by_text("Branched", exact=True).click()
    expect(page.locator("select.show")).to_have_value("dmp")
