"""What a visitor waits for, in headless Chromium on the same machine as the server."""

import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.measure import Row, clock
from dmpviz.ui.learn.settings import LESSONS
from scripts.chromium import launch
from scripts.server import serving

_MOVES = 12
# Pictures a second, seconds after release, error curves a second, and the runs behind each.
_TARGETS = {"karate": (25, 0.15, 30, 2000), "facebook-like": (12, 0.3, 12, 512)}
_LESSON_PICTURES = 15


def _open(browser: Browser, url: str) -> tuple[Page, float]:
    """A new visitor, with an empty browser cache, and their seconds to the first picture."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(90_000)
    page.add_init_script(path=Path(__file__).with_name("probes.js"))
    page.goto(url, wait_until="commit")
    waited = page.evaluate("firstPicture") / 1000
    page.get_by_text("runs took").wait_for()
    page.locator(".playback-cursor").nth(1).wait_for()
    return page, waited


def _drags(page: Page) -> list[float]:
    """The medians of what `_TARGETS` lists. No drag ends where another did."""
    slider, found = page.get_by_role("slider", name="λ · spreading"), []
    for move in range(_MOVES):
        span = [0.98, 0.2 + 0.02 * move, 1000]
        pictures, curves, runs = slider.evaluate("(slider, span) => drag(slider, ...span)", span)
        found.append((pictures, page.evaluate("release()") / 1000, curves, runs))
        page.wait_for_timeout(400)
    return [statistics.median(values) for values in zip(*found, strict=True)]


def _lessons(browser: Browser, url: str) -> Iterator[Row]:
    """Each slider goes to and fro, since a lesson has too few stops to fill a second."""
    for name, lesson in LESSONS.items():
        if lesson.frame is None:
            continue
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.add_init_script(path=Path(__file__).with_name("probes.js"))
        page.goto(f"{url}/learn?lesson={name}")
        page.wait_for_function("window.dmpvizDrag?.page", timeout=90_000)
        page.wait_for_timeout(1000)
        slider = page.locator(".sliders").get_by_role("slider").first
        if slider.count():
            rate = statistics.median(slider.evaluate("toAndFro") for _ in range(3))
            work, met = f"New pictures during a drag, {lesson.title}", rate >= _LESSON_PICTURES
            yield Row(work, f"{rate:.0f} a second", str(_LESSON_PICTURES), met)
        page.close()


def _first_maps(browser: Browser, url: str) -> Iterator[Row]:
    """From a click on Sweep, with cells that are in no cache. A new tab must load Plotly first."""
    waits = []
    for source in range(2, 5):
        page = _open(browser, f"{url}/?network=facebook-like&source={source}")[0]
        first = page.get_by_role("link", name="Sweep").evaluate("link => firstMap(link)")
        page.get_by_role("link", name="Explore").click()
        page.get_by_text("runs took").wait_for()
        page.get_by_role("slider", name="T · steps").press("ArrowLeft")
        page.wait_for_timeout(2000)
        again = page.get_by_role("link", name="Sweep").evaluate("link => firstMap(link)")
        waits.append((first / 1000, again / 1000))
        page.close()
    for tab, times in zip(("a new tab", "a used tab"), zip(*waits, strict=True), strict=True):
        yield _within(f"First coarse map, facebook-like, {tab}", statistics.median(times), 1.5)


def _tests_by_click(browser: Browser, url: str) -> Row:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(f"{url}/patient_zero?model=sir&game-of=tests&tests.kit=10")
    page.get_by_text("The suspects' odds").wait_for(timeout=90_000)
    waits = []
    for node in range(0, 30, 3):
        page.wait_for_timeout(1000)
        x, y = page.evaluate("i => [dmpvizPlayer.scene.x[i], dmpvizPlayer.scene.y[i]]", node)
        before, start = page.evaluate("dmpvizPlayer.data.token"), time.perf_counter()
        page.locator(".stage canvas").click(position={"x": x, "y": y})
        page.wait_for_function("before => dmpvizPlayer.data.token !== before", arg=before)
        waits.append(time.perf_counter() - start)
    page.close()
    return _within("From a test's click to the picture, karate", statistics.median(waits), 1)


def _within(work: str, taken: float, limit: float) -> Row:
    return Row(work, clock(taken), clock(limit), taken <= limit)


def measure() -> Iterator[Row]:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as kernels:
        browser, env = launch(playwright), os.environ | {"NUMBA_CACHE_DIR": kernels}
        for work, limit in (
            ("First picture, kernels compiling", 12),
            ("First picture, new server", 3),
        ):
            with serving(env=env) as server:
                page, waited = _open(browser, server.url)
                page.close()
                yield _within(work, waited, limit)

        with serving(env=env) as server:
            _open(browser, server.url)[0].close()
            for network, (pictures, patience, curves, runs) in _TARGETS.items():
                url, waits = f"{server.url}/?network={network}", []
                for seed in range(2, 7):
                    page, waited = _open(browser, f"{url}&seed={seed}")
                    waits.append(waited)
                    page.close()
                work = f"First picture, running server, {network}"
                yield _within(work, statistics.median(waits), 3)
                page = _open(browser, url)[0]
                rate, wait, curve_rate, fewest = _drags(page)
                work = f"New pictures during a drag, {network}"
                yield Row(work, f"{rate:.0f} a second", str(pictures), rate >= pictures)
                yield Row(
                    f"New error curves during a drag, {network}",
                    f"{curve_rate:.0f} a second, of {fewest:,.0f} runs",
                    f"{curves}, of {runs:,}",
                    curve_rate >= curves and fewest >= runs,
                )
                yield _within(f"Release to picture, curves and runs, {network}", wait, patience)
                rate = page.evaluate("framesASecond()")
                yield Row(f"Playback, {network}", f"{rate:.0f} frames a second", "50", rate >= 50)
                page.close()
            yield from _lessons(browser, server.url)
            yield from _first_maps(browser, server.url)
            yield _tests_by_click(browser, server.url)
