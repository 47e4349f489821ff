"""What the player shows: its first view, colours, rings, layers and edits."""

import re

from playwright.sync_api import expect

from dmpviz.views.palette import state_colours

from .actions import PICTURE, changes, chart, idle, node_position, nudge, settled

FILLS = """() => {
    const [used, { context }] = [new Set(), dmpvizPlayer.scene];
    const fill = context.fill.bind(context);
    context.fill = () => fill(void used.add(context.fillStyle) ?? "nonzero");
    dmpvizPlayer.time = 3.5;
    dmpvizPlayer.draw();
    return [...used];
}"""


def test_a_result_not_to_be_trusted_opens_beside_monte_carlo_until_a_view_is_chosen(visit, server):
    page = settled(visit(f"{server.url}/?source=16"))
    expect(page.locator(".st-key-verdict")).to_contain_text("Do not trust")
    expect(page.locator(".show")).to_have_value("both")
    page.locator(".show").select_option(label="DMP")
    nudge(page, "λ · spreading")
    expect(page).to_have_url(re.compile("lam=0.31"))
    expect(settled(page).locator(".st-key-verdict")).to_contain_text("Do not trust")
    expect(page.locator(".show")).to_have_value("dmp")

    page.get_by_role("button", name="Rings").click()
    expect(page).to_have_url(re.compile("layout=rings"))
    page.wait_for_function("dmpvizPlayer.graph.rings?.names.length === 6")


def test_small_nodes_have_only_the_legends_colours_and_a_layer_can_be_seen_alone(visit, server):
    page = settled(visit(f"{server.url}/?network=town&net.nodes=900&model=sir&lam=0.1&runs=100"))
    assert set(page.evaluate(FILLS)) == {colour.lower() for colour in state_colours("SIR")}
    expect(page.locator(".legend")).to_contain_text("not S")
    before = page.evaluate(PICTURE)
    page.get_by_role("button", name="school", exact=True).click()
    changes(page, PICTURE, before)


def test_an_added_edge_stands_out_and_a_refused_edit_moves_nothing(visit, server):
    page = settled(visit(f"{server.url}/?source=0"))
    page.get_by_role("button", name="Edit").click()
    idle(page)
    canvas = page.locator(".stage canvas")
    for end in (16, 25):
        canvas.click(position=node_position(page, end))
    page.wait_for_function("`${dmpvizPlayer.data.added.flat().sort()}` === '16,25'")
    place = settled(page).locator(".stage canvas").bounding_box()
    page.get_by_label("Node to edit").fill("0")
    page.get_by_role("button", name="Take out").click()
    expect(page.locator(".notice")).to_contain_text("Node 0 is a source")
    assert settled(page).locator(".stage canvas").bounding_box() == place


def test_a_plots_tip_lists_only_the_curves_that_have_a_point_there(visit, server):
    page = visit(f"{server.url}/learn?lesson=herd-immunity")
    plot = chart(page, "herd-shares")
    expect(plot).to_contain_text("share of the rest ill")
    idle(page)
    plot.hover(position={"x": 75, "y": 80})
    expect(plot.locator(".plot-tip")).to_contain_text("nodes: 0")
    expect(plot.locator(".plot-tip")).not_to_contain_text("on show")
