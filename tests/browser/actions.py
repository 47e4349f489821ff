"""What a visitor does and sees."""

from playwright.sync_api import expect

PICTURE = "dmpvizPlayer.canvas.toDataURL()"
LAM = "λ · spreading"


def settled(page):
    expect(page.get_by_text("runs took")).to_be_visible()
    expect(page.locator(".playback-cursor").first).to_be_visible()
    idle(page)
    return page


def idle(page):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def curves(key):
    """An expression for the drawn lines of a chart."""
    plot = f"[...dmpvizPlots].find(plot => plot.key === '{key}' && plot.root.isConnected)"
    lines = f"{plot}.svg.querySelectorAll('.curve.line path')"
    return f"[...{lines}].map(line => line.getAttribute('d')).join()"


def changes(page, expression, before):
    page.wait_for_function(f"before => ![before, ''].includes({expression})", arg=before)


def nudge(page, label, key="ArrowRight", times=1):
    slider = page.get_by_role("slider", name=label)
    for _ in range(times):
        slider.press(key)


def drag(page, *shares, label=LAM):
    """From the thumb to these shares of the track, without letting go."""
    slider = page.get_by_role("slider", name=label)
    slider.scroll_into_view_if_needed()
    box, start = slider.bounding_box(), slider.evaluate("s => (s.value - s.min) / (s.max - s.min)")
    places = [(box["x"] + 8 + s * (box["width"] - 16), box["y"] + 11) for s in (start, *shares)]
    page.mouse.move(*places[0])
    page.mouse.down()
    for place in places[1:]:
        page.mouse.move(*place)


def choose(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("combobox", name=label).fill(option)  # a long list is drawn only in part
    page.get_by_role("option", name=option, exact=True).click()


def node_position(page, index):
    x, y = page.evaluate("i => [dmpvizPlayer.scene.x[i], dmpvizPlayer.scene.y[i]]", index)
    return {"x": x, "y": y}


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("button", name=name).click()
    return started.value.path()


def plays(page):
    before = page.evaluate(PICTURE)
    page.get_by_role("button", name="Play", exact=True).click()
    expect(page.get_by_role("button", name="Pause")).to_be_visible()
    expect(page.locator("output.time")).not_to_have_text("t = 0")
    assert page.evaluate(PICTURE) != before


def chart(page, key):
    """While a chart is replaced, Streamlit keeps the old one in the page for a moment."""
    found = page.locator(f".st-key-{key}:not([data-retained])")
    return found.locator(".plot, .js-plotly-plot")
