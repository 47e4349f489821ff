"""Retake the README's screenshot: ``python -m scripts.screenshot``."""

from playwright.sync_api import sync_playwright

from scripts.chromium import launch
from scripts.server import ROOT, serving

if __name__ == "__main__":
    with serving() as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        page.get_by_text("runs took").wait_for(timeout=60_000)
        page.locator(".playback-cursor").nth(1).wait_for()
        for key in ["Home", *["ArrowRight"] * 4]:
            page.keyboard.press(key)
        page.wait_for_timeout(1000)
        page.screenshot(path=ROOT / "docs" / "explore.png")
