"""The single-line diagram in the report."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

import netrel
from netrel.views.diagram.single_line import SingleLine
from netrel.views.language.language import ENGLISH
from netrel.views.report.data import diagram_data, drawn
from tests.bench.make_grid import write_grid
from tests.views.maps.test_maps import chain

NETWORKS = Path(__file__).parents[3] / "networks"
VIEW = "report.explorer.view"


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    write_grid(1000, folder := tmp_path_factory.mktemp("large"))
    return netrel.read(folder)


def click_at(page, place):
    position = page.evaluate(f"([x, y]) => ({{ x: {VIEW}.x(x), y: {VIEW}.y(y) }})", place)
    page.click("[data-shows=diagram]", position=position)


def test_a_click_anywhere_on_a_bar_gives_that_busbar(opened):
    network = netrel.read(NETWORKS / "town")
    page = opened(network)
    page.click("[data-view=diagram]")
    expect(page.locator("#map-title")).to_contain_text("Diagram")
    expect(page.locator("#legend")).to_contain_text("transformer")
    left, top, _, _ = SingleLine(network).sheet("").nodes[2]
    click_at(page, [left + 5, top])
    expect(page.locator("#details h3")).to_contain_text("busbar 2")
    page.click("[data-view=map]")
    expect(page.locator("#diagram")).to_be_hidden()
    expect(page.locator("#details h3")).to_contain_text("busbar 2")


def test_a_search_or_an_arrow_turns_to_the_sheet(opened, large):
    page = opened(large.replace(nodes=large.nodes.drop(columns=["x", "y"])))
    page.select_option("#map-section .sheets", "HV grid")
    page.fill("#search", "S0F0N19")
    page.press("#search", "Enter")
    expect(page.locator("#map-section .sheets")).to_have_value("S0")
    arrow = next(one for one in SingleLine(large).sheet("S0").labels if one.words.lines[0] == "open at S1F10N19")
    click_at(page, [arrow.box.left + 1, arrow.box.top + 0.5])
    expect(page.locator("#details h3")).to_contain_text("S1F10N19")
    expect(page.locator("#map-section .sheets")).to_have_value("S1")


def test_each_option_is_drawn_as_itself_whatever_the_order_given(opened):
    options = [netrel.read_scenario(NETWORKS.parent / "scenarios" / f"{name}.toml") for name in ("breaker", "tie")]
    page = opened(netrel.read(NETWORKS / "town"), *options)
    drawn = (
        "report.studies.map((one) => [one['branch.id'].length, new Set(one['sheet.'].lines.map(([at]) => at)).size])"
    )
    assert page.evaluate(drawn) == [[310, 310], [311, 311], [310, 310]]  # the tie ranks first
    open_points = (
        "report.studies.map((one) => one['symbol.kind'].filter((kind) => one.symbols[kind].marker === 'D').length)"
    )
    assert page.evaluate(open_points) == [9, 10, 9]


def test_an_option_whose_rows_have_shifted_picks_the_right_node(opened):
    network = netrel.read(NETWORKS / "rbts_bus2")
    gone = {"nodes": ["LP1"], "branches": ["T_LP1"], "loads": network.loads.query("node == 'LP1'")["id"].tolist()}
    page = opened(network, netrel.Scenario("gone", remove=gone))
    page.select_option("#study", label="gone")
    sheet, row = SingleLine(network).sheet(""), network.nodes["id"].tolist().index("LP15")
    click_at(page, sheet.nodes[row].centre)
    expect(page.locator("#details h3")).to_contain_text("LP15 ")


def test_a_figure_lies_in_the_band_of_its_colour(opened):
    """F is 0.1 at the infeed, and 0.2999 behind the cable."""
    network = chain(x=[None] * 3, y=[None] * 3)
    page = opened(network.replace(branches=network.branches.assign(failure_rate=[0.1999, 0])))
    page.click("[data-index=F]")
    expect(page.locator("#map-title")).to_contain_text("frequency")
    assert page.evaluate(f"[0, 1].map({VIEW}.look.valueOfNode)") == ["0.100", "0.2999"]


def test_a_page_that_leaves_the_diagram_out_says_so(paper, monkeypatch):
    monkeypatch.setattr(drawn, "MOST_NODES_IN_BOTH_VIEWS", 5)
    page = paper(netrel.read(NETWORKS / "two_feeders"))
    assert "no single-line diagram" in page["assumptions"]
    assert not page.root.xpath("//*[@data-view]")


def test_making_only_the_touched_sheets_again_gives_the_same(large, monkeypatch):
    def switch(name, **cells):
        return {"id": name, **cells}

    tie = {"id": "new", "from": "S0F1N3", "to": "S1F1N3"}
    scenarios = [
        netrel.Scenario("breaker", change={"switches": [switch("KS1F2N5@S1F2N5", kind="breaker")]}),
        netrel.Scenario(
            "moved", change={"switches": [switch("S0F0tie@S1F10N19", open=False), switch("KS0F0N9@S0F0N9", open=True)]}
        ),
        netrel.Scenario(
            "renamed", change={"nodes": [{"id": "S1F10N19", "name": "Far end"}, {"id": "S0F3N0", "feeder": "X"}]}
        ),
        netrel.Scenario(
            "tie",
            add={"branches": [tie], "switches": [switch("Q", branch="new", node="S0F1N3", kind="fuse", open=True)]},
        ),
        netrel.Scenario("solar", add={"generators": [{"id": "G", "node": "S0F4N4", "p_kw": 10}]}),
    ]
    networks = [large, *(netrel.apply_scenario(large, scenario) for scenario in scenarios)]
    kept = {
        "branches": large.branches.query("id != 'S0F2tie'"),
        "switches": large.switches.query("branch != 'S0F2tie'"),
    }
    networks += [large.replace(**kept), large.replace(nodes=large.nodes[::-1])]
    quick = diagram_data.diagrams_data(networks, ENGLISH, [])
    assert quick[1]["sheet.S0"] is quick[0]["sheet.S0"] and quick[1]["sheet.S1"] != quick[0]["sheet.S1"]
    monkeypatch.setattr(diagram_data, "sheets_touched", lambda _, option: set(option.nodes_by_sheet))
    assert quick == diagram_data.diagrams_data(networks, ENGLISH, [])
