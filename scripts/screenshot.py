"""Record the README's moving picture from the real app: ``python -m scripts.screenshot``."""

import io

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from scripts.chromium import launch
from scripts.server import ROOT, serving

_SIZE = 1093, 614
_FRAME_MS, _DRAG_MS, _PAUSE_MS = 140, 90, 900


def _frames(page: Page) -> list[tuple[Image.Image, int]]:
    frames = []

    def take(milliseconds: int, wait: int = 80) -> None:
        page.wait_for_timeout(wait)
        picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
        frames.append((picture.resize(_SIZE, Image.Resampling.LANCZOS), milliseconds))

    for third in range(31):
        page.evaluate("time => dmpvizPlayer.seek(time)", third / 3)
        take(_FRAME_MS if 0 < third < 30 else _PAUSE_MS)
    page.evaluate("dmpvizPlayer.seek(6); dmpvizDrag.later = () => {}")  # a frame is no pause
    box = page.get_by_role("slider", name="λ · spreading").bounding_box()
    assert box

    def move_to(rate: float) -> None:
        page.mouse.move(box["x"] + 8 + rate * (box["width"] - 16), box["y"] + box["height"] / 2)

    move_to(0.3)
    page.mouse.down()
    for hundredths in (*range(28, 1, -2), *range(4, 71, 4), *range(66, 29, -4)):
        move_to(hundredths / 100)
        take(_DRAG_MS, wait=150)
    page.mouse.up()
    take(2 * _PAUSE_MS, wait=2000)
    return frames


if __name__ == "__main__":
    with serving() as server, sync_playwright() as playwright:
        tab = launch(playwright).new_page(
            viewport={"width": 1366, "height": 768}, reduced_motion="reduce"
        )
        tab.goto(server.url)
        tab.get_by_text("runs took").wait_for(timeout=60_000)
        tab.locator(".playback-cursor").nth(1).wait_for()
        pictures, durations = zip(*_frames(tab), strict=True)
    # One palette lets each frame store only what has changed.
    sample = Image.new("RGB", (_SIZE[0], 2 * _SIZE[1]))
    sample.paste(pictures[12])
    sample.paste(pictures[-20], (0, _SIZE[1]))
    palette = sample.quantize(255, Image.Quantize.MEDIANCUT)
    first, *rest = (
        picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures
    )
    path = ROOT / "docs" / "explore.gif"
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0)
