from playwright.sync_api import expect

from dmpviz.views.plotly_internals import SCRIPT


def test_plotlys_private_parts_are_as_we_expect(visit, server):
    page = visit(f"{server.url}/learn?lesson=2")
    expect(page.locator(".scatterlayer .js-line").first).to_be_attached()
    found = page.evaluate(
        f"""() => {{
            {SCRIPT}
            const [chart] = drawnCharts();
            const [area, frame] = [plotArea(chart), chart.querySelector(".nsewdrag").getBBox()];
            const end = area.x(chart.layout.xaxis.range[1]);
            const gaps = [area.left - frame.x, area.top - frame.y, area.height - frame.height];
            return [typeof pagePlotly().downloadImage, ...gaps, end - frame.width];
        }}"""
    )
    assert found[0] == "function"
    assert all(abs(gap) < 1 for gap in found[1:])
