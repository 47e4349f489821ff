from playwright.sync_api import expect

from dmpviz.views.plotly_internals import SCRIPT

from .actions import idle


def test_plotlys_private_parts_are_as_we_expect(visit, server):
    page = visit(f"{server.url}/sweep?runs=0&vary=lam=0:1:3")
    expect(page.locator(".scatterlayer .js-line").first).to_be_attached()
    expect(page.get_by_text("3 cells done")).to_be_visible()
    idle(page)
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


def test_without_them_nothing_breaks_and_the_console_says_so_once(visit, server):
    page, warnings = visit(f"{server.url}/sweep?runs=0&vary=lam=0:1:3"), []
    page.on("console", lambda line: line.type == "warning" and warnings.append(line.text))
    expect(page.locator(".scatterlayer .js-line").first).to_be_attached()
    expect(page.get_by_text("3 cells done")).to_be_visible()
    idle(page)
    found = page.evaluate(
        f"""() => {{
            {SCRIPT}
            const [chart] = drawnCharts();
            delete chart._fullLayout.xaxis._offset;
            window.Plotly = undefined;
            const lost = [plotArea(chart), plotArea(chart), pagePlotly(), pagePlotly()];
            for (const each of drawnCharts()) each.classList.remove("js-plotly-plot");
            return [...lost, drawnCharts(), drawnCharts()];
        }}"""
    )
    assert found == [None] * 4 + [[]] * 2
    assert len([line for line in warnings if "private part" in line]) == 3
