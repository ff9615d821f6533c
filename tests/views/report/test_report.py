"""The report in a real browser."""

import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import netrel
from netrel.views.report import study_data
from tests.engine.levels.test_by_hand import limits, weak_tie
from tests.planning.test_scenarios import PRICES, breaker, spur
from tests.planning.two_areas import third_infeed, two_areas
from tests.random_grids import random_operated_grid, to_network
from tests.views.maps.test_maps import NETWORKS, ODD_NAME, chain
from tests.views.maps.test_momentary import FUSE_SAVING, lateral

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome"))), None)
pytestmark = pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="Chromium is not on the path")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def opened(browser, tmp_path):
    page, complaints = browser.new_page(offline=True, viewport={"width": 1280, "height": 900}), []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on(
        "request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or complaints.append(request.url)
    )

    def open_report(network, *scenarios):
        netrel.report(network, scenarios, path=tmp_path / "report.html", title=ODD_NAME)
        page.goto((tmp_path / "report.html").as_uri())
        page.wait_for_selector("#legend div")
        return page

    yield open_report
    page.close()
    assert complaints == []


def click_between(page, *nodes):
    """On the map: at a node, or halfway between two."""
    script = """nodes => ["x", "y"].map((axis, at) =>
        nodes.reduce((sum, node) => sum + map[axis](map.study["node.places"][2 * node + at]), 0) / nodes.length)"""
    page.click("#map", position=dict(zip("xy", page.evaluate(script, nodes), strict=True)))


def rows_of(page, selector):
    return page.locator(f"{selector} tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.firstChild.data.trim()))"
    )


def test_a_planner_finds_the_figures(opened):
    page = opened(spur(costs=PRICES), breaker(investment=2000, yearly_cost=190))
    expect(page.locator(".headline:visible strong")).to_have_text(["0.200", "387.5", "77.50", "1550"])
    expect(page.locator("[data-index=M], #levels, #worst-served")).to_have_count(0)
    assert rows_of(page, "#options")[1] == [
        "breaker",
        "1",
        "0.150",
        "480.0",
        "72.00",
        "1440",
        "14700",
        "2000",
        "100",
        "1.7",
        "12.20",  # (2000 / (1 / 1.1 + 1 / 1.21) + 190) / 110
        "190",
    ]

    picture = page.locator("#map").screenshot()
    page.click("[data-index=F]")
    expect(page.locator("#legend div b")).to_have_text(["1", "0", "2", "0"])
    assert page.locator("#map").screenshot() != picture

    click_between(page, 1)
    expect(page.locator("#details p").first).to_contain_text("F 0.2000 a year · D 295.0 min")
    assert rows_of(page, "#details") == [["a", "0.1000", "480", "48.00"], ["b", "0.1000", "110", "11.00"]]
    page.select_option("#study", label="breaker")
    expect(page.locator("#details p").first).to_contain_text("F 0.1000 a year · D 480.0 min")
    expect(page.locator(".headline:visible strong").last).to_have_text("1440")

    page.select_option("#study", label="base")
    click_between(page, 1, 2)
    expect(page.locator("#details")).to_contain_text("2 nodes lose supply, with 20 customers and 1200 kW")
    assert rows_of(page, "#details") == [["B", "repair", "480"], ["A", "switch in", "110"]]

    assert [row[0] for row in rows_of(page, "#nodes")] == ["B", "A", "bus"]
    page.click("#nodes th >> text=P, min")
    assert [row[0] for row in rows_of(page, "#nodes")] == ["bus", "A", "B"]


def test_supply_areas(opened):
    expect(opened(spur()).locator("#areas")).to_be_hidden()
    page = opened(two_areas(), third_infeed())
    expect(page.locator("#areas")).to_be_visible()
    assert rows_of(page, "#supply-areas") == [
        ["east", "10", "600", "0.5000", "120.0", "60.00", "600.0"],
        ["west", "20", "1200", "0.3000", "86.7", "26.00", "520.0"],
    ]
    assert [row[:2] for row in rows_of(page, "#nodes")][-1] == ["W", "west"]

    click_between(page, 2)
    expect(page.locator("#details h3")).to_contain_text("feeder WA, supply area west")
    assert rows_of(page, "#details") == [["WA", "0.1000", "140", "14.00"], ["west", "0.2000", "60", "12.00"]]
    click_between(page, 0, 1)
    expect(page.locator("#details")).to_contain_text("2 nodes lose supply")
    assert [row[1:] for row in rows_of(page, "#details")] == [["switch over", "140"]] * 2

    page.click("#supply-areas td >> text=east")
    expect(page.locator("#details h3")).to_contain_text("supply area east")
    assert rows_of(page, "#details") == [["east", "0.5000", "120", "60.00"]]
    page.click("#causes td >> text=west")
    expect(page.locator("#details p").first).to_contain_text("F 0.2000 a year · D 60.0 min")

    page.select_option("#study", label="north")
    assert [row[0] for row in rows_of(page, "#supply-areas")] == ["east", "west", "north"]
    assert page.evaluate("map.study.supplyPoints") == [0, 2, 4]


def test_pan_zoom_and_search(opened):
    page = opened(chain(("bus", ODD_NAME, "<!--<script>")))
    assert (page.title(), page.inner_text("h1")) == (ODD_NAME, ODD_NAME)
    assert {ODD_NAME, "<!--<script>"} <= {row[0] for row in rows_of(page, "#nodes")}
    page.hover("#map", position={"x": 50, "y": 50})
    scale, centre = page.evaluate("[map.scale[0], map.centre]")
    page.mouse.down()
    page.hover("#map", position={"x": 150, "y": 50})
    page.mouse.up()
    assert page.evaluate("map.centre") == pytest.approx([centre[0] - 100 / scale, centre[1]], abs=1.5 / scale)
    page.mouse.wheel(0, -100)
    page.wait_for_function(f"() => map.scale[0] > {1.2 * scale}")
    page.fill("#search", "X & $Y")
    page.press("#search", "Enter")
    expect(page.locator("#details h3")).to_contain_text(ODD_NAME)


def assert_causes_add_up(page, network):
    script = """() => Promise.all(studies[0]["node.node"].map(async (_, node) => {
        const causes = await causesOfNode(studies[0], node);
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
    assert rows_of(page, "#worst-served") == [["base", "3.9", "39.3%"], ["saving", "1.0", "9.5%"]]


def test_momentary_interruptions(opened):
    page = opened(lateral(restoration={"emergency_max_kva": 0}, worst_served={"f_per_year": 0.3}), FUSE_SAVING)
    assert rows_of(page, "#worst-served") == [["base", "10"], ["saving", "0"]]
    assert [row[6] for row in rows_of(page, "#options")] == ["0.000", "0.475"]
    click_between(page, 2)
    expect(page.locator("#details")).to_contain_text("temporary fault; switch back")
    assert rows_of(page, "#details") == [["b", "0.1000", "320", "32.00"], ["b", "0.4000", "65", "26.00"]]
    expect(page.locator("#legend")).not_to_contain_text("fuse saving")

    page.select_option("#study", label="saving")
    expect(page.locator(".headline:visible strong")).to_have_text(["0.025", "320.0", "8.00", "320", "0.475"])
    expect(page.locator("#details")).to_contain_text("M 0.4000 momentary")
    assert rows_of(page, "#details") == [["b", "0.1000", "320", "32.00"], ["b", "0.4000"]]
    assert {row[0]: row[-1] for row in rows_of(page, "#nodes")} == {"A": "0.5000", "B": "0.4000", "bus": "0.0000"}
    assert [rows_of(page, table)[0][-1] for table in ("#feeders", "#causes")] == ["0.4750"] * 2
    page.click("[data-index=M]")
    expect(page.locator("#legend div b")).to_have_text(["2", "0", "0", "0", "1"])
    expect(page.locator("#legend")).to_contain_text(re.compile(r"fuse\ssaving.*signalling\sstation"))

    click_between(page, 1, 2)
    expect(page.locator("#details")).to_contain_text("1 node has a momentary interruption, with 30 customers")
    assert rows_of(page, "#details") == [["B", "repair", "320"], ["A", "reclose", "0"]]
    page.click("#details button >> text=temporary fault")
    expect(page.locator("#details")).to_contain_text("Has 0.4000 temporary faults a year. 2 nodes have a momentary")
    page.select_option("#study", label="base")
    expect(page.locator("#details")).to_contain_text("Has 0.4000 temporary faults a year. 1 node loses supply")
    assert rows_of(page, "#details") == [["B", "switch back", "65"]]


def test_load_levels(opened):
    """A waits 680 minutes for 10% of the year, and 140 for the rest."""
    page = opened(weak_tie().analyse(limits(), emergency_max_kva=0).network)
    assert rows_of(page, "#levels") == [["10%", "100%", "100%"], ["90%", "50%", "100%"]]
    page.click("#nodes td >> text='A'")
    expect(page.locator("#details")).to_contain_text("NGE 79.4 kWh")
    assert rows_of(page, "#details") == [["SA", "0.1000", "194", "19.40", "79.4"]]
    page.click("#causes td >> text='SA'")
    expect(page.locator("#details td small")).to_have_text("90%: switch over, 140 min 10%: repair, 680 min")
    assert rows_of(page, "#details") == [["A", "switch over", "194"]]


def test_it_says_where_it_abridges_and_what_drops_customers(opened, monkeypatch):
    monkeypatch.setattr(study_data, "MOST_EVENTS", 1)
    page = opened(spur(), netrel.Scenario("less", remove={"loads": ["B"]}))
    expect(page.locator("#map-section")).to_contain_text("Abridged: Clicking on the map shows the 1 events")
    expect(page.locator("#options")).to_contain_text("Not comparable: drops 10 customers")


def test_options_are_described_and_set_against_doing_nothing(opened):
    idle = netrel.Scenario("idle", add={"nodes": [{"id": "<b>x</b>"}]}, investment=5)
    page = opened(spur(), idle)
    expect(page.locator("#options td:nth-child(2)")).to_have_text(["1", "2"])
    expect(page.locator("#options")).to_contain_text("Worse than doing nothing: costs money and improves no index")
    page.select_option("#study", label="idle")
    expect(page.locator(".headline:visible")).to_contain_text("Adds station '<b>x</b>'. Worse than doing nothing")
