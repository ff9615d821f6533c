"""The report in a real browser."""

import re

import pytest
from playwright.sync_api import expect

import netrel
from netrel.views.report.data import study_data
from tests.engine.levels.test_by_hand import limits, weak_tie
from tests.planning.test_scenarios import PRICES, breaker, spur
from tests.planning.two_areas import third_infeed, two_areas
from tests.random_grids import random_operated_grid, to_network
from tests.views.maps.test_maps import NETWORKS, ODD_NAME, chain
from tests.views.maps.test_momentary import FUSE_SAVING, lateral

VIEW = "report.explorer.view"


def click_between(page, *nodes):
    """On the map: at a node, or halfway between two."""
    script = """nodes => [0, 1].map((at) =>
        nodes.reduce((sum, node) => sum + report.explorer.view.pixelOf(node)[at], 0) / nodes.length)"""
    page.click("#map", position=dict(zip("xy", page.evaluate(script, nodes), strict=True)))


def rows_of(page, selector):
    return page.locator(f"{selector} tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.firstChild.textContent.trim()))"
    )


def test_a_planner_finds_the_figures(opened):
    page = opened(spur(costs=PRICES), breaker(investment=2000, yearly_cost=190))
    expect(page.locator(".card strong")).to_have_text(["0.200", "388", "77.5", "1,550"])
    expect(page.locator("[data-index=M], #levels, #worst-served")).to_have_count(0)
    assert rows_of(page, "#options")[0] == ["1", "breaker", "0.150", "480", "72.0", "1,440"]
    # A kWh saved costs (2000 / (1 / 1.1 + 1 / 1.21) + 190) / 110.
    assert rows_of(page, "#money")[0] == ["1", "breaker", "2,000", "190", "14,700", "100", "1.7", "12.20"]

    picture = page.locator("#map").screenshot()
    page.click("[data-index=F]")
    expect(page.locator("#legend div b")).to_have_text(["1", "0", "2", "0"])
    assert page.locator("#map").screenshot() != picture

    click_between(page, 1)
    expect(page.locator("#details p").first).to_contain_text("F 0.200 a year · D 295 min")
    assert rows_of(page, "#details") == [["a", "0.100", "480", "48.0"], ["b", "0.100", "110", "11.0"]]
    page.select_option("#study", label="breaker")
    expect(page.locator("#details p").first).to_contain_text("F 0.100 a year · D 480 min")
    assert rows_of(page, "#feeders")[0] == ["a", "0.150", "480", "72.0", "1,440", "20", "1,200"]

    page.select_option("#study", label="Doing nothing")
    click_between(page, 1, 2)
    expect(page.locator("#details")).to_contain_text("2 nodes lose supply, with 20 customers and 1,200 kW")
    assert rows_of(page, "#details") == [["B", "repair", "480"], ["A", "switch in", "110"]]

    assert [row[0] for row in rows_of(page, "#nodes")] == ["B", "A", "bus"]
    page.click("#nodes th >> text=P, min")
    assert [row[0] for row in rows_of(page, "#nodes")] == ["bus", "A", "B"]


def test_supply_areas(opened):
    expect(opened(spur()).locator("#areas")).to_be_hidden()
    page = opened(two_areas(), third_infeed())
    expect(page.locator("#areas")).to_be_visible()
    assert rows_of(page, "#supply-areas") == [
        ["east", "0.500", "120", "60.0", "600", "10", "600"],
        ["west", "0.300", "87", "26.0", "520", "20", "1,200"],
    ]
    assert [row[:2] for row in rows_of(page, "#nodes")][-1] == ["W", "west"]

    click_between(page, 2)
    expect(page.locator("#details h3")).to_contain_text("on feeder WA, in supply area west")
    assert rows_of(page, "#details") == [["WA", "0.100", "140", "14.0"], ["west", "0.200", "60", "12.0"]]
    click_between(page, 0, 1)
    expect(page.locator("#details")).to_contain_text("2 nodes lose supply")
    assert [row[1:] for row in rows_of(page, "#details")] == [["switch over", "140"]] * 2

    page.click("#supply-areas td >> text=east")
    expect(page.locator("#details h3")).to_contain_text("supply area east")
    assert rows_of(page, "#details") == [["east", "0.500", "120", "60.0"]]
    page.click("#causes td >> text=west")
    expect(page.locator("#details p").first).to_contain_text("F 0.200 a year · D 60.0 min")

    page.select_option("#study", label="north")
    assert [row[0] for row in rows_of(page, "#supply-areas")] == ["east", "west", "north"]
    assert page.evaluate("report.explorer.study.supplyPoints") == [0, 2, 4]


def test_pan_zoom_and_search(opened):
    page = opened(chain(("bus", ODD_NAME, "<!--<script>")))
    assert (page.title(), page.inner_text("h1")) == (ODD_NAME, ODD_NAME)
    assert {ODD_NAME, "<!--<script>"} <= {row[0] for row in rows_of(page, "#nodes")}
    page.hover("#map", position={"x": 50, "y": 50})
    scale, centre = page.evaluate(f"[{VIEW}.scale[0], {VIEW}.centre]")
    page.mouse.down()
    page.hover("#map", position={"x": 150, "y": 50})
    page.mouse.up()
    assert page.evaluate(f"{VIEW}.centre") == pytest.approx([centre[0] - 100 / scale, centre[1]], abs=1.5 / scale)
    page.mouse.wheel(0, -100)
    page.wait_for_function(f"() => {VIEW}.scale[0] > {1.2 * scale}")
    page.fill("#search", "X & $Y")
    page.press("#search", "Enter")
    expect(page.locator("#details h3")).to_contain_text(ODD_NAME)


def assert_causes_add_up(page, network):
    script = """() => Promise.all(report.studies[0]["node.node"].map(async (_, node) => {
        const causes = await report.causesOfNode(report.studies[0], node);
        return ["f", "p", "nge", "m"].map(key => causes.reduce((sum, cause) => sum + cause[key], 0));
    }))"""
    columns = ["f_per_year", "p_min_per_year", "nge_kwh_per_year", "momentary_per_year"]
    expected = netrel.analyse(network).nodes[columns].fillna(0).to_numpy().ravel()
    assert [value for row in page.evaluate(script) for value in row] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("seed", range(2001, 2007))
def test_the_causes_in_the_page_add_up_to_the_engines_figures(opened, seed):
    network = to_network(*random_operated_grid(seed))
    assert_causes_add_up(opened(network), network)


def test_they_add_up_with_every_nature_of_event_and_load_levels(opened):
    network = netrel.read(NETWORKS / "rural", overrides={"restoration.momentary_max_min": 50})
    breakers = [{"id": "line E1@substation", "spontaneous_rate": 0.2, "remote_control": True}]
    breakers += [{"id": "line S1@substation", "spontaneous_rate": 0.3}, {"id": "line N8a@N8", "refusal": 0.2}]
    recloser = netrel.read_scenario(NETWORKS.parent / "scenarios/rural/recloser.toml")
    for scenario in (recloser, netrel.Scenario("trips", change={"switches": breakers})):
        network = netrel.apply_scenario(network, scenario)
    page = opened(network)
    assert_causes_add_up(page, network)
    page.fill("#search", "line N8a")
    page.press("#search", "Enter")
    expect(page.locator("#details")).to_contain_text("In 20.0% of its failures a refusal")


def test_expected_customers_keep_their_decimal(opened):
    # B has 10 customers, and F is 0.5 or 0.1: the chance of any interruption is 1 - exp(-F).
    page = opened(lateral(restoration={"emergency_max_kva": 0}, worst_served={"interruptions": 0}), FUSE_SAVING)
    assert rows_of(page, "#worst-served") == [["1", "saving", "1.0", "9.5%"], ["2", "Doing nothing", "3.9", "39.3%"]]


def test_momentary_interruptions(opened):
    page = opened(lateral(restoration={"emergency_max_kva": 0}, worst_served={"f_per_year": 0.3}), FUSE_SAVING)
    assert rows_of(page, "#worst-served") == [["1", "saving", "0"], ["2", "Doing nothing", "10"]]
    assert [row[6] for row in rows_of(page, "#options")] == ["0.475", "0.000"]
    click_between(page, 2)
    expect(page.locator("#details")).to_contain_text("temporary fault; switch back")
    assert rows_of(page, "#details") == [["b", "0.100", "320", "32.0"], ["b", "0.400", "65", "26.0"]]
    expect(page.locator("#legend")).not_to_contain_text("fuse saving")

    page.select_option("#study", label="saving")
    assert rows_of(page, "#options")[0][2:] == ["0.025", "320", "8.0", "320", "0.475"]
    expect(page.locator("#advice")).to_contain_text("raises the number of momentary interruptions by 0.475 a year")
    expect(page.locator("#details")).to_contain_text("M 0.400 momentary")
    assert rows_of(page, "#details") == [["b", "0.100", "320", "32.0"], ["b", "0.400"]]
    assert {row[0]: row[-3] for row in rows_of(page, "#nodes")} == {"A": "0.500", "B": "0.400", "bus": "0.000"}
    assert [rows_of(page, "#feeders")[0][-3], rows_of(page, "#causes")[0][-1]] == ["0.475", "0.4750"]
    page.click("[data-index=M]")
    expect(page.locator("#legend div b")).to_have_text(["2", "0", "0", "0", "1"])
    expect(page.locator("#legend")).to_contain_text(re.compile(r"fuse\ssaving.*signalling\sstation"))

    click_between(page, 1, 2)
    expect(page.locator("#details")).to_contain_text("1 node has a momentary interruption, with 30 customers")
    assert rows_of(page, "#details") == [["B", "repair", "320"], ["A", "reclose", "0"]]
    page.click("#details button >> text=temporary fault")
    expect(page.locator("#details")).to_contain_text("Has 0.400 temporary faults a year. 2 nodes have a momentary")
    page.select_option("#study", label="Doing nothing")
    expect(page.locator("#details")).to_contain_text("Has 0.400 temporary faults a year. 1 node loses supply")
    assert rows_of(page, "#details") == [["B", "switch back", "65"]]


def test_load_levels(opened):
    """A waits 680 minutes for 10% of the year, and 140 for the rest."""
    page = opened(weak_tie().analyse(limits(), emergency_max_kva=0).network)
    assert rows_of(page, "#levels") == [["10%", "100%", "100%"], ["90%", "50%", "100%"]]
    page.click("#nodes td >> text='A'")
    expect(page.locator("#details")).to_contain_text("NGE 79.4 kWh")
    assert rows_of(page, "#details") == [["SA", "0.100", "194", "19.4", "79.4"]]
    page.click("#causes td >> text='SA'")
    expect(page.locator("#details td small")).to_have_text("90%: switch over, 140 min 10%: repair, 680 min")
    assert rows_of(page, "#details") == [["A", "switch over", "194"]]


def test_it_says_where_it_abridges_and_what_drops_customers(opened, monkeypatch):
    monkeypatch.setattr(study_data, "MOST_EVENTS", 1)
    page = opened(spur(), netrel.Scenario("less", remove={"loads": ["B"]}))
    expect(page.locator("#map-section")).to_contain_text("Abridged: Clicking on the map shows the 1 events")
    expect(page.locator(".option")).to_contain_text("Not comparable: drops 10 customers")


def test_options_are_described_and_set_against_doing_nothing(opened):
    idle = netrel.Scenario("idle", add={"nodes": [{"id": "<b>x</b>"}]}, investment=5)
    page = opened(spur(), idle)
    expect(page.locator("#options td:first-child")).to_have_text(["1", "2"])
    expect(page.locator(".option")).to_contain_text("Worse than doing nothing: costs money and improves no index")
    page.select_option("#study", label="idle")
    expect(page.locator(".option")).to_contain_text("Adds station '<b>x</b>'.")
    expect(page.locator("#map-section .alarm:visible")).to_contain_text("Worse than doing nothing")
