"""Paper figures, sweeps, and taking results away."""

import json
import math
import re

import pandas as pd
import pytest
from driving import dmpviz
from playwright.sync_api import expect

import dmpviz as dv
from dmpviz.studies.sweep.examples import READY
from scripts.server import serving

from .actions import chart, choose, download, idle, nudge, settled


def test_figure_3_refines_changes_and_resets(visit, server):
    page = settled(visit(server.url))
    page.get_by_role("link", name="Paper figures").click()
    expect(page.get_by_text("10,000,000 runs. Mean error")).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_have_count(4)
    nudge(page, "λ · spreading")
    expect(page.get_by_text(re.compile(r"λ = 0.51.*changed from the caption"))).to_be_visible()
    page.get_by_role("button", name="Reset to the caption").click()
    expect(page.get_by_text(re.compile(r"λ = 0.5, .*10,000,000 runs\. Mean"))).to_be_visible()


def test_a_shared_sweep_opens_on_a_fresh_server_and_its_cells_open_in_explore(visit):
    with serving() as server:
        link = "sweep?model=sir&source=33&steps=7&vary=lam=0:1:5&vary=mu=0:0.8:3"
        page = visit(f"{server.url}/{link}")
        expect(page.get_by_text("15 cells done")).to_be_visible()
        expect(page.get_by_role("link", name="Paper figures")).to_be_visible()
        expect(chart(page, "sweep")).to_contain_text("epidemic threshold")
        idle(page)
        box = page.locator(".st-key-sweep .nsewdrag").first.bounding_box()
        # Near the corner of the fourth cell in the top row, far from its centre.
        page.mouse.move(box["x"] + 0.785 * box["width"], box["y"] + 0.02 * box["height"], steps=3)
        expect(page.locator(".hovertext")).to_contain_text("λ = 0.75, μ = 0.8")
        pointed = dv.solve("karate", dv.SIR(0.75, 0.8), [33], 7)["S"].mean(axis=1)
        page.get_by_text("λ = 0.75, μ = 0.8", exact=True).and_(page.locator("strong")).wait_for()
        idle(page)
        drawn = page.evaluate("[...dmpvizPlots][0].curves[0].y")
        assert drawn == pytest.approx(pointed, rel=1e-4)
        page.mouse.down()
        page.mouse.up()
        settled(page)
        expect(page).to_have_url(re.compile(r"/\?.*model=sir&lam=0.75&mu=0.8&steps=7.*source=33"))

        page.go_back()
        expect(page.get_by_text("15 cells done")).to_be_visible()
        assert "Traceback" not in server.log.read_text()


def test_a_dragged_box_zooms_a_cell_opens_in_explore_and_one_click_goes_back(visit, server):
    def map_box():
        expect(page.get_by_text("25 cells done")).to_be_visible()
        idle(page)
        box = page.locator(".st-key-sweep .nsewdrag").first.bounding_box()
        return lambda x, y: (box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"])

    page = visit(f"{server.url}/sweep?model=sir&runs=0&vary=lam=0:1:5&vary=mu=0:1:5")
    at = map_box()  # half a cell of 0.25 lies beyond each end
    page.mouse.move(*at(0.26, 0.5))
    page.mouse.down()
    page.mouse.move(*at(0.58, 0.82), steps=5)
    page.mouse.up()
    expect(page).to_have_url(re.compile(r"lam%3D0.2%3A0.6%3A5&vary=mu%3D0.5%3A0.9%3A5"))
    expect(page.get_by_role("button", name="Zoom back")).to_be_visible()
    page.mouse.move(*map_box()(0.3, 0.9), steps=3)
    page.get_by_text("λ = 0.3, μ = 0.9", exact=True).and_(page.locator("strong")).wait_for()
    page.mouse.down()
    page.mouse.up()
    expect(page).to_have_url(re.compile(r"/\?.*model=sir&lam=0.3&mu=0.9"))
    page.get_by_role("link", name="Sweep").click()
    page.get_by_role("button", name="Zoom back").click()
    expect(page).to_have_url(re.compile(r"lam%3D0%3A1%3A5&vary=mu%3D0%3A1%3A5"))


def test_each_example_of_a_sweep_answers_its_question_without_a_scroll(visit, server):
    page = visit(f"{server.url}/sweep?runs=0&vary=lam=0:1:2")
    for title, example in READY.items():
        choose(page, "Examples", title)
        expect(page.locator(".st-key-verdict")).to_contain_text(example.answer)
        expect(page.get_by_text(f"{math.prod(example.view.shape)} cells done")).to_be_visible()
        idle(page)
        status = page.locator(".st-key-status").bounding_box()
        assert status["y"] + status["height"] <= 768


def test_the_keys_reach_a_sweeps_cells(visit, server):
    page = visit(f"{server.url}/sweep?model=sir&lam=0.5&mu=0.4&vary=lam=0:1:5&vary=mu=0:0.8:3")
    expect(page.get_by_text("15 cells done")).to_be_visible()
    idle(page)
    sweep = page.get_by_role("application", name="The sweep")
    for key in ("ArrowUp", "ArrowUp", "ArrowLeft"):  # the second is past the edge
        sweep.press(key)
    expect(page.locator(".hovertext")).to_contain_text("λ = 0.25, μ = 0.8")
    page.get_by_text("λ = 0.25, μ = 0.8", exact=True).and_(page.locator("strong")).wait_for()
    sweep.press("Enter")
    expect(settled(page)).to_have_url(re.compile(r"/\?.*model=sir&lam=0.25&mu=0.8"))


def test_on_a_phone_a_sweeps_verdict_has_the_whole_width(visit, server):
    link = f"{server.url}/sweep?alpha=0.95&vary=lam=0.1:0.3:3"
    page = visit(link, viewport={"width": 390, "height": 760})
    expect(page.get_by_role("button", name="Redo with Monte Carlo")).to_be_visible()
    assert page.locator(".st-key-verdict [role]").first.bounding_box()["width"] > 300


def test_a_stopped_sweep_keeps_its_cells(visit, server):
    # Minutes of work, so that it cannot end before a busy browser delivers the click.
    grid = "vary=lam=0:1:31&vary=alpha=0:1:31"
    page = visit(f"{server.url}/sweep?check=true&runs=1000000&steps=25&{grid}")
    progress = page.get_by_text(re.compile(r"Monte Carlo: [1-9]\d* of 961 cells"))

    def cells():
        return int(progress.inner_text().split()[2])

    def stop():
        page.get_by_role("button", name="Stop", exact=True).click()
        expect(progress).to_contain_text("The rest takes")
        idle(page)
        return cells()

    page.get_by_role("button", name="Start", exact=True).click()
    seen = cells()
    kept = stop()
    assert kept >= seen
    page.get_by_role("button", name="Resume").click()
    expect(progress).not_to_contain_text(f": {kept} of")
    assert stop() > kept


def test_settings_follow_from_page_to_page(visit, server):
    page = settled(visit(f"{server.url}/explore?steps=6"))
    choose(page, "Model", "SIR epidemic")
    expect(page).to_have_url(re.compile("model=sir"))
    page.get_by_text("Lockdown").click()
    page.get_by_role("button", name="Change a rate").click()
    expect(page).to_have_url(re.compile("change="))
    idle(page)
    page.get_by_role("link", name="Sweep").click()
    expect(page).to_have_url(re.compile(r"/sweep\?.*model=sir.*steps=6.*vary="))
    expect(page.get_by_text("cells done")).to_be_visible()
    expect(page.get_by_role("slider", name="λ becomes")).to_have_value("0.05")
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_a_chart_downloads_in_three_forms(visit, server):
    page = settled(visit(server.url))

    def from_menu(name):
        page.get_by_role("button", name="Download").last.click()
        path = download(page, name)
        page.keyboard.press("Escape")
        expect(page.get_by_role("button", name=name)).to_have_count(0)
        return path

    assert "share of nodes" in from_menu("Picture as SVG").read_text()
    assert from_menu("Picture as PNG").read_bytes().startswith(b"\x89PNG")
    table = pd.read_csv(from_menu("Data as CSV"), float_precision="round_trip")
    wanted = dv.solve("karate", dv.Rumor(0.3, 0.2), [0]).probabilities.mean(axis=1)
    assert table.dmp.tolist() == wanted.ravel().tolist()


def test_a_scenario_saves_and_loads_and_a_bad_one_changes_nothing(visit, server):
    def upload(record):
        content = json.dumps(record).encode()
        file = {"name": "mine.json", "mimeType": "application/json", "buffer": content}
        page.locator(".st-key-scenario-upload input[type=file]").set_input_files(file)

    page = settled(visit(f"{server.url}/?model=sir&lam=0.77"))
    page.get_by_role("button", name="Save or load").click()
    saved = json.loads(download(page, "Save this scenario").read_text())

    page = settled(visit(server.url))
    page.get_by_role("button", name="Save or load").click()
    upload(saved | {"steps": 900})
    expect(page.get_by_text("steps must be a whole number from 0 to 100")).to_be_visible()
    expect(page).to_have_url(re.compile("model=rumor"))
    upload(saved)
    expect(page).to_have_url(re.compile("model=sir&lam=0.77"))


def test_a_figure_file_works_offline_and_prints(visit, browser_path, tmp_path, monkeypatch):
    monkeypatch.setenv("BROWSER_PATH", browser_path)
    formats = ["--format", "svg", "--format", "pdf", "--format", "png"]
    assert dmpviz("figure", 5, "--runs", 500, "--out", tmp_path, *formats).code == 0
    for kind, start in (("svg", b"<svg"), ("pdf", b"%PDF"), ("png", b"\x89PNG")):
        assert (tmp_path / f"figure-5.{kind}").read_bytes().startswith(start)
    page = visit((tmp_path / "figure-5.html").as_uri())
    expect(page.locator(".barlayer .point")).to_have_count(34)
